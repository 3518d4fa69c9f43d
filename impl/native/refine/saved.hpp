// The refiner's state as a list of integers, and the checks that a list from outside must pass.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#include "refine/cover.hpp"

namespace arbordom::refine {

using Saved = std::vector<std::int64_t>;

// The two archives. Each part of the refiner lists its state once, in a `transfer` that takes either.
class SavedWriter {
public:
    static constexpr bool READS = false;
    Saved saved;

    template <class Number>
    void below(Number number, std::uint64_t) {
        saved.push_back(std::int64_t(number));
    }
    void within(std::int64_t number, std::int64_t, std::int64_t) { saved.push_back(number); }
    void bits(std::uint64_t number) { saved.push_back(std::int64_t(number)); }
    void real(double number) { std::memcpy(&saved.emplace_back(), &number, sizeof number); }

    void ids(const Array<Id>& list) {
        saved.push_back(std::int64_t(list.size()));
        saved.insert(saved.end(), list.begin(), list.end());
    }
};

class SavedReader {
public:
    static constexpr bool READS = true;

    explicit SavedReader(const Saved& saved) : saved_(saved) {}

    static void require(bool condition, const char* fault) {
        if (!condition) throw std::invalid_argument(std::string("the saved refiner ") + fault);
    }

    std::int64_t below(std::uint64_t limit) {
        const std::int64_t number = next();
        require(number >= 0 && std::uint64_t(number) < limit, OUT_OF_RANGE);
        return number;
    }

    template <class Number>
    void below(Number& number, std::uint64_t limit) {
        number = Number(below(limit));
    }

    void within(std::int64_t& number, std::int64_t least, std::int64_t most) {
        number = next();
        require(least <= number && number <= most, OUT_OF_RANGE);
    }

    void bits(std::uint64_t& number) { number = std::uint64_t(next()); }

    void real(double& number) {
        const std::int64_t bits = next();
        std::memcpy(&number, &bits, sizeof number);
        require(std::isfinite(number), OUT_OF_RANGE);
    }

    void ids(Array<Id>& list) {
        list.resize(std::size_t(below(saved_.size())));
        for (Id& id : list) below(id, NONE);
    }

    void finish() const { require(at_ == saved_.size(), "is too long"); }

private:
    static constexpr const char* OUT_OF_RANGE = "holds a number that is out of range";

    std::int64_t next() {
        require(at_ < saved_.size(), "ends too early");
        return saved_[at_++];
    }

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
        reader.require(std::isfinite(cost) && cost >= 0, "has a cost that is out of range");
    for (auto [u, v] : edges)
        reader.require(u == NONE || (u != v && exists(u) && exists(v)), "has an edge that ends at no vertex");
    Cover cover(costs, edges);
    for (Id v = 0; v < cover.size(); ++v) {
        if (reader.below(exists(v) ? 2 : 1)) cover.add(v);
        for (Id index = 0; index < cover.graph().degree(v); ++index) {
            const Id edge = static_cast<Id>(reader.below(edges.size()));
            cover.restore_place(v, index, edge, edges[edge]);
        }
    }
    for (Id v = 0; v < cover.size(); ++v)
        reader.require(!exists(v) || cover.dominators(v) > 0, "leaves a vertex undominated");
    return cover;
}

}  // namespace arbordom::refine
