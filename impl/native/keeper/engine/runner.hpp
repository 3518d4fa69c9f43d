// Owns the paper's engine, and takes it through its backlog a slice at a time.
#pragma once

#include "keeper/engine/backlog.hpp"
#include "keeper/engine/held_packing.hpp"
#include "keeper/engine/native_engine.hpp"
#include "keeper/served_set.hpp"

namespace arbordom {

// How far it has come must not affect any result: a reader may make it finish at any time.
class EngineRunner {
public:
    EngineRunner(const LabelledGraph& graph, const Plan& plan, HeldPacking& held, ServedSet& served)
        : graph_(graph), plan_(plan), held_(held), served_(served), backlog_(graph) {}

    bool keeps_journal = false;

    // Null if there is none at present.
    const AnyEngine* engine() const { return engine_; }
    const nb::object& engine_object() const { return object_; }
    bool is_done() const { return stage_ == DONE; }
    bool is_paused() const { return progress_.paused; }
    // An engine has thrown, and only `restart` can go on.
    bool is_lost() const { return stage_ == LOST; }
    // Of the present engine.
    const Progress& progress() const { return progress_; }
    // Of all engines so far, and of retiring them.
    std::uint64_t steps() const { return other_steps_ + progress_.steps; }

    void push(Task task) {
        backlog_.push(std::move(task));
        if (stage_ == DONE) stage_ = FEEDING;
    }

    // For a runner that is done. The task waits for `run_batch`, and its rebuilds for a later task.
    void add_to_batch(Task task) {
        if (task.kind == Task::ADD) id_limit_ = std::max(id_limit_, task.v + 1);
        batch_.push_back(std::move(task));
    }

    void run_batch() {
        if (batch_.empty()) return;
        guarded([&] {
            progress_ = engine_->perform_batch(batch_);
            for (stage_ = FEEDING; stage_ != DONE;) publish_some();
        });
        batch_.clear();
        batch_.trim(ROOM_KEPT);
        scrap_.release_some();
        read_journal();
    }

    // Sets out to replace the engine by one of the present plan, which is given the present graph.
    void restart() {
        backlog_.start_over();
        other_steps_ += std::exchange(progress_, {}).steps;
        stage_ = RETIRING;
    }

    // Goes on with an engine that already holds the graph, under the same ids.
    void resume(nb::object engine) {
        attach(std::move(engine));
        id_limit_ = Id(graph_.id_limit());
        stage_ = FEEDING;
    }

    void lose() {
        other_steps_ += std::exchange(progress_, {}).steps;
        detach();
        batch_.clear();
        scrap_.release_all();
        stage_ = LOST;
    }

    // Stops when it is done, or has both taken `slice` steps and passed `work`.
    void run(std::uint64_t slice, std::int64_t work) {
        scrap_.release_some();
        for (std::uint64_t end = spent() + slice; stage_ != DONE;) {
            if (spent() >= end) {
                if (std::int64_t(progress_.work) > work) return;
                end = spent() + std::min(slice, OVERTIME);
            }
            advance(progress_.steps + (end - spent()));
        }
    }

    void finish() {
        run_batch();
        for (std::size_t turn = 1; stage_ != DONE; ++turn) {
            if (turn % 4096 == 0 && PyErr_CheckSignals() < 0) throw nb::python_error();
            advance(NEVER);
            read_journal();
            scrap_.release_all();
        }
    }

    // Passes what the engine has noted to the held packing, if there is one.
    void read_journal() {
        if (!journal_ || journal_->entries.empty()) return;
        if (held_.is_held())
            for (auto [v, level] : journal_->entries) held_.note(v, level);
        journal_->entries.trim(std::max(journal_->entries.size(), ROOM_KEPT));
        journal_->entries.clear();
    }

private:
    enum Stage { LOST, RETIRING, FEEDING, DONE };

    static constexpr std::uint64_t OVERTIME = 256;
    // A task that has waited finds nothing in the cache, so it takes as long as several steps of a rebuild.
    static constexpr std::uint64_t STEPS_A_LATE_TASK = 8;
    static constexpr std::size_t ROOM_KEPT = 1024;  // in the journal and the batch
    static constexpr Id VERTICES_A_TURN = 32;

    std::uint64_t spent() const { return steps() + overhead_; }

    template <class Use>
    void guarded(Use use) {
        try {
            use();
        } catch (...) {
            lose();
            throw;
        }
    }

    void advance(std::uint64_t pause_at) {
        guarded([&] {
            if (stage_ == RETIRING) engine_ ? retire_some() : attach(plan_.new_engine());
            else if (progress_.paused) progress_ = engine_->resume(pause_at);
            else if (!backlog_.empty()) perform_next(pause_at);
            if (stage_ == FEEDING && !progress_.paused && backlog_.empty()) publish_some();
        });
    }

    void perform_next(std::uint64_t pause_at) {
        backlog_.pop(*engine_, [&](const Task& task) {
            if (task.kind == Task::ADD) id_limit_ = std::max(id_limit_, task.v + 1);
            progress_ = engine_->perform(task, pause_at);
        });
        if (!backlog_.empty()) overhead_ += STEPS_A_LATE_TASK;
    }

    // Brings the paper's set in `served_` up to date.
    void publish_some() {
        if (engine_->take_flips(flips_)) stage_ = DONE;
        else overhead_ += flips_.size();
        for (auto [v, member] : flips_)
            if (served_.has_vertex(v)) served_.place(PAPER, v, member);
    }

    void retire_some() {
        read_journal();
        Id rest = id_limit_ - std::min(id_limit_, VERTICES_A_TURN);
        if (held_.is_held())
            for (Id v = rest; v < id_limit_; ++v) held_.note(v, engine_->level(v));
        engine_->shed(rest);
        other_steps_ += 2 * (std::exchange(id_limit_, rest) - rest);
        if (rest == 0) scrap_.collect([&] { detach(); });
    }

    void attach(nb::object engine) {
        object_ = std::move(engine);
        python_engine_.engine = object_;
        engine_ = &python_engine_;
        if (NativeEngine* native = nullptr; nb::try_cast(object_, native)) {
            native->own_edges = EdgeTable();
            engine_ = native;
        }
        if (keeps_journal) engine_->keep_journal(), journal_ = &engine_->journal();
        progress_ = engine_->progress();
        stage_ = FEEDING;
    }

    void detach() {
        if (journal_) journal_->entries.clear();
        engine_ = nullptr, journal_ = nullptr, id_limit_ = 0;
        object_.reset();
    }

    const LabelledGraph& graph_;
    const Plan& plan_;
    HeldPacking& held_;
    ServedSet& served_;
    Backlog backlog_;
    Array<Task> batch_;

    Stage stage_ = LOST;
    nb::object object_;
    PythonEngine python_engine_;
    AnyEngine* engine_ = nullptr;
    paper::Journal* journal_ = nullptr;
    Id id_limit_ = 0;  // the engine's vertices are below it
    Progress progress_;
    std::uint64_t other_steps_ = 0;
    std::uint64_t overhead_ = 0;  // it shortens a slice, but is no step of the algorithm
    Flips flips_;
    pages::Scrap scrap_;
};

}  // namespace arbordom
