// Domination as set cover, shrunk by rules that change neither the optimum nor the best packing.
//
// A *row* is a vertex that needs a dominator, and a *column* is a vertex that may serve as one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <queue>
#include <utility>
#include <vector>

#include "refine/whole/lists.hpp"

namespace arbordom::refine {

struct Kernel {
    // The only column that was left to a row.
    struct Forced {
        Id row, column;
    };

    // A column that went because its rival covers as much, at no greater cost.
    struct Replaced {
        Id column, rival;
    };

    std::vector<Forced> forced;
    std::vector<Replaced> replaced;
    std::vector<Id> row_vertices, column_vertices;  // Name what is left, which is numbered from 0.
    Lists rows, columns;                            // The columns of each row, and the rows of each column.
    std::vector<double> costs;                      // By column, with the dearest at 1.
    std::uint64_t steps = 0;
};

class Reduction {
public:
    // `around` lists N[v] in ascending order, and nothing for an unused id. O(n + m) binary searches.
    static Kernel of(const Lists& around, const std::vector<double>& costs) {
        Reduction reduction(around, costs);
        reduction.reduce();
        return reduction.finish();
    }

private:
    enum Side : bool { ROW, COLUMN };

    // Removals pay for the looking, so that little time goes on a large graph that does not shrink.
    static constexpr std::uint64_t FREE_STEPS = 1 << 21, STEPS_PER_REMOVED_ENTRY = 4;

    static Side other(Side side) { return Side(!side); }

    Reduction(const Lists& around, const std::vector<double>& costs) : around_(around), costs_(costs) {
        for (Side side : {ROW, COLUMN}) {
            sizes_[side].resize(around.size());
            queued_[side].resize(around.size());
            for (Id v = 0; v < around.size(); ++v) sizes_[side][v] = around[v].size();
        }
    }

    bool alive(Side side, Id v) const { return sizes_[side][v] > 0; }
    bool within_budget() const { return kernel_.steps < budget_; }

    void reduce() {
        // Leaves settle most of a sparse graph, and spare the rules the longest lists.
        for (Id v = 0; v < around_.size(); ++v) {
            if (around_[v].size() != 2 || !within_budget()) continue;
            examine(COLUMN, v);
            examine(ROW, v);
        }
        for (Side side : {COLUMN, ROW})
            for (Id v = 0; v < around_.size(); ++v) enqueue(side, v);
        for (; !queue_.empty() && within_budget(); queue_.pop()) {
            const auto [side, v] = queue_.front();
            queued_[side][v] = false;
            examine(side, v);
        }
    }

    void enqueue(Side side, Id v) {
        if (!alive(side, v) || queued_[side][v]) return;
        queued_[side][v] = true;
        queue_.push({side, v});
    }

    template <class Visit>
    void for_live(Side side, Id v, Visit visit) {
        kernel_.steps += around_[v].size();
        for (Id u : around_[v])
            if (alive(other(side), u)) visit(u);
    }

    void remove(Side side, Id v) {
        sizes_[side][v] = 0;
        budget_ += STEPS_PER_REMOVED_ENTRY * around_[v].size();
        for_live(side, v, [&](Id u) {
            --sizes_[other(side)][u];
            enqueue(other(side), u);
        });
    }

    void examine(Side side, Id v) {
        if (!alive(side, v)) return;
        entries_.clear();
        for_live(side, v, [&](Id u) { entries_.push_back(u); });
        if (side == ROW && entries_.size() == 1) return force(v, entries_[0]);
        // Whatever includes v's list shares its rarest entry.
        const std::vector<Id>& sizes = sizes_[other(side)];
        std::iter_swap(entries_.begin(), std::min_element(entries_.begin(), entries_.end(),
                                                          [&](Id a, Id b) { return sizes[a] < sizes[b]; }));
        kernel_.steps += around_[entries_[0]].size();
        for (Id rival : around_[entries_[0]]) {
            if (!within_budget()) return;
            if (rival == v || sizes_[side][rival] < entries_.size() || !includes_entries(rival)) continue;
            if (side == ROW) remove(ROW, rival);  // Whoever dominates v dominates it too.
            else if (preferred(rival, v)) return replace(v, rival);
        }
    }

    bool includes_entries(Id rival) {
        return std::all_of(entries_.begin() + 1, entries_.end(), [&](Id u) {
            ++kernel_.steps;
            return std::binary_search(around_[u].begin(), around_[u].end(), rival);
        });
    }

    // Between twins the higher degree wins, since it withstands more deletions.
    bool preferred(Id rival, Id v) const {
        if (costs_[rival] != costs_[v]) return costs_[rival] < costs_[v];
        return sizes_[COLUMN][rival] > sizes_[COLUMN][v] || around_[rival].size() >= around_[v].size();
    }

    void replace(Id column, Id rival) {
        kernel_.replaced.push_back({column, rival});
        remove(COLUMN, column);
    }

    void force(Id row, Id column) {
        kernel_.forced.push_back({row, column});
        for_live(COLUMN, column, [&](Id covered) { remove(ROW, covered); });
    }

    Kernel finish() {
        kernel_.rows = live_lists(ROW, kernel_.row_vertices);
        kernel_.columns = live_lists(COLUMN, kernel_.column_vertices);
        double dearest = 0;
        for (Id v : kernel_.column_vertices) dearest = std::max(dearest, costs_[v]);
        for (Id v : kernel_.column_vertices) kernel_.costs.push_back(costs_[v] / dearest);
        return std::move(kernel_);
    }

    Lists live_lists(Side side, std::vector<Id>& vertices) {
        std::vector<Id> numbers(around_.size(), NONE);
        for (Id v = 0, next = 0; v < around_.size(); ++v)
            if (alive(other(side), v)) numbers[v] = next++;
        Lists lists;
        lists.reserve(std::accumulate(sizes_[side].begin(), sizes_[side].end(), std::size_t{0}));
        for (Id v = 0; v < around_.size(); ++v) {
            if (!alive(side, v)) continue;
            vertices.push_back(v);
            for (Id u : around_[v])
                if (numbers[u] != NONE) lists.append(numbers[u]);
            lists.end_list();
        }
        return lists;
    }

    const Lists& around_;
    const std::vector<double>& costs_;
    std::vector<Id> sizes_[2];  // How many live entries each has; 0 once it is removed.
    std::vector<bool> queued_[2];
    std::queue<std::pair<Side, Id>> queue_;
    std::vector<Id> entries_;
    std::uint64_t budget_ = FREE_STEPS + around_.size();
    Kernel kernel_;
};

}  // namespace arbordom::refine
