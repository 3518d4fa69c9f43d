// The packing that the engine had when it fell behind, less the vertices that have been struck out since.
#pragma once

#include <cmath>

#include "keeper/engine/any_engine.hpp"
#include "keeper/engine/plan.hpp"

namespace arbordom {

// Room for one level a vertex. It outlasts each held packing, so that the next can begin in O(1).
class LevelNotes {
public:
    void make_room(Id v) {
        if (v >= notes_.size()) notes_.resize(v + std::size_t{1});
    }

    void truncate(std::size_t id_limit) { notes_.truncate(id_limit); }

    void clear() {
        if (++edition_ != 0) return;
        notes_.assign(notes_.size(), Note{});
        edition_ = 1;
    }

    bool has_room(Id v) const { return v < notes_.size(); }
    bool has(Id v) const { return notes_[v].edition == edition_; }
    Level get(Id v) const { return notes_[v].level; }
    void set(Id v, Level level) { notes_[v] = {edition_, level}; }

private:
    struct Note {
        std::uint32_t edition = 0;
        Level level = NO_LEVEL;
    };

    Array<Note> notes_;
    std::uint32_t edition_ = 0;
};

// Nothing is copied when it begins. A vertex is noted here before the engine changes or forgets its level,
// and any other still has its level in the engine. NO_LEVEL stands for the value 0.
class HeldPacking {
public:
    // The plan is that of the engine, and the total is in multiples of that plan's greatest cost.
    HeldPacking(LevelNotes& notes, Plan plan, double total)
        : notes_(notes), plan_(std::move(plan)), total_(total) {
        notes_.clear();
    }

    const Plan& plan() const { return plan_; }
    // At most the sum of the values, in multiples of `unit`.
    double total_in(double unit) const { return total_ * (plan_.limits().max_cost / unit); }

    // Only the first note of a vertex counts.
    void note(Id v, Level level) {
        if (notes_.has_room(v) && !notes_.has(v)) notes_.set(v, level);
    }

    // The engine is null while it is being replaced.
    Level level(Id v, const AnyEngine* engine) const {
        if (notes_.has(v)) return notes_.get(v);
        return engine ? engine->level(v) : NO_LEVEL;
    }

    void strike(Id v, const AnyEngine* engine) {
        const double value = ROUND_UP * plan_.limits().value_at(level(v, engine));
        if (value > 0) total_ = std::max(0.0, std::nextafter(total_ - value, 0));
        notes_.set(v, NO_LEVEL);
    }

private:
    static constexpr double ROUND_UP = 1 + 1e-10;  // outweighs the rounding of a power, at the deepest level

    LevelNotes& notes_;
    Plan plan_;
    double total_;
};

}  // namespace arbordom
