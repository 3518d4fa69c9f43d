// Draws up a plan as a draft, a slice at a time, to learn whether it gains on the graph as it now is.
#pragma once

#include "refine/adoption.hpp"
#include "refine/hubs/planner.hpp"
#include "refine/repair.hpp"

namespace arbordom::refine {

// It makes the plan's moves, drops the members that they leave redundant, and fills the holes while the gain
// lasts. No vertex moves twice.
class Trial {
public:
    enum Outcome { GOES_ON, FINISHED, FAILED };

    Plan plan;  // What is left of it.

    void clear() {
        plan = {};
        relieved_ = {};
    }

    // Adds the steps that it takes to `steps`. A trial that has finished leaves a draft with no hole.
    Outcome advance(const Desk& desk, std::int64_t& steps) {
        const Cover& cover = desk.cover;
        Draft& draft = desk.draft;
        ++steps;
        if (draft.is_in_mid_move()) {
            steps += draft.continue_move(cover, [&](Id member) {
                if (draft.mark(member)) relieved_.push_back(member);
            });
        } else if (!plan.joining.empty()) {
            move_if(desk, take_last(plan.joining), false);
        } else if (!plan.leaving.empty()) {
            move_if(desk, take_last(plan.leaving), true);
        } else if (!relieved_.empty()) {
            const Id member = take_last(relieved_);
            if (is_worth_dropping(desk, member, steps)) move_if(desk, member, true);
        } else if (!draft.holes.empty()) {
            return fill_last_hole(desk, steps);
        } else {
            return FINISHED;
        }
        return GOES_ON;
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.ids(self.plan.joining);
        archive.ids(self.plan.leaving);
        archive.ids(self.relieved_);
    }

private:
    static Id take_last(Array<Id>& ids) {
        const Id last = ids.back();
        ids.pop_back();
        return last;
    }

    // The set and the graph may have changed since the plan was made.
    static void move_if(const Desk& desk, Id v, bool is_member) {
        if (desk.cover.exists(v) && desk.cover.contains(v) == is_member && !desk.draft.moved(v))
            desk.draft.begin_move(desk.cover, desk.prices, v);
    }

    // Whether a hub is redundant is left to the planner, as it would take a scan.
    static bool is_worth_dropping(const Desk& desk, Id member, std::int64_t& steps) {
        const Cover& cover = desk.cover;
        if (!cover.exists(member) || cover.is_hub(member) || desk.prices.saving(cover, member) <= 0)
            return false;
        for (Id index = 0; index < cover.span(member); ++index) {
            ++steps;
            if (desk.draft.dominators(cover, cover.graph().near(member, index)) < 2) return false;
        }
        return true;
    }

    static Outcome fill_last_hole(const Desk& desk, std::int64_t& steps) {
        const Cover& cover = desk.cover;
        Draft& draft = desk.draft;
        const Id hole = draft.holes.back();
        if (cover.exists(hole) && draft.dominators(cover, hole) == 0) {
            steps += steps_to_price(cover, hole);
            const Id v = cheapest_near(cover, hole, [&](Id u) { return !draft.moved(u); });
            if (v == NONE || desk.prices.of(cover, v) >= draft.gain()) return FAILED;
            draft.begin_move(cover, desk.prices, v);
            return GOES_ON;  // The hole stays listed until the move has reached it.
        }
        draft.holes.pop_back();
        return GOES_ON;
    }

    Array<Id> relieved_;
};

}  // namespace arbordom::refine
