// What `sync` and `start=` work out over the whole graph before they change anything. Each is O(n + m).
#pragma once

#include "keeper/labelled_graph.hpp"

namespace arbordom {

inline nb::object labels_of_ends(const LabelledGraph& graph, Ends ends) {
    return tuple_of(graph.labels()[ends.u].boxed(), graph.labels()[ends.v].boxed());
}

// What would make `graph` equal to `target`, as five lists by label: the new vertices with their costs, the
// others whose costs differ, the new edges, the vertices that go, and the edges that go while their ends
// stay.
inline nb::object difference(const LabelledGraph& graph, const LabelledGraph& target) {
    nb::list new_vertices = new_list(), new_costs = new_list(), new_edges = new_list();
    nb::list old_vertices = new_list(), old_edges = new_list();

    std::vector<Id> id_in_graph(target.id_limit(), NONE);
    std::vector<bool> vertex_stays(graph.id_limit());
    for (Id v : target.vertices()) {
        const Label& label = target.labels()[v];
        const Id id = graph.labels().find(label);
        id_in_graph[v] = id;
        if (id == NONE) {
            new_vertices.append(tuple_of(label.boxed(), target.cost(v)));
            continue;
        }
        vertex_stays[id] = true;
        if (!target.cost(v).equal(graph.cost(id))) new_costs.append(tuple_of(label.boxed(), target.cost(v)));
    }

    std::vector<bool> edge_stays(graph.edge_id_limit());
    for (Ends ends : target.edges().ends()) {
        if (ends.u == NONE) continue;
        const Id u = id_in_graph[ends.u];
        const Id v = id_in_graph[ends.v];
        const Id edge = u == NONE || v == NONE ? NONE : graph.edges().find(u, v);
        if (edge == NONE) new_edges.append(labels_of_ends(target, ends));
        else edge_stays[edge] = true;
    }

    for (Id v : graph.vertices())
        if (!vertex_stays[v]) old_vertices.append(graph.labels()[v].boxed());
    for (Id edge = 0; edge < edge_stays.size(); ++edge) {
        const Ends ends = graph.edges().ends()[edge];
        if (ends.u != NONE && !edge_stays[edge] && vertex_stays[ends.u] && vertex_stays[ends.v])
            old_edges.append(labels_of_ends(graph, ends));
    }
    return tuple_of(new_vertices, new_costs, new_edges, old_vertices, old_edges);
}

// These members, in order of id, and enough others to dominate. Each vertex that is still undominated takes
// the one nearby that dominates the most such vertices for its cost.
inline std::vector<Id> completed(const LabelledGraph& graph, const std::vector<Id>& given) {
    const Adjacency& adjacency = graph.adjacency();
    std::vector<bool> is_member(graph.id_limit()), is_dominated(graph.id_limit());
    std::vector<Id> undominated_near(graph.id_limit());
    for (Id v = 0; v < graph.id_limit(); ++v) undominated_near[v] = adjacency.span(v);
    const auto add = [&](Id member) {
        if (is_member[member]) return;
        is_member[member] = true;
        adjacency.around(member, [&](Id v) {
            if (is_dominated[v]) return;
            is_dominated[v] = true;
            adjacency.around(v, [&](Id u) { --undominated_near[u]; });
        });
    };
    const auto price = [&](Id v) { return graph.rounded_cost(v) / undominated_near[v]; };
    for (Id v : given) add(v);
    for (Id v : graph.vertices()) {
        if (is_dominated[v]) continue;
        Id best = v;
        adjacency.around(v, [&](Id u) { best = price(u) < price(best) ? u : best; });
        add(best);
    }
    std::vector<Id> members;
    for (Id v = 0; v < graph.id_limit(); ++v)
        if (is_member[v]) members.push_back(v);
    return members;
}

}  // namespace arbordom
