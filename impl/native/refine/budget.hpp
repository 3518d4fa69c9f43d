// How many steps the refiner may take. A step looks at one neighbour.
//
// Work starts only while its account is above zero, and may leave a debt that later updates pay off.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "refine/cover.hpp"

namespace arbordom::refine {

constexpr std::int64_t MAX_DEBT = std::int64_t{1} << 60;  // in a saved state; it keeps sums from overflowing

class Budget {
public:
    std::int64_t upkeep = Tuning::UPKEEP_SAVED;  // For choosing a repair, and for dropping redundant members.
    std::int64_t search = Tuning::SEARCH_SAVED;  // For the live search, for adoption and for hubs.

    void set_effort(double effort) {
        effort_ = effort;
        resting_steps_ = std::int64_t(std::ceil(effort * Tuning::RESTING_STEPS));
    }

    double effort() const { return effort_; }

    void earn(std::int64_t updates, const Cover::Totals& totals) {
        upkeep += Tuning::UPKEEP * updates;
        sweeps_ = repays_sweeping(totals);
        search += updates * (sweeps_ ? sweeping_steps(totals) : resting_steps_);
    }

    // A quiet spell must not fund a long pause.
    void end_update() {
        upkeep = std::min(upkeep, Tuning::UPKEEP_SAVED);
        search = std::min(search, Tuning::SEARCH_SAVED);
        gain_rate_ -= (gain_rate_ + Tuning::GAIN_MEMORY - 1) / Tuning::GAIN_MEMORY;
    }

    void note_gain(std::int64_t moves) {
        count_gains(moves >= Tuning::DEEP_GAIN ? 1 : Tuning::SHALLOW_SHARE);
    }

    // A search that cannot keep up at rest finds few gains, and would otherwise never sweep again.
    void note_shortage() {
        if (!sweeps_) count_gains(Tuning::SHALLOW_SHARE);
    }

    bool is_due() const { return effort_ > 0 && search >= Tuning::SEARCH_BATCH; }
    bool may_sweep() const { return sweeps_; }

    // Walks get a fixed share of the steps while there is searching to do.
    bool may_walk() const { return walks_owed_ > 0; }
    void searched(std::int64_t steps) { walks_owed_ = std::min(walks_owed_ + steps, Tuning::SEARCH_SAVED); }
    void walked(std::int64_t steps) { walks_owed_ -= Tuning::SEARCH_PER_WALK * steps; }
    void forgive_walks() { walks_owed_ = 0; }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.within(self.upkeep, -MAX_DEBT, Tuning::UPKEEP_SAVED);
        archive.within(self.search, -MAX_DEBT, Tuning::SEARCH_SAVED);
        archive.within(self.walks_owed_, -MAX_DEBT, Tuning::SEARCH_SAVED);
        archive.within(self.gain_rate_, 0, ONE);
    }

private:
    static constexpr std::int64_t ONE = std::int64_t{1} << 32;

    // Deep gains an update, of late.
    double gain_rate() const { return double(gain_rate_) / ONE; }

    void count_gains(double gains) {
        gain_rate_ = std::min(gain_rate_ + std::int64_t(gains * (ONE / Tuning::GAIN_MEMORY)), ONE);
    }

    // Members have few rivals if they hold a large share of the arcs, or far more than other vertices do. It
    // then takes more gains to show that a sweep will pay: rate × mean span > threshold × share² × skew,
    // multiplied out.
    bool repays_sweeping(const Cover::Totals& totals) const {
        const double spans = double(totals.spans);
        const double held = double(totals.member_spans);
        const double n = double(totals.vertices);
        return gain_rate() * (spans * spans) * (spans * spans) * double(totals.members) >
               Tuning::SWEEP_THRESHOLD * held * held * held * n * n;
    }

    // A denser graph needs more steps for a move, and takes less time over each.
    std::int64_t sweeping_steps(const Cover::Totals& totals) const {
        const double scale = std::sqrt(double(totals.spans) / double(totals.vertices));
        const double earned = Tuning::STEPS_A_GAIN * (gain_rate() - Tuning::USUAL_GAINS);
        const double steps = std::min(scale * std::max(Tuning::SWEEP_STEPS, earned), Tuning::MOST_STEPS);
        return std::int64_t(std::ceil(effort_ * steps));
    }

    double effort_ = 1;
    std::int64_t resting_steps_ = std::int64_t(Tuning::RESTING_STEPS);
    std::int64_t gain_rate_ = 0;  // In units of 1 / ONE.
    std::int64_t walks_owed_ = 0;
    bool sweeps_ = false;  // In this update.
};

}  // namespace arbordom::refine
