// The reference engine, which is written in Python, in the form that the keeper needs.
#pragma once

#include "keeper/engine/any_engine.hpp"

namespace arbordom {

// It never pauses.
class PythonEngine final : public AnyEngine {
public:
    nb::handle engine;

    Progress perform(const Task& task, std::uint64_t) override {
        perform(task);
        return progress();
    }

    Progress perform_without_rebuilds(const Array<Task>& tasks) override {
        engine.attr("postpones") = true;
        for (const Task& task : tasks) perform(task);
        engine.attr("postpones") = false;
        return progress();
    }

    Progress progress() const override {
        return {nb::cast<std::uint64_t>(engine.attr("steps")), nb::cast<std::uint64_t>(engine.attr("work"))};
    }

    bool take_flips(Flips& flips) override {
        flips = nb::cast<Flips>(engine.attr("take_flips")());
        return true;
    }

    double packing_total() const override { return nb::cast<double>(engine.attr("packing_estimate")()); }
    Level level(Id v) const override { return level_of(engine.attr("level")(v)); }

    paper::Journal& keep_journal() override {
        engine.attr("journal") = checked(PyDict_New());
        return journal_;
    }

private:
    static Level level_of(nb::handle given) { return given.is_none() ? NO_LEVEL : nb::cast<Level>(given); }

    void perform(const Task& task) {
        if (task.kind == Task::ADD) engine.attr("add_vertex")(task.v, task.cost);
        else if (task.kind == Task::REMOVE) engine.attr("remove_vertex")(task.v);
        else if (task.kind == Task::INSERT) engine.attr("insert")(task.u, task.v);
        else if (task.kind == Task::ERASE) engine.attr("delete")(task.u, task.v);
        else engine.attr("restore_bound")();
        copy_journal();
    }

    void copy_journal() {
        nb::object noted = engine.attr("journal");
        if (noted.is_none()) return;
        for (auto [v, level] : nb::borrow<nb::dict>(noted))
            journal_.entries.push_back({nb::cast<Id>(v), level_of(level)});
        PyDict_Clear(noted.ptr());
    }

    paper::Journal journal_;
};

}  // namespace arbordom
