// Counts the engine's steps, and pauses a rebuild when those allowed run out.
#pragma once

#include "containers/fiber.hpp"

namespace arbordom::paper {

constexpr std::uint64_t NEVER = ~std::uint64_t{0};

// While a rebuild is paused, only levels and the journal may be read. It may be resumed, or shed.
class Pace {
public:
    std::uint64_t steps = 0, pause_at = NEVER;
    // The size of the rebuilds so far: their levels, vertices, requests and recalls. Both engines agree on
    // it, and a rebuild takes a few steps for each.
    std::uint64_t work = 0;
    bool postpones = false;  // the rebuilds that an update calls for are left to a later one
    Fiber fiber;

    void step(std::size_t count = 1) {
        if ((steps += count) >= pause_at) pause();
    }

    // Calls visit(i) for each i from `first` up to `last`. One step each, counted in batches.
    template <class Visit>
    void for_range(std::size_t first, std::size_t last, Visit visit) {
        constexpr std::size_t BATCH = 32;
        while (first < last) {
            std::size_t end = std::min(first + BATCH, last);
            for (step(end - first); first < end; ++first) visit(first);
        }
    }

    template <class Body>
    void pausably(Body body) {
        pause_at == NEVER ? body() : fiber.start(body);
    }

private:
    [[gnu::cold, gnu::noinline]] void pause() { fiber.pause(); }
};

}  // namespace arbordom::paper
