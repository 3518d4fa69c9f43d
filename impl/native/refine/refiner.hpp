// Keeps a small dominating set: it repairs at once, searches within a budget, and adopts what gains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "refine/adoption.hpp"
#include "refine/budget.hpp"
#include "refine/live_search.hpp"
#include "refine/saved.hpp"
#include "refine/survey.hpp"
#include "refine/whole/passes.hpp"

namespace arbordom {

class Refiner {
public:
    Array<Id> flips;  // Vertices that may have joined or left. The caller clears it.
    std::uint64_t steps = 0;

    // Finds a good set in near-linear time. In `costs`, 0 marks an unused id.
    Refiner(const std::vector<double>& costs, const std::vector<Ends>& edges)
        : Refiner(refine::Cover(costs, edges)) {
        refine::Search search = refine::search_from(cover_, 0);
        search.run(std::min(FIRST_SEARCH_PER_ENTRY * search.size(), FIRST_SEARCH_LIMIT));
        steps += search.take_steps();
        const std::vector<bool> best = search.best(cover_.size());
        for (Id v = 0; v < cover_.size(); ++v)
            if (best[v]) cover_.add(v);
        make_minimal();
        flips = Array<Id>();
    }

    // Goes on from a given set. A vertex that it leaves undominated joins it.
    Refiner(const std::vector<double>& costs, const std::vector<Ends>& edges, const std::vector<Id>& members)
        : Refiner(refine::Cover(costs, edges)) {
        for (Id v : members)
            if (!cover_.contains(v)) cover_.add(v);
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.exists(v) && cover_.dominators(v) == 0) cover_.add(v);
        align_shadow();
        for (Id v = 0; v < cover_.size(); ++v) {
            if (cover_.contains(v)) live_.doubt(cover_, v);
            if (cover_.redundant(v)) put_off(v);
        }
    }

    // Scales the budget, and 0 only repairs. The keeper calls it on each new or loaded refiner.
    void set_effort(double effort) { budget_.set_effort(effort); }

    bool contains(Id v) const { return v < cover_.size() && cover_.contains(v); }
    const refine::Cover& cover() const { return cover_; }
    const refine::Shadow& shadow() const { return live_.shadow; }

    // Calls visit(neighbour, edge), in an order that outlasts saving.
    template <class Visit>
    void for_arcs(Id v, Visit visit) const {
        for (refine::Arc arc : cover_.graph().arcs(v)) visit(arc.to, arc.edge);
    }

    // Hints that an update of {u, v} is coming. The edge's id may be a wrong guess.
    void expect_soon(Id edge, Id u, Id v) const {
        cover_.graph().prefetch_edge(edge);
        for (Id end : {u, v}) cover_.prefetch_vertex(end), shadow().prefetch(end);
    }

    void expect_next(Id u, Id v) const { cover_.prefetch_beyond(u), cover_.prefetch_beyond(v); }

    void add_vertex(Id v, double cost) {
        begin_updates(1);
        cover_.add_vertex(v, cost);
        grow();
        live_.shadow.add_vertex(v, cost);
        live_.reprice(cover_, v);
        add(v, true);
        work();
    }

    // Removes its edges too, and counts as |N[v]| updates.
    void remove_vertex(Id v) {
        begin_updates(cover_.span(v));
        const Id owner = cover_.owner(v);
        steps += adoption_.withdraw(cover_, v);
        const Array<refine::Arc> arcs = cover_.graph().arcs(v);
        for (refine::Arc arc : arcs) cut(arc.edge, v, arc.to);

        cover_.remove_vertex(v);
        live_.shadow.remove_vertex(v);
        flips.push_back(v);
        for (refine::Arc arc : arcs)
            if (cover_.dominators(arc.to) == 0) fill(arc.to);
        review(owner);
        work();
    }

    // Counts as |N[v]| updates.
    void set_cost(Id v, double cost) {
        begin_updates(cover_.span(v));
        steps += adoption_.withdraw(cover_, v);
        cover_.set_cost(v, cost);
        cover_.graph().around(v, [&](Id u) { steps += live_.reprice(cover_, u); });
        live_.shadow.set_cost(cover_, v);
        reconsider(v);
        work();
    }

    void insert(Id edge, Id u, Id v) {
        begin_updates(1);
        Id first = cover_.owner(u), second = cover_.owner(v);
        cover_.insert(edge, u, v);
        live_.link(cover_, u, v), live_.link(cover_, v, u);
        follow_edge(u, v, +1);
        for (Id end : {u, v})
            if (cover_.span(end) == refine::HUB_SPAN + 1)
                pay_for_search(align(end) + adoption_.withdraw(cover_, end));
        if (first != NONE && second != NONE && more_dispensable(second, first)) std::swap(first, second);
        review(first);
        review(second);
        work();
    }

    void erase(Id edge, Id u, Id v) {
        begin_updates(1);
        cut(edge, u, v);
        if (cover_.dominators(u) == 0) fill(u), review(v);
        else if (cover_.dominators(v) == 0) fill(v), review(u);
        work();
    }

    // Compaction: each of these two gives an unused, lower id to what had another.
    void move_edge(Id from, Id to, Id u, Id v) { cover_.move_edge(from, to, u, v); }

    void move_vertex(Id from, Id to) {
        search_.reset();
        adoption_.end_walk();
        cover_.move_vertex(from, to);
        live_.shadow.move_vertex(cover_.graph(), from, to);
        reconsider(to);
        if (cover_.redundant(to)) put_off(to);
    }

    // No id from these limits on is in use.
    void truncate(std::size_t vertices, std::size_t edges) {
        if (vertices < cover_.size()) search_.reset();
        cover_.truncate(vertices, edges);
        live_.truncate(vertices), adoption_.truncate(vertices), survey_.truncate(vertices),
            chores_.truncate(vertices);
    }

    // One slice of the whole-graph search, which the next slice continues. Returns whether more could help.
    bool improve(std::uint64_t slice) {
        if (!search_) search_ = refine::search_from(cover_, steps);
        search_->run(std::max<std::uint64_t>(slice, cover_.size()));  // Enough to pay for the pass below.
        refine::adopt_gains(cover_, search_->best(cover_.size()), flips);
        align_shadow();
        steps += search_->take_steps() + cover_.size();
        return !search_->solved();
    }

    // Ends the search.
    void make_minimal() {
        search_.reset();
        refine::drop_redundant(cover_, flips);
        align_shadow();
        steps += cover_.size();
    }

    refine::Saved save() const {
        refine::SavedWriter writer{{FORMAT, std::int64_t(steps)}};
        refine::save_cover(cover_, writer.saved);
        transfer(*this, writer);
        return std::move(writer.saved);
    }

    static Refiner load(const std::vector<double>& costs, const std::vector<Ends>& edges,
                        const refine::Saved& saved) {
        refine::SavedReader reader(saved);
        reader.require(reader.below(MAX_SAVED) == FORMAT, "has an unknown format");
        const std::int64_t steps = reader.below(MAX_SAVED);
        Refiner refiner(refine::load_cover(costs, edges, reader));
        refiner.steps = std::uint64_t(steps);
        transfer(refiner, reader);
        reader.finish();
        for (Id v = 0; v < costs.size(); ++v)
            reader.require(
                !refiner.cover_.graph().is_hub(v) || refiner.contains(v) == refiner.shadow().contains(v),
                "has a hub in only one of its sets");
        return refiner;
    }

private:
    static constexpr std::int64_t FORMAT = 2, MAX_SAVED = std::int64_t{1} << 62;
    static constexpr std::uint64_t FIRST_SEARCH_PER_ENTRY = 256, FIRST_SEARCH_LIMIT = 3'000'000;
    static constexpr std::int64_t FILL_ALLOWANCE = 128;
    static constexpr std::int64_t RETREAT_ALLOWANCE = 2048;

    explicit Refiner(refine::Cover cover) : cover_(std::move(cover)) {
        grow();
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.exists(v)) live_.shadow.add_vertex(v, cover_.cost(v)), live_.reprice(cover_, v);
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        refine::Budget::transfer(self.budget_, archive);
        archive.bits(self.random_.state);
        refine::LiveSearch::transfer(self.live_, archive, self.cover_);
        refine::Adoption::transfer(self.adoption_, archive, self.cover_);
        refine::Agenda::transfer(self.chores_, archive);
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

    void begin_updates(std::int64_t count) {
        search_.reset();
        budget_.earn(count, shadow().members(), cover_.size());
        steps += std::uint64_t(count);
    }

    void pay_for_upkeep(std::int64_t spent) { budget_.upkeep -= spent, steps += std::uint64_t(spent); }
    void pay_for_search(std::int64_t spent) { budget_.search -= spent, steps += std::uint64_t(spent); }

    void follow_edge(Id u, Id v, int sign) {
        refine::Draft& draft = adoption_.draft;
        if (!draft.empty()) draft.follow_arc(cover_, u, v, sign), draft.follow_arc(cover_, v, u, sign);
    }

    void cut(Id edge, Id u, Id v) {
        cover_.erase(edge, u, v);
        follow_edge(u, v, -1);
        steps += live_.unlink(cover_, u, v);
        steps += live_.unlink(cover_, v, u);
    }

    bool more_dispensable(Id a, Id b) const {
        return std::pair(cover_.cost(a), cover_.span(b)) > std::pair(cover_.cost(b), cover_.span(a));
    }

    void note_difference(Id v) { adoption_.starts.push(v, cover_.cost(v)); }
    void put_off(Id v) { chores_.push(v, cover_.cost(v)); }
    void reconsider(Id v) { live_.suggest(v, cover_.cost(v)), note_difference(v); }

    void note_relief(Id u) {
        if (cover_.owner(u) != NONE) relieved_.push_back(cover_.owner(u));
    }

    // To the shadow as well if `both`. Lists the members that it relieves.
    void add(Id v, bool both) {
        both = both || cover_.graph().is_hub(v);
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
        const bool both = shadow().weak(v) || cover_.graph().is_hub(v);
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

    // Drops a redundant member, at once if the budget allows.
    void review(Id member) {
        if (member == NONE || !cover_.redundant(member)) return;
        budget_.upkeep > 0 ? drop(member, refine::ignore) : put_off(member);
    }

    void fill(Id hole) {
        const Id v = survey_.dominator_for(cover_, shadow(), hole, std::min(budget_.upkeep, FILL_ALLOWANCE),
                                           [&](Id large) { live_.suggest(large, cover_.cost(hole)); });
        pay_for_upkeep(std::exchange(survey_.steps, 0));
        add(v, shadow().dominators(hole) == 0);
        for (Id member : relieved_) review(member);
    }

    void do_chore(Id v) {
        pay_for_upkeep(1);
        if (!cover_.exists(v)) return;
        if (cover_.redundant(v)) return drop(v, refine::ignore);
        if (!cover_.graph().is_hub(v)) return;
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
            add(v, !shadow().contains(v));
        };
        const auto leave = [&](Id v, auto exposed) { saved += cover_.cost(v), drop(v, exposed); };
        if (cover_.contains(hub)) {
            Array<Id> holes;
            leave(hub, [&](Id u) { holes.push_back(u); });
            for (Id hole : holes)
                if (cover_.dominators(hole) == 0)
                    join(survey_.dominator_for(cover_, shadow(), hole, 0, refine::ignore));
            pay_for_upkeep(std::exchange(survey_.steps, 0));
        } else {
            join(hub);
            for (Id member : relieved_)
                if (cover_.redundant(member)) leave(member, refine::ignore);
        }
        if (saved > spent * (1 + 1e-9)) return;
        for (std::size_t i = flips.size(); i > first; --i)
            cover_.contains(flips[i - 1]) ? leave(flips[i - 1], refine::ignore) : join(flips[i - 1]);
    }

    // The set takes up the draft.
    void adopt() {
        refine::Draft& draft = adoption_.draft;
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
        budget_.reward(moves, spans);
        draft.clear();
        for (Id member : relieved_) review(member);
    }

    // The shadow goes back to the set where the draft differs from it, if that is quickly done.
    void retreat() {
        const Array<Id>& moves = adoption_.draft.moves();
        std::int64_t spans = 0;
        for (std::size_t i = 0; i < moves.size() && spans <= RETREAT_ALLOWANCE; ++i)
            spans += cover_.exists(moves[i]) ? cover_.span(moves[i]) : 1;
        if (spans > RETREAT_ALLOWANCE) return;
        for (Id v : moves)
            if (cover_.exists(v)) pay_for_search(align(v));
    }

    void walk() {
        const std::int64_t spent = adoption_.advance(cover_, shadow());
        pay_for_search(spent), budget_.walked(spent);
        if (adoption_.draft.gains()) adopt();
        if (adoption_.went_astray()) retreat();
        if (!adoption_.walking()) adoption_.end_walk();
    }

    void search() {
        struct Report {
            Refiner& refiner;
            void moved(Id v) { refiner.note_difference(v); }
            void hub(Id v) { refiner.put_off(v); }
        };
        const std::int64_t spent = live_.round(cover_, budget_.may_sweep(), Report{*this});
        pay_for_search(spent), budget_.searched(spent);
    }

    // The shadow stands still during a walk.
    void work() {
        if (budget_.is_due())
            while (budget_.search > 0) {
                const bool busy = live_.has_leads() || budget_.may_sweep();
                if (adoption_.walking() || (!adoption_.starts.empty() && (!busy || budget_.may_walk())))
                    walk();
                else if (busy) search();
                else break;
            }
        while (budget_.upkeep > 0 && !chores_.empty()) do_chore(chores_.pop());
        budget_.end_update();
    }

    refine::Cover cover_;
    refine::LiveSearch live_;
    refine::Adoption adoption_;
    refine::Agenda chores_;  // Redundant members, and hubs that may be worth moving.
    refine::Budget budget_;
    refine::Random random_;

    // Working space, which does not affect what later updates do.
    refine::Survey survey_;
    Array<Id> relieved_;
    std::optional<refine::Search> search_;
};

}  // namespace arbordom
