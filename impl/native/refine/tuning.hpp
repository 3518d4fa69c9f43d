// Every tuned constant of the live search, with what it trades off. None affects whether the set dominates.
//
// The names in brackets are the sections of `python -m tests.benchmarks` that show the trade-off.
#pragma once

#include <cstdint>

#include "containers/ids.hpp"

namespace arbordom::refine {

struct Tuning {
    // The budget. A step looks at one neighbour.

    // Steps an update for repairs and for dropping redundant members. More chooses better repairs in dense
    // graphs, which the search would mend anyway. [hard]
    static constexpr std::int64_t UPKEEP = 64;
    // Steps an update for the search at rest, at effort 1. Easy streams use a tenth of it. [quality]
    static constexpr double RESTING_STEPS = 384;
    // In a sweep, times the root of the mean |N[v]|: a smaller set against more time. [hard, effort]
    static constexpr double SWEEP_STEPS = 76;
    // Each deep gain an update, above the usual rate, earns this many instead. Meshes need it. [hard]
    static constexpr double STEPS_A_GAIN = 9000;
    static constexpr double USUAL_GAINS = 0.02;
    static constexpr double MOST_STEPS = 1024;  // the bound that the docs promise
    // What can be saved up, and so roughly the most that one call spends. [pauses]
    static constexpr std::int64_t UPKEEP_SAVED = 2048;
    static constexpr std::int64_t SEARCH_SAVED = 6144;
    // The search waits for this much credit, since a long run keeps its data in the caches. [hard]
    static constexpr std::int64_t SEARCH_BATCH = 4096;
    // Steps of search for each step of a walk. Fewer adopts sooner, but finds less to adopt. [hard]
    static constexpr std::int64_t SEARCH_PER_WALK = 4;

    // When to sweep. The rate of gains is averaged over about this many updates.

    static constexpr std::int64_t GAIN_MEMORY = 4096;
    // Any graph has gains of fewer moves than this, and they are found where updates land. They count for so
    // little that an easy graph rests, and for enough that one with no deep gains still wakes. [quality]
    static constexpr std::int64_t DEEP_GAIN = 10;
    static constexpr double SHALLOW_SHARE = 0.05;
    // Lower sweeps graphs with skewed degrees too, for 1% of cost and several times the time. [hard]
    static constexpr double SWEEP_THRESHOLD = 0.6;

    // Weights, as shares of the cheapest cost nearby.

    static constexpr double LEAF_SHARE = 1.01;  // just enough to keep a leaf's dominator in the set
    // The least weight is BASE + SPARSE / |N[v]|, up to MOST. Higher freezes the shadow, and lower leaves it
    // with so many holes that little can be adopted. [hard]
    static constexpr double BASE_SHARE = 0.11;
    static constexpr double SPARSE_SHARE = 2.5;
    static constexpr double MOST_SHARE = 0.46;
    // What a hole's weight gains once all its candidates have been tried. Slower finds better fillings. At
    // rest few holes are open at once, so there is little to wait for. [hard, quality]
    static constexpr double GROWTH = 0.2;
    static constexpr double RESTING_GROWTH = 0.5;
    // What a sweep leaves of a weight's surplus. More would go on serving a graph that is gone. [hard]
    static constexpr double FADING = 0.6;

    // Moves.

    // Each such share of a cost that a move loses halves its chance. [hard]
    static constexpr double NOISE = 0.013;
    // The bias towards high degrees, as a share of a cost: for each standard deviation of the degree, and at
    // most. More suits random graphs, and harms radio networks. [hard]
    static constexpr double BIAS_PER_DEVIATION = 0.14;
    static constexpr double MOST_BIAS = 0.25;
    // A new edge is worth a try if its end's owner is worth less than so many weights. [quality]
    static constexpr double REACH = 3;
    // With 2 + members / 256 holes, half of the rounds go to them: a shadow that is fit to adopt, against one
    // that explores. [hard]
    static constexpr Id FEW_HOLES = 2;
    static constexpr Id MEMBERS_PER_HOLE = 256;
    // A member with so few private vertices may have become worth a walk. [quality]
    static constexpr Id FEW_PRIVATES = 2;

    // Limits on one piece of work, which keep an update's time apart from the degrees. [pauses, refined-hub]

    static constexpr Id HUB_SPAN = 1024;               // a larger neighbourhood is scanned only in slices
    static constexpr Id TRIES = 16;                    // candidates in one round at a hole
    static constexpr Id SWEEP_STRETCH = 4;             // vertices in one round of the sweep
    static constexpr Id NEIGHBOURS_PRICED = 64;        // in a look for the cheapest
    static constexpr Id REPAIR_CANDIDATES = 16;        // for a hole in the served set
    static constexpr std::int64_t REPAIR_STEPS = 128;  // for weighing them
    static constexpr Id WALK_CANDIDATES = 256;         // for a hole in a draft
    static constexpr std::int64_t RETREAT_STEPS = 2048;
    static constexpr Id RESTING_WALK = 256;  // moves; a longer walk at rest only follows idle drift
    // What a try costs beside its scan, and what more among a hub's neighbours, which are out of the caches.
    static constexpr Id STEPS_A_TRY = 4;
    static constexpr Id STEPS_A_COLD_TRY = 12;

    // Hubs. [stations]

    // Their share of the search's steps, for an update at a hub and for any other. It halves after each so
    // many rounds that gain nothing, at most so often: a set that follows the hubs, against idle work.
    static constexpr std::int64_t HUB_STEPS = 352;
    static constexpr std::int64_t HUB_STEPS_ELSEWHERE = 32;
    static constexpr std::int64_t HUB_PATIENCE = 64;
    static constexpr std::int64_t HUB_HALVINGS = 3;
    static constexpr Id HUB_SLICE = 512;  // steps between looks at the budget
    // The sample holds vertices of at most this |N[v]|, up to this total. Setting up its search takes six
    // steps for each, in one call.
    static constexpr Id SAMPLED_SPAN = 64;
    static constexpr Id SAMPLE_ENTRIES = 4096;
    // How many vertices it takes in from a hub's neighbours, and from the holes of a plan that has failed.
    // More learns sooner, and forgets sooner.
    static constexpr Id SAMPLE_SEEDS = 4;
    static constexpr Id SAMPLE_LESSONS = 24;
    // Its search gives up after this many steps for each of its entries.
    static constexpr Id SAMPLE_STEPS = 64;

    // The constructor's whole-graph search: steps for each entry of the kernel, and in all. [improve]
    static constexpr std::uint64_t FIRST_SEARCH_STEPS = 256;
    static constexpr std::uint64_t FIRST_SEARCH_LIMIT = 3'000'000;
};

}  // namespace arbordom::refine
