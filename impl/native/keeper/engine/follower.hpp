// Keeps the paper's engine following the graph, and so keeps the served set within the ratio of a packing.
#pragma once

#include "keeper/engine/allowance.hpp"
#include "keeper/engine/runner.hpp"
#include "keeper/engine/states.hpp"
#include "keeper/fallback.hpp"

namespace arbordom {

enum Haste { MAY_LAG, AT_ONCE };

// A call first reports each change here, before it makes it in the graph, and ends with `begin_work` and
// `finish_call`. The states mean what states.hpp says between calls: within one, tasks wait in any of them.
class Follower {
public:
    Follower(const LabelledGraph& graph, ServedSet& served)
        : graph_(graph), served_(served), runner_(graph, plan_, served) {}
    Follower(const Follower&) = delete;

    Allowance allowance;
    Fallback fallback;
    std::uint64_t catch_ups = 0;  // the times that a call had to finish all that the engine had left

    const Plan& plan() const { return plan_; }
    const EngineRunner& runner() const { return runner_; }
    const EngineState& state() const { return state_; }
    std::uint64_t steps() const { return runner_.steps() + recent_steps_; }

    template <class State>
    bool is() const {
        return std::holds_alternative<State>(state_);
    }

    // Only with a refined set to serve may the engine defer or fall behind.
    bool refines() const { return runner_.keeps_journal; }

    void configure(bool refine) {
        runner_.keeps_journal = refine;
        if (graph_.id_limit() > 0) make_room(Id(graph_.id_limit() - 1));
    }

    // Changes to the graph.

    void add_vertex(Id v, nb::handle cost) {
        make_room(v);
        touch(v);
        push(Task::add(v, cost));
    }

    void remove_vertex(Id v) {
        strike(v);
        for (auto [u, edge] : graph_.adjacency().incident(v)) erase(edge, u, v);
        push(Task::remove(v));
    }

    void insert(Id edge, Id u, Id v) {
        strike(u);
        strike(v);
        push(Task::insert(edge, u, v));
    }

    void erase(Id edge, Id u, Id v) {
        touch(u);
        touch(v);
        if (Behind* behind = std::get_if<Behind>(&state_)) behind->recent.erase(u, v);
        push(Task::erase(edge, u, v));
    }

    // The paper's costs and names are fixed, so v leaves and comes back as `to`: 2·deg(v) updates.
    void replace_vertex(Id v, Id to, nb::handle cost) {
        // The graph keeps v's edges meanwhile, so a neighbour's value must go while it still loads v.
        for (Incident incident : graph_.adjacency().incident(v)) strike(incident.neighbour);
        remove_vertex(v);
        add_vertex(to, cost);
        for (auto [u, edge] : graph_.adjacency().incident(v)) insert(edge, u, to);
    }

    // The graph stays the same, so nothing is struck out.
    void move_edge(Id from, Id to, Ends ends) {
        push(Task::erase(from, ends.u, ends.v));
        push(Task::insert(to, ends.u, ends.v));
    }

    // Transitions that the keeper asks for.

    // Starts a new engine. The graph must be as the tasks so far have left it.
    void adopt(Plan plan) {
        stop_deferring();
        fall_behind();
        plan_ = std::move(plan);
        served_.measure_in(plan_.limits().max_cost);
        runner_.restart(graph_.id_limit());
        allowance.start_over(graph_.id_count());
        steps_earned_ = plan_.limits().steps_per_update * double(graph_.size());
        fallback.stop_waiting();  // the new engine pays for a switch
    }

    void stop_deferring() {
        if (!is<Deferring>()) return;
        take_batch();
        queue_rebuilds();
    }

    void lose() {
        state_.emplace<Lost>();
        runner_.abandon();
        touched_.clear();
        packing_total_ = 0;
    }

    // The end of a call that counts as so many updates. Compaction may add tasks between these two.

    void begin_work(std::size_t updates) {
        allowance.begin_call(updates);
        fallback.count_updates(updates);
        steps_earned_ += plan_.limits().steps_per_update * double(updates);
        if (Behind* behind = std::get_if<Behind>(&state_)) ++behind->calls;
    }

    void finish_call(Haste haste) {
        const Deferring* deferring = std::get_if<Deferring>(&state_);
        if (haste == MAY_LAG && deferring && !deferring->needs_review(served_.cost(REFINED))) return;
        do {
            keep_up(haste);
            if (is<Behind>()) return;
        } while (replace_failed_plan());
        defer_if_safe();
    }

    // Tells the caller, once, that a given α is too small.
    void warn_if_due() {
        if (is<Current>() && plan_.limits().watches_ratio && is_paper_set_too_dear()) plan_.warn_once();
    }

    // Readings. None changes what a later call returns.

    // Lets the engine finish its backlog, so that it can be read. Its state stays what it was.
    void run_ahead() {
        if (is<Deferring>()) return or_lose([&] { runner_.run_without_rebuilds(); });
        while (!runner_.is_idle()) {
            or_lose([&] { runner_.run_freely(held()); });
            if (!runner_.is_idle() && PyErr_CheckSignals() < 0) throw nb::python_error();
        }
    }

    // In the caller's units, but for rounding.
    double lower_bound() {
        if (const Behind* behind = std::get_if<Behind>(&state_)) return behind->total_in(1);
        run_ahead();
        return runner_.engine()->packing_total() * plan_.limits().max_cost;
    }

private:
    friend class KeeperAudit;
    friend class KeeperStorage;

    // A valid α keeps the paper's set far further inside its limit than this, and rounding far nearer.
    static constexpr double ROUNDING_MARGIN = 1 - 1e-9;

    // A vertex that the call has touched. Its held value is struck out if it has gained an edge or left.
    struct Touched {
        Id vertex;
        bool is_struck;
    };

    HeldPacking* held() {
        Behind* behind = std::get_if<Behind>(&state_);
        return behind ? &behind->held : nullptr;
    }

    // The most that the ratio allows a set to cost, given the total of a packing.
    double limit_of(double total) const { return ROUNDING_MARGIN * plan_.limits().ratio * total; }
    bool is_paper_set_too_dear() const { return served_.cost(PAPER) > limit_of(packing_total_); }

    // An insertion takes at most the values of its two ends from Σx.
    double most_fall() const { return 2 * plan_.limits().first_value * plan_.limits().ratio; }

    Standing standing() const {
        return {served_.cost(REFINED), served_.cost(PAPER), limit_of(packing_total_), most_fall()};
    }

    template <class Run>
    void or_lose(Run run) {
        try {
            run();
        } catch (...) {
            lose();
            throw;
        }
    }

    void make_room(Id v) {
        if (refines()) notes_.make_room(v);
    }

    void push(Task task) {
        if (is<Lost>()) return;  // the next engine gets the whole graph
        if (Deferring* deferring = std::get_if<Deferring>(&state_)) deferring->count_task(most_fall());
        else allowance.charge_task();
        runner_.push(std::move(task));
    }

    // Even a current engine needs the list, since it may end this call behind.
    void touch(Id v, bool is_struck = false) {
        if (refines() && !is<Deferring>()) touched_.push_back({v, is_struck});
    }

    void strike(Id v) {
        touch(v, true);
        if (Behind* behind = std::get_if<Behind>(&state_))
            recent_steps_ += behind->recent.strike(graph_.adjacency(), v);
    }

    // Lets the engine work. It ends behind only if the served set can do without it.
    void keep_up(Haste haste) {
        if (haste == AT_ONCE || served_.source() == PAPER) return catch_up();
        if (Deferring* deferring = std::get_if<Deferring>(&state_)) {
            take_batch();
            if (deferring->review(standing())) return;
            queue_rebuilds();
        }
        runner_.run_slice(allowance.steps_this_call(), allowance.granted(), held());
        if (runner_.is_idle() && allowance.covers(runner_.progress().work)) return become_current();
        fall_behind();
        Behind& behind = std::get<Behind>(state_);
        update_packings(behind);
        if (!may_stay(behind)) catch_up();
    }

    // The engine's journal comes first, since it has the levels from before this call.
    void update_packings(Behind& behind) {
        runner_.read_journal(&behind.held);
        for (auto [v, is_struck] : touched_) {
            if (is_struck) behind.held.strike(v, runner_.engine());
            if (graph_.has_vertex(v)) recent_steps_ += behind.recent.raise(graph_, v);
        }
        touched_.truncate(0);
    }

    // A wait that is as long as the graph is large ends too, which bounds the backlog.
    bool may_stay(const Behind& behind) const {
        const double total = behind.total_in(plan_.limits().max_cost);
        return behind.calls <= graph_.id_count() && total > 0 && served_.cost(REFINED) <= limit_of(total);
    }

    // Transitions.

    // A graph whose rebuilds fit in one slice has nothing to gain.
    void defer_if_safe() {
        if (!is<Current>() || served_.source() == PAPER || allowance.covers_at_once(graph_.size())) return;
        const Standing now = standing();
        Deferring deferring = Deferring::from(now, graph_.size());
        if (deferring.review(now)) state_.emplace<Deferring>(deferring);
    }

    void queue_rebuilds() {
        state_.emplace<Current>();
        runner_.push(Task::rebuild());
    }

    // From Lost, the packing that is held is empty.
    void fall_behind() {
        if (!refines()) state_.emplace<Current>();  // the same call catches up
        else if (!is<Behind>()) state_.emplace<Behind>(notes_, plan_, packing_total_);
    }

    void catch_up() {
        stop_deferring();
        catch_ups += refines() && !runner_.is_idle();
        stop_holding();
        run_ahead();
        take_stock();
    }

    void become_current() {
        stop_holding();
        take_stock();
    }

    void stop_holding() {
        if (!is<Behind>()) return;
        state_.emplace<Current>();
        notes_.truncate(graph_.id_limit());
    }

    void take_batch() {
        runner_.run_without_rebuilds();
        take_stock();
    }

    // For an engine that has had every task.
    void take_stock() {
        ARBORDOM_ASSERT(runner_.is_idle() && !is<Behind>());
        runner_.read_journal(nullptr);
        touched_.truncate(0);
        allowance.settle(runner_.progress().work);
        packing_total_ = runner_.engine()->packing_total();
    }

    // Chooses the set to serve, and starts a new engine if the plan has failed. Returns whether it did that.
    bool replace_failed_plan() {
        const Limits& limits = plan_.limits();
        // A plan may span more costs than are present, but not so many that Σx is lost in the rounding.
        if (served_.cost(PAPER) < limits.least_share && graph_.vertex_count() > 0) {
            packing_total_ = 0;
            adopt(plan_.refitted(graph_));
            return true;
        }
        if (refines()) fallback.choose_source(served_, limit_of(packing_total_), graph_.id_limit());
        if (!limits.alpha_can_double()) return false;
        // α is too small if the paper's set breaks its ratio, or the engine its update time.
        if (!is_paper_set_too_dear() && double(runner_.progress().steps) <= steps_earned_) return false;
        adopt(plan_.doubled());
        return true;
    }

    const LabelledGraph& graph_;
    ServedSet& served_;
    Plan plan_;
    EngineRunner runner_;
    LevelNotes notes_;
    EngineState state_;

    double packing_total_ = 0;  // Σx when stock was last taken, in multiples of the greatest planned cost
    double steps_earned_ = 0;   // what the update time allows the present engine
    Array<Touched> touched_;
    std::uint64_t recent_steps_ = 0;
};

}  // namespace arbordom
