// A set of vertices on a changing graph, with the counts that local moves need.
//
// A vertex is *private* to a member if that member is its only dominator; the member is its *owner*.
// A member with no private vertex is *redundant*, and an undominated vertex is a *hole*.
// An edge update takes O(1); adding or dropping v takes |N[v]|.
#pragma once

#include <cstdint>
#include <vector>

#include "refine/graph.hpp"

namespace arbordom::refine {

class Cover {
public:
    Cover() = default;

    // Starts with no members.
    Cover(const std::vector<double>& costs, const std::vector<Ends>& edges)
        : graph_(costs.size(), edges), dominators_(costs.size()), vertices_(costs.size()) {
        for (Id v = 0; v < costs.size(); ++v) vertices_[v].cost = costs[v];
        for (Id v = 0; v < costs.size(); ++v) count_pendant(v, 1);
    }

    const Graph& graph() const { return graph_; }
    Id size() const { return graph_.size(); }
    bool exists(Id v) const { return vertices_[v].cost > 0; }
    bool contains(Id v) const { return vertices_[v].member; }
    double cost(Id v) const { return vertices_[v].cost; }
    Id dominators(Id v) const { return dominators_[v].count; }
    Id owner(Id v) const { return dominators_[v].count == 1 ? dominators_[v].ids : NONE; }
    Id privates(Id member) const { return vertices_[member].privates; }
    bool redundant(Id v) const { return contains(v) && privates(v) == 0; }

    // Whether v is isolated or has a leaf that costs no less. Either way, some optimum holds v or its like.
    bool anchored(Id v) const { return vertices_[v].pendants > 0 || graph_.degree(v) == 0; }

    // |N[v]|: the steps that it takes to scan or to flip v.
    std::int64_t span(Id v) const { return std::int64_t{graph_.degree(v)} + 1; }

    void prefetch_vertex(Id v) const {
        fetch(&dominators_[v]), fetch(&vertices_[v]), graph_.prefetch_vertex(v);
    }

    // Reads what prefetch_vertex fetched.
    void prefetch_beyond(Id v) const {
        graph_.prefetch_arcs(v);
        if (owner(v) != NONE) prefetch_vertex(owner(v));
    }

    void add_vertex(Id v, double cost) {
        if (v >= size()) {
            graph_.grow(std::size_t{v} + 1);
            dominators_.resize(size());
            vertices_.resize(size());
        }
        vertices_[v].cost = cost;
        add(v);
    }

    void remove_vertex(Id v) {
        graph_.release(v);
        dominators_[v] = {};
        vertices_[v] = {};
    }

    // Takes |N[v]|.
    void set_cost(Id v, double cost) {
        graph_.around(v, [&](Id u) { count_pendant(u, -1); });
        vertices_[v].cost = cost;
        graph_.around(v, [&](Id u) { count_pendant(u, 1); });
    }

    void insert(Id edge, Id u, Id v) {
        count_pendant(u, -1), count_pendant(v, -1);
        graph_.insert(edge, u, v);
        count_pendant(u, 1), count_pendant(v, 1);
        if (contains(u)) gain(v, u);
        if (contains(v)) gain(u, v);
    }

    // May leave an end undominated.
    void erase(Id edge, Id u, Id v) {
        count_pendant(u, -1), count_pendant(v, -1);
        graph_.erase(edge, u, v);
        count_pendant(u, 1), count_pendant(v, 1);
        if (contains(u)) lose(v, u);
        if (contains(v)) lose(u, v);
    }

    // Calls relieved(member) each time that another member loses a private vertex to v.
    template <class Relieved>
    void add(Id v, Relieved relieved) {
        vertices_[v].member = true;
        graph_.around(v, [&](Id u) {
            const Id former = owner(u);
            gain(u, v);
            if (former != NONE) relieved(former);
        });
    }

    void add(Id v) {
        add(v, [](Id) {});
    }

    // Calls exposed(u) for each hole that this leaves.
    template <class Exposed>
    void drop(Id v, Exposed exposed) {
        vertices_[v].member = false;
        graph_.around(v, [&](Id u) {
            lose(u, v);
            if (dominators(u) == 0) exposed(u);
        });
    }

    void drop(Id v) {
        drop(v, [](Id) {});
    }

    void flip(Id v) { contains(v) ? drop(v) : add(v); }

    void restore_place(Id v, Id index, Id edge, Ends ends) { graph_.restore_place(v, index, edge, ends); }

private:
    struct Dominators {
        Id count = 0;
        Id ids = 0;  // Their XOR, which names the owner when there is just one.
    };

    struct Vertex {
        double cost = 0;  // 0 marks an unused id.
        Id privates = 0;
        Id pendants = 0;  // Leaves next to it that cost at least as much.
        bool member = false;
    };

    void count_pendant(Id v, int sign) {
        if (graph_.degree(v) != 1) return;
        Vertex& support = vertices_[graph_.arcs(v)[0].to];
        if (support.cost <= cost(v)) support.pendants += sign;
    }

    void gain(Id v, Id member) {
        Dominators& of = dominators_[v];
        if (of.count == 0) ++vertices_[member].privates;
        if (of.count == 1) --vertices_[of.ids].privates;
        ++of.count;
        of.ids ^= member;
    }

    void lose(Id v, Id member) {
        Dominators& of = dominators_[v];
        --of.count;
        of.ids ^= member;
        if (of.count == 0) --vertices_[member].privates;
        if (of.count == 1) ++vertices_[of.ids].privates;
    }

    Graph graph_;
    std::vector<Dominators> dominators_;
    std::vector<Vertex> vertices_;
};

}  // namespace arbordom::refine
