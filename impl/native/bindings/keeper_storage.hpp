// A keeper's own state, to and from plain data. Python saves the plan and the engine.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

class KeeperStorage {
public:
    static nb::dict save(Keeper& keeper) {
        const EngineSupervisor& supervisor = keeper.running();
        nb::dict saved;
        save_graph(keeper.graph_, saved);
        saved["effort"] = keeper.effort_;
        saved["refined"] = keeper.refiner_ ? nb::cast(keeper.members(REFINED)) : nb::none();
        saved["refiner"] = keeper.refiner_ ? nb::cast(keeper.refiner_->save()) : nb::none();
        saved["serves_refined"] = keeper.served_.source() == REFINED;
        saved["cooldown"] = keeper.fallback_.updates_to_wait();
        saved["work_allowed"] = supervisor.steps_allowed();
        saved["steps"] = keeper.steps();
        return saved;
    }

    // Fills a new keeper. The engine must have been loaded with the same edge ids.
    static void load(Keeper& keeper, nb::dict saved, EdgeArray edges, nb::object plan, nb::object engine) {
        LabelledGraph& graph = keeper.graph_;
        require(graph.id_limit() == 0 && !keeper.started_, "the keeper is not new");
        load_graph(graph, saved, edges);
        for (Id v : graph.unused_) keeper.served_.set_cost(v, 0);
        keeper.adopt(Plan(std::move(plan)));
        keeper.supervisor_.resume(std::move(engine), nb::cast<double>(saved["work_allowed"]));
        keeper.supervisor_.publish(keeper.served_);
        keeper.effort_ = nb::cast<double>(saved["effort"]);
        if (!saved["refined"].is_none()) {
            auto members = nb::cast<std::vector<Id>>(saved["refined"]);
            keeper.use_refiner(load_refiner(graph, members, saved["refiner"]));
            if (nb::cast<bool>(saved["serves_refined"])) keeper.served_.serve(REFINED);
        }
        keeper.fallback_ = Fallback(nb::cast<std::size_t>(saved["cooldown"]));
        keeper.retired_steps_ = nb::cast<std::uint64_t>(saved["steps"]) - keeper.steps();
        keeper.started_ = true;
    }

private:
    // Without its own numbers, a refiner starts afresh from the members.
    static Refiner load_refiner(const LabelledGraph& graph, const std::vector<Id>& members,
                                nb::object numbers) {
        for (Id v : members)
            require(v < graph.id_limit() && graph.cost(v).is_valid(), "a member is no vertex");
        if (numbers.is_none()) return Refiner(graph.float_costs(), graph.edges().ends(), members);
        return Refiner::load(graph.float_costs(), graph.edges().ends(),
                             nb::cast<std::vector<std::int64_t>>(numbers));
    }

    static void save_graph(const LabelledGraph& graph, nb::dict saved) {
        nb::list vertices;
        for (Id v : graph.vertices())
            vertices.append(nb::make_tuple(v, graph.labels_[v].boxed(), graph.costs_[v]));
        std::vector<std::pair<Id, Id>> edges;
        for (auto [u, v] : graph.edges_.ends()) edges.emplace_back(u, v);
        saved["vertices"] = vertices;
        saved["unused_vertices"] = graph.unused_;
        saved["edges"] = edges;
        saved["unused_edges"] = graph.edges_.unused();
    }

    static void load_graph(LabelledGraph& graph, nb::dict saved, const EdgeArray& edges) {
        auto unused = nb::cast<std::vector<Id>>(saved["unused_vertices"]);
        graph.costs_.resize(nb::len(nb::handle(saved["vertices"])) + unused.size());
        for (nb::handle vertex : saved["vertices"]) {
            Id v = nb::cast<Id>(vertex[0]);
            Label label = Label::of(vertex[1]);
            require(
                v < graph.costs_.size() && !graph.costs_[v].is_valid() && graph.labels_.find(label) == NONE,
                "a vertex is repeated or out of range");
            graph.labels_.add(v, std::move(label));
            graph.set_cost(v, vertex[2]);
        }
        for (Id v = 0; v < graph.costs_.size(); ++v)
            if (!graph.costs_[v].is_valid()) graph.unused_.push_back(v);
        reorder(graph.unused_, std::move(unused));
        graph.edges_ = EdgeTable(ends_of(edges));
        graph.edges_.order_unused(nb::cast<std::vector<Id>>(saved["unused_edges"]));
    }
};

}  // namespace arbordom
