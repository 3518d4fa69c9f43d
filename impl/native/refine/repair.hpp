// Chooses a dominator for a hole in the refined set.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "refine/prices.hpp"
#include "refine/shadow.hpp"

namespace arbordom::refine {

// Of v and its first few neighbours, the cheapest that is allowed, or NONE. Ties go to the higher degree.
template <class IsAllowed>
Id cheapest_near(const Cover& cover, Id v, IsAllowed is_allowed) {
    const auto rank = [&](Id u) { return std::pair(cover.cost(u), ~cover.span(u)); };
    Id best = is_allowed(v) ? v : NONE;
    for (Id i = 0; i < std::min(cover.graph().degree(v), Tuning::NEIGHBOURS_PRICED); ++i) {
        const Id u = cover.graph().near(v, i);
        if (is_allowed(u) && (best == NONE || rank(u) < rank(best))) best = u;
    }
    return best;
}

// The steps of that.
inline Id steps_to_price(const Cover& cover, Id v) {
    return std::min(cover.span(v), Tuning::NEIGHBOURS_PRICED);
}

class Repair {
public:
    std::int64_t steps = 0;  // The caller resets it.

    void grow(std::size_t vertices) { tallies_.resize(vertices); }
    void truncate(std::size_t vertices) { tallies_.truncate(vertices); }

    // Of the vertices looked at, the one whose price is least for each hole that it fills, net of the members
    // that it makes redundant. There is always an answer, if only the hole itself.
    Id dominator_for(const Cover& cover, const Shadow& shadow, const Prices& prices, Id hole,
                     std::int64_t allowance) {
        // A member of the shadow is likely to stay, and a high degree withstands more deletions.
        const auto offer = [&](Id v, Effect effect) {
            const double price = (prices.of_joining(cover, v) - effect.saving) / effect.filled;
            return std::tuple(price, !shadow.contains(v), cover.is_hub(v), ~cover.span(v), v);
        };
        auto best = offer(hole, UNWEIGHED);
        if (shadow.owner(hole) != NONE) best = std::min(best, offer(shadow.owner(hole), UNWEIGHED));
        const std::int64_t limit = steps + allowance;
        const Id seen = std::min(cover.graph().degree(hole), Tuning::REPAIR_CANDIDATES);
        for (Id i = 0; i <= seen; ++i) {
            const Id v = i == 0 ? hole : cover.graph().near(hole, i - 1);
            ++steps;
            best = std::min(
                best, offer(v, steps + cover.span(v) <= limit ? effect_of(cover, prices, v) : UNWEIGHED));
        }
        return std::get<4>(best);
    }

    // A member that v would make redundant, and that is wanted, or NONE.
    template <class IsWanted>
    Id redundant_with(const Cover& cover, Id v, IsWanted is_wanted) {
        Id found = NONE;
        scan(cover, v, [&](Id member) {
            if (is_wanted(member)) found = member;
        });
        return found;
    }

    void audit() const {
        for (Id tally : tallies_) audit_that(tally == 0, "the repair's tallies are cleared");
    }

private:
    struct Effect {
        Id filled;
        double saving;  // By the members that become redundant.
    };

    static constexpr Effect UNWEIGHED{1, 0};

    Effect effect_of(const Cover& cover, const Prices& prices, Id v) {
        double saving = 0;
        const Id filled =
            scan(cover, v, [&](Id member) { saving += std::max(prices.saving(cover, member), 0.0); });
        return {filled, saving};
    }

    // Returns how many holes v would fill, and calls visit(member) for each that it would make redundant.
    template <class Visit>
    Id scan(const Cover& cover, Id v, Visit visit) {
        Id filled = 0;
        steps += cover.span(v);
        cover.graph().around(v, [&](Id u) {
            const Id owner = cover.owner(u);
            filled += cover.dominators(u) == 0;
            if (owner != NONE && tallies_[owner]++ == 0) owners_.push_back(owner);
        });
        for (Id owner : owners_)
            if (std::exchange(tallies_[owner], 0) == cover.privates(owner)) visit(owner);
        owners_.clear();
        return filled;
    }

    Array<Id> tallies_;  // 0 between uses.
    Array<Id> owners_;
};

}  // namespace arbordom::refine
