// Owns the paper's engine: feeds it, restarts it from the graph, and doubles α when that proves too small.
#pragma once

#include "keeper/native_engine.hpp"
#include "keeper/plan.hpp"
#include "keeper/served_set.hpp"

namespace arbordom {

// The engine is dropped when the plan changes and when it has been interrupted. Its next use makes a new one
// from the graph, so each update must come here before it changes the graph.
class EngineSupervisor {
public:
    explicit EngineSupervisor(const LabelledGraph& graph) : graph_(graph) {}
    EngineSupervisor(const EngineSupervisor&) = delete;

    const Plan& plan() const { return plan_; }
    bool is_running() const { return engine_ != nullptr; }
    // These two need it to be running.
    const AnyEngine& engine() const { return *engine_; }
    const nb::object& engine_object() const { return engine_object_; }
    // Of all engines so far, as of the last `publish`.
    std::uint64_t steps() const { return retired_steps_ + engine_steps_; }
    double steps_allowed() const { return steps_allowed_; }

    void adopt(Plan plan) {
        plan_ = std::move(plan);
        admitted_cost_.reset();
        drop_engine();
    }

    // Goes on with an engine that already holds the graph, under the same ids.
    void resume(nb::object engine, double steps_allowed) {
        attach(std::move(engine));
        steps_allowed_ = steps_allowed;
    }

    // Widens the plan if it has no room for one more vertex of this cost, and returns whether it did.
    bool make_room(nb::handle cost) {
        if (cost.is(admitted_cost_) && graph_.vertex_count() < plan_.limits().capacity) return false;
        std::optional<Plan> wider = plan_.widened_for(graph_, cost, NONE);
        if (wider) adopt(std::move(*wider));
        admitted_cost_ = nb::borrow(cost);
        return wider.has_value();
    }

    void add_vertex(Id v, nb::handle cost) {
        use([&](AnyEngine& engine) { engine.add_vertex(v, cost); });
    }

    // Takes v's edges with it, and returns its neighbours.
    std::vector<Id> remove_vertex(Id v) {
        std::vector<Id> around;
        use([&](AnyEngine& engine) {
            around = engine.neighbours(v);
            for (Id u : around) engine.erase(graph_.edges().find(u, v), u, v);
            engine.remove_vertex(v);
        });
        return around;
    }

    // The paper's costs are fixed, so v leaves and comes back: 2·deg(v) updates. Returns deg(v).
    std::size_t set_cost(Id v, nb::handle cost) {
        std::vector<Id> around = remove_vertex(v);
        use([&](AnyEngine& engine) {
            engine.add_vertex(v, cost);
            for (Id u : around) engine.insert(graph_.edges().find(u, v), u, v);
        });
        return around.size();
    }

    void insert(Id edge, Id u, Id v) {
        use([&](AnyEngine& engine) { engine.insert(edge, u, v); });
    }

    void erase(Id edge, Id u, Id v) {
        use([&](AnyEngine& engine) { engine.erase(edge, u, v); });
    }

    void earn_steps(std::size_t updates) {
        steps_allowed_ += plan_.limits().steps_per_update * double(updates);
    }

    // Brings the paper's set in `served` up to date. Returns the most that the ratio allows a set to cost.
    double publish(ServedSet& served) {
        double bound = 0;
        use([&](AnyEngine& engine) {
            engine.take_flips(flips_);
            bound = ROUNDING_MARGIN * plan_.limits().ratio * engine.packing_estimate();
            engine_steps_ = engine.steps();
        });
        for (auto [v, member] : flips_) served.place(PAPER, v, member);
        return bound;
    }

    // Whether there has been a restart since the last call.
    bool take_restarted() { return std::exchange(restarted_, false); }

    // α is too small if the paper's set breaks the bound, or the engine has taken more steps than it earned.
    // It then doubles, or the caller is warned if it cannot. Returns whether it doubled.
    bool review_alpha(double paper_cost, double bound) {
        const Limits& limits = plan_.limits();
        bool too_costly = limits.watches_ratio && paper_cost > bound;
        if (!limits.alpha_can_double()) {
            if (too_costly) plan_.warn_once();
            return false;
        }
        bool too_slow = double(engine_steps_) > steps_allowed_;
        if (!too_costly && !too_slow) return false;
        adopt(plan_.doubled());
        return true;
    }

private:
    // A valid α keeps the paper's set far further inside its bound than this, and rounding far nearer.
    static constexpr double ROUNDING_MARGIN = 1 - 1e-9;

    template <class Use>
    void use(Use body) {
        if (!engine_) restart();
        try {
            body(*engine_);
        } catch (...) {
            drop_engine();
            throw;
        }
    }

    void drop_engine() {
        retired_steps_ += std::exchange(engine_steps_, 0);
        engine_ = nullptr;
        engine_object_.reset();
        flips_ = Flips();
    }

    void attach(nb::object engine) {
        engine_object_ = std::move(engine);
        python_engine_.engine = engine_object_;
        engine_ = &python_engine_;
        if (NativeEngine* native = nullptr; nb::try_cast(engine_object_, native)) {
            native->own_edges = EdgeTable();
            engine_ = native;
        }
    }

    // Gives the whole graph to a new engine: n + m updates.
    void restart() {
        attach(plan_.new_engine());
        use([&](AnyEngine& engine) {
            const std::vector<Ends>& ends = graph_.edges().ends();
            engine.reserve(graph_.id_limit(), ends.size());
            for (Id v : graph_.vertices()) engine.add_vertex(v, graph_.cost(v));
            for (Id edge = 0; edge < ends.size(); ++edge) {
                if (edge % 4096 == 0 && PyErr_CheckSignals() < 0) throw nb::python_error();
                if (edge + 6 < ends.size()) {
                    if (auto [u, v] = ends[edge + 6]; u != NONE) engine.expect_soon(NONE, u, v);
                    if (auto [u, v] = ends[edge + 2]; u != NONE) engine.expect_next(NONE, u, v);
                }
                if (ends[edge].u != NONE) engine.insert(edge, ends[edge].u, ends[edge].v);
            }
        });
        steps_allowed_ = 0;
        earn_steps(graph_.vertex_count() + graph_.edges().size());
        restarted_ = true;
    }

    const LabelledGraph& graph_;
    Plan plan_;
    nb::object admitted_cost_;  // known to fit the plan, which spares most new vertices a call to Python

    nb::object engine_object_;
    PythonEngine python_engine_;
    AnyEngine* engine_ = nullptr;
    Flips flips_;
    bool restarted_ = false;

    std::uint64_t engine_steps_ = 0, retired_steps_ = 0;
    double steps_allowed_ = 0;  // for the present engine
};

}  // namespace arbordom
