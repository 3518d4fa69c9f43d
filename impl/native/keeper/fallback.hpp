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

    // `limit` is the most that the ratio allows a set to cost.
    void choose_source(ServedSet& served, double limit, std::size_t id_limit) {
        if (served.cost(REFINED) > limit && served.cost(PAPER) < served.cost(REFINED)) {
            if (served.source() == REFINED) updates_to_wait_ = id_limit / IDS_AN_UPDATE;
            served.serve(PAPER);
        } else if (updates_to_wait_ == 0) {
            served.serve(REFINED);
        }
    }

private:
    // A switch looks at every id, which costs about as much as an update for each so many of them.
    static constexpr std::size_t IDS_AN_UPDATE = 16;

    std::size_t updates_to_wait_;
};

}  // namespace arbordom
