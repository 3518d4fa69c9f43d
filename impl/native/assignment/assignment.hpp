// Gives each vertex one dominator, which it keeps while that is a member and a neighbour, or until it joins.
#pragma once

#include <vector>

#include "assignment/linked_lists.hpp"
#include "containers/adjacency.hpp"
#include "containers/edge_table.hpp"

namespace arbordom {

// An *arc* is one end's view of an edge. It is among that end's *candidates*, or else it *waits* at the other
// end, which is no member, to become a candidate when that joins. A vertex that needs a dominator takes its
// first candidate, after sending back those that have left. An arc is sent back only if one end has left and
// the other has moved since the last time, so a change of member or a move takes O(α) amortised, whatever the
// degrees: orient the edges with out-degree α, and charge each arc to its tail.
//
// The graph changes first. Only the two `make_room` can fail. Where a method takes `moved`, it calls
// moved(v, former) before v's dominator changes, with NONE if v has none.
class Assignment {
public:
    Assignment(const Adjacency& graph, const EdgeTable& edges) : graph_(graph), edges_(edges) {}

    std::uint64_t steps = 0;

    // NONE only within an update.
    Id dominator(Id v) const { return vertices_[v].dominator; }
    // Those whose dominator it is, itself among them.
    Id client_count(Id member) const { return vertices_[member].client_count; }

    template <class Visit>
    void for_clients(Id member, Visit visit) const {
        for (Id v = vertices_[member].first_client; v != NONE; v = clients_.next(v)) visit(v);
    }

    void make_room_for_vertex(Id v) {
        if (v < vertices_.size()) return;
        unsettled_.reserve(v + std::size_t{1});
        clients_.make_room(v);
        vertices_.resize(v + std::size_t{1});
    }

    void make_room_for_edge(Id edge) { arcs_.make_room(2 * edge + 1); }

    // For a vertex that is new, or may have joined or left.
    void unsettle(Id v) {
        if (!std::exchange(vertices_[v].is_unsettled, true)) unsettled_.push_back(v);
    }

    void insert(Id edge) {
        for (Id arc : {2 * edge, 2 * edge + 1}) {
            if (is_member(far_end(arc))) arcs_.push(vertices_[near_end(arc)].first_candidate, arc);
            else arcs_.push(vertices_[far_end(arc)].first_waiting, arc);
        }
    }

    template <class Moved>
    void erase(Id edge, Id u, Id v, Moved moved) {
        for (Id arc : {2 * edge, 2 * edge + 1}) arcs_.remove(head_of(arc, u, v), arc);
        if (dominator(u) == v) release(u, moved);
        if (dominator(v) == u) release(v, moved);
    }

    // Its edges must be gone.
    template <class Moved>
    void remove_vertex(Id v, Moved moved) {
        if (dominator(v) != NONE) release(v, moved);
    }

    // Ends an update. The set must dominate. Looking at each leaver's neighbours, where that is paid for,
    // spares a later call from sending back many arcs at once.
    template <class Set, class Moved>
    void settle(const Set& set, bool scans_leavers, Moved moved) {
        for (Id v : unsettled_)
            if (set.has_vertex(v) && set.contains(v) && !is_member(v)) join(v, moved);
        for (std::size_t i = 0, count = unsettled_.size(); i < count; ++i) {
            const Id v = unsettled_[i];
            if (is_member(v) && !set.contains(v)) leave(v, scans_leavers, moved);
        }
        for (Id v : unsettled_) {
            vertices_[v].is_unsettled = false;
            if (!set.has_vertex(v) || dominator(v) != NONE) continue;
            moved(v, NONE);
            attach(v, choose_dominator(v));
        }
        steps += unsettled_.size();
        unsettled_.clear();
    }

    // Compaction.

    void move_edge(Id from, Id to) {
        const Ends ends = edges_.ends()[to];
        for (Id side : {0, 1})
            arcs_.rename(head_of(2 * from + side, ends.u, ends.v), 2 * from + side, 2 * to + side);
    }

    void move_vertex(Id from, Id to) {
        if (dominator(from) != NONE) clients_.rename(vertices_[dominator(from)].first_client, from, to);
        std::swap(vertices_[from], vertices_[to]);
        std::swap(vertices_[from].is_unsettled, vertices_[to].is_unsettled);  // these stay with the ids
        if (vertices_[from].is_unsettled) unsettle(to);
        for_clients(to, [&](Id v) { vertices_[v].dominator = to; });
    }

    // Between updates.
    void truncate(std::size_t vertices, std::size_t edges) {
        vertices_.truncate(vertices);
        clients_.truncate(vertices);
        unsettled_.trim(vertices);
        arcs_.truncate(2 * edges);
    }

    // For each id in turn: its dominator, its candidates from the first on, and NONE.
    std::vector<Id> save() const {
        std::vector<Id> saved;
        for (const Vertex& vertex : vertices_) {
            saved.push_back(vertex.dominator);
            for (Id arc = vertex.first_candidate; arc != NONE; arc = arcs_.next(arc)) saved.push_back(arc);
            saved.push_back(NONE);
        }
        return saved;
    }

    // For a new assignment that has had every edge, and no member. The result must then pass the audit.
    void load(const std::vector<Id>& saved) {
        auto next = saved.begin();
        for (Id v = 0; v < vertices_.size(); ++v) {
            audit_that(next != saved.end() && (*next == NONE || *next < vertices_.size()),
                       "a dominator is saved");
            if (*next != NONE) attach(v, *next);
            const auto first = ++next;
            next = std::find(first, saved.end(), NONE);
            audit_that(next != saved.end(), "the candidates are saved");
            for (auto at = next++; at != first;) {
                const Id arc = *--at;
                audit_that(edges_.is_used(arc / 2) && near_end(arc) == v, "a candidate is a neighbour");
                arcs_.remove(head_of(arc, v, far_end(arc)), arc);
                arcs_.push(vertices_[v].first_candidate, arc);
            }
        }
        audit_that(next == saved.end(), "nothing more is saved");
    }

    template <class Set>
    void audit(const Set& set) const {
        std::size_t arcs = 0, unserved = 0;
        for (Id v = 0; v < vertices_.size(); ++v) {
            const Vertex& vertex = vertices_[v];
            audit_that(!vertex.is_unsettled && set.has_vertex(v) == (vertex.dominator != NONE),
                       "all are assigned");
            if (!set.has_vertex(v)) continue;
            bool is_near = false;
            graph_.around(v, [&](Id u) { is_near |= u == vertex.dominator; });
            audit_that(
                is_near && set.contains(vertex.dominator) && set.contains(v) == is_member(v),
                "a dominator is the vertex itself if it is a member, and otherwise a member next to it");
            Id count = 0;
            for_clients(v, [&](Id u) {
                audit_that(dominator(u) == v, "each client has that dominator");
                ++count;
            });
            audit_that(count == vertex.client_count, "the clients are counted");
            unserved += 1 - std::size_t{count};
            for (Id arc = vertex.first_candidate; arc != NONE; arc = arcs_.next(arc), ++arcs)
                audit_that(near_end(arc) == v, "each candidate is a neighbour");
            for (Id arc = vertex.first_waiting; arc != NONE; arc = arcs_.next(arc), ++arcs)
                audit_that(far_end(arc) == v && !is_member(v), "no arc waits at a member");
        }
        audit_that(unserved == 0 && arcs == 2 * edges_.size(), "each vertex and each arc is in one list");
    }

private:
    struct Vertex {
        Id dominator = NONE;
        Id client_count = 0;
        Id first_client = NONE;
        Id first_candidate = NONE;
        Id first_waiting = NONE;
        bool is_unsettled = false;
    };

    bool is_member(Id v) const { return dominator(v) == v; }
    Id near_end(Id arc) const { return arc % 2 ? edges_.ends()[arc / 2].v : edges_.ends()[arc / 2].u; }
    Id far_end(Id arc) const { return near_end(arc ^ 1); }

    // The head that is this arc of {u, v}, if any is.
    Id& head_of(Id arc, Id u, Id v) {
        if (vertices_[u].first_candidate == arc) return vertices_[u].first_candidate;
        if (vertices_[v].first_candidate == arc) return vertices_[v].first_candidate;
        return vertices_[u].first_waiting == arc ? vertices_[u].first_waiting : vertices_[v].first_waiting;
    }

    void attach(Id v, Id member) {
        vertices_[v].dominator = member;
        clients_.push(vertices_[member].first_client, v);
        ++vertices_[member].client_count;
    }

    void detach(Id v) {
        Vertex& member = vertices_[std::exchange(vertices_[v].dominator, NONE)];
        clients_.remove(member.first_client, v);
        --member.client_count;
    }

    template <class Moved>
    void release(Id v, Moved moved) {
        moved(v, dominator(v));
        detach(v);
        unsettle(v);
    }

    template <class Moved>
    void join(Id v, Moved moved) {
        moved(v, dominator(v));
        if (dominator(v) != NONE) detach(v);
        attach(v, v);
        Id& waiting = vertices_[v].first_waiting;
        while (waiting != NONE) {
            const Id arc = waiting;
            arcs_.remove(waiting, arc);
            arcs_.push(vertices_[near_end(arc)].first_candidate, arc);
            ++steps;
        }
    }

    template <class Moved>
    void leave(Id v, bool scans, Moved moved) {
        while (vertices_[v].first_client != NONE) release(vertices_[v].first_client, moved);
        if (!scans) return;
        for (auto [u, edge] : graph_.incident(v)) send_back(2 * edge + (edges_.ends()[edge].v == u), u, v);
    }

    // The arc is one of v's candidates, and leads to u.
    void send_back(Id arc, Id v, Id u) {
        arcs_.remove(vertices_[v].first_candidate, arc);
        arcs_.push(vertices_[u].first_waiting, arc);
        ++steps;
    }

    // The member that was the last to join or to come near, which is likely to stay the longest.
    Id choose_dominator(Id v) {
        for (;;) {
            const Id arc = vertices_[v].first_candidate;
            ARBORDOM_ASSERT(arc != NONE);
            if (is_member(far_end(arc))) return far_end(arc);
            send_back(arc, v, far_end(arc));
        }
    }

    const Adjacency& graph_;
    const EdgeTable& edges_;
    Array<Vertex> vertices_;
    LinkedLists clients_;  // of vertices
    LinkedLists arcs_;     // edge e has the arcs 2e and 2e + 1
    Array<Id> unsettled_;
};

}  // namespace arbordom
