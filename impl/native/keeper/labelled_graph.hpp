// The caller's graph: labels, exact costs and edges, over dense ids that are used again once free.
#pragma once

#include "containers/edge_table.hpp"
#include "keeper/label_table.hpp"
#include "paper/vertex.hpp"

namespace arbordom {

class LabelledGraph {
public:
    const LabelTable& labels() const { return labels_; }
    const EdgeTable& edges() const { return edges_; }
    std::size_t vertex_count() const { return labels_.size(); }
    // Every vertex has an id below this.
    std::size_t id_limit() const { return costs_.size(); }
    nb::handle cost(Id v) const { return costs_[v]; }
    double float_cost(Id v) const { return nb::cast<double>(costs_[v]); }

    std::vector<Id> vertices() const {
        std::vector<Id> ids;
        for (Id v = 0; v < costs_.size(); ++v)
            if (costs_[v].is_valid()) ids.push_back(v);
        return ids;
    }

    // In order of id, leaving out `except`.
    nb::list costs(Id except = NONE) const {
        nb::list list;
        for (Id v : vertices())
            if (v != except) list.append(costs_[v]);
        return list;
    }

    // By id, with 0 for an unused one.
    std::vector<double> float_costs() const {
        std::vector<double> values(costs_.size());
        for (Id v : vertices()) values[v] = float_cost(v);
        return values;
    }

    // The id that `add_vertex` will give.
    Id next_vertex() const {
        Id v = unused_.empty() ? Id(costs_.size()) : unused_.back();
        if (v == paper::MAX_VERTICES) throw std::overflow_error("a graph may have at most 2^31 - 1 vertices");
        return v;
    }

    void add_vertex(Label label, nb::handle cost) {
        Id v = next_vertex();
        if (unused_.empty()) costs_.emplace_back();
        else unused_.pop_back();
        labels_.add(v, std::move(label));
        set_cost(v, cost);
    }

    // Its edges must be gone.
    Label remove_vertex(Id v) {
        Label label = labels_.remove(v);
        costs_[v].reset();
        unused_.push_back(v);
        return label;
    }

    void set_cost(Id v, nb::handle cost) { costs_[v] = nb::borrow(cost); }
    void add_edge(Id u, Id v) { edges_.add(u, v); }
    void remove_edge(Id edge) { edges_.remove(edge); }

    // Once three quarters of the ids are unused, the removals have paid for numbering everything anew.
    bool should_compact() const {
        return 4 * (vertex_count() + edges_.size()) + 1024 < costs_.size() + edges_.ends().size();
    }

    // Numbers the vertices and edges from 0, in their present order. Returns the old id of each vertex.
    std::vector<Id> compact() {
        std::vector<Id> kept = vertices(), new_id(costs_.size());
        LabelledGraph dense;
        for (Id v : kept) {
            new_id[v] = dense.next_vertex();
            dense.add_vertex(labels_[v], costs_[v]);
        }
        for (auto [u, v] : edges_.ends())
            if (u != NONE) dense.add_edge(new_id[u], new_id[v]);
        *this = std::move(dense);
        return kept;
    }

private:
    friend class KeeperStorage;

    LabelTable labels_;
    std::vector<nb::object> costs_;  // by id; null for an unused one
    std::vector<Id> unused_;
    EdgeTable edges_;
};

}  // namespace arbordom
