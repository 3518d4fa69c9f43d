// Looks for a way in which the refined set can follow the shadow and gain by it.
//
// A *walk* starts where the two differ. In a draft, it drops a member that the shadow lacks, fills the holes
// with the shadow's members, and goes on to whoever these relieve. Whenever the draft dominates and is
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

class Adoption {
public:
    Agenda starts;  // Vertices that have moved in one of the sets.
    Draft draft;

    bool walking() const { return !draft.holes.empty() || next_ < leaving_.size(); }

    bool is_idle() const { return starts.empty() && !walking(); }

    void grow(std::size_t vertices) { starts.grow(vertices), draft.grow(vertices); }
    void truncate(std::size_t vertices) { starts.truncate(vertices), draft.truncate(vertices); }

    // Makes one move, or starts a walk. Returns the steps.
    std::int64_t advance(const Cover& cover, const Shadow& shadow) {
        steps_ = 1;
        if (!draft.holes.empty()) {
            const Id hole = draft.holes.back();
            draft.holes.pop_back();
            if (cover.exists(hole) && draft.dominators(cover, hole) == 0) fill(cover, shadow, hole);
        } else if (next_ < leaving_.size()) {
            const Id v = leaving_[next_++];
            if (cover.exists(v) && draft.contains(cover, v) && !cover.is_hub(v)) move(cover, shadow, v);
        } else if (const Id v = starts.pop(); cover.exists(v) && !cover.is_hub(v)) {
            start_at(cover, shadow, v);
        }
        return steps_;
    }

    void end_walk() { draft.clear(), leaving_.clear(), next_ = 0, met_hole_ = false; }

    // Whether the walk has shown that the shadow is dearer here, and has no hole left that might change that.
    bool went_astray() const { return !walking() && draft.loses() && !met_hole_; }

    // Takes v out of the draft, before it changes in the cover. Returns the steps.
    Id withdraw(const Cover& cover, Id v) {
        if (draft.empty() || !draft.moved(v)) return 0;
        draft.flip(cover, v, ignore);
        return cover.span(v);
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive, const Cover& cover) {
        Agenda::transfer(self.starts, archive);
        Draft::transfer(self.draft, archive, cover);
        archive.below(self.met_hole_, 2);
        archive.ids(self.leaving_);
        archive.below(self.next_, self.leaving_.size() + 1);
    }

private:
    static constexpr Id NEIGHBOURS_SEEN = 256;

    void start_at(const Cover& cover, const Shadow& shadow, Id v) {
        if (cover.contains(v)) return meet(shadow, v);
        if (shadow.contains(v)) return move(cover, shadow, v);
        steps_ += cover.span(v);
        cover.graph().around(v, [&](Id u) {
            if (cover.owner(u) != NONE) meet(shadow, cover.owner(u));
        });
    }

    void meet(const Shadow& shadow, Id member) {
        if (!shadow.contains(member) && draft.mark(member)) leaving_.push_back(member);
    }

    void move(const Cover& cover, const Shadow& shadow, Id v) {
        steps_ += cover.span(v);
        starts.excuse(v);
        draft.mark(v);  // Or one that has come back might go again.
        draft.flip(cover, v, [&](Id member) { meet(shadow, member); });
    }

    // With a member of the shadow, or else as cheaply as can be seen, and for choice by undoing a drop.
    void fill(const Cover& cover, const Shadow& shadow, Id hole) {
        const auto rank = [&](Id v) {
            return std::tuple(!shadow.contains(v), cover.cost(v), !cover.contains(v));
        };
        met_hole_ = met_hole_ || shadow.dominators(hole) == 0;
        Id best = shadow.owner(hole);
        if (best == NONE)
            for (Id i = 0, seen = std::min(cover.span(hole), NEIGHBOURS_SEEN); i < seen; ++i) {
                const Id v = cover.graph().near(hole, i);
                ++steps_;
                if (shadow.dominators(hole) > 0 && !shadow.contains(v)) continue;
                if (!cover.is_hub(v) && (best == NONE || rank(v) < rank(best))) best = v;
                if (shadow.contains(v)) break;
            }
        best == NONE ? end_walk() : move(cover, shadow, best);
    }

    Array<Id> leaving_;  // Members to drop, from next_ on.
    std::size_t next_ = 0;
    bool met_hole_ = false;
    std::int64_t steps_ = 0;  // Of this move.
};

}  // namespace arbordom::refine
