// What a change to the refined set must pay, beside the cost of the members.
#pragma once

#include "assignment/assignment.hpp"
#include "refine/cover.hpp"

namespace arbordom::refine {

// The assignment is as the last update left it, so a change is never priced below the moves that it causes.
struct Prices {
    double switch_cost = 0;                  // a share of the cost of each vertex that joins
    double handover_cost = 0;                // for each vertex whose dominator changes
    const Assignment* assignment = nullptr;  // needed only with a handover cost

    // A member's cost, or what a non-member would cost to bring in.
    double of(const Cover& cover, Id v) const {
        constexpr double DEAREST = 1e303;  // above any cost, and far enough from overflow for a sum
        return cover.contains(v) ? cover.cost(v) : std::min(cover.cost(v) * (1 + switch_cost), DEAREST);
    }

    // For a non-member. One that has lost its dominator must change in any case.
    double of_joining(const Cover& cover, Id v) const {
        const bool moves = handover_cost > 0 && assignment->dominator(v) != NONE;
        return of(cover, v) + (moves ? handover_cost : 0);
    }

    double of_handovers_from(Id member) const {
        return handover_cost > 0 ? handover_cost * assignment->client_count(member) : 0;
    }

    // What is saved when a member leaves. It may be negative.
    double saving(const Cover& cover, Id member) const {
        return cover.cost(member) - of_handovers_from(member);
    }
};

// Whether the one sum exceeds the other by more than their rounding, so that a tie changes nothing.
inline bool outweighs(double saved, double spent) { return saved > spent * (1 + 1e-9); }

}  // namespace arbordom::refine
