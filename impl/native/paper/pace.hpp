// Counts the engine's steps, and lets its loops pause when those allowed run out.
//
// Work that can pause is a function that returns whether it has finished. After a pause it is called again
// with the same arguments, and the three cursors below take it back to where it was. Whatever it does before
// it reaches a cursor is done again, and so must be harmless to repeat.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "containers/ids.hpp"

namespace arbordom::paper {

constexpr std::uint64_t NEVER = ~std::uint64_t{0};

struct Pace {
    std::uint64_t steps = 0;
    std::uint64_t pause_at = NEVER;
    // The size of the rebuilds so far: their levels, vertices, requests and recalls. Both engines agree on
    // it, and a rebuild takes a few steps for each.
    std::uint64_t work = 0;

    bool must_pause() const { return steps >= pause_at; }
};

// Calls a function that may pause, or one that returns nothing and so cannot.
template <class Work, class... Arguments>
[[gnu::always_inline]] inline bool finishes(Work& work, Arguments... arguments) {
    if constexpr (std::is_void_v<decltype(work(arguments...))>) {
        work(arguments...);
        return true;
    } else {
        return work(arguments...);
    }
}

// A place in a fixed series of parts.
class Sequence {
public:
    template <class... Parts>
    bool run(Parts... parts) {
        return run_from<0>(std::exchange(paused_in_, 0), parts...);
    }

private:
    template <unsigned INDEX, class Part, class... Rest>
    bool run_from(unsigned first, Part& part, Rest&... rest) {
        if (first <= INDEX && !finishes(part)) {
            paused_in_ = INDEX;
            return false;
        }
        if constexpr (sizeof...(Rest) == 0) return true;
        else return run_from<INDEX + 1>(first, rest...);
    }

    unsigned paused_in_ = 0;
};

// A place in a range of indexes. Each index counts as a step.
class Loop {
public:
    // Calls visit(i) for each i below `count`, and prepare(first, last) before each batch of them.
    template <std::size_t BATCH, class Prepare, class Visit>
    bool in_batches(Pace& pace, std::size_t count, Prepare prepare, Visit visit) {
        for (std::size_t first = std::exchange(paused_at_, 0); first < count; first += BATCH) {
            if (pace.must_pause()) return pause(first);
            const std::size_t last = std::min(first + BATCH, count);
            prepare(first, last);
            for (std::size_t i = first; i < last; ++i) {
                if (finishes(visit, i)) continue;
                pace.steps += i - first;
                return pause(i);
            }
            pace.steps += last - first;
        }
        return true;
    }

    template <class Visit>
    bool up_to(Pace& pace, std::size_t count, Visit visit) {
        constexpr std::size_t BATCH = 32;  // makes the counting cheap, and overruns a pause by little
        return in_batches<BATCH>(pace, count, [](std::size_t, std::size_t) {}, visit);
    }

private:
    bool pause(std::size_t index) {
        paused_at_ = index;
        return false;
    }

    std::size_t paused_at_ = 0;
};

// A place in a linked list.
class Walk {
public:
    // Calls visit(link) for each link. That counts its own steps, and returns the next link or NONE.
    template <class Visit>
    bool along(const Pace& pace, Id first, Visit visit) {
        Id link = paused_at_ == NONE ? first : std::exchange(paused_at_, NONE);
        while (link != NONE) {
            if (pace.must_pause()) {
                paused_at_ = link;
                return false;
            }
            link = visit(link);
        }
        return true;
    }

private:
    Id paused_at_ = NONE;
};

}  // namespace arbordom::paper
