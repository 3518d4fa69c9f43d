// Takes each update to the paper's engine, the graph and the refiner in turn, and then to the served set.
#pragma once

#include <optional>

#include "keeper/engine_supervisor.hpp"
#include "keeper/exact_cost.hpp"
#include "keeper/fallback.hpp"
#include "refine/refiner.hpp"

namespace arbordom {

// Every update goes to the engine first, so an interrupted one changes nothing else.
class Keeper {
public:
    // Until `start`, vertices and edges are only collected.
    void start(nb::object plan, bool refine, double effort) {
        effort_ = effort;
        adopt(Plan(std::move(plan)));
        if (refine) use_refiner(Refiner(graph_.float_costs(), graph_.edges().ends()));
        started_ = true;
        settle();
    }

    const LabelledGraph& graph() const { return graph_; }
    const ServedSet& served() const { return served_; }
    nb::object plan() const { return supervisor_.plan().object(); }
    nb::object engine_object() { return running().engine_object(); }
    double packing_estimate() { return running().engine().packing_estimate(); }
    nb::object total_cost(nb::handle exact_sum) { return exact_cost_.total(served_, graph_, exact_sum); }
    std::uint64_t steps() const {
        return supervisor_.steps() + retired_steps_ + (refiner_ ? refiner_->steps : 0);
    }

    std::vector<Id> members(Source set) const {
        std::vector<Id> ids;
        for (Id v = 0; v < graph_.id_limit(); ++v)
            if (served_.is_in(set, v)) ids.push_back(v);
        return ids;
    }

    Id dominator(Id v) {
        const AnyEngine& engine = running().engine();
        if (served_.contains(v)) return v;
        for (Id u : engine.neighbours(v))
            if (served_.contains(u)) return u;
        throw std::logic_error("a vertex is not dominated");
    }

    // Hints that an update of {u, v} is coming. Each reads what the one before it fetched.
    void expect_later(Id u, Id v) const {
        graph_.labels().prefetch(u), graph_.labels().prefetch(v);
        graph_.edges().prefetch(u, v);
    }

    void expect_soon(Id u, Id v) const {
        Id edge = graph_.edges().guess(u, v);
        if (edge != NONE) fetch(&graph_.edges().ends()[edge]);
        served_.prefetch(u), served_.prefetch(v);
        if (supervisor_.is_running()) supervisor_.engine().expect_soon(edge, u, v);
        if (refiner_) refiner_->expect_soon(edge, u, v);
    }

    void expect_next(Id u, Id v) const {
        if (supervisor_.is_running()) supervisor_.engine().expect_next(graph_.edges().guess(u, v), u, v);
        if (refiner_) refiner_->expect_next(u, v);
    }

    Id add_vertex(Label label, nb::handle cost) {
        Id v = graph_.next_vertex();
        if (started_) {
            if (supervisor_.make_room(cost)) scale_costs();
            supervisor_.add_vertex(v, cost);
        }
        graph_.add_vertex(std::move(label), cost);
        started_ ? scale_cost(v) : served_.set_cost(v, 0);
        if (refiner_) refiner_->add_vertex(v, graph_.float_cost(v));
        settle();
        return v;
    }

    void remove_vertex(Id v) {
        std::vector<Id> around = supervisor_.remove_vertex(v);
        for (Id u : around) graph_.remove_edge(graph_.edges().find(u, v));
        if (refiner_) refiner_->remove_vertex(v);
        exact_cost_.refund(served_, graph_, v);
        served_.place(PAPER, v, false);
        Label label = graph_.remove_vertex(v);
        if (served_.retract(CALLER, v)) departed_.append(label.boxed());
        settle(1 + around.size());
        if (graph_.should_compact()) compact();
    }

    void set_cost(Id v, nb::handle cost) {
        if (cost.equal(graph_.cost(v))) return;
        std::optional<Plan> wider = supervisor_.plan().widened_for(graph_, cost, v);
        std::size_t edges_redone = wider ? 0 : supervisor_.set_cost(v, cost);
        exact_cost_.refund(served_, graph_, v);
        graph_.set_cost(v, cost);
        wider ? adopt(std::move(*wider)) : scale_cost(v);
        if (refiner_) refiner_->set_cost(v, graph_.float_cost(v));
        settle(2 + 2 * edges_redone);
    }

    // Returns whether the edge is new.
    bool insert(Id u, Id v) {
        if (graph_.edges().find(u, v) != NONE) return false;
        Id edge = graph_.edges().next_id();
        if (started_) supervisor_.insert(edge, u, v);
        graph_.add_edge(u, v);
        if (refiner_) refiner_->insert(edge, u, v);
        settle();
        return true;
    }

    // Returns whether the edge was there. Ids may change.
    bool erase(Id u, Id v) {
        Id edge = graph_.edges().find(u, v);
        if (edge == NONE) return false;
        supervisor_.erase(edge, u, v);
        graph_.remove_edge(edge);
        if (refiner_) refiner_->erase(edge, u, v);
        settle();
        if (graph_.should_compact()) compact();
        return true;
    }

    bool refines() const { return refiner_.has_value(); }
    const Refiner& refiner() const { return refiner_.value(); }

    // One slice of idle work, or with no steps the last pass that leaves the set minimal. Returns whether
    // more could help.
    bool improve(std::uint64_t steps) {
        running();
        if (served_.source() == PAPER && served_.cost(PAPER) < served_.cost(REFINED))
            refine_from(members(PAPER));
        bool more = steps > 0 && refiner_.value().improve(steps);
        if (steps == 0) refiner_.value().make_minimal();
        fallback_.stop_waiting();
        settle();
        return more;
    }

    // Makes the refiner go on from this dominating set.
    void refine_from(const std::vector<Id>& members) {
        use_refiner(Refiner(graph_.float_costs(), graph_.edges().ends(), members));
        settle();
    }

    // The change since the last call, as the labels that left and those that joined.
    template <class Visit>
    void take_change(Visit visit) {
        for (nb::handle label : departed_) visit(label, false);
        served_.for_news(CALLER, [&](Id v, bool member) { visit(graph_.labels()[v].boxed(), member); });
        discard_change();
    }

    void discard_change() {
        if (departed_.size() > 0) departed_.clear();
        served_.mark_told(CALLER);
    }

    template <class Visit>
    void for_references(Visit visit) const {
        graph_.labels().for_references(visit);
        if (supervisor_.is_running()) visit(supervisor_.engine_object());
        visit(departed_);
    }

private:
    friend class KeeperStorage;

    // The supervisor, after any restart that an interrupted call has left to do.
    const EngineSupervisor& running() {
        if (!supervisor_.is_running()) settle(0);
        return supervisor_;
    }

    // O(n), and the next use of the engine restarts it.
    void adopt(Plan plan) {
        supervisor_.adopt(std::move(plan));
        scale_costs();
    }

    // The served set counts in the engine's unit, the greatest planned cost.
    void scale_cost(Id v) {
        served_.set_cost(v, graph_.float_cost(v) / supervisor_.plan().limits().max_cost);
    }

    void scale_costs() {
        for (Id v : graph_.vertices()) scale_cost(v);
    }

    void use_refiner(Refiner refiner) {
        if (refiner_) retired_steps_ += refiner_->steps;
        refiner_ = std::move(refiner);
        refiner_->set_effort(effort_);
        for (Id v = 0; v < graph_.id_limit(); ++v) served_.place(REFINED, v, refiner_->contains(v));
    }

    // Ends an update: reads both sets and chooses the one to serve, and does so again whenever α doubles.
    void settle(std::size_t updates = 1) {
        if (!started_) return;
        supervisor_.earn_steps(updates);
        fallback_.count_updates(updates);
        if (refiner_) {
            for (Id v : refiner_->flips) served_.place(REFINED, v, refiner_->contains(v));
            refiner_->flips.clear();
        }
        for (;;) {
            double bound = supervisor_.publish(served_);
            if (supervisor_.take_restarted()) fallback_.stop_waiting();
            if (refiner_) fallback_.choose_source(served_, bound, graph_.id_limit());
            if (!supervisor_.review_alpha(served_.cost(PAPER), bound)) return;
        }
    }

    // Every part follows the graph to its new ids.
    void compact() {
        Plan plan = supervisor_.plan().refitted(graph_);
        served_.renumber(graph_.compact());
        adopt(std::move(plan));
        if (refiner_) use_refiner(Refiner(graph_.float_costs(), graph_.edges().ends(), members(REFINED)));
        settle();
    }

    LabelledGraph graph_;
    bool started_ = false;
    EngineSupervisor supervisor_{graph_};
    std::optional<Refiner> refiner_;
    double effort_ = 1;
    std::uint64_t retired_steps_ = 0;  // of earlier refiners, and of whatever came before a load

    ServedSet served_;
    Fallback fallback_;
    ExactCost exact_cost_;
    nb::list departed_;  // members that have been removed from the graph
};

}  // namespace arbordom
