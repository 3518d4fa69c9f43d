// A few of the vertices that hubs must dominate, and the small problem of dominating only those.
//
// Moving a hub takes a scan of its neighbours, so a search of the graph itself could make few moves. But most
// of those neighbours ask the same of the set. A plan that dominates the sample either dominates them all, or
// leaves holes that show what the sample lacks.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "refine/prices.hpp"
#include "refine/whole/kernel.hpp"

namespace arbordom::refine {

// Set cover, as a copy that later updates do not disturb.
struct SmallProblem {
    Array<Id> vertices;    // The columns, in ascending order.
    Array<Id> members;     // The columns that were in the set.
    Array<double> prices;  // By column.
    Array<Id> rows;        // The columns of each row in turn, and NONE after each row.

    Kernel kernel() const {
        Kernel kernel;
        for (Id column : rows) {
            if (column == NONE) kernel.rows.end_list();
            else kernel.rows.append(column);
        }
        kernel.columns = Lists::collect(Id(vertices.size()), [&](auto put) {
            for (Id row = 0; row < kernel.rows.size(); ++row)
                for (Id column : kernel.rows[row]) put(column, row);
        });
        const double dearest = *std::max_element(prices.begin(), prices.end());
        for (Id column = 0; column < vertices.size(); ++column) {
            kernel.column_vertices.push_back(column);
            kernel.costs.push_back(prices[column] / dearest);
        }
        return kernel;
    }

    std::vector<bool> start() const {
        std::vector<bool> set(vertices.size());
        for (Id column : members) set[column] = true;
        return set;
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.ids(self.vertices);
        archive.ids(self.members);
        if constexpr (Archive::READS) self.prices.resize(self.vertices.size());
        for (auto& price : self.prices) archive.real(price);
        std::size_t entries = self.rows.size();
        archive.below(entries, 8 * Tuning::SAMPLE_ENTRIES);
        if constexpr (Archive::READS) self.rows.resize(entries);
        for (auto& column : self.rows) archive.id_or_none(column, self.vertices.size());
        if constexpr (Archive::READS) archive.require(self.is_well_formed());
    }

private:
    bool is_well_formed() const {
        std::vector<std::size_t> last_row(vertices.size(), 0);
        std::size_t row = 1;
        Id previous = NONE;
        for (Id column : rows) {
            if (column == NONE ? previous == NONE : std::exchange(last_row[column], row) == row) return false;
            row += column == NONE;
            previous = column;
        }
        return previous == NONE &&
               std::all_of(prices.begin(), prices.end(), [](double x) { return x > 0; }) &&
               std::all_of(members.begin(), members.end(),
                           [&](Id column) { return column < vertices.size(); });
    }
};

class Sample {
public:
    static bool is_small(const Cover& cover, Id v) { return cover.span(v) <= Tuning::SAMPLED_SPAN; }

    void add(const Cover& cover, Id v) {
        if (cover.exists(v) && is_small(cover, v)) vertices_.push_back(v);
    }

    // The rows are the sample and the large vertices next to it, and the columns are whatever is next to the
    // sample. The oldest vertices leave the sample if it has outgrown its limit.
    SmallProblem problem(const Cover& cover, const Prices& prices) {
        forget_the_oldest(cover);
        SmallProblem problem;
        std::vector<Id> columns;
        for (Id v : vertices_) cover.graph().around(v, [&](Id u) { columns.push_back(u); });
        keep_each_once(columns);
        problem.vertices = Array<Id>(columns.begin(), columns.end());
        const auto column_of = [&](Id v) {
            return Id(std::lower_bound(columns.begin(), columns.end(), v) - columns.begin());
        };
        for (Id column = 0; column < columns.size(); ++column) {
            problem.prices.push_back(prices.of(cover, columns[column]));
            if (cover.contains(columns[column])) problem.members.push_back(column);
        }
        std::vector<std::vector<Id>> sampled_near(columns.size());
        for (Id v : vertices_) {
            // It stands for many like it, so it may not see to itself alone unless it does so already.
            if (cover.contains(v) || cover.span(v) == 1) problem.rows.push_back(column_of(v));
            for (Incident incident : cover.graph().incident(v)) {
                const Id column = column_of(incident.neighbour);
                problem.rows.push_back(column);
                sampled_near[column].push_back(column_of(v));
            }
            problem.rows.push_back(NONE);
        }
        for (Id column = 0; column < columns.size(); ++column) {
            if (is_small(cover, columns[column])) continue;
            std::vector<Id>& near = sampled_near[column];
            near.push_back(column);
            const auto is_member = [&](Id other) { return cover.contains(columns[other]); };
            // A dominator that is no column will stay.
            if (Id(std::count_if(near.begin(), near.end(), is_member)) < cover.dominators(columns[column]))
                continue;
            for (Id other : near) problem.rows.push_back(other);
            problem.rows.push_back(NONE);
        }
        return problem;
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.ids(self.vertices_);
    }

private:
    static void keep_each_once(std::vector<Id>& ids) {
        std::sort(ids.begin(), ids.end());
        ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    }

    // Equal for two vertices that ask the same of the set. A collision only costs the sample a vertex.
    static std::uint64_t signature(const Cover& cover, Id v) {
        std::uint64_t sum = cover.contains(v) ? v + std::uint64_t{1} : 0;
        for (Incident incident : cover.graph().incident(v))
            sum += IdTable::hash(incident.neighbour + std::uint64_t{1});
        return sum;
    }

    // Also those that are gone or no longer small, and all but the cheapest of those with the same
    // neighbours.
    void forget_the_oldest(const Cover& cover) {
        std::vector<Id> kept;  // The newest first.
        std::map<std::uint64_t, std::size_t> places;
        std::size_t entries = 0;
        for (std::size_t i = vertices_.size(); i > 0 && entries < Tuning::SAMPLE_ENTRIES; --i) {
            const Id v = vertices_[i - 1];
            if (!cover.exists(v) || !is_small(cover, v)) continue;
            const auto [found, is_new] = places.emplace(signature(cover, v), kept.size());
            if (is_new) {
                kept.push_back(v);
                entries += cover.span(v);
            } else if (cover.cost(v) < cover.cost(kept[found->second])) {
                kept[found->second] = v;
            }
        }
        vertices_ = Array<Id>(kept.rbegin(), kept.rend());
    }

    Array<Id> vertices_;  // The oldest first.
};

}  // namespace arbordom::refine
