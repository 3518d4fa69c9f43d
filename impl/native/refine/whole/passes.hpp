// Passes over the whole graph, between a cover and the search. Those that move vertices list them in `flips`.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "refine/cover.hpp"
#include "refine/whole/search.hpp"

namespace arbordom::refine {

inline Search search_from(const Cover& cover, std::uint64_t seed) {
    Lists around;
    std::vector<double> costs(cover.size());
    std::vector<bool> members(cover.size());
    for (Id v = 0; v < cover.size(); ++v) {
        costs[v] = cover.cost(v);
        members[v] = cover.contains(v);
        if (cover.exists(v)) cover.graph().around(v, [&](Id u) { around.append(u); });
        around.end_list();
    }
    around.sort_each();
    Kernel kernel = Reduction::of(around, costs);
    around = Lists();
    return Search(std::move(kernel), members, seed);
}

class DisjointSets {
public:
    explicit DisjointSets(std::size_t size) : parents_(size) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    Id find(Id i) {
        while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
        return i;
    }

    void join(Id i, Id j) { parents_[find(i)] = find(j); }

private:
    std::vector<Id> parents_;
};

// Splits the differences between two dominating sets into parts, any of which can be applied alone. Two
// differences belong together if they dominate a vertex that no common member does.
inline DisjointSets independent_parts(const Cover& cover, const std::vector<Id>& differences) {
    std::vector<Id> leaving(cover.size()), first(cover.size(), NONE);
    for (Id v : differences)
        if (cover.contains(v)) cover.graph().around(v, [&](Id u) { ++leaving[u]; });
    DisjointSets parts(differences.size());
    for (Id i = 0; i < differences.size(); ++i)
        cover.graph().around(differences[i], [&](Id u) {
            if (leaving[u] < cover.dominators(u)) return;
            if (first[u] == NONE) first[u] = i;
            parts.join(i, first[u]);
        });
    return parts;
}

// Follows another dominating set only where it is cheaper, so that no member changes for nothing.
inline void adopt_gains(Cover& cover, const std::vector<bool>& other, Array<Id>& flips) {
    std::vector<Id> differences;
    for (Id v = 0; v < cover.size(); ++v)
        if (other[v] != cover.contains(v)) differences.push_back(v);
    DisjointSets parts = independent_parts(cover, differences);
    std::vector<double> saved(differences.size()), spent(differences.size());
    for (Id i = 0; i < differences.size(); ++i)
        (other[differences[i]] ? spent : saved)[parts.find(i)] += cover.cost(differences[i]);
    for (Id i = 0; i < differences.size(); ++i) {
        if (saved[parts.find(i)] <= spent[parts.find(i)] * (1 + 1e-13)) continue;
        cover.flip(differences[i]);
        flips.push_back(differences[i]);
    }
}

// Drops redundant members, dearest first.
inline void drop_redundant(Cover& cover, Array<Id>& flips) {
    std::vector<std::pair<double, Id>> spare;
    for (Id v = 0; v < cover.size(); ++v)
        if (cover.redundant(v)) spare.push_back({-cover.cost(v), v});
    std::sort(spare.begin(), spare.end());
    for (const auto& [cost, v] : spare) {
        if (!cover.redundant(v)) continue;
        cover.drop(v);
        flips.push_back(v);
    }
}

}  // namespace arbordom::refine
