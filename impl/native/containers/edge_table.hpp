// Gives each edge a dense id, and finds it again by its ends.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "containers/id_table.hpp"

namespace arbordom {

constexpr Id MAX_EDGES = (Id{1} << 30) - 64;

// Replaces a sorted list by the same ids in another order.
inline void reorder(std::vector<Id>& sorted, std::vector<Id> ids) {
    std::vector<Id> check = ids;
    std::sort(check.begin(), check.end());
    if (check != sorted) throw std::invalid_argument("the list of unused ids is wrong");
    sorted = std::move(ids);
}

class EdgeTable {
public:
    EdgeTable() = default;

    explicit EdgeTable(std::vector<Ends> ends) : ends_(std::move(ends)) {
        for (Id edge = 0; edge < ends_.size(); ++edge) {
            auto [u, v] = ends_[edge];
            if (u == NONE) unused_.push_back(edge);
            else if (u == v || find(u, v) != NONE)
                throw std::invalid_argument("an edge is a loop or a repeat");
            else table_.add(hash(u, v), edge);
        }
    }

    // Sets the order in which ids are reused, last first.
    void order_unused(std::vector<Id> unused) { reorder(unused_, std::move(unused)); }

    Id find(Id u, Id v) const {
        return table_.find(hash(u, v), [&](Id edge) {
            Ends ends = ends_[edge];
            return (ends.u == u && ends.v == v) || (ends.u == v && ends.v == u);
        });
    }

    // Some edge that is present, most likely {u, v}, or NONE. Good enough to prefetch by.
    Id guess(Id u, Id v) const {
        return table_.find(hash(u, v), [](Id) { return true; });
    }

    void prefetch(Id u, Id v) const { table_.prefetch(hash(u, v)); }

    Id next_id() const {
        if (size() == MAX_EDGES) throw std::overflow_error("a graph may have at most 2^30 - 64 edges");
        return unused_.empty() ? Id(ends_.size()) : unused_.back();
    }

    Id add(Id u, Id v) {
        Id edge = next_id();
        table_.add(hash(u, v), edge);
        if (unused_.empty()) ends_.emplace_back();
        else unused_.pop_back();
        ends_[edge] = {u, v};
        return edge;
    }

    void remove(Id edge) {
        unused_.push_back(edge);
        table_.remove(hash(ends_[edge].u, ends_[edge].v), edge);
        ends_[edge] = {NONE, NONE};
    }

    std::size_t size() const { return table_.size(); }
    const std::vector<Ends>& ends() const { return ends_; }
    const std::vector<Id>& unused() const { return unused_; }

private:
    static std::uint32_t hash(Id u, Id v) {
        return IdTable::hash(std::uint64_t{std::min(u, v)} << 32 | std::max(u, v));
    }

    IdTable table_;
    std::vector<Ends> ends_;
    std::vector<Id> unused_;
};

}  // namespace arbordom
