// The refiner's graph: contiguous neighbour lists, with insertion and erasure in O(1) amortised.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "containers/array.hpp"
#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom::refine {

struct Arc {
    Id to;
    Id edge;
};

// Beyond this size a neighbourhood is too large to scan on the off chance.
constexpr Id HUB_SPAN = 1024;

class Graph {
public:
    Graph(std::size_t vertices, const std::vector<Ends>& edges) : arcs_(vertices), places_(edges.size()) {
        std::vector<Id> degrees(vertices);
        for (Ends ends : edges)
            if (ends.u != NONE) ++degrees[ends.u], ++degrees[ends.v];
        for (Id v = 0; v < vertices; ++v) arcs_[v].reserve(degrees[v]);
        for (Id edge = 0; edge < edges.size(); ++edge)
            if (edges[edge].u != NONE) insert(edge, edges[edge].u, edges[edge].v);
    }

    Id size() const { return static_cast<Id>(arcs_.size()); }
    Id degree(Id v) const { return static_cast<Id>(arcs_[v].size()); }
    const Array<Arc>& arcs(Id v) const { return arcs_[v]; }

    // |N[v]|: the steps that it takes to scan or to flip v.
    Id span(Id v) const { return degree(v) + 1; }
    bool is_hub(Id v) const { return span(v) > HUB_SPAN; }

    // The vertex at `index` in N[v], where v itself comes last.
    Id near(Id v, Id index) const { return index < degree(v) ? arcs_[v][index].to : v; }

    // Calls visit(u) for each u in the closed neighbourhood N[v].
    template <class Visit>
    void around(Id v, Visit visit) const {
        visit(v);
        for (Arc arc : arcs_[v]) visit(arc.to);
    }

    void prefetch_edge(Id edge) const {
        if (edge < places_.size()) fetch(&places_[edge]);
    }

    void prefetch_vertex(Id v) const { fetch(&arcs_[v]); }
    void prefetch_arcs(Id v) const { fetch(arcs_[v].data()), fetch(arcs_[v].data() + arcs_[v].size()); }

    // For a scan. Four places reach every cache line of a list of usual length.
    void prefetch_scan(Id v) const {
        for (std::size_t third = 0; third <= 3; ++third) fetch(arcs_[v].data() + arcs_[v].size() * third / 3);
    }

    void grow(std::size_t vertices) { arcs_.resize(vertices); }
    void release(Id v) { arcs_[v] = Array<Arc>(); }
    void truncate(std::size_t vertices, std::size_t edges) {
        arcs_.truncate(vertices), places_.truncate(edges);
    }

    void move_edge(Id from, Id to, Id u, Id v) {
        places_[to] = places_[from];
        arcs_[u][place(u, {v, to})].edge = arcs_[v][place(v, {u, to})].edge = to;
    }

    void move_vertex(Id from, Id to) {
        arcs_[to].swap(arcs_[from]);
        for (Arc arc : arcs_[to]) {
            Id* at = places_[arc.edge].at;
            if ((from > arc.to) != (to > arc.to)) std::swap(at[0], at[1]);
            arcs_[arc.to][at[arc.to > to]].to = to;
        }
    }

    void insert(Id edge, Id u, Id v) {
        if (edge >= places_.size()) places_.resize(std::size_t{edge} + 1);
        attach(u, {v, edge});
        attach(v, {u, edge});
    }

    void erase(Id edge, Id u, Id v) {
        detach(u, {v, edge});
        detach(v, {u, edge});
    }

    // Moves `edge` to `index` in v's list, whose earlier entries are already in their saved order.
    void restore_place(Id v, Id index, Id edge, Ends ends) {
        if (ends.u == NONE || (ends.u != v && ends.v != v))
            throw std::invalid_argument("the saved refiner lists an edge at a vertex that it does not touch");
        const Arc arc{ends.u ^ ends.v ^ v, edge};
        const Id from = place(v, arc);
        if (from < index) throw std::invalid_argument("the saved refiner lists an edge twice");
        put(v, from, arcs_[v][index]);
        put(v, index, arc);
    }

private:
    // Where an edge stands in the lists of its lower and its higher end.
    struct Places {
        Id at[2];
    };

    Id& place(Id v, Arc arc) { return places_[arc.edge].at[v > arc.to]; }

    void put(Id v, Id index, Arc arc) {
        arcs_[v][index] = arc;
        place(v, arc) = index;
    }

    void attach(Id v, Arc arc) {
        place(v, arc) = degree(v);
        arcs_[v].push_back(arc);
    }

    void detach(Id v, Arc arc) {
        auto& list = arcs_[v];
        put(v, place(v, arc), list.back());
        list.pop_back();
        list.trim();  // A vertex that was once a hub gives its memory back.
    }

    Array<Array<Arc>> arcs_;
    Array<Places> places_;
};

}  // namespace arbordom::refine
