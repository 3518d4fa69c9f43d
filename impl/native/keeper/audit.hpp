// Recomputes from scratch every figure that the keeper and the refiner have cached. O(n + m).
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

// It changes nothing, and throws AuditError. Each part audits itself, and this holds the parts to each other.
class KeeperAudit {
public:
    static void run(const Keeper& keeper) {
        keeper.graph_.audit();
        if (!keeper.has_started()) return;
        keeper.served_.audit();
        keeper.exact_cost_.audit(keeper.served_);
        audit_served_set(keeper);
        if (keeper.assigned_) keeper.assigned_->assignment().audit(keeper.served_);
        if (keeper.follower_.is<Lost>()) return;
        audit_that(keeper.refines() == keeper.refiner_.has_value(), "a keeper that refines has a refiner");
        if (keeper.refiner_) audit_refiner(keeper);
        audit_follower(keeper.follower_);
    }

    // The lower bound of an engine that is behind rests on this.
    static void audit_packings(const Follower& follower, const Behind& behind) {
        const Plan& plan = behind.held.plan();
        const double total = feasible_total(
            follower.graph_, plan, [&](Id v) { return behind.held.level(v, follower.runner_.engine()); });
        audit_that(behind.held.total_in(plan.limits().max_cost) <= total * TOLERANCE,
                   "the held total is not overstated");
        behind.recent.audit(follower.graph_);
    }

private:
    // Above the rounding of a sum over the graph, and far below what a mistake would leave.
    static constexpr double TOLERANCE = 1 + 1e-10;

    static void audit_served_set(const Keeper& keeper) {
        const LabelledGraph& graph = keeper.graph_;
        const ServedSet& served = keeper.served_;
        for (Id v = 0; v < graph.id_limit(); ++v) {
            audit_that(served.cost_of(v) == graph.rounded_cost(v), "the served set has the graph's costs");
            bool is_dominated = false;
            graph.adjacency().around(v, [&](Id u) { is_dominated |= served.contains(u); });
            audit_that(is_dominated == graph.has_vertex(v), "the served set dominates");
        }
    }

    static void audit_refiner(const Keeper& keeper) {
        const refine::Cover& cover = keeper.refiner_->cover();
        for (Id v = 0; v < keeper.graph_.id_limit(); ++v) {
            const double cost = cover.exists(v) ? cover.cost(v) : 0;
            audit_that(cost == keeper.graph_.rounded_cost(v), "the refiner has the graph's costs");
            audit_that(keeper.refiner_->contains(v) == keeper.served_.is_in(REFINED, v),
                       "each of the refiner's moves has reached the served set");
        }
        keeper.refiner_->audit();
    }

    static void audit_follower(const Follower& follower) {
        const ServedSet& served = follower.served_;
        audit_that(follower.touched_.empty(), "the packings have followed the last call");
        audit_that(follower.is<Current>() || served.source() == REFINED,
                   "T ∪ H′ is served only when current");
        if (follower.runner_.is_idle()) audit_engine(follower);
        if (const Behind* behind = std::get_if<Behind>(&follower.state_)) {
            audit_packings(follower, *behind);
            audit_that(follower.may_stay(*behind), "the served set can do without the engine");
        }
        if (const Deferring* deferring = std::get_if<Deferring>(&follower.state_))
            audit_deferring(follower, *deferring);
        if (follower.is<Current>()) audit_current(follower);
    }

    static void audit_engine(const Follower& follower) {
        const LabelledGraph& graph = follower.graph_;
        const AnyEngine& engine = *follower.runner_.engine();
        const nb::set members = nb::cast<nb::set>(follower.runner_.engine_object().attr("members")());
        const std::vector<Id> published = follower.served_.members(PAPER);
        audit_that(members.size() == published.size(), "the paper's set is as large as the engine's");
        for (Id v : published) audit_that(members.contains(python(v)), "the paper's set is the engine's");
        for (Id v = 0; v < graph.id_limit(); ++v)
            audit_that(graph.has_vertex(v) == (engine.level(v) != NO_LEVEL),
                       "the engine has the graph's vertices");
        const double total = feasible_total(graph, follower.plan_, [&](Id v) { return engine.level(v); });
        // Each of the engine's terms is rounded down to a multiple of 2^-94.
        const double error = (TOLERANCE - 1) * total + double(graph.vertex_count()) * 0x1p-92;
        audit_that(std::fabs(engine.packing_total() - total) <= error, "Σx is the sum of the values");
    }

    static void audit_current(const Follower& follower) {
        const ServedSet& served = follower.served_;
        audit_that(follower.runner_.is_idle(), "a current engine has had every task");
        const double total = follower.runner_.engine()->packing_total();
        audit_that(follower.packing_total_ == total, "the follower knows Σx");
        audit_that(served.cost(served.source()) <= std::max(follower.limit_of(total), served.cost(PAPER)),
                   "the served set is within the ratio, or no dearer than T ∪ H′");
    }

    static void audit_deferring(const Follower& follower, const Deferring& deferring) {
        audit_that(!deferring.needs_review(follower.served_.cost(REFINED)), "no review is overdue");
        if (!follower.runner_.is_idle()) return;
        audit_that(deferring.foresaw(follower.limit_of(follower.runner_.engine()->packing_total())),
                   "Σx has fallen no further than was foreseen");
    }

    // The total of the packing with these levels, in multiples of the plan's greatest cost.
    template <class LevelOf>
    static double feasible_total(const LabelledGraph& graph, const Plan& plan, LevelOf level_of) {
        std::vector<long double> loads(graph.id_limit());
        long double total = 0;
        for (Id v : graph.vertices()) {
            const double value = plan.limits().value_at(level_of(v));
            graph.adjacency().around(v, [&](Id u) { loads[u] += value; });
            total += value;
        }
        for (Id v : graph.vertices())
            audit_that(loads[v] <= graph.rounded_cost(v) / plan.limits().max_cost * TOLERANCE,
                       "the packing is feasible");
        return double(total);
    }
};

}  // namespace arbordom
