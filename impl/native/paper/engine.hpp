// Insert, Delete and the main loop.
#pragma once

#include "paper/rebuild.hpp"

namespace arbordom::paper {

// Keeps T ∪ H′. The caller numbers the vertices and edges, and ensures that every update is legal. It calls
// `restore_bound` after each update, or else puts that off.
class Engine : public Hierarchy {
public:
    using Hierarchy::Hierarchy;

    std::function<void(Level k, bool done)> observer;

    void add_vertex(Id v, const Price& price) {
        create(v, price);
        add_view(SELF | v, v);
        enlist(v);
        refresh_pick(v);
        ++steps;
    }

    // Removes a vertex that has no edges.
    void remove_vertex(Id v) {
        Vertex& vertex = vertices[v];
        if (!vertex.self.forgotten) drop_view(SELF | v, v);
        if (vertex.tight) {
            charge(vertex.dom, unit(v) * scale.tight_allowance - take_dead_weight(v));
            tight.remove(vertex.dom, v);
        }
        withdraw(v);
        bool flipped = vertex.flipped;
        vertex = Vertex{};
        vertex.flipped = flipped;
        ++steps;
    }

    // Insert({u, v}).
    void insert(Id edge, Id u, Id v) {
        connect(edge, u, v);
        connect(edge, v, u);
        insert_end(edge, v, u);
        insert_end(edge, u, v);
    }

    // Delete({u, v}).
    void erase(Id edge, Id u, Id v) {
        steps += 2 + neighbours.remove(u, arc_id(edge, u, v), Cheaper{*this});
        steps += neighbours.remove(v, arc_id(edge, v, u), Cheaper{*this});
        delete_end(edge, v, u);
        delete_end(edge, u, v);
    }

    // Rebuilds until Bounded δ,φ holds, or pauses once the steps reach `pause_at`. Call it again to go on.
    void restore_bound() {
        if (is_rebuild_due()) rebuild_until_bounded();
    }

    // Only levels and the journal may then be read.
    bool is_paused() const { return k_ != NO_LEVEL; }

    // Makes v, not yet viewed or listed.
    void create(Id v, const Price& price) {
        if (v >= vertices.size()) grow_vertices(v + std::size_t{1});
        journal.note(v, NO_LEVEL);
        Vertex& vertex = vertices[v];
        vertex.unit = price.unit.fixed;
        unit_residues[v] = std::int64_t(price.unit.residue);
        vertex.base = vertex.bottom = vertex.dom = vertex.lev = vertex.zlev = price.base;
        vertex.cheapest = vertex.self.viewer = v;
    }

    // Makes v a neighbour of u, not yet viewed.
    void connect(Id edge, Id u, Id v) {
        if (2 * edge >= arcs.size()) grow_arcs(2 * edge + 64);
        arcs[arc_id(edge, u, v)] = {NONE, NONE, u, scale.top, false};  // it weighs nothing yet
        steps += 1 + neighbours.push(u, {v, arc_id(edge, u, v)}, Cheaper{*this});
    }

    // The most that rounding can have moved any total.
    Wide total_error() const {
        return 2 * (Wide(vertices.size()) * (2 * scale.cost + 2) + Wide(arcs.size()) + lost_count);
    }

private:
    struct Cheaper {
        const Graph& graph;
        bool operator()(Id a, Id b) const { return graph.cheaper(a, b); }
    };

    // Shows v to its new neighbour u, at the lowest level that u has room for.
    void insert_end(Id edge, Id v, Id u) {
        Vertex& vertex = vertices[v];
        Level floor = std::max(vertices[u].dom, vertex.lev);
        Level level = lowest_fit(u, weight_limit(u), 1, floor);
        bool active = level == vertices[u].dom || (level == floor && vertex.zlev == vertex.lev);
        Level zlev = active ? level : 0;
        level > vertex.lev ? raise_level(v, level, zlev) : set_lazy_level(v, zlev);
        add_view(arc_id(edge, u, v), v);
        join_if_tight(u);
        set_cheapest(v, preferred(preferred(vertex.cheapest, u), v));
        refresh_pick(v);
    }

    // Takes u from v, and makes v tight so that it dominates itself.
    void delete_end(Id edge, Id v, Id u) {
        Vertex& vertex = vertices[v];
        Id a = arc_id(edge, v, u);
        arcs[a].forgotten ? unforget(a) : drop_view(a, u);
        vertex.dom > vertex.base ? add_dead_weight(v, arcs[a].level, 1) : set_tightening_weight(v);
        recall_self(v);
        join_if_tight(v);
        set_lazy_level(v, 0);
        if (vertex.cheapest != u) return;
        set_cheapest(v, neighbours[v].empty() ? v : preferred(v, neighbours.cheapest(v, Cheaper{*this})));
        refresh_pick(v);
    }

    // Lazy Level counts v as its own dominator only if v does not ignore itself (erratum 2).
    void recall_self(Id v) {
        if (!vertices[v].self.forgotten) return;
        unforget(SELF | v);
        add_view(SELF | v, v);
    }

    bool is_rebuild_due() const { return is_paused() || is_violated(total_excess, scale.top); }

    [[gnu::noinline]] void rebuild_until_bounded() {
        do {
            if (!is_paused()) {
                k_ = smallest_violated_level();
                if (observer) observer(k_, false);
            }
            if (!rebuild_.run(k_)) return;
            const Level k = std::exchange(k_, NO_LEVEL);
            if (observer) observer(k, true);
        } while (is_rebuild_due());
    }

    // Nothing above level L adds to the left side, so L is violated if no lower level is.
    Level smallest_violated_level() const {
        Level k = 0;
        for (Weight prefix = excess[0]; k + 1 < scale.top && !is_violated(prefix, k);) prefix += excess[++k];
        return k;
    }

    bool is_violated(const Weight& prefix, Level k) const {
        return is_positive(prefix, total_error(), [&] { return referee(excess_up_to(k)); });
    }

    // q times the excess of the levels up to k. O(n + m).
    [[gnu::cold, gnu::noinline]] Terms excess_up_to(Level k) const {
        std::vector<std::int64_t> times(scale.value.size());
        Terms terms;
        for (Id v = 0; v < vertices.size(); ++v) {
            if (!has_vertex(v)) continue;
            const Vertex& vertex = vertices[v];
            if (vertex.lev <= k) times[vertex.lev] -= scale.p * (scale.alpha + 1);
            Level copy = NO_LEVEL;
            for (Id a = vertex.first_viewer; a != NONE; copy = arc(a).level, a = arc(a).next)
                if (Level level = arc(a).level; level != copy && level < vertex.lev && level <= k)
                    times[level] += scale.q * (scale.alpha + 1);
            if (!vertex.tight || vertex.dom > k) continue;
            bool tightened = vertex.first_lost == TIGHTENING_WEIGHT;
            terms.units.emplace_back(
                v, scale.q * ((tightened ? scale.tightening_weight : 0) - scale.tight_allowance));
            for (Id entry = tightened ? NONE : vertex.first_lost; entry != NONE; entry = lost[entry].next)
                times[lost[entry].level] += scale.q * lost[entry].count;
        }
        for (Level level = 0; level < scale.top; ++level)
            if (times[level]) terms.values.emplace_back(level, times[level]);
        return terms;
    }

    Rebuild rebuild_{*this};
    Level k_ = NO_LEVEL;  // of the rebuild under way
};

}  // namespace arbordom::paper
