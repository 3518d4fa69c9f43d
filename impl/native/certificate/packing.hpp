// A sharp packing: x ≥ 0 with Σ_{u ∈ N[v]} x_u ≤ capacity(v) for every v, and Σx as large as time allows.
//
// Floating point only proposes values. Each is granted in integers, out of the room that is left, so the
// result is feasible whatever the proposals were.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "refine/whole/kernel.hpp"

namespace arbordom::packing {

using refine::Kernel;
using refine::Lists;
using Amount = std::int64_t;

inline Lists closed_neighbourhoods(Id vertices, const std::vector<Ends>& edges) {
    Lists around = Lists::collect(vertices, [&](auto put) {
        for (Id v = 0; v < vertices; ++v) put(v, v);
        for (Ends ends : edges) {
            put(ends.u, ends.v);
            put(ends.v, ends.u);
        }
    });
    around.sort_each();
    return around;
}

class Packing {
public:
    Packing(const Lists& around, std::vector<Amount> capacities)
        : around_(&around), room_(std::move(capacities)), values_(room_.size()) {}

    const std::vector<Amount>& values() const { return values_; }
    double total() const { return std::accumulate(values_.begin(), values_.end(), 0.0); }

    // Raises x_v by as much of `wanted` as all of N[v] has room for.
    void grant(Id v, Amount wanted) {
        for (Id u : (*around_)[v])
            if ((wanted = std::min(wanted, room_[u])) == 0) return;
        for (Id u : (*around_)[v]) room_[u] -= wanted;
        values_[v] += wanted;
    }

    void fill(Id v) { grant(v, room_[v]); }

private:
    const Lists* around_;
    std::vector<Amount> room_, values_;
};

// The linear programme of a kernel, by the method of multipliers: a sweep takes one gradient step in each
// row's value, and then moves each column's price by its overload.
class Relaxation {
public:
    explicit Relaxation(const Kernel& kernel)
        : kernel_(kernel),
          values_(kernel.rows.size()),
          strides_(kernel.rows.size()),
          columns_(kernel.costs.size()) {
        for (Id column = 0; column < columns_.size(); ++column)
            columns_[column].scale = 1 / kernel.costs[column];
        for (Id row = 0; row < values_.size(); ++row) {
            double curvature = 0;
            for (Id column : kernel.rows[row]) curvature += columns_[column].scale;
            strides_[row] = 1 / curvature;
        }
    }

    void sweep(double stiffness) {
        for (Id row = 0; row < values_.size(); ++row) {
            double slope = 1;
            for (Id id : kernel_.rows[row]) slope -= price(columns_[id], stiffness);
            const double step = std::max(-values_[row], slope * strides_[row] / stiffness);
            if (step == 0) continue;
            values_[row] += step;
            for (Id id : kernel_.rows[row]) columns_[id].load += step * columns_[id].scale;
        }
        for (Column& column : columns_) column.price = price(column, stiffness);
    }

    // The row's value, scaled down by the worst overload that it has a part in.
    double proposal(Id row) const {
        double load = 1;
        for (Id column : kernel_.rows[row]) load = std::max(load, columns_[column].load);
        return values_[row] / load;
    }

private:
    struct Column {
        double price = 0, load = 0, scale = 0;  // The load is a share of the cost, and the scale 1 / cost.
    };

    static double price(const Column& column, double stiffness) {
        return std::max(0.0, column.price + stiffness * (column.load - 1));
    }

    const Kernel& kernel_;
    std::vector<double> values_, strides_;
    std::vector<Column> columns_;
};

// The kernel's rows as vertices, those with the fewest columns first.
inline std::vector<Id> rarest_first(const Kernel& kernel) {
    std::vector<Id> rows(kernel.rows.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::stable_sort(rows.begin(), rows.end(),
                     [&](Id a, Id b) { return kernel.rows[a].size() < kernel.rows[b].size(); });
    for (Id& row : rows) row = kernel.row_vertices[row];
    return rows;
}

// `unit` is the capacity that the kernel's cost 1 stands for.
inline void grant_relaxed(const Kernel& kernel, double unit, Packing& packing) {
    constexpr std::size_t WORK = 20'000'000, MIN_SWEEPS = 6, MAX_SWEEPS = 300;
    const std::size_t sweeps = std::clamp(WORK / (kernel.rows.entries() + 1), MIN_SWEEPS, MAX_SWEEPS);
    Relaxation relaxation(kernel);
    for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
        // Soft constraints let the values travel, and stiff ones leave little overload at the end.
        const double done = double(sweep) / double(sweeps);
        relaxation.sweep(0.5 + 10 * done * done * done * done);
    }
    for (Id row = 0; row < kernel.rows.size(); ++row)
        packing.grant(kernel.row_vertices[row],
                      static_cast<Amount>(std::min(relaxation.proposal(row), 1.0) * unit));
}

// Every capacity must be positive. Near-linear time.
inline std::vector<Amount> sharp_packing(const std::vector<Amount>& capacities,
                                         const std::vector<Ends>& edges) {
    const std::vector<double> costs(capacities.begin(), capacities.end());
    const Lists around = closed_neighbourhoods(static_cast<Id>(costs.size()), edges);
    const Kernel kernel = refine::Reduction::of(around, costs);
    double dearest = 0;
    for (Id v : kernel.column_vertices) dearest = std::max(dearest, costs[v]);

    Packing greedy(around, capacities);
    for (Kernel::Forced forced : kernel.forced) greedy.fill(forced.row);
    Packing relaxed = greedy;
    grant_relaxed(kernel, dearest, relaxed);
    for (Id v : rarest_first(kernel)) {
        greedy.fill(v);
        relaxed.fill(v);
    }
    return (relaxed.total() > greedy.total() ? relaxed : greedy).values();
}

}  // namespace arbordom::packing
