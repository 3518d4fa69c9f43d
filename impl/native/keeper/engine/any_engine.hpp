// What the keeper needs of an engine, and the Python one in that form.
#pragma once

#include "keeper/python.hpp"
#include "paper/pace.hpp"
#include "paper/vertex.hpp"

namespace arbordom {

using paper::Level;
using paper::NEVER;
using paper::NO_LEVEL;

// One of the paper's updates, or the rebuilds that have been put off.
struct Task {
    enum Kind : std::uint8_t { ADD, REMOVE, INSERT, ERASE, REBUILD } kind;
    Id edge, u, v;    // a vertex is given as v
    nb::object cost;  // of a vertex to add
};

// As in paper::Pace.
struct Progress {
    std::uint64_t steps = 0, work = 0;
    bool paused = false;
};

using Flips = std::vector<std::pair<Id, bool>>;

// An engine that has thrown is not used again.
class AnyEngine {
public:
    virtual ~AnyEngine() = default;
    // These two may pause in a rebuild, once the steps reach `pause_at`.
    virtual Progress perform(const Task& task, std::uint64_t pause_at) = 0;
    virtual Progress resume(std::uint64_t pause_at) = 0;
    // Leaves their rebuilds to a later task.
    virtual Progress perform_batch(const Array<Task>& tasks) = 0;
    virtual Progress progress() const = 0;
    // Some vertices that may have joined or left T ∪ H′, and whether each is now a member. Returns whether
    // that was all.
    virtual bool take_flips(Flips& flips) = 0;
    virtual std::vector<Id> neighbours(Id v) const = 0;
    virtual double packing_estimate() const = 0;

    // NO_LEVEL if there is no such vertex. This and the journal may be read in a pause.
    virtual Level level(Id v) const = 0;
    virtual void keep_journal() = 0;
    virtual paper::Journal& journal() = 0;
    // For an engine that is being retired: frees what it holds for the ids from `limit` on.
    virtual void shed(Id /*limit*/) {}

    // Hints of what is to come. The edge is NONE unless it is present.
    virtual void expect_soon(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
    virtual void expect_next(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
};

// It finishes each task that it begins.
class PythonEngine final : public AnyEngine {
public:
    nb::handle engine;

    Progress perform(const Task& task, std::uint64_t) override {
        if (task.kind == Task::ADD) engine.attr("add_vertex")(task.v, task.cost);
        else if (task.kind == Task::REMOVE) engine.attr("remove_vertex")(task.v);
        else if (task.kind == Task::REBUILD) engine.attr("restore_bound")();
        else engine.attr(task.kind == Task::INSERT ? "insert" : "delete")(task.u, task.v);
        if (nb::object noted = engine.attr("journal"); !noted.is_none()) {
            for (auto [v, level] : nb::borrow<nb::dict>(noted))
                journal_.entries.push_back({nb::cast<Id>(v), level_of(level)});
            PyDict_Clear(noted.ptr());
        }
        return progress();
    }

    Progress resume(std::uint64_t) override { return progress(); }

    Progress perform_batch(const Array<Task>& tasks) override {
        engine.attr("postpones") = true;
        for (const Task& task : tasks) perform(task, NEVER);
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

    std::vector<Id> neighbours(Id v) const override {
        return nb::cast<std::vector<Id>>(engine.attr("neighbours")(v));
    }

    double packing_estimate() const override { return nb::cast<double>(engine.attr("packing_estimate")()); }
    Level level(Id v) const override { return level_of(engine.attr("level")(v)); }
    void keep_journal() override { engine.attr("journal") = checked(PyDict_New()); }
    paper::Journal& journal() override { return journal_; }

private:
    static Level level_of(nb::handle given) { return given.is_none() ? NO_LEVEL : nb::cast<Level>(given); }

    paper::Journal journal_;
};

}  // namespace arbordom
