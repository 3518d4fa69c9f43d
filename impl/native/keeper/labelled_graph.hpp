// The caller's graph: labels, exact costs and edges, over dense ids that are used again once free.
#pragma once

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
    bool has_had_floats() const { return has_had_floats_; }
    const CostRange& cost_range() const { return cost_range_; }
    std::size_t vertex_count() const { return labels_.size(); }
    // Every vertex has an id below this.
    std::size_t id_limit() const { return ids_.limit(); }
    bool has_vertex(Id v) const { return v < costs_.size() && costs_[v].is_valid(); }
    nb::handle cost(Id v) const { return costs_[v]; }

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

    std::vector<Ends> ends() const { return {edges_.ends().begin(), edges_.ends().end()}; }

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
        labels_.add(v, std::move(label));
        cost_range_.add(v, cost);
        ids_.take();
        costs_[v] = nb::borrow(cost.exact);
        note_kind(cost.exact);
    }

    Label remove_vertex(Id v, const Cost& cost, const std::vector<Incident>& around) {
        edges_.expect_changes(around.size());
        ids_.give_back(v);
        for (Incident incident : around) edges_.remove(incident.edge);
        cost_range_.remove(v, cost);
        costs_[v].reset();
        return labels_.remove(v);
    }

    void set_cost(Id v, const Cost& former, const Cost& cost) {
        cost_range_.remove(v, former);
        cost_range_.add(v, cost);
        costs_[v] = nb::borrow(cost.exact);
        note_kind(cost.exact);
    }

    // The total is exact until any cost has been given as a float.
    void note_kind(nb::handle cost) { has_had_floats_ |= PyFloat_CheckExact(cost.ptr()); }

    void add_edge(Id u, Id v) { edges_.add(u, v); }
    void remove_edge(Id edge) { edges_.remove(edge); }

    // Lets the hash tables follow the graph down.
    void trim() { labels_.trim(), edges_.trim(); }

    // Once three quarters of the ids are unused, the removals have paid for closing the gaps.
    bool is_sparse() const {
        return 4 * (vertex_count() + edges_.size()) + 1024 < id_limit() + edges_.ends().size();
    }

    bool is_compacting() const { return ids_.is_compacting() || edges_.ids().is_compacting(); }
    void start_compacting() { ids_.start_compacting(), edges_.start_compacting(); }

    // As IdPool::sweep. What they name then moves to the id that the next vertex or edge would get.
    Id sweep_edges(std::size_t& looks) { return edges_.sweep(looks); }

    Id sweep_vertices(std::size_t& looks) {
        Id last = ids_.sweep(looks, [&](Id v) { return has_vertex(v); });
        costs_.truncate(id_limit());
        cost_range_.truncate(id_limit());
        labels_.truncate(id_limit());
        return last;
    }

    void move_edge(Id edge) { edges_.move(edge); }

    void move_vertex(Id v, const std::vector<Incident>& around) {
        Id to = next_vertex();
        edges_.expect_changes(around.size());
        ids_.take();
        for (Incident incident : around) edges_.rename_end(incident.edge, v, to);
        labels_.move(v, to);
        cost_range_.move(v, to);
        costs_[to] = std::move(costs_[v]);
    }

private:
    friend class KeeperStorage;

    LabelTable labels_;
    Array<nb::object> costs_;  // by id; null for an unused one
    CostRange cost_range_;
    bool has_had_floats_ = false;
    IdPool ids_;
    EdgeTable edges_;
};

}  // namespace arbordom
