// The refined set, its shadow and the draft between them, with the moves that keep all three in step and pay
// for it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "refine/adoption.hpp"
#include "refine/budget.hpp"
#include "refine/hubs/hub_search.hpp"
#include "refine/live_search.hpp"
#include "refine/repair.hpp"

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
        draft_.audit(cover_, prices_);
        adoption_.starts.audit();
        redundant_.audit();
        repair_.audit();
        audit_that(hubs_.is_trying() || !draft_.is_in_mid_move(), "only a trial moves in slices");
        for (Id v = 0; v < cover_.size(); ++v)
            audit_that(shadow().price(v) == prices_.of(cover_, v), "the shadow knows each price");
    }

protected:
    Sets(Cover cover, const Prices& prices) : cover_(std::move(cover)), prices_(prices) {
        grow();
        for (Id v = 0; v < cover_.size(); ++v) {
            if (!cover_.exists(v)) continue;
            live_.shadow.add_vertex(v, prices_.of(cover_, v));
            live_.reprice(cover_, v);
        }
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        Budget::transfer(self.budget_, archive);
        LiveSearch::transfer(self.live_, archive, self.cover_);
        Draft::transfer(self.draft_, archive, self.cover_);
        Adoption::transfer(self.adoption_, archive);
        HubSearch::transfer(self.hubs_, archive);
        Agenda::transfer(self.redundant_, archive);
    }

    void grow() {
        const Id size = cover_.size();
        live_.grow(size);
        draft_.grow(size);
        adoption_.starts.grow(size);
        repair_.grow(size);
        redundant_.grow(size);
    }

    void shrink(std::size_t vertices) {
        cover_.truncate(vertices);
        live_.truncate(vertices);
        draft_.truncate(vertices);
        adoption_.starts.truncate(vertices);
        repair_.truncate(vertices);
        redundant_.truncate(vertices);
    }

    Desk desk() { return {cover_, shadow(), prices_, draft_}; }

    bool searches() const { return budget_.effort() > 0; }

    // What pays for moving v. The debt for a hub would hold up the upkeep of everything else for long, so
    // that comes second for it.
    std::int64_t& account_for(Id v) {
        const bool prefers_search = cover_.is_hub(v) ? budget_.search > 0 : budget_.upkeep <= 0;
        return prefers_search && searches() ? budget_.search : budget_.upkeep;
    }

    void pay_for_upkeep(std::int64_t spent) {
        budget_.upkeep -= spent;
        steps += std::uint64_t(spent);
    }

    void pay_for_search(std::int64_t spent) {
        budget_.search -= spent;
        steps += std::uint64_t(spent);
    }

    // The shadow.

    // Seeing non-members at their higher price keeps the shadow near the set.
    void show_price(Id v) { live_.shadow.set_price(v, prices_.of(cover_, v)); }

    // Makes the shadow agree with the set about v, and returns the steps.
    Id align(Id v) {
        if (cover_.contains(v) == shadow().contains(v)) return 0;
        live_.shadow.flip(cover_, v);
        return cover_.span(v);
    }

    // After a pass over the whole set.
    void align_shadow() {
        discard_draft();
        for (Id v = 0; v < cover_.size(); ++v) {
            show_price(v);
            steps += align(v);
        }
    }

    // The shadow goes back to the set where the draft differs from it: wholly if that is quickly done, and
    // otherwise in part or not at all.
    void retreat(bool in_part) {
        const Array<Id>& moves = draft_.moves();
        std::size_t count = 0;
        for (std::int64_t spans = 0; count < moves.size(); ++count) {
            spans += cover_.exists(moves[count]) ? cover_.span(moves[count]) : 1;
            if (spans > Tuning::RETREAT_STEPS) break;
        }
        if (count < moves.size() && !in_part) return;
        for (std::size_t i = 0; i < count; ++i)
            if (cover_.exists(moves[i])) pay_for_search(align(moves[i]));
    }

    // The draft.

    void discard_draft() {
        adoption_.end_walk(draft_);
        if (hubs_.is_trying()) hubs_.end_trial(false);
    }

    // Takes v out of the draft, before it changes in the cover. Returns the steps.
    Id withdraw(Id v) {
        if (draft_.empty() || !draft_.moved(v)) return 0;
        if (v == draft_.mover() || cover_.is_hub(v)) {
            discard_draft();
            return 1;
        }
        draft_.flip(cover_, prices_, v, ignore);
        return cover_.span(v);
    }

    void follow_edge(Id u, Id v, int sign) {
        if (draft_.empty()) return;
        draft_.follow_arc(cover_, u, v, sign);
        draft_.follow_arc(cover_, v, u, sign);
    }

    // The set takes up a walk's draft. The shadow is there already.
    void adopt_walk() {
        take_moves();
        for (Id v : moves_.joining) add_alone(v);
        for (Id v : moves_.leaving) drop_alone(v);
        budget_.note_gain(std::int64_t(moves_.joining.size() + moves_.leaving.size()));
        if (prices_.switch_cost > 0 && moves_.joining.size() > 1) undo_idle_swaps();
        for (Id v : moves_.joining) review(v);
        review_relieved();
    }

    // A walk may have swapped members on its way to a gain that does not need it.
    void undo_idle_swaps() {
        Array<Id>& joined = moves_.joining;
        std::sort(joined.begin(), joined.end());
        for (Id v : moves_.leaving) {
            const Id substitute = repair_.redundant_with(cover_, v, [&](Id member) {
                return cover_.cost(v) < cover_.cost(member) * (1 + prices_.switch_cost) &&
                       std::binary_search(joined.begin(), joined.end(), member);
            });
            if (substitute == NONE) continue;
            add_alone(v);
            drop_alone(substitute);
        }
        pay_for_search(std::exchange(repair_.steps, 0));
    }

    // Empties the draft into `moves_`.
    void take_moves() {
        moves_.joining.clear();
        moves_.leaving.clear();
        for (Id v : draft_.moves()) {
            if (!cover_.exists(v) || !draft_.moved(v)) continue;
            draft_.settle(v);
            (cover_.contains(v) ? moves_.leaving : moves_.joining).push_back(v);
        }
        draft_.clear();
    }

    // These two leave the shadow where it is, and need the draft to be empty.
    void add_alone(Id v) {
        cover_.add(v, [&](Id u) { note_relief(u); });
        show_price(v);
        pay_for_search(cover_.span(v));
        flips.push_back(v);
    }

    void drop_alone(Id v) {
        cover_.drop(v);
        show_price(v);
        pay_for_search(cover_.span(v));
        budget_.search -= cover_.span(v);  // For the repair that may bring it back.
        flips.push_back(v);
    }

    // The set and the shadow take up a trial's draft.
    void adopt_trial() {
        take_moves();
        hubs_.end_trial(true);
        for (Id v : moves_.joining) add(v, true);
        for (Id v : moves_.leaving) drop(v, budget_.search);
        review_relieved();
    }

    // Moves of the set.

    void cut(Id u, Id v) {
        cover_.erase(u, v);
        follow_edge(u, v, -1);
        steps += live_.unlink(cover_, u, v);
        steps += live_.unlink(cover_, v, u);
    }

    void note_difference(Id v) { adoption_.starts.push(v); }

    void note_relief(Id u) {
        if (cover_.owner(u) != NONE) relieved_.push_back(cover_.owner(u));
    }

    void review_relieved() {
        for (Id member : relieved_) review(member);
        relieved_.clear();
    }

    // To the shadow as well if `both`, and always if it is a hub. Notes the members that it relieves. Its
    // steps were set aside when it left, or when its edges came.
    void add(Id v, bool both) {
        both = (both || cover_.is_hub(v)) && !shadow().contains(v);
        pay_for_search(withdraw(v));
        cover_.add(v, [&](Id u) {
            note_relief(u);
            if (!both) return;
            const Id owner = shadow().owner(u);
            live_.shadow.gain(u, v);
            live_.doubt(cover_, owner);
        });
        show_price(v);
        if (both) {
            live_.shadow.joined(v);
            live_.doubt(cover_, v);
        } else {
            note_difference(v);
        }
        steps += cover_.span(v);
        flips.push_back(v);
    }

    // From the shadow as well, unless it is of use there. The account also pays for the repair that may bring
    // it back.
    void drop(Id v, std::int64_t& account) {
        const bool both = shadow().weak(v) || (cover_.is_hub(v) && shadow().contains(v));
        pay_for_search(withdraw(v));
        cover_.drop(v, [&](Id u) {
            if (both) live_.shadow.lose(u, v);
            draft_.follow_loss(cover_, u);
        });
        show_price(v);
        if (both) live_.shadow.left(v);
        account -= 2 * std::int64_t{cover_.span(v)};
        steps += cover_.span(v);
        flips.push_back(v);
    }

    bool is_worth_dropping(Id v) const {
        return cover_.redundant(v) && outweighs(cover_.cost(v), prices_.of_handovers_from(v));
    }

    void drop_later_if_worth_it(Id v) {
        if (is_worth_dropping(v)) redundant_.push(v);
    }

    // Drops a redundant member, at once if the budget allows. One that is nearly so, and that the shadow does
    // without, may have become worth a walk.
    void review(Id member) {
        if (member == NONE || !cover_.contains(member)) return;
        if (is_worth_dropping(member) && account_for(member) > 0) drop(member, account_for(member));
        else if (cover_.redundant(member)) drop_later_if_worth_it(member);
        else if (!shadow().contains(member) && cover_.privates(member) <= Tuning::FEW_PRIVATES)
            note_difference(member);
    }

    // An update may drop three such members whatever debt the hubs have left, and still keep its bound.
    bool is_slight(Id member) const { return 4 * cover_.span(member) <= Tuning::UPKEEP; }

    void drop_those_that_wait() {
        for (bool is_first = true; !redundant_.empty() && (is_first || budget_.upkeep > 0);
             is_first = false) {
            const Id v = redundant_.pop();
            pay_for_upkeep(1);
            if (!cover_.exists(v) || !is_worth_dropping(v)) continue;
            if (account_for(v) <= 0 && !(is_first && is_slight(v))) return redundant_.push(v);
            drop(v, account_for(v));
        }
    }

    void fill(Id hole) {
        const std::int64_t allowance = std::min(budget_.upkeep, Tuning::REPAIR_STEPS);
        const Id v = repair_.dominator_for(cover_, shadow(), prices_, hole, allowance);
        pay_for_upkeep(std::exchange(repair_.steps, 0));
        add(v, shadow().dominators(hole) == 0);
        // Among hubs a wrong turn is slow to undo. If the edge comes straight back, it is v that should go,
        // so those that it has relieved wait for the next update.
        if (hubs_.has_hub()) {
            for (Id member : relieved_) drop_later_if_worth_it(member);
            relieved_.clear();
        }
        review_relieved();
    }

    // These two do at once what the search would find in its turn. A very dear member cannot wait for that,
    // as it would break the ratio meanwhile.

    // v takes the place of a dearer member that is needed only for `near`, which is next to v.
    void swap_if_cheaper(Id v, Id near) {
        const Id owner = cover_.owner(near);
        if (owner == NONE || cover_.privates(owner) != 1 || cover_.contains(v) || account_for(v) <= 0) return;
        if (!outweighs(prices_.saving(cover_, owner), prices_.of_joining(cover_, v))) return;
        account_for(v) -= cover_.span(v);
        add(v, true);
        drop(owner, account_for(owner));
        review_relieved();
    }

    // A member leaves if its private vertices can be dominated for less one by one.
    void replace_if_cheaper(Id member) {
        const double saving = prices_.saving(cover_, member);
        Array<Ends> substitutes;  // Each with the vertex that it is for.
        double price = 0;
        for (Id index = 0; index < cover_.span(member); ++index) {
            const Id u = cover_.graph().near(member, index);
            if (cover_.owner(u) != member) continue;
            pay_for_upkeep(steps_to_price(cover_, u));
            const Id v = cheapest_near(cover_, u, [&](Id other) { return other != member; });
            if (v == NONE) return;
            price += prices_.of_joining(cover_, v);
            if (!outweighs(saving, price)) return;
            substitutes.push_back({v, u});
        }
        if (substitutes.empty()) return;
        for (auto [v, u] : substitutes) {
            if (cover_.owner(u) != member) continue;
            account_for(v) -= cover_.span(v);
            add(v, true);
        }
        drop(member, account_for(member));
        review_relieved();
    }

    Cover cover_;
    Prices prices_;
    LiveSearch live_;
    Draft draft_;
    Adoption adoption_;
    HubSearch hubs_;
    Agenda redundant_;  // Members that wait for the budget to drop them.
    Budget budget_;

    // Working space, which does not affect what later updates do.
    Repair repair_;
    Array<Id> relieved_;
    Plan moves_;
};

}  // namespace arbordom::refine
