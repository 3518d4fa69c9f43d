// Takes the engine through its backlog, and passes on what that does to T ∪ H′. It decides nothing.
#pragma once

#include "keeper/engine/backlog.hpp"
#include "keeper/engine/held_packing.hpp"
#include "keeper/engine/native_engine.hpp"
#include "keeper/engine/python_engine.hpp"
#include "keeper/served_set.hpp"

namespace arbordom {

// How far it has come must not affect any result, since a reader may make it finish at any time. After an
// exception, `abandon` must be called. Where a method takes the held packing, that is null if there is none.
class EngineRunner {
public:
    EngineRunner(const LabelledGraph& graph, const Plan& plan, ServedSet& served)
        : plan_(plan), served_(served), backlog_(graph) {}

    // The engine then notes each level before it changes, which a held packing needs.
    bool keeps_journal = false;

    // Null if there is none at present.
    const AnyEngine* engine() const { return engine_; }
    const nb::object& engine_object() const { return object_; }
    bool is_idle() const { return next_ == NOTHING; }
    // Of the present engine.
    const Progress& progress() const { return progress_; }
    // Of all engines so far, and of retiring them.
    std::uint64_t steps() const { return former_steps_ + progress_.steps; }

    void push(Task task) {
        if (task.kind == Task::ADD) id_limit_ = std::max(id_limit_, task.v + 1);
        backlog_.push(std::move(task));
        if (is_idle()) next_ = FEED;
    }

    // Sets out to replace the engine by one of the present plan, which is given the present graph.
    void restart(std::size_t id_limit) {
        backlog_.start_over();
        former_steps_ += std::exchange(progress_, {}).steps;
        if (next_ != RETIRE) ids_to_retire_ = engine_ ? id_limit_ : 0;
        id_limit_ = Id(id_limit);
        next_ = RETIRE;
    }

    // Goes on with an engine that already holds the graph, under the same ids.
    void take_over(nb::object engine, std::size_t id_limit) {
        id_limit_ = Id(id_limit);
        attach(std::move(engine));
    }

    void abandon() {
        former_steps_ += std::exchange(progress_, {}).steps;
        detach();
        scrap_.release_all();
        next_ = NOTHING;
    }

    // Stops when it is idle, or has both taken so many steps and done more than the granted work.
    void run_slice(std::uint64_t steps, std::int64_t granted, HeldPacking* held) {
        scrap_.release_some();
        std::uint64_t end = spent() + steps;
        while (!is_idle()) {
            if (spent() >= end) {
                if (std::int64_t(progress_.work) > granted) return;
                end = spent() + std::min(steps, OVERTIME);
            }
            advance(progress_.steps + (end - spent()), held);
        }
    }

    // Runs for a few milliseconds of tasks, and takes no pause in a rebuild.
    void run_freely(HeldPacking* held) {
        for (std::size_t turn = 0; turn < FREE_TURNS && !is_idle(); ++turn) {
            advance(NEVER, held);
            read_journal(held);
            scrap_.release_all();
        }
    }

    void run_without_rebuilds() {
        if (is_idle()) return;
        backlog_.pop_all(
            [&](const Array<Task>& tasks) { progress_ = engine_->perform_without_rebuilds(tasks); });
        while (!is_idle()) publish_some();
        scrap_.release_some();
        read_journal(nullptr);
    }

    // Empties the engine's journal into the held packing.
    void read_journal(HeldPacking* held) {
        if (!journal_ || journal_->entries.empty()) return;
        if (held)
            for (auto [v, level] : journal_->entries) held->note(v, level);
        journal_->entries.trim(std::max(journal_->entries.size(), JOURNAL_KEPT));
        journal_->entries.clear();
    }

private:
    enum Next { NOTHING, RETIRE, FEED };

    static constexpr std::uint64_t OVERTIME = 256;  // steps between looks at the work, once a slice is spent
    // A task that has waited finds nothing in the cache, so it takes as long as several steps of a rebuild.
    static constexpr std::uint64_t STEPS_A_LATE_TASK = 8;
    static constexpr std::size_t FREE_TURNS = 4096;
    static constexpr std::size_t JOURNAL_KEPT = 1024;  // so that the usual calls neither allocate nor free
    static constexpr Id RETIRED_A_TURN = 32;           // vertices: few enough to overrun a slice by little
    static constexpr Id STEPS_A_RETIRED_VERTEX = 2;    // to note its level, and to free its neighbours

    std::uint64_t spent() const { return steps() + overhead_; }

    void advance(std::uint64_t pause_at, HeldPacking* held) {
        if (next_ == RETIRE && engine_) return retire_some(held);
        if (next_ == RETIRE) attach(plan_.new_engine());
        else if (progress_.is_paused) progress_ = engine_->perform(Task::rebuild(), pause_at);
        else if (!backlog_.empty()) perform_next(pause_at);
        if (!progress_.is_paused && backlog_.empty()) publish_some();
    }

    void perform_next(std::uint64_t pause_at) {
        backlog_.pop(*engine_, [&](const Task& task) { progress_ = engine_->perform(task, pause_at); });
        if (!backlog_.empty()) overhead_ += STEPS_A_LATE_TASK;
    }

    // Brings the paper's set in `served_` up to date.
    void publish_some() {
        if (engine_->take_flips(flips_)) next_ = NOTHING;
        else overhead_ += flips_.size();
        for (auto [v, is_member] : flips_)
            if (served_.has_vertex(v)) served_.place(PAPER, v, is_member);
    }

    void retire_some(HeldPacking* held) {
        ARBORDOM_ASSERT(!journal_ || journal_->entries.empty());
        const Id count = std::min(ids_to_retire_, RETIRED_A_TURN);
        ids_to_retire_ -= count;
        if (held)
            for (Id v = ids_to_retire_; v < ids_to_retire_ + count; ++v) held->note(v, engine_->level(v));
        engine_->shed(ids_to_retire_);
        former_steps_ += STEPS_A_RETIRED_VERTEX * count;
        if (ids_to_retire_ == 0) scrap_.collect([&] { detach(); });
    }

    void attach(nb::object engine) {
        object_ = std::move(engine);
        python_engine_.engine = object_;
        engine_ = &python_engine_;
        if (NativeEngine* native = nullptr; nb::try_cast(object_, native)) {
            native->own_edges = EdgeTable();
            engine_ = native;
        }
        if (keeps_journal) journal_ = &engine_->keep_journal();
        progress_ = engine_->progress();
        next_ = FEED;
    }

    void detach() {
        if (journal_) journal_->entries.clear();
        journal_ = nullptr;
        engine_ = nullptr;
        object_.reset();
    }

    const Plan& plan_;
    ServedSet& served_;
    Backlog backlog_;
    Next next_ = NOTHING;

    nb::object object_;
    PythonEngine python_engine_;
    AnyEngine* engine_ = nullptr;
    paper::Journal* journal_ = nullptr;
    Progress progress_;
    Id id_limit_ = 0;       // the engine that the backlog is for has no vertex from here on
    Id ids_to_retire_ = 0;  // nor has the engine that is being retired

    std::uint64_t former_steps_ = 0;
    std::uint64_t overhead_ = 0;  // it shortens a slice, but is no step of the algorithm
    Flips flips_;
    pages::Scrap scrap_;
};

}  // namespace arbordom
