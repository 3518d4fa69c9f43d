// Keeps a small dominating set: it repairs at once, searches within a budget, and adopts what gains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "refine/saved.hpp"
#include "refine/sets.hpp"
#include "refine/whole/passes.hpp"

namespace arbordom {

// It borrows the graph. Its owner changes that first, and then calls the update here.
class Refiner : public refine::Sets {
public:
    using Prices = refine::Prices;

    // Finds a good set in near-linear time. In `costs`, 0 marks an unused id.
    Refiner(const Adjacency& graph, const std::vector<double>& costs, const Prices& prices)
        : Sets(refine::Cover(graph, costs), prices) {
        refine::Search search = refine::search_from(cover_, 0);
        search.run(std::min(Tuning::FIRST_SEARCH_STEPS * search.size(), Tuning::FIRST_SEARCH_LIMIT));
        steps += search.take_steps();
        const std::vector<bool> best = search.best(cover_.size());
        for (Id v = 0; v < cover_.size(); ++v)
            if (best[v]) cover_.add(v);
        make_minimal();
        flips = Array<Id>();
    }

    // Goes on from a given set. A vertex that it leaves undominated joins it.
    Refiner(const Adjacency& graph, const std::vector<double>& costs, const Prices& prices,
            const std::vector<Id>& members)
        : Sets(cover_of(graph, costs, members), prices) {
        for (Id v = 0; v < cover_.size(); ++v)
            if (cover_.exists(v) && cover_.dominators(v) == 0) cover_.add(v);
        align_shadow();
        reconsider_members();
    }

    // Scales the budget, and 0 only repairs. The keeper calls it on each new or loaded refiner.
    void set_effort(double effort) { budget_.set_effort(effort); }

    // O(n). A lower price may free what a higher one has held back.
    void set_prices(const Prices& prices) {
        const bool is_lower =
            prices.switch_cost < prices_.switch_cost || prices.handover_cost < prices_.handover_cost;
        prices_ = prices;
        align_shadow();
        if (is_lower) reconsider_members();
    }

    bool contains(Id v) const { return v < cover_.size() && cover_.contains(v); }

    // Hints that an update of {u, v} is coming.
    void expect_soon(Id u, Id v) const {
        for (Id end : {u, v}) {
            cover_.prefetch(end);
            shadow().prefetch(end);
        }
    }

    void expect_next(Id u, Id v) const {
        for (Id end : {u, v}) {
            cover_.prefetch_owner(end);
            shadow().prefetch_owner(end);
        }
    }

    void add_vertex(Id v, double cost) {
        begin_updates(1);
        cover_.add_vertex(v, cost);
        grow();
        live_.shadow.add_vertex(v, cost);
        live_.reprice(cover_, v);
        add(v, true);
        drop_those_that_wait();
        work();
    }

    // To be called while the graph still has v and its edges.
    void prepare_to_remove(Id v) { steps += withdraw(v); }

    // These were its edges. It counts as |N[v]| updates.
    void remove_vertex(Id v, const Array<Incident>& edges) {
        begin_updates(1 + std::int64_t(edges.size()));
        const Id owner = cover_.owner(v);
        for (Incident incident : edges) cut(v, incident.neighbour);
        cover_.remove_vertex(v);
        live_.shadow.remove_vertex(v);
        flips.push_back(v);
        for (Incident incident : edges)
            if (cover_.dominators(incident.neighbour) == 0) fill(incident.neighbour);
        review(owner);
        drop_those_that_wait();
        work();
    }

    // Counts as |N[v]| updates.
    void set_cost(Id v, double cost) {
        begin_updates(cover_.span(v));
        steps += withdraw(v);
        const bool has_risen = cost > cover_.cost(v);
        cover_.set_cost(v, cost);
        cover_.graph().around(v, [&](Id u) { steps += live_.reprice(cover_, u); });
        live_.shadow.recount(cover_, v, prices_.of(cover_, v));
        if (has_risen && cover_.contains(v) && searches()) replace_if_cheaper(v);
        reconsider(v);
        drop_those_that_wait();
        work();
    }

    void insert(Id u, Id v) {
        shadow().prefetch(u);
        shadow().prefetch(v);
        begin_updates(1);
        const Id first = cover_.owner(u);
        const Id second = cover_.owner(v);
        cover_.insert(u, v);
        live_.link(cover_, u, v);
        live_.link(cover_, v, u);
        follow_edge(u, v, +1);
        for (Id end : {u, v}) {
            if (!cover_.is_hub(end)) continue;
            hubs_.meet(end);
            // The shadow can no longer move it, so from now on the two sets agree about it.
            if (cover_.span(end) == Tuning::HUB_SPAN + 1) pay_for_search(align(end) + withdraw(end));
        }
        for (Id owner : {first, second}) {
            if (owner != NONE && is_worth_dropping(owner) && is_slight(owner)) drop(owner, budget_.upkeep);
            else review(owner);
        }
        if (searches()) {
            swap_if_cheaper(u, v);
            swap_if_cheaper(v, u);
        }
        drop_those_that_wait();
        work();
    }

    void erase(Id u, Id v) {
        shadow().prefetch(u);
        shadow().prefetch(v);
        begin_updates(1);
        cut(u, v);
        drop_those_that_wait();
        for (auto [end, other] : {Ends{u, v}, Ends{v, u}}) {
            if (cover_.is_hub(end)) hubs_.meet(end);
            const bool is_hole = cover_.dominators(end) == 0;
            if (is_hole) fill(end);
            // A member that handovers have kept in the set may now serve few enough to go.
            if (is_hole || cover_.redundant(other)) review(other);
        }
        work();
    }

    // Compaction has given a vertex an unused, lower id.
    void move_vertex(Id from, Id to) {
        search_.reset();
        discard_draft();
        cover_.move_vertex(from, to);
        live_.shadow.move_vertex(cover_.graph(), from, to);
        reconsider(to);
    }

    // No id from this limit on is in use.
    void truncate(std::size_t vertices) {
        if (vertices < cover_.size()) search_.reset();
        shrink(vertices);
    }

    // These three pass over the whole graph, and ignore the prices.

    // One slice of the whole-graph search, which the next slice continues. Returns whether more could help.
    bool improve(std::uint64_t slice) {
        if (!search_) search_ = std::make_unique<refine::Search>(refine::search_from(cover_, steps));
        search_->run(std::max<std::uint64_t>(slice, cover_.size()));  // Enough to pay for the pass below.
        adopt_gains(search_->best(cover_.size()));
        steps += search_->take_steps();
        return !search_->solved();
    }

    // Follows another dominating set wherever that is cheaper.
    void adopt_gains(const std::vector<bool>& other) {
        refine::adopt_gains(cover_, other, flips);
        align_shadow();
        steps += cover_.size();
    }

    // Ends the search.
    void make_minimal() {
        search_.reset();
        refine::drop_redundant(cover_, flips);
        align_shadow();
        steps += cover_.size();
    }

    // All but the members, the prices and the graph, which the keeper saves.
    refine::Saved save() const {
        refine::SavedWriter writer{{FORMAT, std::int64_t(steps)}};
        transfer(*this, writer);
        return std::move(writer.saved);
    }

    // The members must dominate. The search's state is a cache. If it does not fit this version of the
    // search, that starts afresh.
    static Refiner load(const Adjacency& graph, const std::vector<double>& costs, const Prices& prices,
                        const std::vector<Id>& members, const refine::Saved& saved) {
        try {
            refine::SavedReader reader(saved);
            reader.require(reader.below(MAX_SAVED) == FORMAT);
            Refiner refiner(cover_of(graph, costs, members), prices);
            reader.below(refiner.steps, MAX_SAVED);
            transfer(refiner, reader);
            reader.finish();
            refiner.audit();
            return refiner;
        } catch (const AuditError&) {
            return Refiner(graph, costs, prices, members);
        }
    }

private:
    using Tuning = refine::Tuning;

    static constexpr std::int64_t FORMAT = 3;
    static constexpr std::int64_t MAX_SAVED = std::int64_t{1} << 62;

    Refiner(refine::Cover cover, const Prices& prices) : Sets(std::move(cover), prices) {}

    static refine::Cover cover_of(const Adjacency& graph, const std::vector<double>& costs,
                                  const std::vector<Id>& members) {
        refine::Cover cover(graph, costs);
        for (Id v : members)
            if (!cover.contains(v)) cover.add(v);
        return cover;
    }

    void begin_updates(std::int64_t count) {
        search_.reset();
        budget_.earn(count, cover_.totals());
        hubs_.earn(count, budget_.effort());
        steps += std::uint64_t(count);
    }

    void reconsider(Id v) {
        if (cover_.is_hub(v)) hubs_.meet(v);
        live_.suggest(v);
        note_difference(v);
        drop_later_if_worth_it(v);
    }

    void reconsider_members() {
        for (Id v = cover_.size(); v-- > 0;) {
            if (cover_.contains(v)) live_.doubt(cover_, v);
            if (cover_.redundant(v)) redundant_.push(v);
        }
    }

    bool is_walking() const { return !hubs_.is_trying() && adoption_.is_walking(draft_); }

    void walk() {
        std::int64_t spent = adoption_.advance(desk());
        const bool pays = draft_.gains() && draft_.pays_for_handovers(cover_, prices_, spent);
        pay_for_search(spent);
        budget_.walked(spent);
        if (pays) adopt_walk();
        // Adopting a long walk at rest would be a pause.
        const bool is_too_long = !budget_.may_sweep() && draft_.moves().size() > Tuning::RESTING_WALK;
        if (is_too_long || adoption_.went_astray(draft_)) retreat(is_too_long);
        if (is_too_long || !is_walking()) adoption_.end_walk(draft_);
    }

    // One round. Returns the cost that the shadow has shed.
    double search() {
        struct Report {
            Refiner& refiner;
            double shed = 0;
            Ends hub_and_reason{NONE, NONE};

            void moved(Id v) {
                shed += refiner.shadow().contains(v) ? -refiner.cover_.cost(v) : refiner.cover_.cost(v);
                refiner.note_difference(v);
            }

            void hub(Id v, Id near) { hub_and_reason = {v, near}; }
        } report{*this};
        const std::int64_t spent = live_.round(cover_, budget_.may_sweep(), report);
        pay_for_search(spent);
        budget_.searched(spent);
        const auto [hub, reason] = report.hub_and_reason;
        if (hub != NONE) {
            hubs_.meet(hub);
            swap_if_cheaper(hub, reason);
        }
        return report.shed;
    }

    // On an easy graph an update's leads run out at once, and if they changed no cost there is nothing to
    // adopt.
    void follow_fresh_leads() {
        double shed = 0;
        while (budget_.search > 0 && live_.has_leads()) shed += search();
        if (shed == 0 && !live_.has_leads())
            while (!adoption_.starts.empty()) adoption_.starts.pop();
    }

    void search_hubs() {
        if (!hubs_.is_trying()) adoption_.end_walk(draft_);
        while (budget_.search > 0 && hubs_.has_work()) {
            std::int64_t spent = 0;
            const bool is_ready = hubs_.advance(desk(), spent);
            pay_for_search(spent);
            if (is_ready) adopt_trial();
        }
    }

    // The shadow stands still during a walk.
    void search_and_adopt() {
        if (!budget_.may_sweep() && adoption_.starts.empty() && !is_walking()) follow_fresh_leads();
        while (budget_.search > 0) {
            const bool is_busy = live_.has_leads() || budget_.may_sweep();
            if (is_walking()) walk();
            else if (hubs_.has_work()) return search_hubs();
            else if (!adoption_.starts.empty() && (!is_busy || budget_.may_walk())) walk();
            else if (is_busy) search();
            else return budget_.forgive_walks();
        }
        budget_.note_shortage();
    }

    void work() {
        if (budget_.is_due()) {
            if (hubs_.is_trying()) search_hubs();
            else search_and_adopt();
        }
        budget_.end_update();
    }

    std::unique_ptr<refine::Search> search_;  // That of `improve`, between its slices.
};

}  // namespace arbordom
