// The refined set on its changing graph, with the counts that local moves need.
//
// A vertex is *private* to a member if that member is its only dominator; the member is its *owner*.
// A member with no private vertex is *redundant*, and an undominated vertex is a *hole*.
// An edge update takes O(1); adding or dropping v takes |N[v]|.
//
// The graph is borrowed. Its owner changes it first, and then tells the cover.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "containers/adjacency.hpp"
#include "refine/tuning.hpp"

namespace arbordom::refine {

constexpr auto ignore = [](Id) {};

// Those who dominate a vertex, for an audit: how many they are, and the XOR of their ids.
struct Dominators {
    Id count = 0, ids = 0;
};

template <class Contains>
Dominators dominators_in(const Adjacency& graph, Id v, Contains contains) {
    Dominators found;
    graph.around(v, [&](Id u) {
        if (!contains(u)) return;
        ++found.count;
        found.ids ^= u;
    });
    return found;
}

class Cover {
public:
    struct Totals {
        std::int64_t vertices = 0, members = 0;
        std::int64_t spans = 0, member_spans = 0;  // Σ|N[v]| over all vertices, and over the members.
    };

    // Starts with no members. In `costs`, 0 marks an unused id.
    Cover(const Adjacency& graph, const std::vector<double>& costs)
        : graph_(&graph), vertices_(costs.size()) {
        for (Id v = 0; v < costs.size(); ++v) {
            vertices_[v].cost = costs[v];
            if (!exists(v)) continue;
            ++totals_.vertices;
            totals_.spans += span(v);
        }
    }

    const Adjacency& graph() const { return *graph_; }
    const Totals& totals() const { return totals_; }
    Id size() const { return Id(vertices_.size()); }
    bool is_hub(Id v) const { return span(v) > Tuning::HUB_SPAN; }
    Id span(Id v) const { return graph_->span(v); }
    bool exists(Id v) const { return v < size() && vertices_[v].cost > 0; }
    bool contains(Id v) const { return vertices_[v].member; }
    double cost(Id v) const { return vertices_[v].cost; }
    Id dominators(Id v) const { return vertices_[v].dominators; }
    Id dominator_ids(Id v) const { return vertices_[v].dominator_ids; }
    Id owner(Id v) const { return dominators(v) == 1 ? dominator_ids(v) : NONE; }
    Id privates(Id member) const { return vertices_[member].privates; }
    bool redundant(Id v) const { return contains(v) && privates(v) == 0; }

    void prefetch(Id v) const { fetch(&vertices_[v]); }

    // Reads what `prefetch` fetched.
    void prefetch_owner(Id v) const {
        if (owner(v) == NONE) return;
        prefetch(owner(v));
        graph_->prefetch_vertex(owner(v));
    }

    // As a hole.
    void add_vertex(Id v, double cost) {
        if (v >= size()) vertices_.resize(v + std::size_t{1});
        vertices_[v].cost = cost;
        ++totals_.vertices;
        ++totals_.spans;
    }

    // Its edges must be gone.
    void remove_vertex(Id v) {
        --totals_.vertices;
        --totals_.spans;
        totals_.members -= contains(v);
        totals_.member_spans -= contains(v);
        vertices_[v] = {};
    }

    void set_cost(Id v, double cost) { vertices_[v].cost = cost; }

    void insert(Id u, Id v) {
        totals_.spans += 2;
        totals_.member_spans += contains(u) + contains(v);
        if (contains(u)) gain(v, u);
        if (contains(v)) gain(u, v);
    }

    // May leave an end undominated.
    void erase(Id u, Id v) {
        totals_.spans -= 2;
        totals_.member_spans -= contains(u) + contains(v);
        if (contains(u)) lose(v, u);
        if (contains(v)) lose(u, v);
    }

    // Calls visit(u) for each u in N[v], just before v comes to dominate it.
    template <class Visit>
    void add(Id v, Visit visit) {
        vertices_[v].member = true;
        ++totals_.members;
        totals_.member_spans += span(v);
        graph_->around(v, [&](Id u) {
            visit(u);
            gain(u, v);
        });
    }

    // Calls visit(u) for each u in N[v], just after v has ceased to dominate it.
    template <class Visit>
    void drop(Id v, Visit visit) {
        vertices_[v].member = false;
        --totals_.members;
        totals_.member_spans -= span(v);
        graph_->around(v, [&](Id u) {
            lose(u, v);
            visit(u);
        });
    }

    void add(Id v) { add(v, ignore); }
    void drop(Id v) { drop(v, ignore); }
    void flip(Id v) { contains(v) ? drop(v) : add(v); }

    void move_vertex(Id from, Id to) {
        vertices_[to] = std::exchange(vertices_[from], {});
        if (contains(to)) graph_->around(to, [&](Id u) { vertices_[u].dominator_ids ^= from ^ to; });
    }

    void truncate(std::size_t vertices) { vertices_.truncate(vertices); }

    void audit() const {
        Totals totals;
        std::vector<Id> owned(size());
        for (Id v = 0; v < size(); ++v) {
            const Dominators found = dominators_in(graph(), v, [&](Id u) { return contains(u); });
            audit_that(found.count == dominators(v) && found.ids == dominator_ids(v),
                       "the set's counts are right");
            audit_that(exists(v) == (found.count > 0), "the refined set dominates");
            if (!exists(v)) continue;
            if (found.count == 1) ++owned[found.ids];
            ++totals.vertices;
            totals.members += contains(v);
            totals.spans += span(v);
            totals.member_spans += contains(v) ? span(v) : 0;
        }
        for (Id v = 0; v < size(); ++v) audit_that(privates(v) == owned[v], "private vertices are counted");
        audit_that(totals.vertices == totals_.vertices && totals.members == totals_.members &&
                       totals.spans == totals_.spans && totals.member_spans == totals_.member_spans,
                   "the set's totals are right");
    }

private:
    struct Vertex {
        double cost = 0;  // 0 marks an unused id.
        Id dominators = 0;
        Id dominator_ids = 0;  // Their XOR, which names the owner when there is just one.
        Id privates = 0;
        bool member = false;
    };

    void gain(Id v, Id member) {
        Vertex& vertex = vertices_[v];
        if (vertex.dominators == 0) ++vertices_[member].privates;
        if (vertex.dominators == 1) --vertices_[vertex.dominator_ids].privates;
        ++vertex.dominators;
        vertex.dominator_ids ^= member;
    }

    void lose(Id v, Id member) {
        Vertex& vertex = vertices_[v];
        --vertex.dominators;
        vertex.dominator_ids ^= member;
        if (vertex.dominators == 0) --vertices_[member].privates;
        if (vertex.dominators == 1) ++vertices_[vertex.dominator_ids].privates;
    }

    const Adjacency* graph_;
    Array<Vertex> vertices_;
    Totals totals_;
};

}  // namespace arbordom::refine
