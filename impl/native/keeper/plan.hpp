// Python's Plan, which guesses n, the cost range and α for an engine, and says what to try next.
#pragma once

#include <optional>

#include "keeper/labelled_graph.hpp"

namespace arbordom {

// Python's Limits, which describes the fields. A copy, since every update reads them.
struct Limits {
    std::size_t capacity = 0;
    double max_cost = 1, ratio = 0, steps_per_update = 0;
    bool watches_ratio = false;

    static Limits of(nb::object given) {
        Limits limits;
        limits.capacity = nb::cast<std::size_t>(given.attr("capacity"));
        limits.max_cost = nb::cast<double>(given.attr("max_cost"));
        limits.ratio = nb::cast<double>(given.attr("ratio"));
        limits.steps_per_update = nb::cast<double>(given.attr("steps_per_update"));
        limits.watches_ratio = nb::cast<bool>(given.attr("watches_ratio"));
        return limits;
    }

    bool alpha_can_double() const { return steps_per_update > 0; }
};

class Plan {
public:
    Plan() = default;
    explicit Plan(nb::object given) : limits_(Limits::of(given.attr("limits"))), object_(std::move(given)) {}

    const nb::object& object() const { return object_; }
    const Limits& limits() const { return limits_; }
    nb::object new_engine() const { return object_.attr("new_engine")(); }

    // A plan with room for this cost, in place of v's or on a new vertex (NONE), unless this one has room.
    std::optional<Plan> widened_for(const LabelledGraph& graph, nb::handle cost, Id v) const {
        if (nb::cast<bool>(object_.attr("admits")(cost, graph.vertex_count() + (v == NONE)))) return {};
        return Plan(object_.attr("widened")(cost, graph.costs(v)));
    }

    Plan refitted(const LabelledGraph& graph) const { return Plan(object_.attr("refitted")(graph.costs())); }
    Plan doubled() const { return Plan(object_.attr("doubled")()); }

    // Tells the caller that α is too small. The plan falls silent first, since a warning may be raised.
    void warn_once() {
        object_ = object_.attr("silenced")();
        limits_.watches_ratio = false;
        object_.attr("warn")();
    }

private:
    Limits limits_;
    nb::object object_;
};

}  // namespace arbordom
