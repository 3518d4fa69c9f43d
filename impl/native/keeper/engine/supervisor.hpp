// Decides when the paper's engine counts as behind, gives the lower bound, and replaces a plan that fails.
#pragma once

#include "keeper/engine/postponement.hpp"
#include "keeper/engine/runner.hpp"

namespace arbordom {

// The engine is behind while its work exceeds what the updates have granted. Work is the same on both engines
// and however far the runner has come, so when it is behind depends on neither. The runner takes
// STEPS_A_WORK steps for each unit granted, and so is nearly always done some updates before it must be.
class EngineSupervisor {
public:
    static constexpr std::uint64_t DEFAULT_SLICE = 6'000;

    EngineSupervisor(const LabelledGraph& graph, ServedSet& served)
        : graph_(graph), served_(served), runner_(graph, plan_, held_, served) {}
    EngineSupervisor(const EngineSupervisor&) = delete;

    std::uint64_t catch_ups = 0;  // those that had work left to do

    // The steps that an update gives the engine.
    void set_slice(std::uint64_t steps) {
        require(0 < steps && steps >> 40 == 0, "a slice is out of range");
        slice_ = slice_now_ = steps;
    }

    const Plan& plan() const { return plan_; }
    const EngineRunner& runner() const { return runner_; }
    const HeldPacking& held() const { return held_; }
    bool is_behind() const { return held_.is_held(); }
    // It is then not behind.
    bool postpones() const { return postponement_.is_on(); }

    bool takes_tasks_at_once() const { return !postpones() && runner_.is_done(); }

    // Only then may it be behind at the end of an update.
    void allow_delay() { runner_.keeps_journal = true; }

    // The graph must be as the tasks so far have left it.
    void adopt(Plan plan) {
        stop_postponing();
        fall_behind();
        plan_ = std::move(plan);
        served_.measure_in(plan_.limits().max_cost);
        restart();
    }

    void restart() {
        postponement_.end();
        fall_behind();
        runner_.restart();
        granted_ = std::int64_t(slice_ / STEPS_A_WORK) -
                   WORK_A_TASK * std::int64_t(graph_.id_limit() + graph_.edges().ends().size());
        steps_allowed_ =
            plan_.limits().steps_per_update * double(graph_.vertex_count() + graph_.edges().size());
        restarted_ = true;
    }

    // For when an update has been cut short.
    void lose() {
        runner_.lose();
        postponement_.end();
        held_.release(graph_.id_limit());
        struck_.clear();
        packing_ = 0;
    }

    // Each task must come here before it changes the graph.
    void add_vertex(Id v, nb::handle cost) {
        make_room(v);
        push({Task::ADD, NONE, NONE, v, nb::borrow(cost)});
    }

    void remove_vertex(Id v, const std::vector<Incident>& around) {
        for (auto [u, edge] : around) erase(edge, u, v);
        push({Task::REMOVE, NONE, NONE, v, {}});
        strike(v);
    }

    void insert(Id edge, Id u, Id v) {
        push({Task::INSERT, edge, u, v, {}});
        strike(u), strike(v);
    }

    void erase(Id edge, Id u, Id v) { push({Task::ERASE, edge, u, v, {}}); }

    // The paper's costs and names are fixed, so v leaves and comes back as `to`: 2·deg(v) updates.
    void replace_vertex(Id v, const std::vector<Incident>& around, Id to, nb::handle cost) {
        remove_vertex(v, around);
        add_vertex(to, cost);
        for (auto [u, edge] : around) insert(edge, u, to);
    }

    // The graph stays the same, so nothing is struck out.
    void move_edge(Id from, Id to, Ends ends) {
        erase(from, ends.u, ends.v);
        push({Task::INSERT, to, ends.u, ends.v, {}});
    }

    void make_room(Id v) {
        if (runner_.keeps_journal) held_.make_room(v);
    }

    // Pays for the tasks of a call that counts as so many updates.
    void grant(std::size_t updates) {
        steps_allowed_ += plan_.limits().steps_per_update * double(updates);
        slice_now_ = slice_ + (updates > 1 ? updates - 1 : 0) * WORK_A_TASK * STEPS_A_WORK;
        granted_ += std::int64_t(slice_now_ / STEPS_A_WORK);
        ++updates_behind_;
    }

    // Whether the call may end without a look at the engine.
    bool may_rest() const { return postponement_.needs_no_review(served_.cost(REFINED)); }

    // For an engine that is level. A graph whose rebuilds fit in one slice has nothing to gain.
    void postpone_if_safe() {
        std::size_t size = graph_.vertex_count() + graph_.edges().size();
        if (size * STEPS_A_WORK > slice_ && served_.source() == REFINED && !postpones())
            postponement_.begin_if_safe(standing(), std::int64_t(size));
    }

    // The rebuilds that were put off become a task.
    void stop_postponing() {
        if (!postpones()) return;
        run_batch();
        make_up_rebuilds();
    }

    // Runs one slice, and returns whether the engine is level with the graph.
    bool keep_pace() {
        if (postpones()) {
            run_batch();
            postponement_.review(standing());
            if (postpones()) return true;
            make_up_rebuilds();
        }
        runner_.run(slice_now_, granted_);
        if (runner_.is_done() && std::int64_t(runner_.progress().work) <= granted_) return draw_level(), true;
        fall_behind();
        runner_.read_journal();
        for (Id v : struck_) held_.strike(v, runner_.engine());
        struck_.truncate(0);
        return false;
    }

    // Whether a set of this cost can do without the engine for now. A wait that is as long as the graph is
    // large ends too, which bounds the backlog.
    bool may_wait(double cost) const {
        if (updates_behind_ > graph_.id_limit() + graph_.edges().ends().size() || held_.total() == 0)
            return false;
        double held = held_.total() * (held_.plan().limits().max_cost / plan_.limits().max_cost);
        return cost <= ROUNDING_MARGIN * plan_.limits().ratio * held;
    }

    void catch_up() {
        stop_postponing();
        held_.release(graph_.id_limit());
        catch_ups += runner_.keeps_journal && !runner_.is_done();
        runner_.finish();
        draw_level();
    }

    // Makes the engine readable. It still counts as behind.
    void run_ahead() { runner_.finish(); }

    // In the caller's units, but for rounding.
    double lower_bound() {
        if (is_behind()) return held_.total() * held_.plan().limits().max_cost;
        runner_.run_batch();
        return (postpones() ? runner_.engine()->packing_estimate() : packing_) * plan_.limits().max_cost;
    }

    // The rest is for an engine that is level. This is the most that the ratio allows a set to cost.
    double bound() const { return ROUNDING_MARGIN * plan_.limits().ratio * packing_; }

    // Whether there has been a restart since the last call.
    bool take_restarted() { return std::exchange(restarted_, false); }

    // A plan may span more costs than are present, but not so many that Σx is lost in the rounding.
    // Returns whether it had to be narrowed.
    bool review_costs() {
        if (served_.cost(PAPER) >= plan_.limits().least_share || graph_.vertex_count() == 0) return false;
        packing_ = 0;
        adopt(plan_.refitted(graph_));
        return true;
    }

    // α is too small if the paper's set breaks the bound, or the engine has taken more steps than it earned.
    // It then doubles, or a warning falls due if it cannot. Returns whether it doubled.
    bool review_alpha() {
        const Limits& limits = plan_.limits();
        bool too_costly = limits.watches_ratio && served_.cost(PAPER) > bound();
        if (!limits.alpha_can_double()) return warning_due_ |= too_costly, false;
        bool too_slow = double(runner_.progress().steps) > steps_allowed_;
        if (!too_costly && !too_slow) return false;
        adopt(plan_.doubled());
        return true;
    }

    void warn_if_due() {
        if (std::exchange(warning_due_, false)) plan_.warn_once();
    }

private:
    friend class KeeperStorage;

    // A valid α keeps the paper's set far further inside its bound than this, and rounding far nearer.
    static constexpr double ROUNDING_MARGIN = 1 - 1e-9;
    static constexpr std::int64_t STEPS_A_WORK = 10, WORK_A_TASK = 2;

    void push(Task task) {
        if (postpones()) {
            runner_.add_to_batch(std::move(task));
            postponement_.count_task(most_fall());
        } else {
            runner_.push(std::move(task));
            granted_ -= WORK_A_TASK;
        }
    }

    void strike(Id v) {
        if (!postpones()) struck_.push_back(v);
    }

    // An insertion takes at most the values of its two ends from Σx.
    double most_fall() const { return 2 * plan_.limits().first_value * plan_.limits().ratio; }

    Postponement::Standing standing() const {
        return {served_.cost(REFINED), served_.cost(PAPER), bound(), most_fall()};
    }

    void run_batch() {
        runner_.run_batch();
        draw_level();
    }

    void make_up_rebuilds() {
        postponement_.end();
        runner_.push({Task::REBUILD, NONE, NONE, NONE, {}});
    }

    void fall_behind() {
        if (is_behind() || !runner_.keeps_journal) return;
        held_.hold(plan_, packing_);
        updates_behind_ = 0;
    }

    void draw_level() {
        if (is_behind()) held_.release(graph_.id_limit());
        runner_.read_journal();
        struck_.truncate(0);
        granted_ = std::int64_t(runner_.progress().work);
        packing_ = runner_.engine()->packing_estimate();
    }

    const LabelledGraph& graph_;
    ServedSet& served_;
    Plan plan_;
    HeldPacking held_;
    EngineRunner runner_;
    Postponement postponement_;

    double packing_ = 0;  // Σx when the engine was last level
    std::int64_t granted_ = 0;
    std::uint64_t slice_ = DEFAULT_SLICE, slice_now_ = DEFAULT_SLICE, updates_behind_ = 0;
    Array<Id> struck_;          // by the update under way
    double steps_allowed_ = 0;  // for the present engine
    bool restarted_ = false, warning_due_ = false;
};

}  // namespace arbordom
