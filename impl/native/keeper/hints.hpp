// Asks for the memory that an update will need, so that the waits overlap. Each hint reads what the one
// before it fetched. The edge is NONE for an insertion, and may otherwise be a wrong guess.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

// A smaller graph stays in the processor's nearer caches, where hints only cost time.
inline bool needs_hints(const LabelledGraph& graph) {
    constexpr std::size_t EDGES_A_VERTEX = 3;  // by the memory that each takes
    constexpr std::size_t CACHED_EDGES = 12'000;
    return EDGES_A_VERTEX * graph.id_limit() + graph.edge_id_limit() > CACHED_EDGES;
}

inline void expect_later(const Keeper& keeper, Id u, Id v) {
    keeper.graph().labels().prefetch(u);
    keeper.graph().labels().prefetch(v);
    keeper.graph().edges().prefetch(u, v);
}

inline void expect_soon(const Keeper& keeper, Id edge, Id u, Id v) {
    const LabelledGraph& graph = keeper.graph();
    if (edge != NONE) fetch(&graph.edges().ends()[edge]);
    graph.adjacency().prefetch_edge(edge);
    for (Id end : {u, v}) {
        graph.adjacency().prefetch_vertex(end);
        keeper.served().prefetch(end);
    }
    if (keeper.follower().is<Current>()) keeper.follower().runner().engine()->expect_soon(edge, u, v);
    if (keeper.refiner()) keeper.refiner()->expect_soon(u, v);
}

inline void expect_next(const Keeper& keeper, Id edge, Id u, Id v) {
    for (Id end : {u, v}) keeper.graph().adjacency().prefetch_list(end);
    if (keeper.follower().is<Current>()) keeper.follower().runner().engine()->expect_next(edge, u, v);
    if (keeper.refiner()) keeper.refiner()->expect_next(u, v);
}

}  // namespace arbordom
