// A keeper's own state, to and from plain data. Python saves the plans and the engine.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

class KeeperStorage {
public:
    static nb::dict save(Keeper& keeper) {
        keeper.engine_object();
        nb::dict saved = nb::borrow<nb::dict>(checked(PyDict_New()));
        auto put = [&](const char* name, const auto& value) {
            if (PyDict_SetItemString(saved.ptr(), name, python(value).ptr()) < 0) throw nb::python_error();
        };
        const LabelledGraph& graph = keeper.graph_;
        const EngineSupervisor& supervisor = keeper.supervisor_;
        put("vertices", list_of(graph.vertices(),
                                [&](Id v) { return tuple_of(v, graph.labels_[v].boxed(), graph.cost(v)); }));
        put("unused_vertices", unused_vertices(graph));
        put("edges", list_of(graph.edges_.ends(), [](Ends ends) { return tuple_of(ends.u, ends.v); }));
        put("unused_edges", list_of(graph.edges_.ids().unused()));
        put("compaction", graph.is_compacting() ? compaction(graph) : nb::none());
        put("float_costs", graph.has_had_floats_);
        put("effort", keeper.effort_);
        put("refined", keeper.refiner_ ? nb::object(list_of(keeper.members(REFINED))) : nb::none());
        put("refiner", keeper.refiner_ ? nb::object(list_of(keeper.refiner_->save())) : nb::none());
        put("serves_refined", keeper.served_.source() == REFINED);
        put("cooldown", keeper.fallback_.updates_to_wait());
        put("work_allowed", supervisor.steps_allowed_);
        put("steps", keeper.steps());
        put("slice", supervisor.slice_);
        put("delay", supervisor.is_behind() ? delay(keeper) : nb::none());
        put("postponement", supervisor.postpones() ? postponement(supervisor.postponement_) : nb::none());
        return saved;
    }

    // By id. It needs the engine to be behind.
    static nb::list held_levels(const Keeper& keeper) {
        const EngineSupervisor& supervisor = keeper.supervisor_;
        return list_of(keeper.graph_.vertices(), [&](Id v) {
            Level level = supervisor.held_.level(v, supervisor.runner_.engine());
            return level == NO_LEVEL ? nb::none() : python(level);
        });
    }

    // Fills a new keeper. The engine must have been loaded with the same edge ids. `held_plan` is for a
    // delay.
    static void load(Keeper& keeper, nb::dict saved, EdgeArray edges, nb::object plan, nb::object engine,
                     nb::object held_plan) {
        LabelledGraph& graph = keeper.graph_;
        EngineSupervisor& supervisor = keeper.supervisor_;
        require(graph.id_limit() == 0 && !keeper.started_, "the keeper is not new");
        load_graph(keeper, saved, edges);
        keeper.configure(!saved["refined"].is_none(), nb::cast<double>(saved["effort"]));
        supervisor.plan_ = Plan(std::move(plan));
        keeper.served_.measure_in(supervisor.plan_.limits().max_cost);
        supervisor.runner_.resume(std::move(engine));
        supervisor.runner_.finish();
        supervisor.draw_level();
        supervisor.steps_allowed_ = nb::cast<double>(saved["work_allowed"]);
        supervisor.set_slice(nb::cast<std::uint64_t>(saved["slice"]));
        if (keeper.refines_) {
            keeper.use_refiner(load_refiner(keeper, saved));
            if (nb::cast<bool>(saved["serves_refined"])) keeper.served_.serve(REFINED);
        }
        if (!saved["delay"].is_none()) load_delay(keeper, saved["delay"], Plan(std::move(held_plan)));
        if (!saved["postponement"].is_none()) load_postponement(keeper, saved["postponement"]);
        keeper.fallback_ = Fallback(nb::cast<std::size_t>(saved["cooldown"]));
        keeper.other_steps_ = nb::cast<std::uint64_t>(saved["steps"]) - keeper.steps();
        keeper.started_ = true;
    }

private:
    // Those that a compaction has yet to find come last.
    static nb::list unused_vertices(const LabelledGraph& graph) {
        nb::list unused = list_of(graph.ids_.unused());
        for (std::size_t v = graph.ids_.swept(); v < graph.id_limit(); ++v)
            if (!graph.has_vertex(Id(v))) unused.append(python(v));
        return unused;
    }

    static nb::object compaction(const LabelledGraph& graph) {
        return tuple_of(graph.ids_.swept(), graph.edges_.ids().swept());
    }

    // The engine has run ahead, so the delay is only the work that has not been granted, and the held
    // packing.
    static nb::object delay(const Keeper& keeper) {
        const EngineSupervisor& supervisor = keeper.supervisor_;
        return tuple_of(std::int64_t(supervisor.runner_.progress().work) - supervisor.granted_,
                        supervisor.updates_behind_, supervisor.held_.total(), held_levels(keeper));
    }

    static void load_delay(Keeper& keeper, nb::object delay, Plan plan) {
        EngineSupervisor& supervisor = keeper.supervisor_;
        auto [owed, updates, total, levels] =
            nb::cast<std::tuple<std::int64_t, std::uint64_t, double, std::vector<nb::object>>>(delay);
        std::vector<Id> vertices = keeper.graph_.vertices();
        require(keeper.served_.source() == REFINED && owed > 0 && owed >> 60 == 0 && total >= 0 &&
                    std::isfinite(total) && levels.size() == vertices.size(),
                "the delay is impossible");
        supervisor.granted_ -= owed;
        supervisor.updates_behind_ = updates;
        supervisor.held_.hold(std::move(plan), total);
        for (std::size_t i = 0; i < levels.size(); ++i)
            supervisor.held_.note(vertices[i], levels[i].is_none() ? NO_LEVEL : nb::cast<Level>(levels[i]));
    }

    static nb::object postponement(const Postponement& given) {
        return tuple_of(given.tasks_left_, given.batch_, given.most_share_, given.least_bound_);
    }

    static void load_postponement(Keeper& keeper, nb::object saved) {
        EngineSupervisor& supervisor = keeper.supervisor_;
        auto [tasks, batch, share, bound] =
            nb::cast<std::tuple<std::int64_t, std::int64_t, double, double>>(saved);
        require(keeper.served_.source() == REFINED && !supervisor.is_behind() && tasks > 0 && 0 <= batch &&
                    batch < Postponement::BATCH && std::isfinite(share) && bound <= supervisor.bound(),
                "the postponement is impossible");
        Postponement& loaded = supervisor.postponement_;
        loaded.tasks_left_ = tasks, loaded.batch_ = batch;
        loaded.most_share_ = share, loaded.least_bound_ = bound;
    }

    // Without its own numbers, a refiner starts afresh from the members.
    static Refiner load_refiner(const Keeper& keeper, nb::dict saved) {
        auto members = nb::cast<std::vector<Id>>(saved["refined"]);
        for (Id v : members) require(keeper.graph_.has_vertex(v), "a member is no vertex");
        if (saved["refiner"].is_none()) return Refiner(keeper.float_costs(), keeper.graph_.ends(), members);
        return Refiner::load(keeper.float_costs(), keeper.graph_.ends(),
                             nb::cast<std::vector<std::int64_t>>(saved["refiner"]));
    }

    static void load_graph(Keeper& keeper, nb::dict saved, const EdgeArray& edges) {
        LabelledGraph& graph = keeper.graph_;
        auto unused = nb::cast<std::vector<Id>>(saved["unused_vertices"]);
        Id limit = Id(nb::len(nb::handle(saved["vertices"])) + unused.size()), swept = NONE,
           edges_swept = NONE;
        if (!saved["compaction"].is_none())
            std::tie(swept, edges_swept) = nb::cast<std::pair<Id, Id>>(saved["compaction"]);
        while (!unused.empty() && unused.back() >= swept) unused.pop_back();
        graph.costs_.resize(limit);
        if (limit > 0) keeper.served_.make_room(limit - 1), graph.cost_range_.make_room(limit - 1);
        for (nb::handle vertex : saved["vertices"]) {
            Id v = nb::cast<Id>(vertex[0]);
            Label label = Label::of(vertex[1]);
            require(v < limit && !graph.has_vertex(v) && graph.labels_.find(label) == NONE,
                    "a vertex is repeated or out of range");
            graph.costs_[v] = vertex[2];
            Cost cost = Cost::of(graph.costs_[v]);
            graph.cost_range_.add(v, cost);
            keeper.served_.set_cost(v, cost.value);
            graph.labels_.add(v, std::move(label));
        }
        graph.has_had_floats_ = nb::cast<bool>(saved["float_costs"]);
        graph.ids_ = IdPool(limit, unused, swept, [&](Id v) { return graph.has_vertex(v); });
        graph.edges_ = EdgeTable(ends_of(edges));
        graph.edges_.restore_ids(nb::cast<std::vector<Id>>(saved["unused_edges"]), edges_swept);
        for (auto [u, v] : graph.edges_.ends())
            require(u == NONE || (graph.has_vertex(u) && graph.has_vertex(v)), "an edge ends at no vertex");
    }
};

}  // namespace arbordom
