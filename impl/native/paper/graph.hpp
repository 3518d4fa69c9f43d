// The vertices and arcs, and every exact comparison of their weights and costs.
#pragma once

#include <algorithm>
#include <functional>

#include "paper/cost_heap.hpp"
#include "paper/pace.hpp"
#include "paper/scale.hpp"

namespace arbordom::paper {

// Tells exactly whether a sum is positive. Called only for a near miss that fixed point cannot decide.
using Referee = std::function<bool(const Terms&)>;

class Graph : public Pace {
public:
    Graph(Scale given_scale, bool equal_costs, Referee given_referee)
        : scale(std::move(given_scale)), referee(std::move(given_referee)), equal_costs_(equal_costs) {}

    const Scale scale;
    const Referee referee;
    Array<Vertex> vertices;
    Array<std::int64_t> unit_residues;
    Array<bool> marked;  // for one step of a rebuild, which leaves it false
    Array<Arc> arcs;
    CostHeaps neighbours;

    bool has_vertex(Id v) const { return v < vertices.size() && vertices[v].cheapest != NONE; }
    // It stays in the processor's nearer caches, where prefetching only costs time.
    bool is_small() const { return vertices.size() * sizeof(Vertex) + arcs.size() * sizeof(Arc) < 1 << 19; }
    Arc& arc(Id a) { return const_cast<Arc&>(std::as_const(*this).arc(a)); }

    // vertices[a ^ SELF].self or arcs[a], but with no branch, which a walk along a list would mispredict.
    const Arc& arc(Id a) const {
        const std::size_t is_self = a >> 31;
        ARBORDOM_ASSERT(is_self ? (a ^ SELF) < vertices.size() : a < arcs.size());
        return *reinterpret_cast<const Arc*>(first_arcs_[is_self] + (a & ~SELF) * strides_[is_self]);
    }

    // Only these two may resize `vertices` and `arcs`.
    void grow_vertices(std::size_t count) {
        vertices.resize(count);
        first_arcs_[1] = reinterpret_cast<const char*>(vertices.data()) + offsetof(Vertex, self);
        unit_residues.resize(count);
        marked.resize(count);
        neighbours.resize(count);
    }

    void grow_arcs(std::size_t count) {
        arcs.resize(count);
        first_arcs_[0] = reinterpret_cast<const char*>(arcs.data());
        neighbours.resize_arcs(count);
    }

    Id viewed_by(Id a) const { return a & SELF ? a ^ SELF : arcs[a ^ 1].viewer; }
    Weight unit(Id v) const { return {vertices[v].unit, unit_residues[v]}; }

    // The bound of Bounded Weight, in units.
    std::int64_t weight_limit(Id u) const {
        return scale.cost - vertices[u].forgotten_count * scale.forget_reserve;
    }

    // Whether ŵ(u), with `count` more views at `level`, would be above `limit` of u's units, a positive
    // number.
    bool exceeds(Id u, std::int64_t limit, Id count = 0, Level level = 0) const {
        const Vertex& vertex = vertices[u];
        Wide margin = vertex.viewed_weight.fixed - vertex.unit * std::uint64_t(limit);
        if (count > 0) margin += scale.value[level].fixed * count;
        if (margin > ANY_ERROR || margin < -ANY_ERROR) return margin > 0;
        return exceeds_narrowly(u, limit, count, level);
    }

    // The lowest level from `floor` up at which `count` more views keep u within `limit`. The top level does.
    Level lowest_fit(Id u, std::int64_t limit, Id count, Level floor) const {
        if (floor == scale.top || !exceeds(u, limit, count, floor)) return floor;
        Wide room = vertices[u].unit * limit - vertices[u].viewed_weight.fixed;
        Level level = std::max(scale.estimate_fit(to_double(room) / count), Level(floor + 1));
        while (level > floor + 1 && !exceeds(u, limit, count, Level(level - 1))) --level;
        while (level < scale.top && exceeds(u, limit, count, level)) ++level;
        return level;
    }

    bool cheaper(Id a, Id b) const {
        if (equal_costs_) return false;
        if (vertices[a].unit != vertices[b].unit) return vertices[a].unit < vertices[b].unit;
        return unit_residues[a] != unit_residues[b] && referee({{}, {{b, 1}, {a, -1}}});
    }

    // Among equal costs a high degree wins, so that heavy vertices share picks.
    Id preferred(Id a, Id b) const {
        if (a == b || cheaper(a, b)) return a;
        if (cheaper(b, a)) return b;
        if (neighbours[a].size() != neighbours[b].size())
            return neighbours[a].size() > neighbours[b].size() ? a : b;
        return std::min(a, b);
    }

private:
    static constexpr Wide ANY_ERROR = Wide{1} << 40;  // above the rounding error of any one vertex

    [[gnu::cold, gnu::noinline]] bool exceeds_narrowly(Id u, std::int64_t limit, Id count,
                                                       Level level) const {
        Weight margin = vertices[u].viewed_weight + scale.value[level] * count - unit(u) * limit;
        return is_positive(margin, 2 * (Wide(neighbours[u].size()) + 2 + limit), [&] {
            Terms terms{{{level, count}}, {{u, -limit}}};
            auto add = [&](const Arc& view) {
                if (!view.forgotten) terms.values.emplace_back(view.level, 1);
            };
            add(vertices[u].self);
            for (Neighbour neighbour : neighbours[u]) add(arcs[neighbour.arc]);
            return referee(terms);
        });
    }

    bool equal_costs_;
    // Where the arcs of edges begin and how far apart they lie, and the same for the vertices' own.
    const char* first_arcs_[2] = {};
    const std::size_t strides_[2] = {sizeof(Arc), sizeof(Vertex)};
};

}  // namespace arbordom::paper
