// How many steps the refiner may take. A step looks at one neighbour.
//
// Work starts only while its account is above zero, and may leave a debt that later updates pay off.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "refine/cover.hpp"

namespace arbordom::refine {

class Budget {
public:
    std::int64_t upkeep = MAX_UPKEEP;  // For choosing a repair, for dropping redundant members, and for hubs.
    std::int64_t search = MAX_SEARCH;  // For the live search and for adoption.

    void set_effort(double effort) {
        effort_ = effort;
        resting_wage_ = std::int64_t(std::ceil(effort * RESTING_WAGE));
    }

    void earn(std::int64_t updates, const Cover::Totals& totals) {
        upkeep += UPKEEP * updates;
        sweeps_ = repays_sweeping(totals);
        search += updates * (sweeps_ ? sweeping_wage(totals) : resting_wage_);
    }

    // A quiet spell must not fund a long pause.
    void end_update() {
        upkeep = std::min(upkeep, MAX_UPKEEP);
        search = std::min(search, MAX_SEARCH);
        deep_gains_ -= (deep_gains_ + MEMORY - 1) / MEMORY;
    }

    // Any graph has gains of a few moves, and they are found where updates land, so they count for little.
    void note_gain(std::int64_t moves) { raise_yield(moves >= DEEP ? 1 : SHALLOW_SHARE); }

    // A search that cannot keep up at rest finds few gains, and would otherwise never sweep again.
    void note_shortage() {
        if (!sweeps_) raise_yield(SHALLOW_SHARE);
    }

    // When short of steps the search runs in batches, which keep its data in the caches.
    bool is_due() const { return effort_ > 0 && search >= BATCH; }
    bool may_sweep() const { return sweeps_; }

    // Walks get a fixed share of the steps while there is searching to do.
    bool may_walk() const { return walks_owed_ > 0; }
    void searched(std::int64_t steps) { walks_owed_ = std::min(walks_owed_ + steps, MAX_SEARCH); }
    void walked(std::int64_t steps) { walks_owed_ -= SEARCH_PER_WALK * steps; }
    void forgive_walks() { walks_owed_ = 0; }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.within(self.upkeep, -MAX_DEBT, MAX_UPKEEP);
        archive.within(self.search, -MAX_DEBT, MAX_SEARCH);
        archive.within(self.walks_owed_, -MAX_DEBT, MAX_SEARCH);
        archive.within(self.deep_gains_, 0, ONE);
    }

private:
    static constexpr std::int64_t UPKEEP = 64, MAX_UPKEEP = 2048;
    static constexpr std::int64_t MAX_SEARCH = 6144;
    static constexpr std::int64_t BATCH = 4096;
    static constexpr std::int64_t SEARCH_PER_WALK = 4;
    static constexpr std::int64_t MAX_DEBT = std::int64_t{1} << 60;

    static constexpr double RESTING_WAGE = 384, MAX_WAGE = 1024;

    // The *yield* is the rate of deep gains an update, over about the last MEMORY of them. A high one raises
    // the wage.
    static constexpr std::int64_t DEEP = 10, MEMORY = 4096, ONE = std::int64_t{1} << 32;
    static constexpr double SWEEP_WAGE = 76, REWARD = 9000, USUAL_YIELD = 0.02, TOLL = 0.6;
    static constexpr double SHALLOW_SHARE = 0.05;

    double yield() const { return double(deep_gains_) / ONE; }

    void raise_yield(double gains) {
        deep_gains_ = std::min(deep_gains_ + std::int64_t(gains * (ONE / MEMORY)), ONE);
    }

    // Members have few rivals if they hold a large share of the arcs, or far more than other vertices do. It
    // then takes more gains to show that a sweep will pay: yield × mean span > TOLL × share² × skew,
    // multiplied out.
    bool repays_sweeping(const Cover::Totals& totals) const {
        const double spans = double(totals.spans), held = double(totals.member_spans),
                     n = double(totals.vertices);
        return yield() * (spans * spans) * (spans * spans) * double(totals.members) >
               TOLL * held * held * held * n * n;
    }

    // A denser graph needs more steps for a move, and takes less time over each.
    std::int64_t sweeping_wage(const Cover::Totals& totals) const {
        const double scale = std::sqrt(double(totals.spans) / double(totals.vertices));
        return std::int64_t(std::ceil(
            effort_ * std::min(scale * std::max(SWEEP_WAGE, REWARD * (yield() - USUAL_YIELD)), MAX_WAGE)));
    }

    double effort_ = 1;
    std::int64_t resting_wage_ = std::int64_t(RESTING_WAGE);
    std::int64_t deep_gains_ = 0;  // The yield, in units of 1 / ONE.
    std::int64_t walks_owed_ = 0;
    bool sweeps_ = false;  // In this update.
};

}  // namespace arbordom::refine
