// The served set's cost in the caller's own numbers, worked out only when it is asked for.
#pragma once

#include "keeper/labelled_graph.hpp"
#include "keeper/served_set.hpp"

namespace arbordom {

class ExactCost {
public:
    // To be called before v goes, or its cost changes. It is harmless if neither then happens.
    void refund(ServedSet& served, const LabelledGraph& graph, Id v) {
        refunds_.reserve(refunds_.size() + 1);
        if (served.retract(TOTAL, v)) refunds_.push_back(nb::borrow(graph.cost(v)));
    }

    // The changes since the last call pay for this one.
    nb::object total(ServedSet& served, const LabelledGraph& graph, nb::handle exact_sum) {
        nb::list gained = new_list();
        nb::list lost = list_of(refunds_);
        served.for_news(TOTAL, [&](Id v, bool member) { (member ? gained : lost).append(graph.cost(v)); });
        if (gained.size() + lost.size() > 0) total_ = exact_sum(total_, gained, lost);
        refunds_ = {};
        served.mark_told(TOTAL);
        return total_;
    }

    void audit(const ServedSet& served) const {
        double known = served.known_cost(TOTAL);
        for (const nb::object& refund : refunds_) known += Cost::of(refund).value;
        const double total = PyFloat_AsDouble(total_.ptr());
        if (total == -1 && PyErr_Occurred()) throw nb::python_error();
        audit_that(std::fabs(total - known) <= 1e-10 * known,
                   "the exact total is that of the set that it knows");
    }

private:
    nb::object total_ = nb::int_(0);
    Array<nb::object> refunds_;  // costs in that total whose vertices are gone, or cost something else
};

}  // namespace arbordom
