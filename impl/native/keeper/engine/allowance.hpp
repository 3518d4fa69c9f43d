// How much the engine may do in a call, and how much it counts as having done.
#pragma once

#include <cstdint>

#include "keeper/python.hpp"

namespace arbordom {

// Each call gives the engine a *slice* of steps, and grants it some *work* (see paper::Pace). It counts as
// behind while its work exceeds what has been granted. Work is the same on both engines, and however far a
// reader has let one run ahead, so no result depends on either.
class Allowance {
public:
    // About a fifth of a millisecond. Halving it hardly shortens the worst call in the benchmark of pauses,
    // where the growth of a table then leads, and it keeps the engine behind for twice as long.
    static constexpr std::uint64_t DEFAULT_SLICE = 6'000;

    std::uint64_t steps_this_call() const { return steps_this_call_; }
    std::int64_t granted() const { return granted_; }
    bool covers(std::uint64_t work) const { return std::int64_t(work) <= granted_; }

    void set_slice(std::uint64_t steps) {
        require(0 < steps && steps < MAX_SLICE, "a slice is out of range");
        slice_ = steps;
        steps_this_call_ = steps;
    }

    // A call that counts as several updates brings as many tasks, and is granted the work for them.
    void begin_call(std::size_t updates) {
        steps_this_call_ = slice_ + (updates - 1) * WORK_A_TASK * STEPS_A_WORK;
        granted_ += std::int64_t(steps_this_call_ / STEPS_A_WORK);
    }

    void charge_task() { granted_ -= WORK_A_TASK; }

    // For a new engine, which has done no work and has so many tasks ahead of it.
    void start_over(std::size_t tasks) {
        granted_ = std::int64_t(slice_ / STEPS_A_WORK) - WORK_A_TASK * std::int64_t(tasks);
    }

    // For an engine that has caught up. What it has not used is not saved for later.
    void settle(std::uint64_t work) { granted_ = std::int64_t(work); }

    // Whether one call covers a rebuild of a graph with so many vertices and edges.
    bool covers_at_once(std::size_t size) const { return size * STEPS_A_WORK <= slice_; }

private:
    friend class KeeperStorage;

    // A unit of work takes only a few steps, so the engine nearly always finishes some calls before it counts
    // as finished. If it took more, a call would have to overrun its slice to learn whether it is behind.
    static constexpr std::int64_t STEPS_A_WORK = 10;
    static constexpr std::int64_t WORK_A_TASK = 2;                      // one for each end of an edge
    static constexpr std::uint64_t MAX_SLICE = std::uint64_t{1} << 40;  // keeps the sums from overflowing

    std::uint64_t slice_ = DEFAULT_SLICE;
    std::uint64_t steps_this_call_ = DEFAULT_SLICE;
    std::int64_t granted_ = 0;
};

}  // namespace arbordom
