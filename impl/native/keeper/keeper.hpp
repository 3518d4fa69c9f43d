// Takes each update to the engine's backlog, the graph and the refiner in turn, and then to the served set.
#pragma once

#include <optional>

#include "keeper/engine/supervisor.hpp"
#include "keeper/exact_cost.hpp"
#include "keeper/fallback.hpp"
#include "refine/refiner.hpp"

namespace arbordom {

// The graph and the served set survive any exception. The engine and the refiner can be made anew from them.
class Keeper {
public:
    // Until `start`, vertices and edges are only collected.
    void start(nb::object plan, bool refine, double effort) {
        configure(refine, effort);
        supervisor_.adopt(Plan(std::move(plan)));
        if (refine) use_refiner(Refiner(float_costs(), graph_.ends()));
        started_ = true;
        updating([&] { settle(0, AT_ONCE); });
        supervisor_.catch_ups = 0;
    }

    const LabelledGraph& graph() const { return graph_; }
    const ServedSet& served() const { return served_; }
    const EngineSupervisor& supervisor() const { return supervisor_; }
    void set_slice(std::uint64_t steps) { supervisor_.set_slice(steps); }
    nb::object total_cost(nb::handle exact_sum) { return exact_cost_.total(served_, graph_, exact_sum); }
    double lower_bound() { return recover(), supervisor_.lower_bound(); }

    // The engine, with the whole of the present graph.
    nb::object engine_object() {
        recover();
        supervisor_.run_ahead();
        return supervisor_.runner().engine_object();
    }

    std::uint64_t steps() const {
        return supervisor_.runner().steps() + other_steps_ + (refiner_ ? refiner_->steps : 0);
    }

    std::vector<Id> members(Source set) const {
        std::vector<Id> ids;
        for (Id v = 0; v < graph_.id_limit(); ++v)
            if (served_.is_in(set, v)) ids.push_back(v);
        return ids;
    }

    Id dominator(Id v) {
        recover();
        if (served_.contains(v)) return v;
        for (Incident incident : around(v))
            if (served_.contains(incident.neighbour)) return incident.neighbour;
        throw std::logic_error("a vertex is not dominated");
    }

    // A graph this small stays in the processor's nearer caches, where hints only cost time.
    bool needs_hints() const { return 3 * graph_.id_limit() + graph_.edges().ends().size() > 12'000; }

    // Hints that an update of {u, v} is coming. Each reads what the one before it fetched.
    void expect_later(Id u, Id v) const {
        graph_.labels().prefetch(u), graph_.labels().prefetch(v);
        graph_.edges().prefetch(u, v);
    }

    void expect_soon(Id edge, Id u, Id v) const {
        if (edge != NONE) fetch(&graph_.edges().ends()[edge]);
        served_.prefetch(u), served_.prefetch(v);
        if (supervisor_.takes_tasks_at_once()) supervisor_.runner().engine()->expect_soon(edge, u, v);
        if (refiner_) refiner_->expect_soon(edge, u, v);
    }

    void expect_next(Id edge, Id u, Id v) const {
        if (supervisor_.takes_tasks_at_once()) supervisor_.runner().engine()->expect_next(edge, u, v);
        if (refiner_) refiner_->expect_next(u, v);
    }

    void add_vertex(const Label& label, nb::handle exact) {
        Cost cost = Cost::of(exact);
        admitting(cost, 1, [&] { create(label, cost); });
    }

    void remove_vertex(Id v) {
        recover();
        std::vector<Incident> edges = around(v);
        Cost cost = Cost::of(graph_.cost(v));
        departed_.reserve(departed_.size() + 1);
        exact_cost_.refund(served_, graph_, v);
        updating([&] {
            supervisor_.remove_vertex(v, edges);
            Label label = graph_.remove_vertex(v, cost, edges);
            if (served_.retract(CALLER, v)) departed_.push_back(std::move(label));
            served_.remove(v);
            refining([&](Refiner& refiner) { refiner.remove_vertex(v); });
            settle(1 + edges.size());
        });
    }

    void set_cost(Id v, nb::handle exact) {
        if (exact.equal(graph_.cost(v))) return graph_.note_kind(exact);
        recover();
        Cost former = Cost::of(graph_.cost(v)), cost = Cost::of(exact);
        std::optional<Plan> wider = supervisor_.plan().widened_for(graph_, cost, v, 0);
        std::vector<Incident> edges = around(v);
        exact_cost_.refund(served_, graph_, v);
        updating([&] {
            if (wider) supervisor_.stop_postponing();  // the present engine must not be given this cost
            supervisor_.replace_vertex(v, edges, v, exact);
            graph_.set_cost(v, former, cost);
            served_.set_cost(v, cost.value);
            refining([&](Refiner& refiner) { refiner.set_cost(v, cost.value); });
            if (wider) supervisor_.adopt(std::move(*wider));
            settle(2 + 2 * edges.size());
        });
    }

    // Returns whether the edge is new.
    bool insert(Id u, Id v) {
        if (graph_.edges().find(u, v) != NONE) return false;
        updating_if_started([&] { connect(u, v); });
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
        Id edge = graph_.edges().find(u, v);
        if (edge == NONE) return false;
        recover();
        updating([&] {
            supervisor_.erase(edge, u, v);
            graph_.remove_edge(edge);
            refining([&](Refiner& refiner) { refiner.erase(edge, u, v); });
            settle();
        });
        return true;
    }

    bool refines() const { return refines_; }
    const Refiner& refiner() { return recover(), refiner_.value(); }

    // One slice of idle work, or with no steps the last pass that leaves the set minimal. Returns whether
    // more could help.
    bool improve(std::uint64_t steps) {
        recover();
        bool more = false;
        updating([&] {
            if (served_.source() == PAPER && served_.cost(PAPER) < served_.cost(REFINED))
                use_refiner(Refiner(float_costs(), graph_.ends(), members(PAPER)));
            refining([&](Refiner& refiner) {
                steps > 0 ? void(more = refiner.improve(steps)) : refiner.make_minimal();
            });
            fallback_.stop_waiting();
            settle(1, AT_ONCE);
        });
        return more;
    }

    // Makes the refiner go on from this dominating set.
    void refine_from(const std::vector<Id>& members) {
        recover();
        updating([&] {
            use_refiner(Refiner(float_costs(), graph_.ends(), members));
            settle();
        });
    }

    bool has_change() const { return served_.has_news(CALLER) || !departed_.empty(); }
    // The members that have been removed from the graph since the last change was taken.
    const Array<Label>& departed() const { return departed_; }

    void discard_change() {
        departed_.truncate(0);
        served_.mark_told(CALLER);
    }

    template <class Visit>
    void for_references(Visit visit) const {
        graph_.labels().for_references(visit);
        visit(supervisor_.runner().engine_object());
        for (const Label& label : departed_) visit(label.object);
    }

private:
    friend class KeeperStorage;

    enum Haste { MAY_WAIT, AT_ONCE };

    void configure(bool refine, double effort) {
        refines_ = refine, effort_ = effort;
        if (refine) supervisor_.allow_delay();
        if (graph_.id_limit() > 0) supervisor_.make_room(Id(graph_.id_limit() - 1));
    }

    // If the update is cut short, the served set is mended on the spot and the rest is left to `recover`.
    template <class Update>
    void updating(Update update) {
        try {
            update();
        } catch (...) {
            supervisor_.lose();
            served_.mend(graph_.edges().ends());
            throw;
        }
        supervisor_.warn_if_due();
    }

    template <class Update>
    void updating_if_started(Update update) {
        if (!started_) return update();
        recover();
        updating([&] {
            update();
            settle();
        });
    }

    // For an update that creates so many vertices of this cost. One that is refused has changed nothing.
    template <class Update>
    void admitting(const Cost& cost, std::size_t count, Update update) {
        std::optional<Plan> wider;
        if (started_) recover(), wider = supervisor_.plan().widened_for(graph_, cost, NONE, count);
        updating_if_started([&] {
            if (wider) supervisor_.adopt(std::move(*wider));
            update();
        });
    }

    Id create(const Label& label, const Cost& cost) {
        Id v = graph_.next_vertex();
        served_.make_room(v);
        if (started_) supervisor_.add_vertex(v, cost.exact);
        graph_.add_vertex(label, cost);
        served_.set_cost(v, cost.value);
        refining([&](Refiner& refiner) { refiner.add_vertex(v, cost.value); });
        return v;
    }

    void connect(Id u, Id v) {
        Id edge = graph_.edges().next_id();
        if (started_) supervisor_.insert(edge, u, v);
        graph_.add_edge(u, v);
        refining([&](Refiner& refiner) { refiner.insert(edge, u, v); });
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

    // Makes anew what an exception has cost: O(n + m) updates. No id changes.
    void recover() {
        if (!supervisor_.runner().is_lost()) return;
        updating([&] {
            if (refines_ && !refiner_) use_refiner(Refiner(float_costs(), graph_.ends(), members(REFINED)));
            supervisor_.restart();
            choose_set(AT_ONCE);
        });
    }

    // By id, with 0 for an unused one.
    std::vector<double> float_costs() const {
        std::vector<double> costs(graph_.id_limit());
        for (Id v = 0; v < costs.size(); ++v) costs[v] = served_.cost_of(v);
        return costs;
    }

    // The engine may be behind only if there is a refiner.
    std::vector<Incident> around(Id v) {
        std::vector<Incident> edges;
        if (refiner_) {
            refiner_->for_arcs(v, [&](Id u, Id edge) { edges.push_back({u, edge}); });
        } else {
            supervisor_.run_ahead();
            for (Id u : supervisor_.runner().engine()->neighbours(v))
                edges.push_back({u, graph_.edges().find(u, v)});
        }
        return edges;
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

    // Ends a call that counts as so many updates. Ids may change.
    void settle(std::size_t updates = 1, Haste haste = MAY_WAIT) {
        supervisor_.grant(updates);
        fallback_.count_updates(updates);
        graph_.trim();
        if (graph_.is_compacting() || graph_.is_sparse()) compact_some(updates);
        if (haste == AT_ONCE || !supervisor_.may_rest()) choose_set(haste);
    }

    // Lets the engine work, chooses the set to serve, and does so again whenever the plan changes.
    void choose_set(Haste haste) {
        do {
            if (haste == AT_ONCE || served_.source() == PAPER) {
                supervisor_.catch_up();
            } else if (!supervisor_.keep_pace()) {
                if (supervisor_.may_wait(served_.cost(REFINED))) return;
                supervisor_.catch_up();
            }
        } while (supervisor_.review_costs() || (choose_source(), supervisor_.review_alpha()));
        supervisor_.postpone_if_safe();
    }

    void choose_source() {
        if (supervisor_.take_restarted()) fallback_.stop_waiting();
        if (refines_) fallback_.choose_source(served_, supervisor_.bound(), graph_.id_limit());
    }

    void compact_some(std::size_t updates);

    LabelledGraph graph_;
    ServedSet served_;
    bool started_ = false, refines_ = false;
    EngineSupervisor supervisor_{graph_, served_};
    std::optional<Refiner> refiner_;
    double effort_ = 1;
    std::uint64_t other_steps_ = 0;  // of compaction, of earlier refiners, and of whatever came before a load

    Fallback fallback_;
    ExactCost exact_cost_;
    Array<Label> departed_;
};

// Moves a few edges and vertices from the last ids into gaps, and every part follows. When no gap is left,
// the engine is replaced by one that is planned for the graph that remains.
inline void Keeper::compact_some(std::size_t updates) {
    constexpr std::size_t LOOKS_AN_UPDATE = 512, LOOKS_A_MOVE = 16;
    if (!graph_.is_compacting()) graph_.start_compacting();
    std::size_t allowed = LOOKS_AN_UPDATE * updates, looks = allowed;
    auto spend = [&](std::size_t moves) { looks -= std::min(looks, LOOKS_A_MOVE * moves); };
    for (Id from; (from = graph_.sweep_edges(looks)) != NONE; spend(1)) {
        Id to = graph_.edges().next_id();
        Ends ends = graph_.edges().ends()[from];
        supervisor_.move_edge(from, to, ends);
        graph_.move_edge(from);
        refining([&](Refiner& refiner) { refiner.move_edge(from, to, ends.u, ends.v); });
    }
    for (Id from; (from = graph_.sweep_vertices(looks)) != NONE;) {
        Id to = graph_.next_vertex();
        std::vector<Incident> edges = around(from);
        supervisor_.replace_vertex(from, edges, to, graph_.cost(from));
        graph_.move_vertex(from, edges);
        served_.move(from, to);
        refining([&](Refiner& refiner) { refiner.move_vertex(from, to); });
        spend(1 + edges.size());
    }
    served_.truncate(graph_.id_limit());
    refining([&](Refiner& refiner) { refiner.truncate(graph_.id_limit(), graph_.edges().ends().size()); });
    other_steps_ += allowed - looks;
    if (!graph_.is_compacting()) supervisor_.adopt(supervisor_.plan().refitted(graph_));
}

}  // namespace arbordom
