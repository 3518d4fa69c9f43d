// The tasks that the engine has yet to be given: for a new engine the whole graph, and then the updates
// since.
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

    bool empty() const { return !is_copying() && head_ == tasks_.size(); }
    bool is_copying() const { return vertices_.left() || edges_.left(); }

    void start_over() {
        tasks_.clear();
        head_ = 0;
        vertices_ = {0, Id(graph_.id_limit()), {}};
        edges_ = {0, Id(graph_.edges().ends().size()), {}};
    }

    void push(Task task) {
        if (is_copying()) {
            if (task.kind == Task::ADD || task.kind == Task::REMOVE)
                vertices_.preserve(task.v, cost_now(task.v));
            else edges_.preserve(task.edge, ends_now(task.edge));
        }
        tasks_.push_back(std::move(task));
    }

    // Calls perform(task) for the next one, unless its turn falls to an unused id.
    template <class Perform>
    void pop(const AnyEngine& engine, Perform perform) {
        if (Id v = vertices_.next; vertices_.left()) {
            if (nb::object cost = vertices_.take(cost_now(v)); cost.is_valid())
                perform(Task{Task::ADD, NONE, NONE, v, std::move(cost)});
        } else if (Id edge = edges_.next; edges_.left()) {
            if (Ends soon = ends_now(edge + 6); soon.u != NONE) engine.expect_soon(NONE, soon.u, soon.v);
            if (Ends next = ends_now(edge + 2); next.u != NONE) engine.expect_next(NONE, next.u, next.v);
            if (Ends ends = edges_.take(ends_now(edge)); ends.u != NONE)
                perform(Task{Task::INSERT, edge, ends.u, ends.v, {}});
        } else {
            perform(tasks_[head_++]);
            if (head_ == tasks_.size()) tasks_.truncate(head_ = 0);
        }
    }

private:
    // A pass over ids, which remembers what those ahead of it held before they changed.
    template <class Value>
    struct Pass {
        Id next = 0, end = 0;
        std::map<Id, Value> former;

        bool left() const { return next < end; }

        void preserve(Id id, Value now) {
            if (next <= id && id < end) former.emplace(id, std::move(now));
        }

        Value take(Value now) {
            if (Id id = next++; former.empty() || former.begin()->first != id) return now;
            return std::move(former.extract(former.begin()).mapped());
        }
    };

    nb::object cost_now(Id v) const {
        return graph_.has_vertex(v) ? nb::borrow(graph_.cost(v)) : nb::object();
    }

    Ends ends_now(Id edge) const {
        return edge < graph_.edges().ends().size() ? graph_.edges().ends()[edge] : Ends{NONE, NONE};
    }

    const LabelledGraph& graph_;
    Pass<nb::object> vertices_;
    Pass<Ends> edges_;
    Array<Task> tasks_;
    std::size_t head_ = 0;
};

}  // namespace arbordom
