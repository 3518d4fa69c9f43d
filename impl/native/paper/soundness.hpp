// Checks the invariants that the engine relies on, for a state that comes from outside. O(n + m).
#pragma once

#include "paper/hierarchy.hpp"

namespace arbordom::paper {

// The name of one that fails at v, or null.
inline const char* broken_invariant(const Hierarchy& h, Id v) {
    const Vertex& vertex = h.vertices[v];
    if (vertex.dom >= h.scale.top) return "Level Range";
    if (vertex.forgotten_count > (vertex.dom > vertex.base ? 0 : h.scale.forget_limit))
        return "Forgotten Neighbors";
    if (h.exceeds(v, h.weight_limit(v))) return "Bounded Weight";
    if (vertex.dom > vertex.base && !vertex.tight) return "Tightness";

    Level dominated = vertex.dom;
    const Array<Neighbour>& heap = h.neighbours[v];
    for (std::size_t i = 0; i < heap.size(); ++i) {
        Id u = heap[i].vertex;
        dominated = std::max(dominated, h.vertices[u].dom);
        bool in_order = i == 0 || i + 1 == heap.size() || !h.cheaper(u, heap[(i - 1) / 2].vertex);
        if (!in_order || h.cheaper(u, vertex.cheapest)) return "Cheapest Neighbor";
    }
    if (h.cheaper(v, vertex.cheapest)) return "Cheapest Neighbor";
    if (dominated > vertex.lev) return "Level";

    bool is_passive = vertex.zlev < vertex.lev, has_witness = false;
    for (Id a = vertex.first_viewer; a != NONE; a = h.arc(a).next) {
        const Vertex& viewer = h.vertices[h.arc(a).viewer];
        if (viewer.dom > h.arc(a).level) return "View";
        has_witness |= viewer.tight && viewer.dom >= vertex.zlev;
    }
    if (is_passive) return has_witness ? nullptr : "Lazy Level";
    return dominated == vertex.lev ? nullptr : "Passive Mark";
}

}  // namespace arbordom::paper
