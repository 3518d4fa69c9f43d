// The lower bound while the engine is behind: its last packing, less what has been struck out since.
#pragma once

#include "keeper/engine/any_engine.hpp"
#include "keeper/engine/plan.hpp"

namespace arbordom {

// Deleting an edge keeps a packing feasible, and so does inserting {u, v} once x_u and x_v are 0.
//
// Nothing is copied when a hold begins. A vertex is noted here before the engine changes or forgets its
// level, and any other still has its level in the engine.
class HeldPacking {
public:
    bool is_held() const { return is_held_; }
    // That of the engine that the packing came from.
    const Plan& plan() const { return plan_; }
    // At most the sum, in multiples of that plan's greatest cost.
    double total() const { return total_; }

    void make_room(Id v) {
        if (v >= entries_.size()) entries_.resize(v + std::size_t{1});
    }

    void hold(Plan plan, double total) {
        if (++hold_ == 0) entries_.assign(entries_.size(), Entry{}), hold_ = 1;
        plan_ = std::move(plan);
        total_ = total;
        is_held_ = true;
    }

    void release(std::size_t id_limit) {
        is_held_ = false;
        entries_.truncate(id_limit);
    }

    // Only the first note of a vertex counts.
    void note(Id v, Level level) {
        if (is_held_ && v < entries_.size() && !is_noted(v)) entries_[v] = {hold_, level};
    }

    // NO_LEVEL stands for 0.
    Level level(Id v, const AnyEngine* engine) const {
        if (is_noted(v)) return entries_[v].level;
        return engine ? engine->level(v) : NO_LEVEL;
    }

    void strike(Id v, const AnyEngine* engine) {
        if (Level former = level(v, engine); former != NO_LEVEL) {
            double value =
                ROUND_UP * plan_.limits().first_value * std::pow(plan_.limits().growth, -double(former));
            total_ = std::max(0.0, std::nextafter(total_ - value, 0));
        }
        entries_[v] = {hold_, NO_LEVEL};
    }

private:
    static constexpr double ROUND_UP = 1 + 1e-10;  // outweighs the rounding of a power, at the deepest level

    struct Entry {
        std::uint32_t hold = 0;  // the one in which it was noted
        Level level = NO_LEVEL;
    };

    bool is_noted(Id v) const { return entries_[v].hold == hold_; }

    bool is_held_ = false;
    std::uint32_t hold_ = 0;
    Plan plan_;
    double total_ = 0;
    Array<Entry> entries_;
};

}  // namespace arbordom
