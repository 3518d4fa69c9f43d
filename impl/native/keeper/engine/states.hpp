// The four states of an engine that follows a graph. docs/architecture.md draws the transitions.
#pragma once

#include <variant>

#include "keeper/engine/held_packing.hpp"
#include "keeper/engine/recent_packing.hpp"

namespace arbordom {

// The engine has had every update, and has made every rebuild. Its packing is in force.
struct Current {};

// How the sets stand against the engine's packing. All are in multiples of the greatest planned cost.
struct Standing {
    double cost;        // of the refined set
    double paper_cost;  // of T ∪ H′
    double limit;       // the most that the ratio allows a set to cost
    double fall;        // the most that one task can take off the limit
};

// The engine takes the updates in batches, and makes no rebuild, so that a few can later do the work of many.
// Its packing is in force, since Insert and Delete keep that feasible. Only T ∪ H′ needs the rebuilds.
struct Deferring {
    // Long enough for the engine to fetch its memory ahead, and to make the cost of a review slight.
    static constexpr std::int64_t BATCH = 64;
    // How far cost over lower bound may rise: a looser bound for fewer rebuilds. It is off the round number
    // so that rounding settles no tie.
    static constexpr double DRIFT = 1.05 + 1e-7;
    // The rest of the limit is for the updates that come while the rebuilds are made up.
    static constexpr double SAFE_SHARE = 2.0 / 3;

    std::int64_t tasks_left;  // until the rebuilds are made up in any case
    std::int64_t unreviewed;  // tasks since the last review
    double most_share;        // of the limit, that the cost may reach
    double least_limit;       // whatever the unreviewed tasks do

    static Deferring from(const Standing& now, std::size_t tasks) {
        return {std::int64_t(tasks), 0, DRIFT * now.cost / now.limit, now.limit};
    }

    void count_task(double fall) {
        ++unreviewed;
        least_limit -= fall;
    }

    bool needs_review(double cost) const { return unreviewed >= BATCH || cost > least_limit; }
    bool foresaw(double limit) const { return least_limit <= limit * (1 + 1e-12); }

    // For when the engine has had every task. Returns whether the rebuilds can wait any longer.
    bool review(const Standing& now) {
        ARBORDOM_ASSERT(foresaw(now.limit));
        tasks_left -= std::exchange(unreviewed, 0);
        least_limit = now.limit;
        const bool is_safe = now.cost + now.fall <= SAFE_SHARE * now.limit && now.paper_cost <= now.limit;
        return tasks_left > 0 && is_safe && now.cost <= most_share * now.limit;
    }
};

// The engine has work left, and does a slice of it in each call. The larger of two packings is in force.
struct Behind {
    Behind(LevelNotes& notes, Plan plan, double total) : held(notes, std::move(plan), total) {}

    // At most the total of the packing in force, in multiples of `unit`.
    double total_in(double unit) const { return std::max(held.total_in(unit), recent.total() / unit); }

    HeldPacking held;
    RecentPacking recent;
    std::uint64_t calls = 0;  // for how long it has been behind
};

// There is no engine and no packing: the keeper has yet to start, or an exception has cut an update short.
struct Lost {};

using EngineState = std::variant<Lost, Current, Deferring, Behind>;

inline const char* name_of(const EngineState& state) {
    constexpr const char* NAMES[] = {"lost", "current", "deferring", "behind"};
    return NAMES[state.index()];
}

}  // namespace arbordom
