// A trial change to the refined set, held as a difference from it. Throwing it away takes O(1).
//
// It follows edge updates and the set's own moves, so it can be drawn up over many updates.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "refine/cover.hpp"

namespace arbordom::refine {

class Draft {
public:
    Array<Id> holes;  // Every vertex that the draft leaves undominated, and some that it no longer does.

    bool empty() const { return moves_.empty(); }
    bool moved(Id v) const { return (notes_[v].stamp | MARKED) == (edition_ | MARKED | MOVED); }
    bool contains(const Cover& cover, Id v) const { return cover.contains(v) != moved(v); }
    bool gains() const { return holes.empty() && gain_ > dearest_ * ROUNDING * double(moves_.size()); }
    bool loses() const { return gain_ < 0; }

    // Some may be listed twice, or have moved back.
    const Array<Id>& moves() const { return moves_; }

    Id dominators(const Cover& cover, Id v) const {
        return cover.dominators(v) + (notes_[v].stamp >= edition_ ? notes_[v].dominators : 0);
    }

    void grow(std::size_t vertices) { notes_.resize(vertices); }
    void truncate(std::size_t vertices) { notes_.truncate(vertices); }

    void clear() {
        edition_ += EDITION;
        moves_.clear(), holes.clear();
        gain_ = dearest_ = 0;
    }

    // For when the cover makes v's move. The draft must be cleared once it has made them all.
    void settle(Id v) { notes_[v].stamp &= ~MOVED; }

    // Returns whether v was unmarked. The marks go with the draft.
    bool mark(Id v) {
        const bool fresh = !marked(v);
        open(v).stamp |= MARKED;
        return fresh;
    }

    bool marked(Id v) const { return (notes_[v].stamp | MOVED) == (edition_ | MARKED | MOVED); }

    // Takes |N[v]|. If v joins, calls relieved(member) each time that a member loses a private vertex to it.
    template <class Relieved>
    void flip(const Cover& cover, Id v, Relieved relieved) {
        const bool joins = !contains(cover, v);
        open(v).stamp ^= MOVED;
        moves_.push_back(v);
        gain_ += joins ? -cover.cost(v) : cover.cost(v);
        dearest_ = std::max(dearest_, cover.cost(v));
        // Whether a neighbour is private cannot be predicted, so they are gathered without a branch.
        Id privates[GATHERED], count = 0;
        const auto pass_on = [&] {
            for (Id i = 0; i < count; ++i) {
                const Id u = privates[i];
                joins ? relieved(cover.dominator_ids(u) ^ notes_[u].dominator_ids ^ v) : holes.push_back(u);
            }
            count = 0;
        };
        const Id change = joins ? 1 : -1;
        const std::uint64_t edition = edition_;
        Note* const notes = notes_.data();
        cover.graph().around(v, [&](Id u) {
            const Note note = current(notes[u], edition);
            notes[u] = {note.stamp, note.dominators + change, note.dominator_ids ^ v};
            privates[count] = u;
            count += cover.dominators(u) + note.dominators == 1;
            if (count == GATHERED) pass_on();
        });
        pass_on();
    }

    // The cover has just gained (+1) or lost (−1) the arc from v to u.
    void follow_arc(const Cover& cover, Id v, Id u, int sign) {
        if (moved(u)) {
            Note& note = open(v);
            note.dominators += cover.contains(u) ? -sign : sign;
            note.dominator_ids ^= u;
        }
        follow_loss(cover, v);
    }

    // In the cover, v may have lost a dominator.
    void follow_loss(const Cover& cover, Id v) {
        if (!empty() && dominators(cover, v) == 0) holes.push_back(v);
    }

    void audit(const Cover& cover) const {
        for (Id v = 0; v < cover.size(); ++v) {
            const Dominators found =
                dominators_in(cover.graph(), v, [&](Id u) { return contains(cover, u); });
            const Id ids = cover.dominator_ids(v) ^ current(notes_[v], edition_).dominator_ids;
            audit_that(found.count == dominators(cover, v) && found.ids == ids,
                       "the draft's counts are right");
        }
        audit_that(lists_all(cover), "the draft lists its moves and its holes");
        double gain = 0;
        for (Id v = 0; v < cover.size(); ++v)
            if (moved(v)) gain += cover.contains(v) ? cover.cost(v) : -cover.cost(v);
        // Each of the two sums has up to as many terms as there are moves, and partial sums as large.
        const double terms = double(moves_.size());
        audit_that(std::fabs(gain - gain_) <= dearest_ * ROUNDING * terms * terms,
                   "the draft's gain is right");
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive, const Cover& cover) {
        for (Id v = 0; v < cover.size(); ++v) {
            bool moved = self.moved(v), marked = self.marked(v);
            archive.below(moved, cover.exists(v) ? 2 : 1), archive.below(marked, 2);
            if constexpr (Archive::READS) {
                if (moved) self.flip(cover, v, ignore);
                if (marked) self.mark(v);
            }
        }
        archive.ids(self.moves_), archive.ids(self.holes);
        archive.real(self.gain_), archive.real(self.dearest_);
    }

private:
    static constexpr double ROUNDING = 1e-15;  // Of the dearest cost, for each term of a sum.

    static constexpr std::uint64_t MOVED = 1, MARKED = 2, EDITION = 4;
    static constexpr Id GATHERED = 256;

    // Void unless it is of this edition.
    struct Note {
        std::uint64_t stamp;           // An edition, and the two flags.
        Id dominators, dominator_ids;  // What to add to the cover's, and to XOR with them.
    };

    bool lists_all(const Cover& cover) const {
        std::vector<bool> is_move(cover.size()), is_hole(cover.size());
        for (Id v : moves_)
            if (cover.exists(v)) is_move[v] = true;
        for (Id v : holes)
            if (cover.exists(v)) is_hole[v] = true;
        for (Id v = 0; v < cover.size(); ++v)
            if (cover.exists(v) && ((moved(v) && !is_move[v]) || (dominators(cover, v) == 0 && !is_hole[v])))
                return false;
        return true;
    }

    static Note current(Note note, std::uint64_t edition) {
        const Id kept = -Id(note.stamp >= edition);
        return {std::max(note.stamp, edition), note.dominators & kept, note.dominator_ids & kept};
    }

    Note& open(Id v) { return notes_[v] = current(notes_[v], edition_); }

    Array<Note> notes_;
    Array<Id> moves_;
    std::uint64_t edition_ = EDITION;
    double gain_ = 0, dearest_ = 0;
};

}  // namespace arbordom::refine
