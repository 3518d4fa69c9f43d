// The refiner's graph: contiguous neighbour lists, with insertion and erasure in O(1) amortised.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <vector>

#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom::refine {

struct Arc {
    Id to;
    Id edge;
};

class Graph {
public:
    Graph() = default;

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
    const std::vector<Arc>& arcs(Id v) const { return arcs_[v]; }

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

    void grow(std::size_t vertices) { arcs_.resize(vertices); }
    void release(Id v) { arcs_[v] = std::vector<Arc>(); }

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
    static constexpr std::size_t FIRST_CAPACITY = 4;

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
        auto& list = arcs_[v];
        if (list.capacity() == 0) list.reserve(FIRST_CAPACITY);
        place(v, arc) = degree(v);
        list.push_back(arc);
    }

    void detach(Id v, Arc arc) {
        auto& list = arcs_[v];
        put(v, place(v, arc), list.back());
        list.pop_back();
        // A vertex that was once a hub gives its memory back.
        if (list.capacity() > 4 * (list.size() + FIRST_CAPACITY)) list.shrink_to_fit();
    }

    std::vector<std::vector<Arc>> arcs_;
    std::vector<Places> places_;
};

}  // namespace arbordom::refine
