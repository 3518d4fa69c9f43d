// Keeps a small dominating set by local moves, within a fixed amortised budget of steps an update.
//
// Each update earns BUDGET steps of credit, and every scan is paid from credit before it starts, with one
// exception: a hole must be filled at once. For that each non-member v is thought of as holding |N[v]| steps,
// which insertions pay into and which a drop prepays by costing double.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "containers/ids.hpp"
#include "refine/chain.hpp"
#include "refine/cover.hpp"
#include "refine/saved.hpp"
#include "refine/whole.hpp"

namespace arbordom {

class Refiner {
public:
    std::vector<Id> flips;  // Vertices that may have joined or left. The caller clears it.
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
        flips = std::vector<Id>();
    }

    // Goes on from a given set. A vertex that it leaves undominated joins it.
    Refiner(const std::vector<double>& costs, const std::vector<Ends>& edges, const std::vector<Id>& members)
        : Refiner(refine::Cover(costs, edges)) {
        for (Id v : members)
            if (!cover_.contains(v)) cover_.add(v);
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.exists(v) && cover_.dominators(v) == 0) cover_.add(v);
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.contains(v)) enlist(v);
    }

    // Scales the budget, and 0 only repairs. The keeper calls it on each new or loaded refiner.
    void set_effort(double effort) {
        budget_ = std::int64_t(effort * BUDGET);
        if (budget_ == 0) credit_ = 0;
    }

    bool contains(Id v) const { return v < cover_.size() && cover_.contains(v); }
    const refine::Cover& cover() const { return cover_; }

    // Hints that an update of {u, v} is coming. The edge's id may be a wrong guess.
    void expect_soon(Id edge, Id u, Id v) const {
        cover_.graph().prefetch_edge(edge);
        cover_.prefetch_vertex(u), cover_.prefetch_vertex(v);
    }

    void expect_next(Id u, Id v) const { cover_.prefetch_beyond(u), cover_.prefetch_beyond(v); }

    void add_vertex(Id v, double cost) {
        begin_updates(1);
        cover_.add_vertex(v, cost);
        listed_.resize(cover_.size());
        flips.push_back(v);
        work();
    }

    // Removes its edges too, and counts as |N[v]| updates.
    void remove_vertex(Id v) {
        begin_updates(cover_.span(v));
        const Id owner = cover_.owner(v);
        const std::vector<refine::Arc> arcs = cover_.graph().arcs(v);
        for (refine::Arc arc : arcs) cover_.erase(arc.edge, v, arc.to);
        cover_.remove_vertex(v);
        flips.push_back(v);
        for (refine::Arc arc : arcs)
            if (cover_.dominators(arc.to) == 0) fill(arc.to);
        review(owner);
        work();
    }

    // Counts as |N[v]| updates.
    void set_cost(Id v, double cost) {
        begin_updates(cover_.span(v));
        cover_.set_cost(v, cost);
        enlist(v);
        review(cover_.owner(v));
        work();
    }

    // A cheaper set would have to use the new edge, in place of the owner of one of its ends.
    void insert(Id edge, Id u, Id v) {
        begin_updates(1);
        Id first = cover_.owner(u), second = cover_.owner(v);
        cover_.insert(edge, u, v);
        if (first != NONE && second != NONE && more_dispensable(second, first)) std::swap(first, second);
        review(first);
        review(second);
        work();
    }

    // The optimum cannot fall, so there is nothing to look for unless an end loses its dominator.
    void erase(Id edge, Id u, Id v) {
        begin_updates(1);
        cover_.erase(edge, u, v);
        if (cover_.dominators(u) == 0) fill(u), review(v);
        else if (cover_.dominators(v) == 0) fill(v), review(u);
        work();
    }

    // One slice of the whole-graph search, which the next slice continues. Returns whether more could help.
    bool improve(std::uint64_t slice) {
        if (!search_) search_ = refine::search_from(cover_, steps);
        search_->run(std::max<std::uint64_t>(slice, cover_.size()));  // Enough to pay for the pass below.
        refine::adopt_gains(cover_, search_->best(cover_.size()), flips);
        steps += search_->take_steps() + cover_.size();
        return !search_->solved();
    }

    // Ends the search.
    void make_minimal() {
        search_.reset();
        refine::drop_redundant(cover_, flips);
        steps += cover_.size();
    }

    refine::Saved save() const {
        refine::Saved saved{FORMAT, std::int64_t(steps), credit_};
        refine::save_cover(cover_, saved);
        saved.push_back(std::int64_t(agenda_.size()));
        saved.insert(saved.end(), agenda_.begin(), agenda_.end());
        return saved;
    }

    static Refiner load(const std::vector<double>& costs, const std::vector<Ends>& edges,
                        const refine::Saved& saved) {
        refine::SavedReader reader(saved);
        refine::require_saved(reader.below(MAX_SAVED) == FORMAT, "has an unknown format");
        const std::int64_t steps = reader.below(MAX_SAVED), credit = reader.below(MAX_SAVED);
        Refiner refiner(refine::load_cover(costs, edges, reader));
        refiner.steps = std::uint64_t(steps);
        refiner.credit_ = credit;
        for (std::int64_t left = reader.below(costs.size() + 1); left > 0; --left) {
            const Id v = Id(reader.below(costs.size()));
            refine::require_saved(!refiner.listed_[v], "has a vertex on its agenda twice");
            refiner.listed_[v] = true;
            refiner.agenda_.push_back(v);
        }
        reader.finish();
        return refiner;
    }

private:
    static constexpr std::int64_t FORMAT = 1, MAX_SAVED = std::int64_t{1} << 62;

    static constexpr std::int64_t BUDGET = 128;
    static constexpr std::int64_t MAX_IDLE_CREDIT = 1
                                                    << 15;  // Keeps a quiet spell from funding a long pause.
    static constexpr std::int64_t FILL_ALLOWANCE = 128;
    static constexpr std::int64_t CHAIN_ALLOWANCE = 512, CHAIN_ALLOWANCE_PER_SPAN = 24;
    static constexpr std::uint64_t FIRST_SEARCH_PER_ENTRY = 256, FIRST_SEARCH_LIMIT = 3'000'000;

    explicit Refiner(refine::Cover cover) : cover_(std::move(cover)), listed_(cover_.size()) {}

    void begin_updates(std::int64_t count) {
        search_.reset();
        credit_ += budget_ * count;
        steps += std::uint64_t(count);
    }

    bool more_dispensable(Id a, Id b) const {
        return std::pair(cover_.cost(a), cover_.span(b)) > std::pair(cover_.cost(b), cover_.span(a));
    }

    bool worth_a_chain(Id v) const {
        return cover_.exists(v) && (!cover_.contains(v) || cover_.redundant(v) || !cover_.anchored(v));
    }

    void enlist(Id v) {
        if (listed_[v] || !worth_a_chain(v)) return;
        listed_[v] = true;
        // When work piles up, a dear member has the most to give and should not wait.
        const bool urgent =
            !agenda_.empty() && cover_.contains(v) && cover_.cost(v) > cover_.cost(agenda_.front());
        urgent ? agenda_.push_front(v) : agenda_.push_back(v);
    }

    // Drops a member at once if it is redundant and the credit allows, and otherwise leaves it for a chain.
    void review(Id member) {
        if (member == NONE || !cover_.contains(member)) return;
        if (!cover_.redundant(member) || credit_ < 2 * cover_.span(member)) return enlist(member);
        credit_ -= 2 * cover_.span(member);
        steps += std::uint64_t(cover_.span(member));
        cover_.drop(member);
        flips.push_back(member);
    }

    void pay_for_chain() {
        credit_ -= chain_.steps();
        steps += std::uint64_t(chain_.steps());
        for (Id hub : chain_.hubs()) enlist(hub);
    }

    void fill(Id hole) {
        const Id v = chain_.dominator_for(cover_, hole, std::min(credit_, FILL_ALLOWANCE));
        pay_for_chain();
        relieved_.assign(1, v);
        cover_.add(v, [&](Id member) { relieved_.push_back(member); });
        steps += std::uint64_t(cover_.span(v));
        flips.push_back(v);
        for (Id member : relieved_) review(member);
    }

    // Starts a chain from each vertex on the agenda in turn. A hub waits at its head until it can be paid
    // for.
    void work() {
        while (!agenda_.empty()) {
            const Id v = agenda_.front();
            const std::int64_t allowance = CHAIN_ALLOWANCE + CHAIN_ALLOWANCE_PER_SPAN * cover_.span(v);
            if (worth_a_chain(v) && credit_ < allowance) return;
            agenda_.pop_front();
            listed_[v] = false;
            if (worth_a_chain(v)) start_chain(v, allowance);
        }
        credit_ = std::min(credit_, MAX_IDLE_CREDIT);
    }

    void start_chain(Id v, std::int64_t allowance) {
        cover_.contains(v) ? chain_.replace(cover_, v, allowance) : chain_.introduce(cover_, v, allowance);
        pay_for_chain();
        flips.insert(flips.end(), chain_.moves().begin(), chain_.moves().end());
        for (Id moved : chain_.moves()) {
            steps -= std::uint64_t(cover_.span(moved));  // The way back was paid for, but not taken.
            review(moved);
        }
        for (Id member : chain_.relieved()) review(member);
    }

    refine::Cover cover_;
    std::int64_t budget_ = BUDGET, credit_ = MAX_IDLE_CREDIT;
    std::deque<Id> agenda_;
    std::vector<bool> listed_;  // Whether a vertex is on the agenda.

    // Working space, which does not affect what later updates do.
    refine::Chain chain_;
    std::vector<Id> relieved_;
    std::optional<refine::Search> search_;
};

}  // namespace arbordom
