// The queue of tasks that the engine has yet to be given. For a new engine it begins with the whole graph.
#pragma once

#include <map>

#include "keeper/engine/any_engine.hpp"
#include "keeper/labelled_graph.hpp"

namespace arbordom {

// A new engine gets the graph as it was at the start, however long that takes, so that its state does not
// depend on its pace. For that, each task must come here before it changes the graph.
class Backlog {
public:
    explicit Backlog(const LabelledGraph& graph) : graph_(graph) {}

    bool empty() const { return head_ == tasks_.size() && !is_copying(); }

    void start_over() {
        tasks_.clear();
        head_ = 0;
        vertices_ = {0, Id(graph_.id_limit()), {}};
        edges_ = {0, Id(graph_.edge_id_limit()), {}};
    }

    void push(Task task) {
        if (is_copying()) preserve(task);
        tasks_.push_back(std::move(task));
    }

    // Calls perform(task) for the next one, unless its turn falls to an unused id.
    template <class Perform>
    void pop(const AnyEngine& engine, Perform perform) {
        if (vertices_.has_more()) {
            const Id v = vertices_.next;
            const nb::object cost = vertices_.take(cost_now(v));
            if (cost.is_valid()) perform(Task::add(v, cost));
        } else if (edges_.has_more()) {
            const Id edge = edges_.next;
            look_ahead(engine, edge);
            const Ends ends = edges_.take(ends_now(edge));
            if (ends.u != NONE) perform(Task::insert(edge, ends.u, ends.v));
        } else {
            perform(tasks_[head_++]);
            if (head_ == tasks_.size()) clear();
        }
    }

    // Calls perform(tasks) with all of them. None may have been popped.
    template <class Perform>
    void pop_all(Perform perform) {
        ARBORDOM_ASSERT(head_ == 0 && !is_copying());
        perform(tasks_);
        clear();
    }

private:
    static constexpr std::size_t ROOM_KEPT = 1024;  // so that the usual calls neither allocate nor free
    static constexpr Id SOON = 6, NEXT = 2;         // how many edges ahead each hint is given

    // A pass over ids, which remembers what those ahead of it held before they changed.
    template <class Value>
    struct Pass {
        Id next = 0, end = 0;
        std::map<Id, Value> former;

        bool has_more() const { return next < end; }

        void preserve(Id id, Value now) {
            if (next <= id && id < end) former.emplace(id, std::move(now));
        }

        Value take(Value now) {
            const Id id = next++;
            if (former.empty() || former.begin()->first != id) return now;
            return std::move(former.extract(former.begin()).mapped());
        }
    };

    bool is_copying() const { return vertices_.has_more() || edges_.has_more(); }

    void clear() {
        tasks_.clear();
        tasks_.trim(ROOM_KEPT);
        head_ = 0;
    }

    void preserve(const Task& task) {
        if (task.kind == Task::ADD || task.kind == Task::REMOVE) vertices_.preserve(task.v, cost_now(task.v));
        else edges_.preserve(task.edge, ends_now(task.edge));
    }

    void look_ahead(const AnyEngine& engine, Id edge) const {
        const Ends soon = ends_now(edge + SOON);
        if (soon.u != NONE) engine.expect_soon(NONE, soon.u, soon.v);
        const Ends next = ends_now(edge + NEXT);
        if (next.u != NONE) engine.expect_next(NONE, next.u, next.v);
    }

    nb::object cost_now(Id v) const {
        return graph_.has_vertex(v) ? nb::borrow(graph_.cost(v)) : nb::object();
    }

    Ends ends_now(Id edge) const {
        return edge < graph_.edge_id_limit() ? graph_.edges().ends()[edge] : Ends{NONE, NONE};
    }

    const LabelledGraph& graph_;
    Pass<nb::object> vertices_;
    Pass<Ends> edges_;
    Array<Task> tasks_;
    std::size_t head_ = 0;
};

}  // namespace arbordom
