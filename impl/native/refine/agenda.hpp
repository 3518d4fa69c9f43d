// Vertices that wait their turn, each at most once. When work piles up, those with most at stake go first.
#pragma once

#include <cstdint>
#include <utility>

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace arbordom::refine {

class Agenda {
public:
    bool empty() const { return next_ == front_.size() && back_.empty() && urgent_.empty(); }

    void grow(std::size_t vertices) { states_.resize(vertices); }
    void truncate(std::size_t vertices) { states_.truncate(vertices); }

    void push(Id v, double stake) {
        if (std::exchange(states_[v], WAITING) != ABSENT) return;
        usual_stake_ += (stake - usual_stake_) / 16;
        (stake > 1.25 * usual_stake_ ? urgent_ : back_).push_back(v);
    }

    void excuse(Id v) {
        if (states_[v] == WAITING) states_[v] = EXCUSED;
    }

    // NONE if the vertex at the head has been excused, or its id is gone.
    Id pop() {
        const Id v = take();
        return v < states_.size() && std::exchange(states_[v], ABSENT) == WAITING ? v : NONE;
    }

    void audit() const {
        std::vector<bool> is_queued(states_.size());
        const auto note = [&](Id v) {
            if (v < is_queued.size()) is_queued[v] = true;
        };
        std::for_each(urgent_.begin(), urgent_.end(), note);
        std::for_each(front_.begin() + next_, front_.end(), note);
        std::for_each(back_.begin(), back_.end(), note);
        for (Id v = 0; v < states_.size(); ++v)
            audit_that(states_[v] == ABSENT || is_queued[v], "whoever waits on an agenda is in its queue");
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        for (auto& state : self.states_) archive.below(state, EXCUSED + 1);
        archive.real(self.usual_stake_);
        archive.ids(self.urgent_), archive.ids(self.front_), archive.ids(self.back_);
        archive.below(self.next_, self.front_.size() + 1);
    }

private:
    enum State : std::uint8_t { ABSENT, WAITING, EXCUSED };

    Id take() {
        if (!urgent_.empty()) {
            const Id v = urgent_.back();
            urgent_.pop_back();
            return v;
        }
        if (next_ == front_.size()) {
            front_.clear(), front_.trim();
            front_.swap(back_);
            next_ = 0;
        }
        return front_[next_++];
    }

    Array<State> states_;
    Array<Id> urgent_;
    Array<Id> front_, back_;  // The others queue in front_ from next_ on, and then in back_.
    std::size_t next_ = 0;
    double usual_stake_ = 0;
};

}  // namespace arbordom::refine
