// The refined set, its shadow and the draft between them, with the moves that keep all three in step and pay
// for it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "refine/adoption.hpp"
#include "refine/budget.hpp"
#include "refine/live_search.hpp"
#include "refine/survey.hpp"

namespace arbordom::refine {

class Sets {
public:
    Array<Id> flips;  // Vertices that may have joined or left. The caller clears it.
    std::uint64_t steps = 0;

    const Cover& cover() const { return cover_; }
    const Shadow& shadow() const { return live_.shadow; }

    void audit() const {
        cover_.audit();
        live_.audit(cover_);
        adoption_.draft.audit(cover_);
        adoption_.starts.audit();
        chores_.audit();
        survey_.audit();
    }

protected:
    static constexpr std::int64_t FILL_ALLOWANCE = 128;
    static constexpr std::int64_t RETREAT_ALLOWANCE = 2048;
    static constexpr Id FEW_PRIVATES = 2;
    static constexpr double ROUNDING = 1e-9;  // Of a sum over a hub's neighbours.

    explicit Sets(Cover cover) : cover_(std::move(cover)) {
        grow();
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.exists(v)) live_.shadow.add_vertex(v, cover_.cost(v)), live_.reprice(cover_, v);
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        Budget::transfer(self.budget_, archive);
        archive.bits(self.random_.state);
        LiveSearch::transfer(self.live_, archive, self.cover_);
        Adoption::transfer(self.adoption_, archive, self.cover_);
        Agenda::transfer(self.chores_, archive);
    }

    void grow() {
        const Id size = cover_.size();
        live_.grow(size), adoption_.grow(size), survey_.grow(size), chores_.grow(size);
    }

    // Makes the shadow agree with the set about v, and returns the steps.
    Id align(Id v) {
        if (cover_.contains(v) == shadow().contains(v)) return 0;
        live_.shadow.flip(cover_, v);
        return cover_.span(v);
    }

    void align_shadow() {
        adoption_.end_walk();
        for (Id v = 0; v < cover_.size(); ++v) steps += align(v);
    }

    void pay_for_upkeep(std::int64_t spent) { budget_.upkeep -= spent, steps += std::uint64_t(spent); }
    void pay_for_search(std::int64_t spent) { budget_.search -= spent, steps += std::uint64_t(spent); }

    void follow_edge(Id u, Id v, int sign) {
        Draft& draft = adoption_.draft;
        if (!draft.empty()) draft.follow_arc(cover_, u, v, sign), draft.follow_arc(cover_, v, u, sign);
    }

    void cut(Id u, Id v) {
        cover_.erase(u, v);
        follow_edge(u, v, -1);
        steps += live_.unlink(cover_, u, v);
        steps += live_.unlink(cover_, v, u);
    }

    void note_difference(Id v) { adoption_.starts.push(v, cover_.cost(v)); }
    void put_off(Id v) { chores_.push(v, cover_.cost(v)); }
    void reconsider(Id v) { live_.suggest(v, cover_.cost(v)), note_difference(v); }

    void note_relief(Id u) {
        if (cover_.owner(u) != NONE) relieved_.push_back(cover_.owner(u));
    }

    // To the shadow as well if `both`. Lists the members that it relieves.
    void add(Id v, bool both) {
        both = (both || cover_.is_hub(v)) && !shadow().contains(v);
        pay_for_search(adoption_.withdraw(cover_, v));
        relieved_.clear();
        cover_.add(v, [&](Id u) {
            note_relief(u);
            if (!both) return;
            const Id owner = shadow().owner(u);
            live_.shadow.gain(u, v), live_.doubt(cover_, owner);
        });
        if (both) live_.shadow.joined(v), live_.doubt(cover_, v);
        else note_difference(v);
        steps += cover_.span(v);
        flips.push_back(v);
    }

    // From the shadow as well, unless it is of use there. Calls exposed(u) for each hole that this leaves.
    template <class Exposed>
    void drop(Id v, Exposed exposed) {
        const bool both = shadow().weak(v) || (cover_.is_hub(v) && shadow().contains(v));
        pay_for_search(adoption_.withdraw(cover_, v));
        cover_.drop(v, [&](Id u) {
            if (both) live_.shadow.lose(u, v);
            adoption_.draft.follow_loss(cover_, u);
            if (cover_.dominators(u) == 0) exposed(u);
        });
        if (both) live_.shadow.left(v, cover_.cost(v));
        pay_for_upkeep(cover_.span(v));
        budget_.upkeep -= cover_.span(v);  // For the repair that may bring it back.
        flips.push_back(v);
    }

    // Drops a redundant member, at once if the budget allows. One that is nearly so, and that the shadow does
    // without, may have become worth a walk.
    void review(Id member) {
        if (member == NONE || !cover_.contains(member)) return;
        if (cover_.redundant(member)) budget_.upkeep > 0 ? drop(member, ignore) : put_off(member);
        else if (!shadow().contains(member) && cover_.privates(member) <= FEW_PRIVATES)
            note_difference(member);
    }

    void fill(Id hole) {
        const Id v = survey_.dominator_for(cover_, shadow(), hole, std::min(budget_.upkeep, FILL_ALLOWANCE),
                                           [&](Id large) { live_.suggest(large, cover_.cost(hole)); });
        pay_for_upkeep(std::exchange(survey_.steps, 0));
        add(v, shadow().dominators(hole) == 0);
        for (Id member : relieved_) review(member);
    }

    // Whether a member that dominates only `near` costs more than this hub, which is next to it.
    bool is_witness(Id hub, Id near) const {
        const Id owner = cover_.owner(near);
        return !cover_.contains(hub) && owner != NONE && cover_.privates(owner) == 1 &&
               cover_.cost(owner) > cover_.cost(hub) * (1 + ROUNDING);
    }

    // The search would move this hub for the sake of `near`. A sample would be likely to miss one witness.
    void meet_hub(Id hub, Id near) {
        if (is_witness(hub, near)) witnessed_ = {hub, near};
        put_off(hub);
    }

    void do_chores() {
        const auto [hub, near] = std::exchange(witnessed_, {NONE, NONE});
        if (hub != NONE && budget_.upkeep > 0 && is_witness(hub, near)) move_hub(hub);
        while (budget_.upkeep > 0 && !chores_.empty()) do_chore(chores_.pop());
    }

    void do_chore(Id v) {
        pay_for_upkeep(1);
        if (!cover_.exists(v)) return;
        if (cover_.redundant(v)) return drop(v, ignore);
        if (!cover_.is_hub(v)) return;
        const Id first = random_.below(cover_.span(v));
        const bool promising = cover_.contains(v) ? survey_.worth_dropping(cover_, shadow(), v, first)
                                                  : survey_.worth_adding(cover_, v, first);
        pay_for_upkeep(std::exchange(survey_.steps, 0));
        if (promising) move_hub(v);
    }

    // In both sets at once, with all that follows from it. If the sample has misled, that is undone.
    void move_hub(Id hub) {
        const std::size_t first = flips.size();
        double saved = 0, spent = 0;
        const auto join = [&](Id v) {
            spent += cover_.cost(v);
            budget_.upkeep -= cover_.span(v);
            add(v, true);
        };
        const auto leave = [&](Id v, auto exposed) { saved += cover_.cost(v), drop(v, exposed); };
        if (cover_.contains(hub)) {
            Array<Id> holes;
            leave(hub, [&](Id u) { holes.push_back(u); });
            for (Id hole : holes)
                if (cover_.dominators(hole) == 0)
                    join(survey_.dominator_for(cover_, shadow(), hole, 0, ignore));
            pay_for_upkeep(std::exchange(survey_.steps, 0));
        } else {
            join(hub);
            for (Id member : relieved_)
                if (cover_.redundant(member)) leave(member, ignore);
        }
        if (saved > spent * (1 + ROUNDING)) return;
        for (std::size_t i = flips.size(); i > first; --i)
            cover_.contains(flips[i - 1]) ? leave(flips[i - 1], ignore) : join(flips[i - 1]);
    }

    // The set takes up the draft.
    void adopt() {
        Draft& draft = adoption_.draft;
        std::int64_t moves = 0, spans = 0;
        relieved_.clear();
        for (Id v : draft.moves()) {
            if (!cover_.exists(v) || !draft.moved(v)) continue;
            draft.settle(v);
            ++moves, spans += cover_.span(v);
            flips.push_back(v);
            if (cover_.contains(v)) {
                cover_.drop(v);
                budget_.search -= cover_.span(v);  // For the repair that may bring it back.
            } else {
                cover_.add(v, [&](Id u) { note_relief(u); });
                relieved_.push_back(v);
            }
        }
        pay_for_search(spans);
        budget_.note_gain(moves);
        draft.clear();
        for (Id member : relieved_) review(member);
    }

    // The shadow goes back to the set where the draft differs from it: wholly if that is quickly done, and
    // otherwise in part or not at all.
    void retreat(bool in_part) {
        const Array<Id>& moves = adoption_.draft.moves();
        std::size_t count = 0;
        for (std::int64_t spans = 0; count < moves.size(); ++count)
            if ((spans += cover_.exists(moves[count]) ? cover_.span(moves[count]) : 1) > RETREAT_ALLOWANCE)
                break;
        if (count < moves.size() && !in_part) return;
        for (std::size_t i = 0; i < count; ++i)
            if (cover_.exists(moves[i])) pay_for_search(align(moves[i]));
    }

    Cover cover_;
    LiveSearch live_;
    Adoption adoption_;
    Agenda chores_;  // Redundant members, and hubs that may be worth moving.
    Budget budget_;
    Random random_;

    // Working space, which does not affect what later updates do.
    Survey survey_;
    Array<Id> relieved_;
    std::pair<Id, Id> witnessed_{NONE, NONE};
};

}  // namespace arbordom::refine
