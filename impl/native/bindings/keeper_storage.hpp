// A keeper's own state, to and from columns. Python saves the labels, the costs, the plans and the engine.
// docs/saved-state.md describes them all.
#pragma once

#include "bindings/columns.hpp"
#include "keeper/audit.hpp"

namespace arbordom {

class KeeperStorage {
public:
    static nb::object save(Keeper& keeper) {
        keeper.engine_object();
        SavedDict saved;
        save_graph(keeper.graph_, saved);
        save_follower(keeper.follower_, saved);
        saved.put("effort", keeper.effort_);
        saved.put("switch_cost", keeper.prices_.switch_cost);
        saved.put("handover_cost", keeper.prices_.handover_cost);
        if (keeper.assigned_) saved.put_column("assignment", keeper.assigned_->assignment().save());
        else saved.put("assignment", nb::none());
        saved.put("steps", keeper.steps());
        saved.put("serves_refined", keeper.served_.source() == REFINED);
        if (keeper.refiner_) {
            saved.put_column("refined", keeper.served_.members(REFINED));
            saved.put_column("refiner", keeper.refiner_->save());
        } else {
            saved.put("refined", nb::none());
            saved.put("refiner", nb::none());
        }
        return saved.dict;
    }

    // In order of id, with NO_LEVEL for the value 0. It needs the engine to be behind.
    static std::vector<Level> held_levels(const Follower& follower) {
        const HeldPacking& held = std::get<Behind>(follower.state_).held;
        std::vector<Level> levels;
        for (Id v : follower.graph_.vertices()) levels.push_back(held.level(v, follower.runner_.engine()));
        return levels;
    }

    // Loading fills a new keeper in two steps, so that the graph has been checked before the engine is made.
    // The labels and the costs are in order of id.
    static void load_graph(Keeper& keeper, nb::handle saved, nb::handle labels, nb::handle costs) {
        LabelledGraph& graph = keeper.graph_;
        require(graph.id_limit() == 0 && !keeper.has_started(), "the keeper is not new");
        const Column<Id> ids(saved, "vertices");
        std::vector<Id> unused = Column<Id>(saved, "unused_vertices").all();
        const std::size_t limit = ids.size() + unused.size();
        const SavedEdges edges(saved);
        require(limit <= paper::MAX_VERTICES && edges.limit() <= MAX_EDGES, "the graph is too large");
        std::pair<Id, Id> swept{NONE, NONE};  // among the vertices, and among the edges
        if (!saved["compaction"].is_none()) swept = nb::cast<std::pair<Id, Id>>(saved["compaction"]);
        while (!unused.empty() && unused.back() >= swept.first) unused.pop_back();
        load_vertices(keeper, ids, Id(limit), nb::cast<nb::list>(labels), nb::cast<nb::list>(costs));
        graph.has_had_floats_ = nb::cast<bool>(saved["float_costs"]);
        graph.ids_ = IdPool(limit, unused, swept.first, [&](Id v) { return graph.has_vertex(v); });
        load_adjacency(graph.adjacency_, ids, edges, Column<Id>(saved, "adjacency"));
        graph.edges_ = EdgeTable(edges.all());
        graph.edges_.restore_ids(Column<Id>(saved, "unused_edges").all(), swept.second);
    }

    // The engine must have been loaded with the same ids. `held_plan` is for an engine that is behind.
    static void resume(Keeper& keeper, nb::handle saved, nb::object plan, nb::object engine,
                       nb::object held_plan) {
        Follower& follower = keeper.follower_;
        require(!keeper.has_started(), "the keeper has started");
        keeper.effort_ = nb::cast<double>(saved["effort"]);
        load_follower(follower, saved, Plan(std::move(plan)), std::move(engine));
        load_sets(keeper, saved);
        if (!saved["behind"].is_none()) load_behind(follower, saved["behind"], Plan(std::move(held_plan)));
        if (!saved["deferring"].is_none()) load_deferring(follower, saved["deferring"]);
        keeper.other_steps_ = nb::cast<std::uint64_t>(saved["steps"]) - keeper.steps();
    }

private:
    static constexpr std::int64_t MAX_OWED = std::int64_t{1} << 60;  // keeps the sums from overflowing

    static void save_graph(const LabelledGraph& graph, SavedDict& saved) {
        saved.put_column("vertices", graph.vertices());
        saved.put_column("unused_vertices", unused_vertices(graph));
        saved.put_column_of<Id>("edges", graph.edges_.ends());
        saved.put_column("unused_edges", graph.edges_.ids().unused());
        saved.put_column("adjacency", adjacency(graph));
        saved.put("compaction", graph.is_compacting() ? compaction(graph) : nb::none());
        saved.put("float_costs", graph.has_had_floats_);
    }

    // Those that a compaction has yet to find come last.
    static Array<Id> unused_vertices(const LabelledGraph& graph) {
        Array<Id> unused = graph.ids_.unused();
        for (std::size_t v = graph.ids_.swept(); v < graph.id_limit(); ++v)
            if (!graph.has_vertex(Id(v))) unused.push_back(Id(v));
        return unused;
    }

    // The edges of each vertex in turn.
    static std::vector<Id> adjacency(const LabelledGraph& graph) {
        std::vector<Id> edges;
        edges.reserve(2 * graph.edges_.size());
        for (Id v = 0; v < graph.id_limit(); ++v)
            for (Incident incident : graph.adjacency_.incident(v)) edges.push_back(incident.edge);
        return edges;
    }

    static nb::object compaction(const LabelledGraph& graph) {
        return tuple_of(graph.ids_.swept(), graph.edges_.ids().swept());
    }

    static void save_follower(const Follower& follower, SavedDict& saved) {
        saved.put("cooldown", follower.fallback.updates_to_wait());
        saved.put("work_allowed", follower.steps_earned_);
        saved.put("slice", follower.allowance.slice_);
        saved.put("behind", follower.is<Behind>() ? behind(follower) : nb::none());
        saved.put("deferring", follower.is<Deferring>() ? deferring(follower) : nb::none());
    }

    // The engine has run ahead, so all that is left is the work that has not been granted, and the packings.
    static nb::object behind(const Follower& follower) {
        const Behind& state = std::get<Behind>(follower.state_);
        SavedDict saved;
        saved.put("owed", std::int64_t(follower.runner_.progress().work) - follower.allowance.granted());
        saved.put("calls", state.calls);
        saved.put("held_total", state.held.total_in(state.held.plan().limits().max_cost));
        saved.put_column("held_levels", held_levels(follower));
        std::vector<Id> vertices;
        std::vector<double> values, loads;
        for (const RecentPacking::Entry& entry : state.recent.entries()) {
            vertices.push_back(entry.vertex);
            values.push_back(entry.value);
            loads.push_back(entry.load);
        }
        saved.put("recent_total", state.recent.total());
        saved.put_column("recent_vertices", vertices);
        saved.put_column("recent_values", values);
        saved.put_column("recent_loads", loads);
        return saved.dict;
    }

    static nb::object deferring(const Follower& follower) {
        const Deferring& state = std::get<Deferring>(follower.state_);
        return tuple_of(state.tasks_left, state.unreviewed, state.most_share, state.least_limit);
    }

    static void load_follower(Follower& follower, nb::handle saved, Plan plan, nb::object engine) {
        follower.configure(!saved["refined"].is_none());
        follower.plan_ = std::move(plan);
        follower.served_.measure_in(follower.plan_.limits().max_cost);
        follower.state_.emplace<Current>();
        follower.runner_.take_over(std::move(engine), follower.graph_.id_limit());
        follower.run_ahead();
        follower.take_stock();
        follower.steps_earned_ = nb::cast<double>(saved["work_allowed"]);
        follower.allowance.set_slice(nb::cast<std::uint64_t>(saved["slice"]));
        follower.fallback = Fallback(nb::cast<std::size_t>(saved["cooldown"]));
    }

    static void load_behind(Follower& follower, nb::object saved, Plan plan) {
        const auto owed = nb::cast<std::int64_t>(saved["owed"]);
        const auto total = nb::cast<double>(saved["held_total"]);
        require(follower.served_.source() == REFINED && 0 < owed && owed < MAX_OWED && total >= 0 &&
                    std::isfinite(total),
                "its engine cannot be behind in that way");
        follower.allowance.granted_ -= owed;
        Behind& state = follower.state_.emplace<Behind>(follower.notes_, std::move(plan), total);
        state.calls = nb::cast<std::uint64_t>(saved["calls"]);
        Column<Level> levels(saved, "held_levels");
        for (Id v : follower.graph_.vertices()) state.held.note(v, levels.take());
        Column<double> values(saved, "recent_values"), loads(saved, "recent_loads");
        std::vector<RecentPacking::Entry> entries;
        for (Id v : Column<Id>(saved, "recent_vertices")) entries.push_back({v, values.take(), loads.take()});
        finish_all(levels, values, loads);
        state.recent.restore(entries, nb::cast<double>(saved["recent_total"]));
        KeeperAudit::audit_packings(follower, state);
    }

    static void load_deferring(Follower& follower, nb::object saved) {
        const auto [tasks_left, unreviewed, most_share, least_limit] =
            nb::cast<std::tuple<std::int64_t, std::int64_t, double, double>>(saved);
        const Deferring state{tasks_left, unreviewed, most_share, least_limit};
        require(follower.served_.source() == REFINED && follower.is<Current>() && tasks_left > 0 &&
                    0 <= unreviewed && unreviewed < Deferring::BATCH && std::isfinite(most_share) &&
                    state.foresaw(follower.standing().limit),
                "its engine cannot be deferring in that way");
        follower.state_.emplace<Deferring>(state);
    }

    // The assignment rests on the served set, and the refiner on the assignment.
    static void load_sets(Keeper& keeper, nb::handle saved) {
        const LabelledGraph& graph = keeper.graph_;
        std::vector<Id> members;
        if (keeper.refines()) {
            members = Column<Id>(saved, "refined").all();
            graph.dominating_set_of(members);
            for (Id v : members) keeper.served_.place(REFINED, v, true);
            if (nb::cast<bool>(saved["serves_refined"])) keeper.served_.serve(REFINED);
        }
        keeper.prices_ = {nb::cast<double>(saved["switch_cost"]), nb::cast<double>(saved["handover_cost"])};
        if (!saved["assignment"].is_none()) {
            auto assigned = std::make_unique<AssignedSet>(graph, keeper.served_);
            assigned->load(Column<Id>(saved, "assignment").all());
            keeper.use_assignment(std::move(assigned));
        }
        require(keeper.assigned_ || keeper.prices_.handover_cost == 0,
                "it prices handovers, but assigns none");
        if (!keeper.refines()) return;
        keeper.use_refiner(Refiner::load(graph.adjacency(), graph.rounded_costs(), keeper.prices_, members,
                                         Column<std::int64_t>(saved, "refiner").all()));
    }

    static void load_vertices(Keeper& keeper, const Column<Id>& ids, Id limit, const nb::list& labels,
                              const nb::list& costs) {
        LabelledGraph& graph = keeper.graph_;
        require(labels.size() == ids.size() && costs.size() == ids.size(),
                "there is not one label and one cost for each vertex");
        if (limit == 0) return;
        graph.costs_.resize(limit);
        graph.cost_range_.make_room(limit - 1);
        graph.adjacency_.make_room(limit - 1);
        keeper.served_.make_room(limit - 1);
        graph.labels_ = LabelTable(ids.size());
        std::size_t index = 0;
        for (Id v : ids) {
            if (index + FETCH_AHEAD < ids.size())
                graph.labels_.prefetch_slot(Label::of(labels[index + FETCH_AHEAD]).hash);
            Label label = Label::of(labels[index]);
            require(v < limit && !graph.has_vertex(v) && graph.labels_.find(label) == NONE,
                    "a vertex is repeated or out of range");
            graph.costs_[v] = costs[index++];
            const Cost cost = Cost::of(graph.costs_[v]);
            graph.cost_range_.add(v, cost);
            keeper.served_.set_cost(v, cost.value);
            graph.labels_.add(v, std::move(label));
        }
    }

    static void load_adjacency(Adjacency& adjacency, const Column<Id>& ids, const SavedEdges& edges,
                               Column<Id> order) {
        const std::vector<Id> degrees = edges.degrees(ids);
        adjacency.make_room_for_edges(edges.limit());
        for (Id v : ids) {
            adjacency.restore_list(v, degrees[v], [&] {
                edges.prefetch(order.ahead(FETCH_AHEAD));
                adjacency.prefetch_edge(order.ahead(FETCH_AHEAD));
                const Id edge = order.take();
                return Incident{edges.across(edge, v), edge};
            });
        }
        order.finish();
    }
};

}  // namespace arbordom
