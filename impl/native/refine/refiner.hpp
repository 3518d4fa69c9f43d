// Keeps a small dominating set: it repairs at once, searches within a budget, and adopts what gains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "refine/saved.hpp"
#include "refine/sets.hpp"
#include "refine/whole/passes.hpp"

namespace arbordom {

// It borrows the graph. Its owner changes that first, and then calls the update here.
class Refiner : public refine::Sets {
public:
    // Finds a good set in near-linear time. In `costs`, 0 marks an unused id.
    Refiner(const Adjacency& graph, const std::vector<double>& costs) : Sets(refine::Cover(graph, costs)) {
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
    Refiner(const Adjacency& graph, const std::vector<double>& costs, const std::vector<Id>& members)
        : Sets(refine::Cover(graph, costs)) {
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

    // Hints that an update of {u, v} is coming.
    void expect_soon(Id u, Id v) const {
        for (Id end : {u, v}) cover_.prefetch(end), shadow().prefetch(end);
    }

    void expect_next(Id u, Id v) const {
        for (Id end : {u, v}) cover_.prefetch_owner(end), shadow().prefetch_owner(end);
    }

    void add_vertex(Id v, double cost) {
        begin_updates(1);
        cover_.add_vertex(v, cost);
        grow();
        live_.shadow.add_vertex(v, cost);
        live_.reprice(cover_, v);
        add(v, true);
        work();
    }

    // To be called while the graph still has v and its edges.
    void prepare_to_remove(Id v) { steps += adoption_.withdraw(cover_, v); }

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

    void insert(Id u, Id v) {
        shadow().prefetch(u), shadow().prefetch(v);
        begin_updates(1);
        Id first = cover_.owner(u), second = cover_.owner(v);
        cover_.insert(u, v);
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

    void erase(Id u, Id v) {
        shadow().prefetch(u), shadow().prefetch(v);
        begin_updates(1);
        cut(u, v);
        if (cover_.dominators(u) == 0) fill(u), review(v);
        else if (cover_.dominators(v) == 0) fill(v), review(u);
        work();
    }

    // Compaction has given v an unused, lower id.
    void move_vertex(Id from, Id to) {
        search_.reset();
        adoption_.end_walk();
        cover_.move_vertex(from, to);
        live_.shadow.move_vertex(cover_.graph(), from, to);
        reconsider(to);
        if (cover_.redundant(to)) put_off(to);
    }

    // No id from this limit on is in use.
    void truncate(std::size_t vertices) {
        if (vertices < cover_.size()) search_.reset();
        cover_.truncate(vertices);
        live_.truncate(vertices), adoption_.truncate(vertices), survey_.truncate(vertices),
            chores_.truncate(vertices);
    }

    // One slice of the whole-graph search, which the next slice continues. Returns whether more could help.
    bool improve(std::uint64_t slice) {
        if (!search_) search_ = refine::search_from(cover_, steps);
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

    // All but the members and the graph, which the keeper saves.
    refine::Saved save() const {
        refine::SavedWriter writer{{FORMAT, std::int64_t(steps)}};
        transfer(*this, writer);
        return std::move(writer.saved);
    }

    // The members must dominate. The search's state is a cache. If it does not fit this version of the
    // search, that starts afresh.
    static Refiner load(const Adjacency& graph, const std::vector<double>& costs,
                        const std::vector<Id>& members, const refine::Saved& saved) {
        refine::Cover cover(graph, costs);
        for (Id v : members)
            if (!cover.contains(v)) cover.add(v);
        try {
            refine::SavedReader reader(saved);
            audit_that(reader.below(MAX_SAVED) == FORMAT, "the format is known");
            Refiner refiner(std::move(cover));
            reader.below(refiner.steps, MAX_SAVED);
            transfer(refiner, reader);
            reader.finish();
            refiner.audit();
            return refiner;
        } catch (const AuditError&) {
            return Refiner(graph, costs, members);
        }
    }

private:
    static constexpr std::int64_t FORMAT = 2;
    static constexpr std::int64_t MAX_SAVED = std::int64_t{1} << 62;
    static constexpr std::uint64_t FIRST_SEARCH_PER_ENTRY = 256, FIRST_SEARCH_LIMIT = 3'000'000;
    static constexpr Id RESTING_WALK = 256;

    explicit Refiner(refine::Cover cover) : Sets(std::move(cover)) {}

    void begin_updates(std::int64_t count) {
        search_.reset();
        budget_.earn(count, cover_.totals());
        steps += std::uint64_t(count);
    }

    bool more_dispensable(Id a, Id b) const {
        return std::pair(cover_.cost(a), cover_.span(b)) > std::pair(cover_.cost(b), cover_.span(a));
    }

    void walk() {
        const std::int64_t spent = adoption_.advance(cover_, shadow());
        pay_for_search(spent), budget_.walked(spent);
        if (adoption_.draft.gains()) adopt();
        // At rest a long walk only follows idle drift, and adopting it would be a pause.
        const bool too_long = !budget_.may_sweep() && adoption_.draft.moves().size() > RESTING_WALK;
        if (too_long || adoption_.went_astray()) retreat(too_long);
        if (too_long || !adoption_.walking()) adoption_.end_walk();
    }

    // One round. Returns the cost that the shadow has shed.
    double search() {
        struct Report {
            Refiner& refiner;
            double shed = 0;

            void moved(Id v) {
                shed += refiner.shadow().contains(v) ? -refiner.cover_.cost(v) : refiner.cover_.cost(v);
                refiner.note_difference(v);
            }
            void hub(Id v, Id near) { refiner.meet_hub(v, near); }
        } report{*this};
        const std::int64_t spent = live_.round(cover_, budget_.may_sweep(), report);
        pay_for_search(spent), budget_.searched(spent);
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

    // The shadow stands still during a walk.
    void search_and_adopt() {
        if (!budget_.may_sweep() && adoption_.is_idle()) follow_fresh_leads();
        while (budget_.search > 0) {
            const bool busy = live_.has_leads() || budget_.may_sweep();
            if (adoption_.walking() || (!adoption_.starts.empty() && (!busy || budget_.may_walk()))) walk();
            else if (busy) search();
            else return budget_.forgive_walks();
        }
        budget_.note_shortage();
    }

    void work() {
        if (budget_.is_due()) search_and_adopt();
        do_chores();
        budget_.end_update();
    }

    std::optional<refine::Search> search_;  // That of `improve`, between its slices.
};

}  // namespace arbordom
