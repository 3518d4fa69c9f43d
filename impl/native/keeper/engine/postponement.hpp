// Decides for how long the engine may put off its rebuilds, so that a few do the work of many.
#pragma once

#include <cstdint>
#include <utility>

namespace arbordom {

// Insert and Delete keep the packing feasible. Only T ∪ H′ needs the rebuilds for its ratio, so they can wait
// while the refined set is served, as long as the lower bound stays nearly as good. Meanwhile tasks go to the
// engine in batches.
class Postponement {
public:
    // Of an engine that has had every task. Costs are in multiples of the greatest.
    struct Standing {
        double cost, paper_cost;
        double bound;  // the most that the ratio allows a set to cost
        double fall;   // the most that one task takes off that
    };

    bool is_on() const { return tasks_left_ > 0; }

    // Bounded δ,φ must hold. It ends after so many tasks at the latest.
    void begin_if_safe(const Standing& now, std::int64_t tasks) {
        most_share_ = DRIFT * now.cost / now.bound;
        tasks_left_ = tasks;
        review(now);
    }

    void review(const Standing& now) {
        tasks_left_ -= std::exchange(batch_, 0);
        least_bound_ = now.bound;
        bool is_safe = now.cost + now.fall <= SAFE_SHARE * now.bound && now.paper_cost <= now.bound;
        if (!is_safe || now.cost > most_share_ * now.bound) end();
    }

    void end() { tasks_left_ = batch_ = 0; }

    void count_task(double fall) { ++batch_, least_bound_ -= fall; }

    // Whether a set of this cost is within the ratio whatever the batch does, and the batch may grow.
    bool needs_no_review(double cost) const { return is_on() && batch_ < BATCH && cost <= least_bound_; }

private:
    friend class KeeperStorage;

    static constexpr std::int64_t BATCH = 64;
    // How far cost over lower bound may rise. It is off the round number so that rounding settles no tie.
    static constexpr double DRIFT = 1.05 + 1e-7;
    // The rest of the bound is for the updates that come while the rebuilds are made up.
    static constexpr double SAFE_SHARE = 2.0 / 3;

    std::int64_t tasks_left_ = 0, batch_ = 0;
    double most_share_ = 0, least_bound_ = 0;
};

}  // namespace arbordom
