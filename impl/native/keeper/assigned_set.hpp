// Who serves whom in the served set, and the moves that the caller has yet to be told of.
#pragma once

#include "assignment/assignment.hpp"
#include "keeper/labelled_graph.hpp"
#include "keeper/served_set.hpp"

namespace arbordom {

// Labels are noted at once, since ids are reused.
struct Move {
    Id vertex;    // NONE once it has been removed
    Label label;  // only then
    bool had_dominator;
    Label former;
};

template <>
inline constexpr bool IS_RELOCATABLE<Move> = true;

// The graph changes first. Only the constructor and the two `make_room` can fail.
class AssignedSet {
public:
    // No vertex has a dominator until `begin` or `load`.
    AssignedSet(const LabelledGraph& graph, const ServedSet& served)
        : graph_(graph), served_(served), assignment_(graph.adjacency(), graph.edges()) {
        if (graph.id_limit() > 0) make_room_for_vertex(Id(graph.id_limit() - 1));
        for (Id edge = 0; edge < graph.edge_id_limit(); ++edge) {
            make_room_for_edge(edge);
            if (graph.edges().is_used(edge)) assignment_.insert(edge);
        }
    }

    void begin() {
        for (Id v = 0; v < graph_.id_limit(); ++v) assignment_.unsettle(v);
        assignment_.settle(served_, false, [](Id, Id) {});
    }

    void load(const std::vector<Id>& saved) {
        assignment_.load(saved);
        assignment_.audit(served_);
    }

    Assignment& assignment() { return assignment_; }
    const Assignment& assignment() const { return assignment_; }

    void make_room_for_vertex(Id v) {
        assignment_.make_room_for_vertex(v);
        if (v >= places_.size()) places_.resize(v + std::size_t{1}, NONE);
        moves_.reserve(places_.size() + removed_);
    }

    void make_room_for_edge(Id edge) { assignment_.make_room_for_edge(edge); }

    void erase(Id edge, Id u, Id v) {
        assignment_.erase(edge, u, v, [&](Id client, Id former) { note(client, label_of(former)); });
    }

    void remove_vertex(Id v, const LabelledGraph::Removed& removed) {
        const auto moved = [&](Id client, Id former) {
            note(client, former == v ? &removed.label : label_of(former));
        };
        for (auto [u, edge] : removed.edges) assignment_.erase(edge, u, v, moved);
        assignment_.remove_vertex(v, moved);
        Move& move = moves_[std::exchange(places_[v], NONE)];
        move.vertex = NONE;
        move.label = removed.label;
        ++removed_;
    }

    void move_vertex(Id from, Id to) {
        assignment_.move_vertex(from, to);
        places_[to] = std::exchange(places_[from], NONE);
        if (places_[to] != NONE) moves_[places_[to]].vertex = to;
    }

    // Ends an update. The refiner has scanned each member that it dropped, and the engine has not.
    void settle() {
        assignment_.settle(served_, served_.source() == REFINED,
                           [&](Id client, Id former) { note(client, label_of(former)); });
        if (places_.size() <= graph_.id_limit()) return;
        places_.truncate(graph_.id_limit());
        assignment_.truncate(graph_.id_limit(), graph_.edge_id_limit());
    }

    bool has_news() const { return !moves_.empty(); }

    // Calls visit(label, former, present), where a dominator is null if there is none. A label that has left
    // and come back is visited once for each stay, in order.
    template <class Visit>
    void for_news(Visit visit) const {
        for (const Move& move : moves_) {
            const Label* former = move.had_dominator ? &move.former : nullptr;
            if (move.vertex == NONE) visit(move.label, former, nullptr);
            else visit(*label_of(move.vertex), former, label_of(assignment_.dominator(move.vertex)));
        }
    }

    void mark_told() {
        for (const Move& move : moves_)
            if (move.vertex != NONE) places_[move.vertex] = NONE;
        removed_ = 0;
        moves_.clear();
        moves_.trim(places_.size());
    }

    template <class Visit>
    void for_references(Visit visit) const {
        for (const Move& move : moves_) {
            visit(move.label.object);
            visit(move.former.object);
        }
    }

private:
    const Label* label_of(Id v) const { return v == NONE ? nullptr : &graph_.labels()[v]; }

    // Only the first note of a vertex counts.
    void note(Id v, const Label* former) {
        if (places_[v] != NONE) return;
        places_[v] = Id(moves_.size());
        moves_.push_back({v, {}, former != nullptr, former ? *former : Label{}});
    }

    const LabelledGraph& graph_;
    const ServedSet& served_;
    Assignment assignment_;
    Array<Move> moves_;
    Array<Id> places_;         // of each vertex's move, or NONE
    std::size_t removed_ = 0;  // the moves of vertices that are gone
};

}  // namespace arbordom
