// The paper's data structures: vertices listed by level, and the totals that decide when to rebuild.
#pragma once

#include "paper/graph.hpp"
#include "paper/level_lists.hpp"

namespace arbordom::paper {

// Each change keeps every list and total in step with it, in constant time unless it says otherwise.
class Hierarchy : public Graph {
public:
    using Graph::Graph;
    Hierarchy(const Hierarchy&) = delete;

    LevelLists<&Vertex::lazy_place> by_lazy_level{*this};  // A_i ∪ P_i
    LevelLists<&Vertex::tight_place> tight{*this};         // T_i
    LevelLists<&Vertex::outdated_place> outdated{*this};   // Q, by lowest outdated level
    // How far the left side of Bounded δ,φ exceeds the right, at each level and in all.
    std::vector<Weight> excess = std::vector<Weight>(scale.value.size());
    Weight total_excess, packing_total;
    Array<Lost> lost;
    std::int64_t lost_count = 0;
    Array<Id> flips;  // they may have joined or left T ∪ H′
    Journal journal;

    void charge(Level level, const Weight& amount) {
        excess[level] += amount;
        total_excess += amount;
    }

    // Counts v in the totals at its level.
    void count(const Vertex& v) {
        packing_total += scale.value[v.lev];
        charge(v.lev, -scale.allowance[v.lev]);
    }

    // Takes x_v out of Σx, as must happen before lev(v) changes.
    void unpack(Id v) {
        journal.note(v, vertices[v].lev);
        packing_total -= scale.value[vertices[v].lev];
    }

    void discount(Id v) {
        unpack(v);
        charge(vertices[v].lev, scale.allowance[vertices[v].lev]);
    }

    void enlist(Id v) {
        by_lazy_level.add(vertices[v].zlev, v);
        count(vertices[v]);
    }

    void withdraw(Id v) {
        by_lazy_level.remove(vertices[v].zlev, v);
        discount(v);
    }

    void set_lazy_level(Id v, Level zlev) {
        if (zlev == vertices[v].zlev) return;
        by_lazy_level.remove(std::exchange(vertices[v].zlev, zlev), v);
        by_lazy_level.add(zlev, v);
    }

    // Raises v without telling its viewers, whose primary copy becomes an outdated one.
    void raise_level(Id v, Level lev, Level zlev) {
        Vertex& vertex = vertices[v];
        if (is_at(vertex.last_viewer, vertex.lev)) charge(vertex.lev, scale.deviation[vertex.lev]);
        withdraw(v);
        vertex.lev = lev;
        vertex.zlev = zlev;
        enlist(v);
        reindex_outdated(v);
    }

    // Lets the arc's viewer see v at its true level.
    void add_view(Id a, Id v) {
        Vertex& vertex = vertices[v];
        Arc& view = arc(a);
        view = {NONE, vertex.last_viewer, view.viewer, vertex.lev, false};
        (vertex.last_viewer == NONE ? vertex.first_viewer : arc(vertex.last_viewer).next) = a;
        vertex.last_viewer = a;
        vertices[view.viewer].viewed_weight += scale.value[vertex.lev];
    }

    void drop_view(Id a, Id v) {
        Vertex& vertex = vertices[v];
        const Arc& view = arc(a);
        (view.previous == NONE ? vertex.first_viewer : arc(view.previous).next) = view.next;
        (view.next == NONE ? vertex.last_viewer : arc(view.next).previous) = view.previous;
        vertices[view.viewer].viewed_weight -= scale.value[view.level];
        if (view.level < vertex.lev && !is_at(view.previous, view.level) && !is_at(view.next, view.level)) {
            charge(view.level, -scale.deviation[view.level]);
            reindex_outdated(v);
        }
    }

    // The caller keeps the list of viewers sorted. A view at the top level weighs nothing.
    void move_view(Arc& view, Level level) {
        vertices[view.viewer].viewed_weight += scale.value[level] - scale.value[view.level];
        view.level = level;
    }

    // Adds an arc that is in no list to F of its viewer.
    void forget(Id a) {
        Arc& view = arc(a);
        Vertex& viewer = vertices[view.viewer];
        view = {viewer.first_forgotten, NONE, view.viewer, 0, true};
        if (view.next != NONE) arc(view.next).previous = a;
        viewer.first_forgotten = a;
        ++viewer.forgotten_count;
    }

    void unforget(Id a) {
        const Arc& view = arc(a);
        Vertex& viewer = vertices[view.viewer];
        (view.previous == NONE ? viewer.first_forgotten : arc(view.previous).next) = view.next;
        if (view.next != NONE) arc(view.next).previous = view.previous;
        --viewer.forgotten_count;
    }

    void reindex_outdated(Id v) {
        Vertex& vertex = vertices[v];
        Level first = vertex.first_viewer == NONE ? NO_LEVEL : arc(vertex.first_viewer).level;
        Level lowest = first < vertex.lev ? first : NO_LEVEL;
        if (lowest == vertex.lowest_outdated) return;
        if (vertex.lowest_outdated != NO_LEVEL) outdated.remove(vertex.lowest_outdated, v);
        if (lowest != NO_LEVEL) outdated.add(lowest, v);
        vertex.lowest_outdated = lowest;
    }

    // φ(v) ← γc.
    void set_tightening_weight(Id v) {
        if (std::exchange(vertices[v].first_lost, TIGHTENING_WEIGHT) != TIGHTENING_WEIGHT)
            charge(vertices[v].dom, unit(v) * scale.tightening_weight);
    }

    // Adds the value of `times` views at this level to φ(v). O(L).
    void add_dead_weight(Id v, Level level, std::int64_t times) {
        Id entry = vertices[v].first_lost;
        while (entry != NONE && lost[entry].level != level) entry = lost[entry].next;
        if (entry == NONE) {
            if (spare_lost_ == NONE) {
                lost.push_back({0, NONE, 0});
                spare_lost_ = Id(lost.size() - 1);
            }
            entry = std::exchange(spare_lost_, lost[spare_lost_].next);
            lost[entry] = {0, std::exchange(vertices[v].first_lost, entry), level};
        }
        lost[entry].count += times;
        lost_count += times;
        charge(vertices[v].dom, scale.value[level] * times);
    }

    // φ(v) ← 0. Returns what it was, for the caller to take out of the totals. Its additions paid for it.
    Weight take_dead_weight(Id v) {
        Id entry = std::exchange(vertices[v].first_lost, NONE);
        if (entry == TIGHTENING_WEIGHT) return unit(v) * scale.tightening_weight;
        Weight dead_weight;
        while (entry != NONE) {
            Lost& views = lost[entry];
            dead_weight += scale.value[views.level] * views.count;
            lost_count -= views.count;
            entry = std::exchange(views.next, std::exchange(spare_lost_, entry));
        }
        return dead_weight;
    }

    // Puts v into T if it belongs there. Only a rebuild takes a vertex out again.
    void join_if_tight(Id v) {
        Vertex& vertex = vertices[v];
        // Dead weight is only ever given so as to make or keep a vertex tight.
        if (vertex.tight || (vertex.first_lost == NONE && !exceeds(v, scale.tight_above))) return;
        vertex.tight = true;
        tight.add(vertex.dom, v);
        charge(vertex.dom, unit(v) * -scale.tight_allowance);
        flip(v);
    }

    void set_cheapest(Id v, Id cheapest) {
        vertices[v].cheapest = cheapest;
        vertices[v].bottom = vertices[cheapest].base;
    }

    // Keeps H′ up to date: a heavy vertex picks its cheapest neighbour, and no other picks anyone.
    void refresh_pick(Id v) {
        Vertex& vertex = vertices[v];
        Id pick = vertex.lev == vertex.bottom ? vertex.cheapest : NONE;
        if (pick == vertex.pick) return;
        if (vertex.pick != NONE && --vertices[vertex.pick].times_picked == 0) flip(vertex.pick);
        if (pick != NONE && vertices[pick].times_picked++ == 0) flip(pick);
        vertex.pick = pick;
    }

    void flip(Id v) {
        if (!std::exchange(vertices[v].flipped, true)) flips.push_back(v);
    }

private:
    bool is_at(Id a, Level level) const { return a != NONE && arc(a).level == level; }

    Id spare_lost_ = NONE;
};

}  // namespace arbordom::paper
