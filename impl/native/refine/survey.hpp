// Looks, without moving anything, at what a vertex would do for the refined set.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "refine/shadow.hpp"

namespace arbordom::refine {

class Survey {
public:
    std::int64_t steps = 0;  // The caller resets it.

    void grow(std::size_t vertices) { tallies_.resize(vertices); }
    void truncate(std::size_t vertices) { tallies_.truncate(vertices); }

    // The vertex to add for a hole: of those looked at, the one that costs least for each hole that it fills,
    // net of the members that it makes redundant. There is always an answer, if only the hole itself. Calls
    // passed_over(v) for a candidate that is too large to scan.
    template <class PassedOver>
    Id dominator_for(const Cover& cover, const Shadow& shadow, Id hole, std::int64_t allowance,
                     PassedOver passed_over) {
        // A member of the shadow is likely to stay, and a high degree withstands more deletions.
        const auto offer = [&](Id v, double price) {
            return std::tuple(price, !shadow.contains(v), cover.is_hub(v), ~cover.span(v), v);
        };
        auto best = offer(hole, cover.cost(hole));
        if (const Id v = shadow.owner(hole); v != NONE) best = std::min(best, offer(v, cover.cost(v)));
        const std::int64_t limit = steps + allowance;
        const Id degree = cover.graph().degree(hole), seen = std::min(degree, NEIGHBOURS_PRICED);
        for (Id i = 0; i <= seen; ++i) {
            const Id v = i == 0 ? hole : cover.graph().incident(hole)[i - 1].neighbour;
            if (2 * cover.span(v) > allowance) passed_over(v);
            const Effect effect =
                ++steps + cover.span(v) <= limit ? effect_of(cover, v, 0, cover.span(v)) : Effect{1};
            best = std::min(best, offer(v, (cover.cost(v) - effect.saving) / effect.filled));
        }
        return std::get<4>(best);
    }

    // Whether a hub would gain by joining, to judge from HUB_SPAN of its neighbours from `first` on.
    bool worth_adding(const Cover& cover, Id hub, Id first) {
        const Effect sample = effect_of(cover, hub, first, HUB_SPAN);
        const double scale =
            sample.redundant < FAIR_SAMPLE ? 1 : std::max(1.0, CAUTION * cover.span(hub) / HUB_SPAN);
        return sample.saving * scale > cover.cost(hub);
    }

    // Whether a hub's private vertices could be dominated more cheaply one by one, to judge likewise.
    bool worth_dropping(const Cover& cover, const Shadow& shadow, Id hub, Id first) {
        double cost = 0;
        Id found = 0;
        for_some(cover, hub, first, HUB_SPAN, [&](Id u) {
            if (cover.owner(u) == hub) cost += shadow.cheapest(u), ++found;
        });
        if (found == 0) return (shadow.worth(hub) + cover.cost(hub)) * MAX_COST_PER_WEIGHT < cover.cost(hub);
        return cost / found * cover.privates(hub) < CAUTION * cover.cost(hub);
    }

    void audit() const {
        for (Id tally : tallies_) audit_that(tally == 0, "the survey's tallies are cleared");
    }

private:
    static constexpr Id NEIGHBOURS_PRICED = 16, FAIR_SAMPLE = 32;
    static constexpr double CAUTION = 0.75, MAX_COST_PER_WEIGHT = 4;

    struct Effect {
        Id filled = 0, redundant = 0;
        double saving = 0;  // The cost of the redundant members.
    };

    template <class Visit>
    void for_some(const Cover& cover, Id v, Id first, Id count, Visit visit) {
        steps += count;
        for (Id i = 0, at = first; i < count; ++i, at = at + 1 == cover.span(v) ? 0 : at + 1)
            visit(cover.graph().near(v, at));
    }

    Effect effect_of(const Cover& cover, Id v, Id first, Id count) {
        Effect effect;
        for_some(cover, v, first, count, [&](Id u) {
            const Id owner = cover.owner(u);
            effect.filled += cover.dominators(u) == 0;
            if (owner != NONE && tallies_[owner]++ == 0) owners_.push_back(owner);
        });
        for (Id owner : owners_)
            if (std::exchange(tallies_[owner], 0) == cover.privates(owner))
                ++effect.redundant, effect.saving += cover.cost(owner);
        owners_.clear();
        return effect;
    }

    Array<Id> tallies_;  // 0 between uses.
    Array<Id> owners_;
};

}  // namespace arbordom::refine
