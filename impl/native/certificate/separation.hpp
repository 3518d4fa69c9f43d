// Looks for cuts that a fractional cover x violates.
//
// A cut adds up multiples of some constraints, divides by a prime p, and rounds up. The rounding adds
// (-sum mod p) / p to each coefficient and to the demand. So x violates a cut if the constraints are nearly
// tight, and the columns that x uses nearly all sum to 0 mod p. Gaussian elimination finds such sums. Nothing
// here needs to be trusted, since any sum gives a valid cut.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "containers/ids.hpp"

namespace arbordom::packing {

// Constraint i has the entries from starts[i] up to starts[i + 1], by ascending column.
struct Constraints {
    Id count;
    const std::int64_t *starts, *columns, *coefficients, *demands;
};

// Cut i adds up the constraints terms[starts[i]] up to terms[starts[i + 1]]. A multiple is a repeat.
struct Cuts {
    std::vector<std::int64_t> starts{0}, terms;
};

class Separation {
public:
    // A cut has at most `longest` distinct constraints. Short ones keep the linear programme sparse.
    static Cuts find(const Constraints& constraints, std::vector<double> x, Id prime, Id longest,
                     std::uint64_t seed) {
        Separation separation(constraints, std::move(x), prime, longest);
        for (Id column : separation.largest_first(seed)) separation.eliminate(column);
        return separation.select();
    }

private:
    // These were chosen by the bound after two seconds on road-like graphs, which changes little around them.
    static constexpr double NEGLIGIBLE = 0.02;       // An x below this is the noise of a rough solution.
    static constexpr double MAX_OWN_SLACK = 0.5;     // Looser constraints are seldom part of a violated cut,
    static constexpr double MAX_SUM_SLACK = 0.9;     // and looser sums seldom lead to one.
    static constexpr double LEAST_VIOLATION = 0.05;  // Weaker cuts slow the programme more than they help.
    static constexpr double SLACK_A_TERM = 0.01;     // The slack that a pivot may have for each term fewer.

    struct Entry {
        Id index, residue;
    };
    using Residues = std::vector<Entry>;  // A vector mod p, by ascending index, without its zeros.

    struct Sum {
        Residues terms;     // The multiple of each constraint.
        Residues rounding;  // What rounding adds to each column, times p.
        Id gain = 0;        // What it adds to the demand, times p.
        double slack = 0;
        bool open = false;    // Whether it still takes part in the elimination.
        Residues best_terms;  // The best cut that it has been so far.
        double best_merit = 0;
    };

    Separation(const Constraints& constraints, std::vector<double> x, Id prime, Id longest)
        : x_(std::move(x)),
          prime_(prime),
          longest_(longest),
          slacks_(constraints.count),
          sums_(constraints.count),
          holders_(x_.size()) {
        for (Id i = 0; i < constraints.count; ++i) start_sum(constraints, i);
    }

    void start_sum(const Constraints& constraints, Id i) {
        Sum sum;
        double covered = 0;
        for (std::int64_t k = constraints.starts[i]; k < constraints.starts[i + 1]; ++k) {
            const Id column = Id(constraints.columns[k]);
            const Id residue = negated(constraints.coefficients[k]);
            covered += double(constraints.coefficients[k]) * x_[column];
            if (residue != 0 && x_[column] > NEGLIGIBLE) sum.rounding.push_back({column, residue});
        }
        sum.slack = slacks_[i] = std::max(0.0, covered - double(constraints.demands[i]));
        if (sum.slack >= MAX_OWN_SLACK) return;
        sum.terms = {{i, 1}};
        sum.gain = negated(constraints.demands[i]);
        sum.open = true;
        for (Entry entry : sum.rounding) holders_[entry.index].push_back(i);
        sums_[i] = std::move(sum);
    }

    Id negated(std::int64_t number) const { return Id((prime_ - number % prime_) % prime_); }

    // A large x is the dearest to round. Noise makes each call find other cuts.
    std::vector<Id> largest_first(std::uint64_t seed) const {
        std::mt19937_64 random(seed);
        std::vector<std::pair<double, Id>> keyed;
        for (Id column = 0; column < x_.size(); ++column)
            if (!holders_[column].empty())
                keyed.push_back({-x_[column] * double(256 + random() % 768), column});
        std::sort(keyed.begin(), keyed.end());
        std::vector<Id> columns;
        for (const auto& [key, column] : keyed) columns.push_back(column);
        return columns;
    }

    static Id residue_at(const Residues& residues, Id index) {
        const auto found = std::lower_bound(residues.begin(), residues.end(), index,
                                            [](Entry entry, Id wanted) { return entry.index < wanted; });
        return found != residues.end() && found->index == index ? found->residue : 0;
    }

    bool rounds(Id i, Id column) const { return sums_[i].open && residue_at(sums_[i].rounding, column) != 0; }
    double burden(Id i) const { return sums_[i].slack + SLACK_A_TERM * double(sums_[i].terms.size()); }

    void eliminate(Id column) {
        const std::vector<Id> holders = std::move(holders_[column]);
        Id pivot = NONE;
        for (Id i : holders)
            if (rounds(i, column) && (pivot == NONE || burden(i) < burden(pivot))) pivot = i;
        if (pivot == NONE) return;
        sums_[pivot].open = false;
        for (Id i : holders)
            if (rounds(i, column)) cancel(i, sums_[pivot], column);
    }

    // Adds to sum i the multiple of the pivot that clears this column.
    void cancel(Id i, const Sum& pivot, Id column) {
        Sum& sum = sums_[i];
        const Id own = residue_at(sum.rounding, column);
        const Id other = residue_at(pivot.rounding, column);
        Id multiple = 1;
        while ((own + multiple * other) % prime_ != 0) ++multiple;
        add(sum.terms, pivot.terms, multiple);
        add(sum.rounding, pivot.rounding, multiple);
        sum.gain = (sum.gain + multiple * pivot.gain) % prime_;
        sum.slack = 0;
        for (Entry term : sum.terms) sum.slack += slacks_[term.index];
        sum.open = sum.terms.size() <= longest_ && sum.slack < MAX_SUM_SLACK;
        if (!sum.open) return;
        for (Entry entry : pivot.rounding)
            if (entry.index != column) holders_[entry.index].push_back(i);
        if (sum.gain != 0) note_if_best(sum);
    }

    void add(Residues& residues, const Residues& other, Id multiple) {
        merged_.clear();
        auto own = residues.begin();
        for (Entry entry : other) {
            while (own != residues.end() && own->index < entry.index) merged_.push_back(*own++);
            Id residue = multiple * entry.residue;
            if (own != residues.end() && own->index == entry.index) residue += (own++)->residue;
            if (residue % prime_ != 0) merged_.push_back({entry.index, residue % prime_});
        }
        merged_.insert(merged_.end(), own, residues.end());
        residues = merged_;
    }

    // Each multiple of a sum clears the same columns, and is a cut of its own.
    void note_if_best(Sum& sum) const {
        for (Id multiple = 1; multiple < prime_; ++multiple) {
            double violation = multiple * sum.gain % prime_;
            for (Entry term : sum.terms) violation -= multiple * term.residue % prime_ * slacks_[term.index];
            for (Entry entry : sum.rounding) violation -= multiple * entry.residue % prime_ * x_[entry.index];
            const double merit = violation / std::sqrt(double(sum.terms.size()));
            if (violation < LEAST_VIOLATION * prime_ || merit <= sum.best_merit) continue;
            sum.best_merit = merit;
            sum.best_terms = sum.terms;
            for (Entry& term : sum.best_terms) term.residue = multiple * term.residue % prime_;
        }
    }

    // Takes the best cuts first, and passes over one whose constraints are in use once each on average.
    Cuts select() const {
        std::vector<std::pair<double, Id>> ranked;
        for (Id i = 0; i < sums_.size(); ++i)
            if (!sums_[i].best_terms.empty()) ranked.push_back({-sums_[i].best_merit, i});
        std::sort(ranked.begin(), ranked.end());
        std::vector<std::size_t> uses(sums_.size());
        Cuts cuts;
        for (const auto& [key, i] : ranked) {
            const Residues& terms = sums_[i].best_terms;
            std::size_t overlap = 0;
            for (Entry term : terms) overlap += uses[term.index];
            if (overlap >= terms.size()) continue;
            for (Entry term : terms) {
                ++uses[term.index];
                cuts.terms.insert(cuts.terms.end(), term.residue, std::int64_t{term.index});
            }
            cuts.starts.push_back(std::int64_t(cuts.terms.size()));
        }
        return cuts;
    }

    std::vector<double> x_;
    Id prime_, longest_;
    std::vector<double> slacks_;
    std::vector<Sum> sums_;                 // Sum i starts as constraint i.
    std::vector<std::vector<Id>> holders_;  // For each column, at least the open sums that round it.
    Residues merged_;
};

}  // namespace arbordom::packing
