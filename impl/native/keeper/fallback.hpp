// Serves the paper's set in place of the refined one, while that breaks the ratio and costs more.
#pragma once

#include "keeper/served_set.hpp"

namespace arbordom {

// The way back to the refined set waits for enough updates to pay for both O(n) switches.
class Fallback {
public:
    explicit Fallback(std::size_t updates_to_wait = 0) : updates_to_wait_(updates_to_wait) {}

    std::size_t updates_to_wait() const { return updates_to_wait_; }
    void count_updates(std::size_t updates) { updates_to_wait_ -= std::min(updates_to_wait_, updates); }
    // For when other work has paid for a switch.
    void stop_waiting() { updates_to_wait_ = 0; }

    // `bound` is the most that the ratio allows a set to cost.
    void choose_source(ServedSet& served, double bound, std::size_t id_limit) {
        if (served.cost(REFINED) > bound && served.cost(PAPER) < served.cost(REFINED)) {
            if (served.source() == REFINED) updates_to_wait_ = id_limit / 16;
            served.serve(PAPER);
        } else if (updates_to_wait_ == 0) {
            served.serve(REFINED);
        }
    }

private:
    std::size_t updates_to_wait_;
};

}  // namespace arbordom
