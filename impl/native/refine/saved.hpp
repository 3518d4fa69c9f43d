// The refiner's state as a list of integers, and the checks that a list from outside must pass.
#pragma once

#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "refine/cover.hpp"

namespace arbordom::refine {

using Saved = std::vector<std::int64_t>;

inline void require_saved(bool condition, const char* fault) {
    if (!condition) throw std::invalid_argument(std::string("the saved refiner ") + fault);
}

class SavedReader {
public:
    explicit SavedReader(const Saved& saved) : saved_(saved) {}

    std::int64_t below(std::uint64_t limit) {
        require_saved(at_ < saved_.size(), "ends too early");
        require_saved(saved_[at_] >= 0 && std::uint64_t(saved_[at_]) < limit,
                      "holds a number that is out of range");
        return saved_[at_++];
    }

    void finish() const { require_saved(at_ == saved_.size(), "is too long"); }

private:
    const Saved& saved_;
    std::size_t at_ = 0;
};

// For each vertex, whether it is a member, and then its edges: their order steers the search.
inline void save_cover(const Cover& cover, Saved& saved) {
    for (Id v = 0; v < cover.size(); ++v) {
        saved.push_back(cover.contains(v));
        for (Arc arc : cover.graph().arcs(v)) saved.push_back(arc.edge);
    }
}

inline Cover load_cover(const std::vector<double>& costs, const std::vector<Ends>& edges,
                        SavedReader& reader) {
    const auto exists = [&](Id v) { return v < costs.size() && costs[v] > 0; };
    for (double cost : costs)
        require_saved(std::isfinite(cost) && cost >= 0, "has a cost that is out of range");
    for (auto [u, v] : edges)
        require_saved(u == NONE || (u != v && exists(u) && exists(v)), "has an edge that ends at no vertex");
    Cover cover(costs, edges);
    for (Id v = 0; v < cover.size(); ++v) {
        if (reader.below(exists(v) ? 2 : 1)) cover.add(v);
        for (Id index = 0; index < cover.graph().degree(v); ++index) {
            const Id edge = static_cast<Id>(reader.below(edges.size()));
            cover.restore_place(v, index, edge, edges[edge]);
        }
    }
    for (Id v = 0; v < cover.size(); ++v)
        require_saved(!exists(v) || cover.dominators(v) > 0, "leaves a vertex undominated");
    return cover;
}

}  // namespace arbordom::refine
