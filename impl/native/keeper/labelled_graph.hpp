// The one graph: the caller's labels, exact costs and edges, over dense ids that are used again once free.
#pragma once

#include "containers/adjacency.hpp"
#include "containers/edge_table.hpp"
#include "keeper/cost_range.hpp"
#include "keeper/label_table.hpp"
#include "paper/vertex.hpp"

namespace arbordom {

// A change that throws has changed nothing.
class LabelledGraph {
public:
    const LabelTable& labels() const { return labels_; }
    const EdgeTable& edges() const { return edges_; }
    const Adjacency& adjacency() const { return adjacency_; }
    const CostRange& cost_range() const { return cost_range_; }
    bool has_had_floats() const { return has_had_floats_; }

    std::size_t vertex_count() const { return labels_.size(); }
    std::size_t size() const { return vertex_count() + edges_.size(); }
    // Every vertex, and every edge, has an id below its limit.
    std::size_t id_limit() const { return ids_.limit(); }
    std::size_t edge_id_limit() const { return edges_.ends().size(); }
    std::size_t id_count() const { return id_limit() + edge_id_limit(); }

    bool has_vertex(Id v) const { return v < costs_.size() && costs_[v].is_valid(); }
    nb::handle cost(Id v) const { return costs_[v]; }
    // The nearest double, and 0 for an unused id.
    double rounded_cost(Id v) const { return cost_range_[v]; }

    std::vector<Id> vertices() const {
        std::vector<Id> ids;
        for (Id v = 0; v < id_limit(); ++v)
            if (has_vertex(v)) ids.push_back(v);
        return ids;
    }

    // In order of id.
    nb::list costs() const {
        return list_of(vertices(), [&](Id v) { return cost(v); });
    }

    std::vector<double> rounded_costs() const {
        std::vector<double> costs(id_limit());
        for (Id v = 0; v < costs.size(); ++v) costs[v] = rounded_cost(v);
        return costs;
    }

    // For each id, whether it is among these. They must dominate.
    std::vector<bool> dominating_set_of(const std::vector<Id>& members) const {
        std::vector<bool> is_member(id_limit());
        std::vector<bool> is_dominated(id_limit());
        for (Id v : members) {
            require(has_vertex(v), "a member is no vertex");
            is_member[v] = true;
            adjacency_.around(v, [&](Id u) { is_dominated[u] = true; });
        }
        for (Id v = 0; v < id_limit(); ++v)
            require(is_dominated[v] || !has_vertex(v), "the set leaves a vertex undominated");
        return is_member;
    }

    // The id that `add_vertex` will give.
    Id next_vertex() const {
        if (ids_.next() == paper::MAX_VERTICES)
            throw std::overflow_error("a graph may have at most 2^31 - 1 vertices");
        return ids_.next();
    }

    void add_vertex(Label label, const Cost& cost) {
        Id v = next_vertex();
        if (v >= costs_.size()) costs_.emplace_back();
        cost_range_.make_room(v);
        adjacency_.make_room(v);
        labels_.add(v, std::move(label));
        cost_range_.add(v, cost);
        ids_.take();
        costs_[v] = nb::borrow(cost.exact);
        note_kind(cost.exact);
    }

    struct Removed {
        Label label;
        Array<Incident> edges;
    };

    Removed remove_vertex(Id v, const Cost& cost) {
        edges_.expect_changes(adjacency_.degree(v));
        ids_.give_back(v);
        for (Incident incident : adjacency_.incident(v)) edges_.remove(incident.edge);
        cost_range_.remove(v, cost);
        costs_[v].reset();
        return {labels_.remove(v), adjacency_.isolate(v)};
    }

    void set_cost(Id v, const Cost& former, const Cost& cost) {
        cost_range_.remove(v, former);
        cost_range_.add(v, cost);
        costs_[v] = nb::borrow(cost.exact);
        note_kind(cost.exact);
    }

    // The total is exact until any cost has been given as a float.
    void note_kind(nb::handle cost) { has_had_floats_ |= PyFloat_CheckExact(cost.ptr()); }

    void add_edge(Id u, Id v) {
        adjacency_.make_room(edges_.next_id(), u, v);
        adjacency_.insert(edges_.add(u, v), u, v);
    }

    void remove_edge(Id edge) {
        const Ends ends = edges_.ends()[edge];
        edges_.remove(edge);
        adjacency_.erase(edge, ends.u, ends.v);
    }

    // Lets the hash tables follow the graph down.
    void trim() {
        labels_.trim();
        edges_.trim();
    }

    // Once three quarters of the ids are unused, the removals have paid for closing the gaps.
    bool is_sparse() const {
        constexpr std::size_t HARMLESS_GAPS = 1024;  // not worth a new engine
        return 4 * size() + HARMLESS_GAPS < id_count();
    }

    bool is_compacting() const { return ids_.is_compacting() || edges_.ids().is_compacting(); }

    void start_compacting() {
        ids_.start_compacting();
        edges_.start_compacting();
    }

    // As IdPool::sweep. What they name then moves to the id that the next vertex or edge would get.
    Id sweep_edges(std::size_t& looks) { return edges_.sweep(looks); }

    Id sweep_vertices(std::size_t& looks) {
        Id last = ids_.sweep(looks, [&](Id v) { return has_vertex(v); });
        costs_.truncate(id_limit());
        cost_range_.truncate(id_limit());
        labels_.truncate(id_limit());
        return last;
    }

    // Apart from the sweeps, since the refiner reads the lists of all its ids until it has been truncated
    // too.
    void truncate_adjacency() { adjacency_.truncate(id_limit(), edge_id_limit()); }

    void move_edge(Id edge) {
        adjacency_.move_edge(edge, edges_.next_id(), edges_.ends()[edge]);
        edges_.move(edge);
    }

    void move_vertex(Id v) {
        const Id to = next_vertex();
        edges_.expect_changes(adjacency_.degree(v));
        ids_.take();
        for (Incident incident : adjacency_.incident(v)) edges_.rename_end(incident.edge, v, to);
        adjacency_.move_vertex(v, to);
        labels_.move(v, to);
        cost_range_.move(v, to);
        costs_[to] = std::move(costs_[v]);
    }

    void audit() const {
        std::size_t count = 0;
        std::size_t rounded = 0;
        for (Id v = 0; v < id_limit(); ++v) {
            const Cost cost = has_vertex(v) ? Cost::of(costs_[v]) : Cost{{}, 0, false};
            audit_that(cost.value == rounded_cost(v), "each cost has its nearest double");
            audit_that(has_vertex(v) ? labels_.holds(v) : adjacency_.degree(v) == 0,
                       "each vertex has its label, and an unused id has no edge");
            count += has_vertex(v);
            rounded += cost.is_rounded;
        }
        audit_that(count == vertex_count(), "the vertices are counted");
        audit_that(ids_.lists_the_unused([&](Id v) { return has_vertex(v); }),
                   "unused vertex ids are listed");
        labels_.audit();
        cost_range_.audit(rounded);
        edges_.audit();
        adjacency_.audit(edges_.ends());
    }

private:
    friend class KeeperStorage;

    LabelTable labels_;
    Array<nb::object> costs_;  // by id; null for an unused one
    CostRange cost_range_;
    bool has_had_floats_ = false;
    IdPool ids_;
    EdgeTable edges_;
    Adjacency adjacency_;
};

}  // namespace arbordom
