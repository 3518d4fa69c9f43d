// Vertices that wait their turn, each at most once.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace arbordom::refine {

class Agenda {
public:
    bool empty() const { return next_ == front_.size() && back_.empty(); }

    void grow(std::size_t vertices) { states_.resize(vertices); }
    void truncate(std::size_t vertices) { states_.truncate(vertices); }

    void push(Id v) {
        if (std::exchange(states_[v], WAITING) == ABSENT) back_.push_back(v);
    }

    void excuse(Id v) {
        if (states_[v] == WAITING) states_[v] = EXCUSED;
    }

    // NONE if the vertex at the head has been excused, or its id is gone.
    Id pop() {
        if (next_ == front_.size()) {
            front_.clear();
            front_.trim();
            front_.swap(back_);
            next_ = 0;
        }
        const Id v = front_[next_++];
        return v < states_.size() && std::exchange(states_[v], ABSENT) == WAITING ? v : NONE;
    }

    void audit() const {
        std::vector<bool> is_queued(states_.size());
        for (std::size_t i = next_; i < front_.size() + back_.size(); ++i) {
            const Id v = i < front_.size() ? front_[i] : back_[i - front_.size()];
            if (v < is_queued.size()) is_queued[v] = true;
        }
        for (Id v = 0; v < states_.size(); ++v)
            audit_that(states_[v] == ABSENT || is_queued[v], "whoever waits on an agenda is in its queue");
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        for (auto& state : self.states_) archive.below(state, EXCUSED + 1);
        archive.ids(self.front_);
        archive.ids(self.back_);
        archive.below(self.next_, self.front_.size() + 1);
    }

private:
    enum State : std::uint8_t { ABSENT, WAITING, EXCUSED };

    Array<State> states_;
    Array<Id> front_, back_;  // The queue is front_ from next_ on, and then back_.
    std::size_t next_ = 0;
};

}  // namespace arbordom::refine
