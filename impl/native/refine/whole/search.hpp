// Local search with row weights, for a graph that stands still.
//
// It holds a set of columns that is cheaper than the best cover found, and so leaves some rows open. Each
// round covers one of those and gives up the columns that are missed least. A row that stays open gains
// weight, which is what gets the search out of a local optimum.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <tuple>
#include <utility>
#include <vector>

#include "refine/whole/greedy.hpp"
#include "refine/whole/heap.hpp"
#include "refine/whole/kernel.hpp"

namespace arbordom::refine {

class Search {
public:
    // Starts from as much of a set of vertices as the kernel has kept.
    Search(Kernel kernel, const std::vector<bool>& start, std::uint64_t seed)
        : kernel_(std::move(kernel)),
          rows_(kernel_.rows.size()),
          columns_(kernel_.columns.size()),
          best_(columns_.size()),
          members_(kernel_.columns.size()),
          random_(seed),
          steps_(kernel_.steps + 3 * size()) {
        for (Id column = 0; column < columns_.size(); ++column) {
            best_[column] = start[kernel_.column_vertices[column]];
            tolerance_ = std::min(tolerance_, kernel_.costs[column] * 1e-6);
        }
        cover_greedily(kernel_, best_);
        weigh_rows();
        take_up_best();
        shed();
    }

    std::size_t size() const { return kernel_.rows.entries(); }
    // Whether the reductions left nothing to choose, so that the best set is optimal.
    bool solved() const { return rows_.empty(); }
    std::uint64_t take_steps() { return std::exchange(steps_, 0); }

    void run(std::uint64_t steps) {
        for (const std::uint64_t start = steps_; !solved() && steps_ - start < steps;) {
            ++round_;
            const Id added = best_column_for(open_[random_() % open_.size()]);
            add(added);
            while (!members_.empty() && excess_ > -tolerance_) drop(members_.pop());
            rank_member(added);  // Only now, or it would be the first to go.
            shed();
            stress_open_rows();
        }
    }

    // The best dominating set so far, by vertex.
    std::vector<bool> best(Id vertices) const {
        std::vector<bool> set(vertices);
        for (Kernel::Forced forced : kernel_.forced) set[forced.column] = true;
        for (Id column = 0; column < columns_.size(); ++column)
            if (best_[column]) set[kernel_.column_vertices[column]] = true;
        return set;
    }

private:
    using Weight = std::uint64_t;

    struct Row {
        Weight weight = 0;
        Id count = 0, ids = 0;  // Of the members that cover it; the ids are XORed.
        Id increment = 0;
        Id place = 0;  // In open_.
    };

    struct Column {
        Weight score = 0;         // The weight that a member alone covers, or that a non-member would gain.
        std::uint64_t moved = 0;  // The round of its last move.
        bool member = false, changed = false;
    };

    // A row counts for what it costs to cover. The head start keeps early increments from upsetting a large
    // kernel before the search has been all over it.
    void weigh_rows() {
        const Weight head_start = 8 + rows_.size() / 128;
        for (Id row = 0; row < rows_.size(); ++row) {
            double cheapest = 1;
            for (Id column : kernel_.rows[row]) cheapest = std::min(cheapest, kernel_.costs[column]);
            rows_[row].increment = 1 + static_cast<Id>(cheapest * 0xFFFF);
            rows_[row].weight = head_start * rows_[row].increment;
        }
    }

    void take_up_best() {
        for (Id column = 0; column < columns_.size(); ++column) {
            if (!best_[column]) continue;
            columns_[column].member = true;
            for (Id row : kernel_.columns[column]) {
                ++rows_[row].count;
                rows_[row].ids ^= column;
            }
        }
        for (const Row& row : rows_)
            if (row.count == 1) columns_[row.ids].score += row.weight;
        for (Id column = 0; column < columns_.size(); ++column)
            if (best_[column]) rank_member(column);
    }

    double merit(Id column) const { return double(columns_[column].score) / kernel_.costs[column]; }

    // Ties go to the column that has rested longest.
    void rank_member(Id member) { members_.set(member, {merit(member), columns_[member].moved}); }

    Id best_column_for(Id row) {
        const std::uint64_t rest =
            1 + random_() % 3;  // A column that has just left may not come straight back.
        const auto rank = [&](Id column) {
            const std::uint64_t rested = round_ - columns_[column].moved;
            return std::tuple(rested > rest, merit(column), rested);
        };
        const Range choices = kernel_.rows[row];
        steps_ += choices.size();
        return *std::max_element(choices.begin(), choices.end(),
                                 [&](Id a, Id b) { return rank(a) < rank(b); });
    }

    // While the members cover every row, notes them if they are the best so far, and drops one.
    void shed() {
        while (open_.empty() && !members_.empty()) {
            if (excess_ < 0) note_best();
            drop(members_.pop());
        }
    }

    void note_best() {
        for (Id column : changed_) {
            best_[column] = columns_[column].member;
            columns_[column].changed = false;
        }
        changed_.clear();
        excess_ = 0;
    }

    void stress_open_rows() {
        for (Id row : open_) {
            rows_[row].weight += rows_[row].increment;
            raise_scores(row, rows_[row].increment);
        }
    }

    void raise_scores(Id row, Weight amount) {
        steps_ += kernel_.rows[row].size();
        for (Id column : kernel_.rows[row]) columns_[column].score += amount;
    }

    void raise_loss(Id member, Weight amount) {
        columns_[member].score += amount;
        if (members_.contains(member)) rank_member(member);
    }

    void move(Id column, bool member) {
        Column& moving = columns_[column];
        moving.member = member;
        moving.moved = round_;
        if (!std::exchange(moving.changed, true)) changed_.push_back(column);
        excess_ += member ? kernel_.costs[column] : -kernel_.costs[column];
        steps_ += kernel_.columns[column].size();
    }

    // A column's gain becomes its loss and back, so its own score outlasts both moves.
    void add(Id column) {
        const Weight score = columns_[column].score;
        move(column, true);
        for (Id id : kernel_.columns[column]) {
            Row& row = rows_[id];
            if (row.count == 1) raise_loss(row.ids, -row.weight);
            if (row.count == 0) {
                raise_scores(id, -row.weight);
                rows_[open_.back()].place = row.place;
                open_[row.place] = open_.back();
                open_.pop_back();
            }
            ++row.count;
            row.ids ^= column;
        }
        columns_[column].score = score;
    }

    void drop(Id column) {
        const Weight score = columns_[column].score;
        move(column, false);
        for (Id id : kernel_.columns[column]) {
            Row& row = rows_[id];
            --row.count;
            row.ids ^= column;
            if (row.count == 1) raise_loss(row.ids, row.weight);
            if (row.count == 0) {
                raise_scores(id, row.weight);
                row.place = static_cast<Id>(open_.size());
                open_.push_back(id);
            }
        }
        columns_[column].score = score;
    }

    Kernel kernel_;
    std::vector<Row> rows_;
    std::vector<Column> columns_;
    std::vector<bool> best_;
    std::vector<Id> open_, changed_;  // The rows left uncovered, and the columns moved since the best cover.
    Heap<std::pair<double, std::uint64_t>> members_;
    double excess_ = 0;  // The members' cost less that of the best cover.
    double tolerance_ = 1;
    std::mt19937_64 random_;  // The standard fixes its output, which it does not for the distributions.
    std::uint64_t round_ = 8, steps_;
};

}  // namespace arbordom::refine
