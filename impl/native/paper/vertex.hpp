// What the engine stores for each vertex and each arc.
#pragma once

#include "containers/array.hpp"
#include "paper/weight.hpp"

namespace arbordom::paper {

// Edge e has the arcs 2e and 2e+1, one for each end's view of the other. SELF | v is v's view of itself.
constexpr Id SELF = Id{1} << 31;
constexpr Id MAX_VERTICES = SELF - 1;

inline Id arc_id(Id edge, Id viewer, Id viewed) { return 2 * edge + (viewer > viewed); }

// An arc is in the viewed vertex's list of viewers, or else in the viewer's list F.
struct Arc {
    Id next = NONE, previous = NONE;
    Id viewer = NONE;
    Level level = 0;
    bool forgotten = false;
};

// Two cache lines: the vertex as it views others, and as others view it.
struct alignas(64) Vertex {
    Weight viewed_weight;
    Wide unit = 0;
    Id pending = 0;  // in a rebuild: first |F′(v)|, then the sinking vertices that it views
    Id forgotten_count = 0, first_forgotten = NONE;
    Level dom = 0;
    bool tight = false;
    bool reset = false;  // in a rebuild: it is in S ∪ T′

    Level base = 0, bottom = 0, lev = 0;
    Level zlev = 0;  // below lev exactly when the vertex is marked passive (erratum 4)
    Level lowest_outdated = NO_LEVEL;
    bool sinking = false, flipped = false;
    Id first_viewer = NONE, last_viewer = NONE;  // sorted by level, since a new view is taken at lev(v)
    Id cheapest = NONE;                          // in N[v]; NONE for an unused id
    Id pick = NONE;                              // its member of H′, while it is heavy
    Id times_picked = 0;
    Id lazy_place = 0, tight_place = 0, outdated_place = 0;
    // Dead weight is γc at the base level, and above it the values of the views that were lost.
    Id first_lost = NONE;
    Arc self;

    bool is_member() const { return tight || times_picked > 0; }
};

static_assert(sizeof(Vertex) == 128);

constexpr Id TIGHTENING_WEIGHT =
    NONE - 1;  // in first_lost: the dead weight is γc, which makes the vertex tight

// How many views at one level a vertex has lost.
struct Lost {
    std::int64_t count;
    Id next;
    Level level;
};

// The levels that vertices had before they changed, oldest first, for whoever holds on to an earlier packing.
struct Journal {
    struct Entry {
        Id vertex;
        Level level;  // NO_LEVEL if the vertex was not there
    };

    bool is_kept = false;
    Array<Entry> entries;

    void note(Id v, Level level) {
        if (is_kept) entries.push_back({v, level});
    }
};

}  // namespace arbordom::paper
