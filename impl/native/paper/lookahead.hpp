// Loops and hints that fetch memory before it is needed. Most of an update is spent waiting for it.
#pragma once

#include "containers/prefetch.hpp"
#include "paper/graph.hpp"

namespace arbordom::paper {

inline void prefetch_vertex(const Graph& graph, Id v) {
    fetch(&graph.vertices[v].viewed_weight);
    fetch(&graph.vertices[v].self);
}

inline void prefetch_arc(const Graph& graph, Id a) {
    if (a != NONE) fetch(&graph.arc(a));
}

// A loop over a list of vertices. It counts one step a vertex, and it may pause, as may a visit.
class VertexLoop {
public:
    explicit VertexLoop(Graph& graph) : graph_(graph) {}

    // Calls visit(v) for each of `ids`.
    template <class Visit>
    bool each(const Array<Id>& ids, Visit visit) {
        constexpr std::size_t AHEAD = 8;
        const Id* first = ids.data();
        return loop_.up_to(graph_, ids.size(), [&, last = ids.size() - 1](std::size_t i) {
            prefetch_vertex(graph_, first[std::min(i + AHEAD, last)]);
            return visit(first[i]);
        });
    }

    // The same, for a visit that walks v's viewers. The first few links of several lists are followed side by
    // side, so that the waits overlap.
    template <std::size_t DEPTH = 6, class Visit>
    bool each_viewed(const Array<Id>& ids, Visit visit) {
        if (graph_.is_small()) return each(ids, visit);
        return loop_.in_batches<BATCH>(
            graph_, ids.size(),
            [&](std::size_t first, std::size_t last) { prefetch<DEPTH>(ids, first, last); },
            [&](std::size_t i) { return visit(ids[i]); });
    }

    // The same, for viewers that this rebuild has walked before. Those of a small one are still in the cache.
    template <class Visit>
    bool each_viewed_again(const Array<Id>& ids, Visit visit) {
        constexpr std::size_t CACHED = 3000;
        return ids.size() < CACHED ? each(ids, visit) : each_viewed(ids, visit);
    }

private:
    static constexpr std::size_t BATCH = 16;

    template <std::size_t DEPTH>
    void prefetch(const Array<Id>& ids, std::size_t first, std::size_t last) const {
        for (std::size_t i = last; i < std::min(last + BATCH, ids.size()); ++i)
            prefetch_vertex(graph_, ids[i]);
        Id links[BATCH];
        std::size_t count = 0;
        for (std::size_t i = first; i < last; ++i)
            count += (links[count] = graph_.vertices[ids[i]].first_viewer) != NONE;
        for (std::size_t depth = 0; depth < DEPTH; ++depth)
            for (std::size_t i = 0, open = std::exchange(count, 0); i < open; ++i) {
                const Arc& view = graph_.arc(links[i]);
                fetch(&graph_.vertices[view.viewer]);
                count += (links[count] = view.next) != NONE;
            }
    }

    Graph& graph_;
    Loop loop_;
};

// A hint is a guess, and may name what the engine has yet to hear of.
inline bool knows(const Graph& graph, Id edge, Id u, Id v) {
    return std::max(u, v) < graph.vertices.size() && (edge == NONE || 2 * edge < graph.arcs.size());
}

// An update of {u, v} is a few rows away.
inline void expect_soon(const Graph& graph, Id edge, Id u, Id v) {
    if (!knows(graph, edge, u, v)) return;
    for (Id end : {u, v}) {
        prefetch_vertex(graph, end);
        fetch(&graph.neighbours[end]);
    }
    if (edge == NONE) return;
    fetch(&graph.arcs[2 * edge]);
    fetch(&graph.arcs[2 * edge + 1]);
    fetch(&graph.neighbours.position(2 * edge));
}

// It is about to come, and what `expect_soon` asked for has arrived. The edge is NONE for an insertion.
inline void expect_next(const Graph& graph, Id edge, Id u, Id v) {
    if (!knows(graph, edge, u, v)) return;
    for (Id end : {u, v}) {
        const Array<Neighbour>& heap = graph.neighbours[end];
        if (!heap.empty()) fetch(&heap.back());
        if (edge == NONE) {
            prefetch_arc(graph, graph.vertices[end].last_viewer);
            if (Id cheapest = graph.vertices[end].cheapest; cheapest != NONE) {
                prefetch_vertex(graph, cheapest);
                fetch(&graph.neighbours[cheapest]);
            }
        } else {
            const Arc& view = graph.arcs[2 * edge + (end == u)];
            prefetch_arc(graph, view.next);
            prefetch_arc(graph, view.previous);
            fetch(&graph.unit_residues[end]);
        }
    }
}

}  // namespace arbordom::paper
