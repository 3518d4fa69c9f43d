// Moves hubs, alone or several together. The shadow cannot, since it makes each move within one update.
//
// A *round* begins at a hub that an update or the shadow has lately met. By turns its plan is to move that
// hub alone, or whatever the planner finds for the sample. The plan is then tried on the whole graph.
#pragma once

#include "refine/budget.hpp"
#include "refine/hubs/trial.hpp"
#include "refine/random.hpp"

namespace arbordom::refine {

class HubSearch {
public:
    bool has_hub() const { return hub_ != NONE; }
    // It then has the draft to itself.
    bool is_trying() const { return phase_ == TRYING; }
    bool has_work() const { return phase_ != RESTING || (hub_ != NONE && credit_ >= 0); }

    void meet(Id hub) {
        hub_ = hub;
        is_met_ = true;
    }

    void earn(std::int64_t updates, double effort) {
        if (hub_ == NONE) return;
        const std::int64_t steps =
            std::exchange(is_met_, false) ? Tuning::HUB_STEPS : Tuning::HUB_STEPS_ELSEWHERE;
        const std::int64_t earned = std::int64_t(effort * double(updates * steps));
        credit_ = std::min<std::int64_t>(credit_ + (earned >> failures_ / Tuning::HUB_PATIENCE), 0);
    }

    // One slice of work, for which no walk may be under way. Adds the steps to `steps`, and returns whether
    // the draft is ready to adopt. The caller must then end the trial.
    bool advance(const Desk& desk, std::int64_t& steps) {
        const std::int64_t before = steps;
        bool is_ready = false;
        if (phase_ == RESTING) {
            steps += begin_round(desk);
        } else if (phase_ == PLANNING) {
            steps += planner_.advance(desk.cover, desk.prices, trial_.plan);
            if (!planner_.is_busy()) try_the_plan();
        } else {
            is_ready = advance_trial(desk, steps);
        }
        credit_ -= steps - before;
        return is_ready;
    }

    // The caller clears the draft.
    void end_trial(bool has_gained) {
        trial_.clear();
        phase_ = RESTING;
        failures_ = has_gained ? 0 : std::min(failures_ + 1, MOST_FAILURES);
    }

    // What is read must then pass the draft's audit.
    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.below(self.phase_, TRYING + 1);
        archive.id_or_none(self.hub_, NONE);
        archive.below(self.is_met_, 2);
        archive.below(self.is_turn_of_sample_, 2);
        archive.within(self.credit_, -MAX_DEBT, 0);
        archive.within(self.failures_, 0, MOST_FAILURES);
        archive.bits(self.random_.state);
        Sample::transfer(self.sample_, archive);
        Planner::transfer(self.planner_, archive);
        Trial::transfer(self.trial_, archive);
        if constexpr (Archive::READS) archive.require(self.planner_.is_busy() == (self.phase_ == PLANNING));
    }

private:
    enum Phase : std::uint8_t { RESTING, PLANNING, TRYING };

    static constexpr std::int64_t MOST_FAILURES = Tuning::HUB_PATIENCE * Tuning::HUB_HALVINGS;

    Id some_neighbour(const Cover& cover, Id v) {
        return cover.graph().near(v, random_.below(cover.span(v)));
    }

    Id cheap_neighbour(const Cover& cover) {
        Id cheapest = some_neighbour(cover, hub_);
        for (Id i = 1; i < Tuning::NEIGHBOURS_PRICED; ++i) {
            const Id u = some_neighbour(cover, hub_);
            if (cover.cost(u) < cover.cost(cheapest)) cheapest = u;
        }
        return cheapest;
    }

    std::int64_t begin_round(const Desk& desk) {
        const Cover& cover = desk.cover;
        std::int64_t steps = 1;
        if (!cover.exists(hub_) || !cover.is_hub(hub_)) {
            hub_ = NONE;
        } else if (is_held_by_leaves(cover, steps)) {
            credit_ -= cover.span(hub_);
        } else if (!std::exchange(is_turn_of_sample_, !is_turn_of_sample_)) {
            (cover.contains(hub_) ? trial_.plan.leaving : trial_.plan.joining).push_back(hub_);
            try_the_plan();
        } else {
            steps += begin_planning(desk);
        }
        return steps;
    }

    // A member whose leaves cost at least as much as it does is in some optimal set.
    bool is_held_by_leaves(const Cover& cover, std::int64_t& steps) {
        if (!cover.contains(hub_)) return false;
        const Id first = random_.below(cover.span(hub_) - Tuning::NEIGHBOURS_PRICED);
        double leaves = 0;
        for (Id i = 0; i < Tuning::NEIGHBOURS_PRICED && leaves < cover.cost(hub_); ++i) {
            const Id u = cover.graph().near(hub_, first + i);
            if (cover.span(u) == 2) leaves += cover.cost(u);
            ++steps;
        }
        return leaves >= cover.cost(hub_);
    }

    std::int64_t begin_planning(const Desk& desk) {
        const Cover& cover = desk.cover;
        for (Id i = 0; i < Tuning::SAMPLE_SEEDS; ++i) sample_.add(cover, some_neighbour(cover, hub_));
        // These two may do for the hub itself, if it leaves.
        sample_.add(cover, cover.owner(hub_));
        sample_.add(cover, cheap_neighbour(cover));
        SmallProblem problem = sample_.problem(cover, desk.prices);
        const std::int64_t steps = Tuning::NEIGHBOURS_PRICED + 2 * std::int64_t(problem.rows.size());
        planner_.begin(std::move(problem), random_.next());
        if (planner_.is_busy()) phase_ = PLANNING;
        return steps;
    }

    void try_the_plan() {
        if (trial_.plan.empty()) end_trial(false);
        else phase_ = TRYING;
    }

    bool advance_trial(const Desk& desk, std::int64_t& steps) {
        Draft& draft = desk.draft;
        const Trial::Outcome outcome = trial_.advance(desk, steps);
        if (outcome == Trial::GOES_ON) return false;
        if (draft.gains() && draft.pays_for_handovers(desk.cover, desk.prices, steps)) return true;
        // A hub that moves alone leaves holes that a plan would not, and they would crowd the sample.
        const Id lessons = is_turn_of_sample_ ? 0 : Tuning::SAMPLE_LESSONS;
        for (Id i = 0; i < lessons && !draft.holes.empty(); ++i) {
            const Id hole = draft.holes[random_.below(Id(draft.holes.size()))];
            if (desk.cover.exists(hole) && draft.dominators(desk.cover, hole) == 0)
                sample_.add(desk.cover, hole);
        }
        draft.clear();
        end_trial(false);
        return false;
    }

    Phase phase_ = RESTING;
    Id hub_ = NONE;
    bool is_met_ = false;  // Since the last update began.
    bool is_turn_of_sample_ = false;
    std::int64_t credit_ = 0;    // A round begins only when the last has been paid for.
    std::int64_t failures_ = 0;  // Rounds in a row that have gained nothing.
    Random random_;
    Sample sample_;
    Planner planner_;
    Trial trial_;
};

}  // namespace arbordom::refine
