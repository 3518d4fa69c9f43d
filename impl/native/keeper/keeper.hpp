// Takes each update to the follower, the graph and the refiner in turn, and then to the served set.
#pragma once

#include <memory>
#include <optional>

#include "keeper/assigned_set.hpp"
#include "keeper/engine/follower.hpp"
#include "keeper/exact_cost.hpp"
#include "refine/refiner.hpp"

namespace arbordom {

// The graph and the served set survive any exception. The engine and the refiner can be made anew from them.
class Keeper {
public:
    // Until `start`, vertices and edges are only collected.
    void start(nb::object plan, bool refine, double effort) {
        effort_ = effort;
        follower_.configure(refine);
        follower_.adopt(Plan(std::move(plan)));
        if (refine) use_refiner(Refiner(graph_.adjacency(), graph_.rounded_costs(), prices_));
        updating([&] { finish_call(1, AT_ONCE); });
        follower_.catch_ups = 0;
    }

    // Settings.

    bool refines() const { return follower_.refines(); }
    double effort() const { return effort_; }
    void set_slice(std::uint64_t steps) { follower_.allowance.set_slice(steps); }

    void set_effort(double effort) {
        effort_ = effort;
        if (refiner_) refiner_->set_effort(effort);
    }

    const refine::Prices& prices() const { return prices_; }

    // O(n) if either changes. A handover cost needs the keeper to have started.
    void set_prices(double switch_cost, double handover_cost) {
        if (switch_cost == prices_.switch_cost && handover_cost == prices_.handover_cost) return;
        if (handover_cost > 0) start_assigning();
        prices_ = {switch_cost, handover_cost, served_.assignment};
        if (!refiner_) return;
        updating([&] { refining([&](Refiner& refiner) { refiner.set_prices(prices_); }); });
    }

    // O(n + m). From now on each vertex keeps its dominator for as long as it can.
    void start_assigning() {
        if (assigned_) return;
        auto assigned = std::make_unique<AssignedSet>(graph_, served_);
        assigned->begin();
        use_assignment(std::move(assigned));
    }

    // Readings.

    const LabelledGraph& graph() const { return graph_; }
    const ServedSet& served() const { return served_; }
    const Follower& follower() const { return follower_; }
    const std::optional<Refiner>& refiner() const { return refiner_; }
    // Null unless it assigns.
    const AssignedSet* assigned() const { return assigned_.get(); }

    std::uint64_t steps() const {
        const std::uint64_t assigning = assigned_ ? assigned_->assignment().steps : 0;
        return follower_.steps() + other_steps_ + assigning + (refiner_ ? refiner_->steps : 0);
    }
    nb::object total_cost(nb::handle exact_sum) { return exact_cost_.total(served_, graph_, exact_sum); }

    double lower_bound() {
        recover();
        return follower_.lower_bound();
    }

    // The engine, with the whole of the present graph.
    nb::object engine_object() {
        recover();
        follower_.run_ahead();
        return follower_.runner().engine_object();
    }

    Id dominator(Id v) {
        recover();
        if (assigned_) return assigned_->assignment().dominator(v);
        if (served_.contains(v)) return v;
        for (Incident incident : graph_.adjacency().incident(v))
            if (served_.contains(incident.neighbour)) return incident.neighbour;
        throw std::logic_error("a vertex is not dominated");
    }

    // Those whose dominator is v.
    std::vector<Id> clients(Id v) {
        recover();
        std::vector<Id> found;
        if (assigned_) {
            assigned_->assignment().for_clients(v, [&](Id u) { found.push_back(u); });
        } else if (served_.contains(v)) {
            graph_.adjacency().around(v, [&](Id u) {
                if (dominator(u) == v) found.push_back(u);
            });
        }
        return found;
    }

    // Updates.

    void add_vertex(const Label& label, nb::handle exact) {
        const Cost cost = Cost::of(exact);
        admitting(cost, 1, [&] { create(label, cost); });
    }

    void remove_vertex(Id v) {
        recover();
        const Cost cost = Cost::of(graph_.cost(v));
        departed_.reserve(departed_.size() + 1);
        exact_cost_.refund(served_, graph_, v);
        updating([&] {
            follower_.remove_vertex(v);
            refining([&](Refiner& refiner) { refiner.prepare_to_remove(v); });
            LabelledGraph::Removed removed = graph_.remove_vertex(v, cost);
            if (assigned_) assigned_->remove_vertex(v, removed);
            if (served_.retract(CALLER, v)) departed_.push_back(std::move(removed.label));
            served_.remove(v);
            refining([&](Refiner& refiner) { refiner.remove_vertex(v, removed.edges); });
            finish_call(1 + removed.edges.size());
        });
    }

    void set_cost(Id v, nb::handle exact) {
        if (exact.equal(graph_.cost(v))) return graph_.note_kind(exact);
        recover();
        const Cost former = Cost::of(graph_.cost(v));
        const Cost cost = Cost::of(exact);
        std::optional<Plan> wider = follower_.plan().widened_for(graph_, cost, v, 0);
        exact_cost_.refund(served_, graph_, v);
        updating([&] {
            if (wider) follower_.stop_deferring();  // the present engine must not be given this cost
            follower_.replace_vertex(v, v, exact);
            graph_.set_cost(v, former, cost);
            served_.set_cost(v, cost.value);
            refining([&](Refiner& refiner) { refiner.set_cost(v, cost.value); });
            if (wider) follower_.adopt(std::move(*wider));
            finish_call(2 * std::size_t{graph_.adjacency().span(v)});
        });
    }

    // Returns whether the edge is new.
    bool insert(Id u, Id v) {
        if (graph_.edges().find(u, v) != NONE) return false;
        growing([&] { connect(u, v); });
        return true;
    }

    // The same where one id or both are NONE, and are to be new vertices of these labels.
    void insert(Id u, Id v, const Label& a, const Label& b, const Cost& cost) {
        admitting(cost, (u == NONE) + (v == NONE), [&] {
            if (u == NONE) u = create(a, cost);
            if (v == NONE) v = create(b, cost);
            connect(u, v);
        });
    }

    // Returns whether the edge was there.
    bool erase(Id u, Id v) {
        const Id edge = graph_.edges().find(u, v);
        if (edge == NONE) return false;
        recover();
        updating([&] {
            follower_.erase(edge, u, v);
            graph_.remove_edge(edge);
            if (assigned_) assigned_->erase(edge, u, v);
            refining([&](Refiner& refiner) { refiner.erase(u, v); });
            finish_call(1);
        });
        return true;
    }

    // Changes to the refined set alone.

    // One slice of idle work, or with no steps the last pass that leaves the set minimal. Returns whether
    // more could help.
    bool improve(std::uint64_t steps) {
        bool could_help = false;
        improving([&](Refiner& refiner) {
            if (steps > 0) could_help = refiner.improve(steps);
            else refiner.make_minimal();
        });
        return could_help;
    }

    // Follows another dominating set wherever that is cheaper.
    void offer(const std::vector<Id>& members) {
        const std::vector<bool> offered = graph_.dominating_set_of(members);
        improving([&](Refiner& refiner) { refiner.adopt_gains(offered); });
    }

    // Makes the refiner go on from this set. A vertex that it leaves undominated joins it.
    void refine_from(const std::vector<Id>& members) {
        recover();
        updating([&] {
            restart_refiner(members);
            finish_call(1);
        });
    }

    // What the caller has yet to be told.

    bool has_change() const {
        return served_.has_news(CALLER) || !departed_.empty() || (assigned_ && assigned_->has_news());
    }

    // The members that have been removed from the graph since the last change was taken.
    const Array<Label>& departed() const { return departed_; }

    void discard_change() {
        departed_.truncate(0);
        served_.mark_told(CALLER);
        if (assigned_) assigned_->mark_told();
    }

    template <class Visit>
    void for_references(Visit visit) const {
        graph_.labels().for_references(visit);
        visit(follower_.runner().engine_object());
        for (const Label& label : departed_) visit(label.object);
        if (assigned_) assigned_->for_references(visit);
    }

private:
    friend class KeeperAudit;
    friend class KeeperStorage;

    bool has_started() const { return follower_.plan().object().is_valid(); }

    // If the update is cut short, the served set is mended on the spot and the rest is left to `recover`.
    template <class Update>
    void updating(Update update) {
        try {
            update();
        } catch (...) {
            follower_.lose();
            served_.mend(graph_.edges().ends());
            if (assigned_) assigned_->settle();
            throw;
        }
        if (assigned_) assigned_->settle();
        follower_.warn_if_due();
    }

    // For an update that may also come before `start`.
    template <class Update>
    void growing(Update update) {
        if (!has_started()) return update();
        recover();
        updating([&] {
            update();
            finish_call(1);
        });
    }

    // For one that creates so many vertices of this cost. If it is refused, it has changed nothing.
    template <class Update>
    void admitting(const Cost& cost, std::size_t count, Update update) {
        std::optional<Plan> wider;
        if (has_started()) {
            recover();
            wider = follower_.plan().widened_for(graph_, cost, NONE, count);
        }
        growing([&] {
            if (wider) follower_.adopt(std::move(*wider));
            update();
        });
    }

    // For a pass over the whole graph, which also pays for a catch-up and for a switch of sets.
    template <class Use>
    void improving(Use use) {
        recover();
        updating([&] {
            if (served_.source() == PAPER && served_.cost(PAPER) < served_.cost(REFINED))
                restart_refiner(served_.members(PAPER));
            refining(use);
            follower_.fallback.stop_waiting();
            finish_call(1, AT_ONCE);
        });
    }

    template <class Use>
    void refining(Use use) {
        if (!refiner_) return;
        try {
            use(*refiner_);
        } catch (...) {
            drop_refiner();
            throw;
        }
        for (Id v : refiner_->flips)
            if (served_.has_vertex(v)) served_.place(REFINED, v, refiner_->contains(v));
        refiner_->flips.clear();
    }

    Id create(const Label& label, const Cost& cost) {
        const Id v = graph_.next_vertex();
        served_.make_room(v);
        if (assigned_) assigned_->make_room_for_vertex(v);
        follower_.add_vertex(v, cost.exact);
        graph_.add_vertex(label, cost);
        if (assigned_) assigned_->assignment().unsettle(v);
        served_.set_cost(v, cost.value);
        refining([&](Refiner& refiner) { refiner.add_vertex(v, cost.value); });
        return v;
    }

    void connect(Id u, Id v) {
        const Id edge = graph_.edges().next_id();
        if (assigned_) assigned_->make_room_for_edge(edge);
        follower_.insert(edge, u, v);
        graph_.add_edge(u, v);
        if (assigned_) assigned_->assignment().insert(edge);
        refining([&](Refiner& refiner) { refiner.insert(u, v); });
    }

    // Makes anew what an exception has cost: O(n + m) updates. No id changes.
    void recover() {
        if (!follower_.is<Lost>()) return;
        updating([&] {
            if (refines() && !refiner_) restart_refiner(served_.members(REFINED));
            follower_.adopt(follower_.plan());
            follower_.finish_call(AT_ONCE);
        });
    }

    void use_assignment(std::unique_ptr<AssignedSet> assigned) {
        assigned_ = std::move(assigned);
        served_.assignment = &assigned_->assignment();
        prices_.assignment = served_.assignment;
    }

    void drop_refiner() {
        if (refiner_) other_steps_ += refiner_->steps;
        refiner_.reset();
    }

    void use_refiner(Refiner refiner) {
        refiner.set_effort(effort_);
        drop_refiner();
        refiner_ = std::move(refiner);
        refiner_->flips.clear();
        for (Id v = 0; v < graph_.id_limit(); ++v) served_.place(REFINED, v, refiner_->contains(v));
    }

    void restart_refiner(const std::vector<Id>& members) {
        use_refiner(Refiner(graph_.adjacency(), graph_.rounded_costs(), prices_, members));
    }

    // Ends a call that counts as so many updates. Ids may change.
    void finish_call(std::size_t updates, Haste haste = MAY_LAG) {
        follower_.begin_work(updates);
        graph_.trim();
        if (graph_.is_compacting() || graph_.is_sparse()) compact_some(updates);
        follower_.finish_call(haste);
    }

    // Moves a few edges and vertices from the last ids into gaps, and every part follows. When no gap is
    // left, the engine is replaced by one that is planned for the graph that remains.
    [[gnu::noinline]] void compact_some(std::size_t updates) {
        // An update then moves at most 32 ids, which ends a compaction long before the next can be due.
        constexpr std::size_t LOOKS_AN_UPDATE = 512;
        constexpr std::size_t LOOKS_A_MOVE = 16;
        if (!graph_.is_compacting()) graph_.start_compacting();
        std::size_t looks = LOOKS_AN_UPDATE * updates;
        for (Id edge = graph_.sweep_edges(looks); edge != NONE; edge = graph_.sweep_edges(looks)) {
            move_edge(edge, graph_.edges().next_id());
            looks -= std::min(looks, LOOKS_A_MOVE);
        }
        for (Id v = graph_.sweep_vertices(looks); v != NONE; v = graph_.sweep_vertices(looks)) {
            looks -= std::min(looks, LOOKS_A_MOVE * graph_.adjacency().span(v));
            move_vertex(v, graph_.next_vertex());
        }
        served_.truncate(graph_.id_limit());
        refining([&](Refiner& refiner) { refiner.truncate(graph_.id_limit()); });
        graph_.truncate_adjacency();
        other_steps_ += LOOKS_AN_UPDATE * updates - looks;
        if (!graph_.is_compacting()) follower_.adopt(follower_.plan().refitted(graph_));
    }

    void move_edge(Id from, Id to) {
        follower_.move_edge(from, to, graph_.edges().ends()[from]);
        graph_.move_edge(from);
        if (assigned_) assigned_->assignment().move_edge(from, to);
    }

    void move_vertex(Id from, Id to) {
        follower_.replace_vertex(from, to, graph_.cost(from));
        graph_.move_vertex(from);
        served_.move(from, to);
        if (assigned_) assigned_->move_vertex(from, to);
        refining([&](Refiner& refiner) { refiner.move_vertex(from, to); });
    }

    LabelledGraph graph_;
    ServedSet served_;
    Follower follower_{graph_, served_};
    std::optional<Refiner> refiner_;
    std::unique_ptr<AssignedSet> assigned_;
    double effort_ = 1;
    refine::Prices prices_;
    std::uint64_t other_steps_ = 0;  // of compaction, of earlier refiners, and of whatever came before a load
    ExactCost exact_cost_;
    Array<Label> departed_;
};

}  // namespace arbordom
