// A keeper's own state, to and from plain data. Python saves the plans and the engine.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

class KeeperStorage {
public:
    static nb::dict save(Keeper& keeper) {
        keeper.engine_object();
        nb::dict saved = nb::borrow<nb::dict>(checked(PyDict_New()));
        const auto put = [&](const char* name, const auto& value) {
            if (PyDict_SetItemString(saved.ptr(), name, python(value).ptr()) < 0) throw nb::python_error();
        };
        const LabelledGraph& graph = keeper.graph_;
        const Follower& follower = keeper.follower_;
        put("vertices", vertices(graph));
        put("unused_vertices", unused_vertices(graph));
        put("edges", list_of(graph.edges_.ends(), [](Ends ends) { return tuple_of(ends.u, ends.v); }));
        put("unused_edges", list_of(graph.edges_.ids().unused()));
        put("adjacency", adjacency(graph));
        put("compaction", graph.is_compacting() ? compaction(graph) : nb::none());
        put("float_costs", graph.has_had_floats_);
        put("effort", keeper.effort_);
        put("refined", keeper.refiner_ ? nb::object(list_of(keeper.served_.members(REFINED))) : nb::none());
        put("refiner", keeper.refiner_ ? nb::object(list_of(keeper.refiner_->save())) : nb::none());
        put("serves_refined", keeper.served_.source() == REFINED);
        put("cooldown", follower.fallback.updates_to_wait());
        put("work_allowed", follower.steps_earned_);
        put("steps", keeper.steps());
        put("slice", follower.allowance.slice_);
        put("behind", follower.is<Behind>() ? behind(follower) : nb::none());
        put("deferring", follower.is<Deferring>() ? deferring(follower) : nb::none());
        return saved;
    }

    // In order of id. It needs the engine to be behind.
    static nb::list held_levels(const Follower& follower) {
        const HeldPacking& held = std::get<Behind>(follower.state_).held;
        return list_of(follower.graph_.vertices(), [&](Id v) {
            const Level level = held.level(v, follower.runner_.engine());
            return level == NO_LEVEL ? nb::none() : python(level);
        });
    }

    // Fills a new keeper. The engine must have been loaded with the same edge ids. `held_plan` is for an
    // engine that is behind.
    static void load(Keeper& keeper, nb::dict saved, EdgeArray edges, nb::object plan, nb::object engine,
                     nb::object held_plan) {
        Follower& follower = keeper.follower_;
        require(keeper.graph_.id_limit() == 0 && !keeper.has_started(), "the keeper is not new");
        load_graph(keeper, saved, edges);
        keeper.effort_ = nb::cast<double>(saved["effort"]);
        load_follower(follower, saved, Plan(std::move(plan)), std::move(engine));
        if (keeper.refines()) {
            keeper.use_refiner(load_refiner(keeper.graph_, saved));
            if (nb::cast<bool>(saved["serves_refined"])) keeper.served_.serve(REFINED);
        }
        if (!saved["behind"].is_none()) load_behind(follower, saved["behind"], Plan(std::move(held_plan)));
        if (!saved["deferring"].is_none()) load_deferring(follower, saved["deferring"]);
        keeper.other_steps_ = nb::cast<std::uint64_t>(saved["steps"]) - keeper.steps();
    }

private:
    using RecentEntries = std::vector<std::tuple<Id, double, double>>;

    static constexpr std::int64_t MAX_OWED = std::int64_t{1} << 60;  // keeps the sums from overflowing

    static nb::list vertices(const LabelledGraph& graph) {
        return list_of(graph.vertices(),
                       [&](Id v) { return tuple_of(v, graph.labels_[v].boxed(), graph.cost(v)); });
    }

    // Those that a compaction has yet to find come last.
    static nb::list unused_vertices(const LabelledGraph& graph) {
        nb::list unused = list_of(graph.ids_.unused());
        for (std::size_t v = graph.ids_.swept(); v < graph.id_limit(); ++v)
            if (!graph.has_vertex(Id(v))) unused.append(python(v));
        return unused;
    }

    // The edges of each vertex in turn.
    static nb::list adjacency(const LabelledGraph& graph) {
        nb::list edges = new_list();
        for (Id v = 0; v < graph.id_limit(); ++v)
            for (Incident incident : graph.adjacency_.incident(v)) edges.append(python(incident.edge));
        return edges;
    }

    static nb::object compaction(const LabelledGraph& graph) {
        return tuple_of(graph.ids_.swept(), graph.edges_.ids().swept());
    }

    // The engine has run ahead, so all that is left is the work that has not been granted, and the packings.
    static nb::object behind(const Follower& follower) {
        const Behind& state = std::get<Behind>(follower.state_);
        const std::int64_t owed =
            std::int64_t(follower.runner_.progress().work) - follower.allowance.granted();
        const double held_total = state.held.total_in(state.held.plan().limits().max_cost);
        const nb::list recent = list_of(state.recent.entries(), [](const RecentPacking::Entry& entry) {
            return tuple_of(entry.vertex, entry.value, entry.load);
        });
        return tuple_of(owed, state.calls, held_total, held_levels(follower), state.recent.total(), recent);
    }

    static nb::object deferring(const Follower& follower) {
        const Deferring& state = std::get<Deferring>(follower.state_);
        return tuple_of(state.tasks_left, state.unreviewed, state.most_share, state.least_limit);
    }

    static void load_follower(Follower& follower, nb::dict saved, Plan plan, nb::object engine) {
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
        const auto [owed, calls, total, levels, recent_total, recent] = nb::cast<
            std::tuple<std::int64_t, std::uint64_t, double, std::vector<nb::object>, double, RecentEntries>>(
            saved);
        const std::vector<Id> vertices = follower.graph_.vertices();
        require(follower.served_.source() == REFINED && 0 < owed && owed < MAX_OWED && total >= 0 &&
                    std::isfinite(total) && levels.size() == vertices.size(),
                "its engine cannot be behind in that way");
        follower.allowance.granted_ -= owed;
        Behind& state = follower.state_.emplace<Behind>(follower.notes_, std::move(plan), total);
        state.calls = calls;
        for (std::size_t i = 0; i < levels.size(); ++i)
            state.held.note(vertices[i], levels[i].is_none() ? NO_LEVEL : nb::cast<Level>(levels[i]));
        std::vector<RecentPacking::Entry> entries;
        for (auto [v, value, load] : recent) entries.push_back({v, value, load});
        state.recent.restore(entries, recent_total);
        state.recent.audit(follower.graph_);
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

    static Refiner load_refiner(const LabelledGraph& graph, nb::dict saved) {
        const auto members = nb::cast<std::vector<Id>>(saved["refined"]);
        graph.dominating_set_of(members);
        return Refiner::load(graph.adjacency(), graph.rounded_costs(), members,
                             nb::cast<refine::Saved>(saved["refiner"]));
    }

    static void load_graph(Keeper& keeper, nb::dict saved, const EdgeArray& edges) {
        LabelledGraph& graph = keeper.graph_;
        auto unused = nb::cast<std::vector<Id>>(saved["unused_vertices"]);
        const Id limit = Id(nb::len(nb::handle(saved["vertices"])) + unused.size());
        std::pair<Id, Id> swept{NONE, NONE};  // among the vertices, and among the edges
        if (!saved["compaction"].is_none()) swept = nb::cast<std::pair<Id, Id>>(saved["compaction"]);
        while (!unused.empty() && unused.back() >= swept.first) unused.pop_back();
        load_vertices(keeper, saved["vertices"], limit);
        graph.has_had_floats_ = nb::cast<bool>(saved["float_costs"]);
        graph.ids_ = IdPool(limit, unused, swept.first, [&](Id v) { return graph.has_vertex(v); });
        graph.edges_ = EdgeTable(ends_of(edges));
        graph.edges_.restore_ids(nb::cast<std::vector<Id>>(saved["unused_edges"]), swept.second);
        load_adjacency(graph, nb::cast<std::vector<Id>>(saved["adjacency"]));
    }

    static void load_vertices(Keeper& keeper, nb::object saved, Id limit) {
        LabelledGraph& graph = keeper.graph_;
        if (limit == 0) return;
        graph.costs_.resize(limit);
        graph.cost_range_.make_room(limit - 1);
        graph.adjacency_.make_room(limit - 1);
        keeper.served_.make_room(limit - 1);
        for (nb::handle vertex : saved) {
            const Id v = nb::cast<Id>(vertex[0]);
            Label label = Label::of(vertex[1]);
            require(v < limit && !graph.has_vertex(v) && graph.labels_.find(label) == NONE,
                    "a vertex is repeated or out of range");
            graph.costs_[v] = vertex[2];
            const Cost cost = Cost::of(graph.costs_[v]);
            graph.cost_range_.add(v, cost);
            keeper.served_.set_cost(v, cost.value);
            graph.labels_.add(v, std::move(label));
        }
    }

    // With no order given, each list is in order of edge id.
    static void load_adjacency(LabelledGraph& graph, const std::vector<Id>& order) {
        const Array<Ends>& ends = graph.edges_.ends();
        for (Id edge = 0; edge < ends.size(); ++edge) {
            const auto [u, v] = ends[edge];
            if (u == NONE) continue;
            require(graph.has_vertex(u) && graph.has_vertex(v), "an edge ends at no vertex");
            graph.adjacency_.make_room(edge, u, v);
            graph.adjacency_.insert(edge, u, v);
        }
        if (order.empty()) return;
        require(order.size() == 2 * graph.edges_.size(), "the edges are not each listed at both ends");
        auto next = order.begin();
        for (Id v = 0; v < graph.id_limit(); ++v)
            for (Id index = 0; index < graph.adjacency_.degree(v); ++index) {
                const Id edge = *next++;
                require(edge < ends.size(), "a listed edge is out of range");
                graph.adjacency_.restore_place(v, index, edge, ends[edge]);
            }
    }
};

}  // namespace arbordom
