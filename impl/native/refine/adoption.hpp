// Looks for a way in which the refined set can follow the shadow and gain by it.
//
// A *walk* starts where the two differ. In the draft, it drops a member that the shadow lacks, fills the
// holes with the shadow's members, and goes on to whoever these relieve. Whenever the draft dominates and is
// cheaper, it is adopted, and what is left at the end of the walk is thrown away. A walk can stop after any
// move and go on later.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "refine/agenda.hpp"
#include "refine/draft.hpp"
#include "refine/shadow.hpp"

namespace arbordom::refine {

// What a walk, or the trial of a hub, reads and writes.
struct Desk {
    const Cover& cover;
    const Shadow& shadow;
    const Prices& prices;
    Draft& draft;
};

class Adoption {
public:
    Agenda starts;  // Vertices that have moved in one of the sets.

    bool is_walking(const Draft& draft) const { return !draft.holes.empty() || next_ < leaving_.size(); }

    // Makes one move, or starts a walk. Returns the steps.
    std::int64_t advance(const Desk& desk) {
        const auto& [cover, shadow, prices, draft] = desk;
        steps_ = 1;
        if (!draft.holes.empty()) {
            const Id hole = draft.holes.back();
            draft.holes.pop_back();
            if (cover.exists(hole) && draft.dominators(cover, hole) == 0) fill(desk, hole);
        } else if (next_ < leaving_.size()) {
            const Id v = leaving_[next_++];
            if (cover.exists(v) && draft.contains(cover, v) && !cover.is_hub(v)) move(desk, v);
        } else {
            const Id v = starts.pop();
            if (cover.exists(v) && !cover.is_hub(v)) start_at(desk, v);
        }
        return steps_;
    }

    void end_walk(Draft& draft) {
        draft.clear();
        leaving_.clear();
        next_ = 0;
        met_hole_ = false;
    }

    // Whether the walk has shown that the shadow is dearer here, and has no hole left that might change that.
    bool went_astray(const Draft& draft) const {
        return !is_walking(draft) && draft.gain() < 0 && !met_hole_;
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        Agenda::transfer(self.starts, archive);
        archive.below(self.met_hole_, 2);
        archive.ids(self.leaving_);
        archive.below(self.next_, self.leaving_.size() + 1);
    }

private:
    void start_at(const Desk& desk, Id v) {
        const Cover& cover = desk.cover;
        if (cover.contains(v)) return meet(desk, v);
        if (desk.shadow.contains(v)) return move(desk, v);
        steps_ += cover.span(v);
        cover.graph().around(v, [&](Id u) {
            if (cover.owner(u) != NONE) meet(desk, cover.owner(u));
        });
    }

    void meet(const Desk& desk, Id member) {
        if (!desk.shadow.contains(member) && desk.draft.mark(member)) leaving_.push_back(member);
    }

    void move(const Desk& desk, Id v) {
        steps_ += desk.cover.span(v);
        starts.excuse(v);
        desk.draft.mark(v);  // Or one that has come back might go again.
        desk.draft.flip(desk.cover, desk.prices, v, [&](Id member) { meet(desk, member); });
    }

    // With a member of the shadow, or else as cheaply as can be seen, and for choice by undoing a drop.
    void fill(const Desk& desk, Id hole) {
        const Cover& cover = desk.cover;
        const Shadow& shadow = desk.shadow;
        const auto rank = [&](Id v) {
            return std::tuple(!shadow.contains(v), desk.prices.of(cover, v), !cover.contains(v));
        };
        const bool is_shadows_hole = shadow.dominators(hole) == 0;
        met_hole_ = met_hole_ || is_shadows_hole;
        Id best = shadow.owner(hole);
        const Id candidates = best == NONE ? std::min(cover.span(hole), Tuning::WALK_CANDIDATES) : 0;
        for (Id i = 0; i < candidates; ++i) {
            const Id v = cover.graph().near(hole, i);
            ++steps_;
            if (!is_shadows_hole && !shadow.contains(v)) continue;
            if (!cover.is_hub(v) && (best == NONE || rank(v) < rank(best))) best = v;
            if (shadow.contains(v)) break;
        }
        if (best == NONE) end_walk(desk.draft);
        else move(desk, best);
    }

    Array<Id> leaving_;  // Members to drop, from next_ on.
    std::size_t next_ = 0;
    bool met_hole_ = false;
    std::int64_t steps_ = 0;  // Of this move.
};

}  // namespace arbordom::refine
