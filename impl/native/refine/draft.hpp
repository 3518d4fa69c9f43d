// A trial change to the refined set, held as a difference from it. Throwing it away takes O(1).
//
// It follows edge updates and the set's own moves, so it can be drawn up over many updates. So can a single
// move, that of a hub.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "refine/prices.hpp"

namespace arbordom::refine {

class Draft {
public:
    Array<Id> holes;  // Every vertex that the draft leaves undominated, and some that it no longer does.

    bool empty() const { return moves_.empty(); }
    bool moved(Id v) const { return (notes_[v].stamp | MARKED) == (edition_ | MARKED | MOVED); }
    bool contains(const Cover& cover, Id v) const { return cover.contains(v) != moved(v); }
    // Net of the switching price, but not of the handovers.
    double gain() const { return gain_; }
    bool gains() const { return holes.empty() && !is_in_mid_move() && gain_ > rounding(); }

    // Some may be listed twice, or have moved back.
    const Array<Id>& moves() const { return moves_; }

    Id dominators(const Cover& cover, Id v) const {
        return cover.dominators(v) + (notes_[v].stamp >= edition_ ? notes_[v].dominators : 0);
    }

    // Whether the gain also pays for the handovers. Adds the steps that it takes to `steps`.
    bool pays_for_handovers(const Cover& cover, const Prices& prices, std::int64_t& steps) const {
        if (prices.handover_cost == 0) return true;
        double price = 0;
        for (Id v : moves_) {
            ++steps;
            if (!cover.exists(v) || !moved(v)) continue;
            const Id dominator = prices.assignment->dominator(v);
            if (cover.contains(v)) price += prices.of_handovers_from(v);
            else if (dominator != NONE && !moved(dominator)) price += prices.handover_cost;
            if (!outweighs(gain_ - rounding(), price)) return false;
        }
        return true;
    }

    void grow(std::size_t vertices) {
        notes_.resize(vertices);
        reached_.resize(vertices);
    }

    void truncate(std::size_t vertices) {
        notes_.truncate(vertices);
        reached_.truncate(vertices);
    }

    void clear() {
        edition_ += EDITION;
        moves_.clear();
        holes.clear();
        gain_ = 0;
        dearest_ = 0;
        mover_ = NONE;
    }

    // For taking each move once. The draft must then be cleared.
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
    void flip(const Cover& cover, const Prices& prices, Id v, Relieved relieved) {
        const bool joins = count_move(cover, prices, v);
        // Whether a neighbour is private cannot be predicted, so they are gathered without a branch.
        Id privates[GATHERED];
        Id count = 0;
        const auto pass_on = [&] {
            for (Id i = 0; i < count; ++i) follow_private(cover, privates[i], v, joins, relieved);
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

    // The same in slices, for a vertex that has not moved. Until it ends, no other may begin.

    bool is_in_mid_move() const { return mover_ != NONE; }
    Id mover() const { return mover_; }

    void begin_move(const Cover& cover, const Prices& prices, Id v) {
        count_move(cover, prices, v);
        mover_ = v;
        unreached_ = cover.span(v);
        if (++move_number_ != 0) return;
        reached_.assign(reached_.size(), 0);
        move_number_ = 1;
    }

    // Returns the steps. An erasure only ever moves a neighbour towards the front of the list, so a scan from
    // the back misses none, though it may meet one twice.
    template <class Relieved>
    Id continue_move(const Cover& cover, Relieved relieved) {
        unreached_ = std::min(unreached_, cover.span(mover_));
        const Id steps = std::min(unreached_, Tuning::HUB_SLICE);
        for (Id i = 0; i < steps; ++i) {
            const Id u = cover.graph().near(mover_, --unreached_);
            if (!is_reached(u)) reach(cover, u, relieved);
        }
        if (unreached_ == 0) mover_ = NONE;
        return steps;
    }

    // The cover has just gained (+1) or lost (−1) the arc from v to u.
    void follow_arc(const Cover& cover, Id v, Id u, int sign) {
        const bool is_affected = u == mover_ ? sign > 0 || is_reached(v) : moved(u);
        if (u == mover_) reached_[v] = sign > 0 ? move_number_ : 0;
        if (is_affected) {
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

    void audit(const Cover& cover, const Prices& prices) const {
        std::vector<bool> is_move(cover.size());
        std::vector<bool> is_hole(cover.size());
        for (Id v : moves_)
            if (cover.exists(v)) is_move[v] = true;
        for (Id v : holes)
            if (cover.exists(v)) is_hole[v] = true;
        double gain = 0;
        for (Id v = 0; v < cover.size(); ++v) {
            const Dominators found = dominators_in(cover.graph(), v, [&](Id u) {
                return u == mover_ && !is_reached(v) ? cover.contains(u) : contains(cover, u);
            });
            const Id ids = cover.dominator_ids(v) ^ current(notes_[v], edition_).dominator_ids;
            audit_that(found.count == dominators(cover, v) && found.ids == ids,
                       "the draft's counts are right");
            audit_that(!cover.exists(v) || found.count > 0 || is_hole[v], "the draft lists its holes");
            audit_that(!moved(v) || is_move[v], "the draft lists its moves");
            if (moved(v)) gain += cover.contains(v) ? prices.of(cover, v) : -prices.of(cover, v);
        }
        // Its partial sums may be as many times a cost as there are moves.
        audit_that(std::fabs(gain - gain_) <= rounding() * double(moves_.size()),
                   "the draft's gain is right");
        if (!is_in_mid_move()) return;
        for (Id index = unreached_; index < cover.span(mover_); ++index)
            audit_that(is_reached(cover.graph().near(mover_, index)), "a move in slices misses no neighbour");
    }

    // What is read must then pass the audit.
    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive, const Cover& cover) {
        Id mover = self.mover_;
        archive.id_or_none(mover, cover.size());
        for (Id v = 0; v < cover.size(); ++v) {
            bool moved = self.moved(v);
            bool marked = self.marked(v);
            archive.below(moved, cover.exists(v) ? 2 : 1);
            archive.below(marked, 2);
            if constexpr (Archive::READS) {
                if (moved && v == mover) self.begin_move(cover, Prices(), v);
                else if (moved) self.flip(cover, Prices(), v, ignore);
                if (marked) self.mark(v);
            }
        }
        if (self.is_in_mid_move()) {
            archive.below(self.unreached_, NONE);
            cover.graph().around(mover, [&](Id u) {
                bool is_reached = self.is_reached(u);
                archive.below(is_reached, 2);
                if constexpr (Archive::READS)
                    if (is_reached) self.reach(cover, u, ignore);
            });
        }
        archive.ids(self.moves_);
        archive.ids(self.holes);
        archive.real(self.gain_);
        archive.real(self.dearest_);
    }

private:
    static constexpr std::uint64_t MOVED = 1, MARKED = 2, EDITION = 4;
    static constexpr Id GATHERED = 256;

    // Void unless it is of this edition.
    struct Note {
        std::uint64_t stamp;           // An edition, and the two flags.
        Id dominators, dominator_ids;  // What to add to the cover's, and to XOR with them.
    };

    static Note current(Note note, std::uint64_t edition) {
        const Id kept = -Id(note.stamp >= edition);
        return {std::max(note.stamp, edition), note.dominators & kept, note.dominator_ids & kept};
    }

    Note& open(Id v) { return notes_[v] = current(notes_[v], edition_); }
    // The most that rounding has moved the gain.
    double rounding() const { return dearest_ * 1e-15 * double(moves_.size()); }
    bool is_reached(Id u) const { return reached_[u] == move_number_; }

    // Returns whether v joins.
    bool count_move(const Cover& cover, const Prices& prices, Id v) {
        const bool joins = !contains(cover, v);
        const double price = prices.of(cover, v);
        open(v).stamp ^= MOVED;
        moves_.push_back(v);
        gain_ += joins ? -price : price;
        dearest_ = std::max(dearest_, price);
        return joins;
    }

    // Before v's move, u had one dominator.
    template <class Relieved>
    void follow_private(const Cover& cover, Id u, Id v, bool joins, Relieved& relieved) {
        if (joins) relieved(cover.dominator_ids(u) ^ notes_[u].dominator_ids ^ v);
        else holes.push_back(u);
    }

    template <class Relieved>
    void reach(const Cover& cover, Id u, Relieved relieved) {
        const bool joins = !cover.contains(mover_);
        const bool was_private = dominators(cover, u) == 1;
        Note& note = open(u);
        note.dominators += joins ? 1 : -1;
        note.dominator_ids ^= mover_;
        reached_[u] = move_number_;
        if (was_private) follow_private(cover, u, mover_, joins, relieved);
    }

    Array<Note> notes_;
    Array<Id> moves_;
    std::uint64_t edition_ = EDITION;
    double gain_ = 0;
    double dearest_ = 0;

    // The move that is being made in slices.
    Id mover_ = NONE;
    Id unreached_ = 0;              // The entries of its list from here on have been reached.
    Array<std::uint32_t> reached_;  // By vertex: the number of the last such move that has reached it.
    std::uint32_t move_number_ = 0;
};

}  // namespace arbordom::refine
