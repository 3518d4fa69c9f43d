// The neighbours of each vertex in one contiguous list. An edge comes or goes in O(1) amortised.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>

#include "containers/array.hpp"
#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom {

// Only making room and restoring can fail. The order of a list steers the search, so it is part of the saved
// state.
class Adjacency {
public:
    Id degree(Id v) const { return Id(lists_[v].size()); }
    const Array<Incident>& incident(Id v) const { return lists_[v]; }

    // |N[v]|, which is the number of steps in a scan of v.
    Id span(Id v) const { return degree(v) + 1; }

    // The vertex at `index` in N[v], where v itself comes last.
    Id near(Id v, Id index) const { return index < degree(v) ? lists_[v][index].neighbour : v; }

    // Calls visit(u) for each u in the closed neighbourhood N[v].
    template <class Visit>
    void around(Id v, Visit visit) const {
        visit(v);
        for (Incident incident : lists_[v]) visit(incident.neighbour);
    }

    void prefetch_edge(Id edge) const {
        if (edge < places_.size()) fetch(&places_[edge]);
    }

    void prefetch_vertex(Id v) const { fetch(&lists_[v]); }

    // For an update, which touches the two ends of the list.
    void prefetch_list(Id v) const {
        fetch(lists_[v].begin());
        fetch(lists_[v].end());
    }

    // For a scan. Four places reach every cache line of a list of usual length.
    void prefetch_scan(Id v) const {
        for (std::size_t third = 0; third <= 3; ++third)
            fetch(lists_[v].data() + lists_[v].size() * third / 3);
    }

    void make_room(Id v) {
        if (v >= lists_.size()) lists_.resize(v + std::size_t{1});
    }

    void make_room_for_edges(std::size_t limit) {
        if (limit > places_.size()) places_.resize(limit);
    }

    void make_room(Id edge, Id u, Id v) {
        make_room_for_edges(edge + std::size_t{1});
        lists_[u].reserve(lists_[u].size() + 1);
        lists_[v].reserve(lists_[v].size() + 1);
    }

    void insert(Id edge, Id u, Id v) {
        attach(u, {v, edge});
        attach(v, {u, edge});
    }

    void erase(Id edge, Id u, Id v) {
        detach(u, {v, edge});
        detach(v, {u, edge});
    }

    // Erases all of v's edges, and returns them.
    Array<Incident> isolate(Id v) {
        for (auto [u, edge] : lists_[v]) detach(u, {v, edge});
        return std::exchange(lists_[v], {});
    }

    // These two give an unused, lower id to what had another.
    void move_edge(Id from, Id to, Ends ends) {
        places_[to] = places_[from];
        lists_[ends.u][place(ends.u, {ends.v, to})].edge = to;
        lists_[ends.v][place(ends.v, {ends.u, to})].edge = to;
    }

    void move_vertex(Id from, Id to) {
        lists_[to].swap(lists_[from]);
        for (auto [u, edge] : lists_[to]) {
            Id* at = places_[edge].at;
            if ((from > u) != (to > u)) std::swap(at[0], at[1]);
            lists_[u][at[u > to]].neighbour = to;
        }
    }

    // No id from these limits on is in use.
    void truncate(std::size_t vertices, std::size_t edges) {
        lists_.truncate(vertices);
        places_.truncate(edges);
    }

    // Fills v's empty list with what `next` gives. There must be room for those edges.
    template <class Next>
    void restore_list(Id v, Id count, Next next) {
        lists_[v].reserve(count);
        while (degree(v) < count) {
            const Incident incident = next();
            if (is_in_place(v, incident)) throw std::invalid_argument("an edge is listed twice");
            attach(v, incident);
        }
    }

    void audit(const Array<Ends>& edges) const {
        std::size_t unmatched = 0;
        for (const Array<Incident>& list : lists_) unmatched += list.size();
        for (Id edge = 0; edge < edges.size(); ++edge) {
            const auto [u, v] = edges[edge];
            if (u == NONE) continue;
            audit_that(is_in_place(u, {v, edge}) && is_in_place(v, {u, edge}),
                       "each edge is listed at its ends");
            unmatched -= 2;
        }
        audit_that(unmatched == 0, "only present edges are listed");
    }

private:
    // Where an edge stands in the lists of its lower and its higher end.
    struct Places {
        Id at[2];
    };

    Id& place(Id v, Incident incident) { return places_[incident.edge].at[v > incident.neighbour]; }

    bool is_in_place(Id v, Incident incident) const {
        const Id index = places_[incident.edge].at[v > incident.neighbour];
        return index < degree(v) && lists_[v][index].edge == incident.edge &&
               near(v, index) == incident.neighbour;
    }

    void put(Id v, Id index, Incident incident) {
        lists_[v][index] = incident;
        place(v, incident) = index;
    }

    void attach(Id v, Incident incident) {
        place(v, incident) = degree(v);
        lists_[v].push_back(incident);
    }

    void detach(Id v, Incident incident) {
        Array<Incident>& list = lists_[v];
        put(v, place(v, incident), list.back());
        list.pop_back();
        list.trim();  // a vertex that was once a hub gives its memory back
    }

    Array<Array<Incident>> lists_;
    Array<Places> places_;
};

}  // namespace arbordom
