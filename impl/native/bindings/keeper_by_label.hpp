// The keeper as DominatingSet calls it: by label, one call at a time, with errors that name their cause.
#pragma once

#include "bindings/changes.hpp"
#include "bindings/turns.hpp"

namespace arbordom {

using Rows = nb::ndarray<const std::int64_t, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;

enum Hint { NO_HINT, INSERTING, ERASING };

class KeeperByLabel {
public:
    Keeper keeper;
    Turns turns;
    Changes changes;
    std::uint64_t rows_applied = 0;
    // Rows that changed nothing.
    std::uint64_t repeats = 0, loops = 0, absent = 0;

    // Python code runs in the middle of a call (a label's __eq__, a signal handler), and must not call back
    // in.
    template <class Call>
    auto exclusively(Call call) {
        Turn turn(turns);
        if (busy_) throw std::runtime_error("the DominatingSet was used from within one of its own calls");
        struct Busy {
            bool& busy;
            ~Busy() { busy = false; }
        } busy{busy_ = true};
        return call();
    }

    // Makes an update, and returns its Change. If it is interrupted, the next one reports for both.
    template <class Update>
    nb::object reporting(Update update) {
        return exclusively([&] {
            update();
            return changes.take(keeper, turns.owner());
        });
    }

    Id find(nb::handle label) const { return keeper.graph().labels().find(Label::of(label)); }

    Id existing(nb::handle label) const {
        Id v = find(label);
        if (v == NONE) refuse("NotFoundError", "the vertex %R is not in the graph", label.ptr());
        return v;
    }

    bool has_edge(nb::handle a, nb::handle b) const {
        Id u = find(a), v = find(b);
        return u != NONE && v != NONE && keeper.graph().edges().find(u, v) != NONE;
    }

    // The ids of an edge's ends. For a single call, it asks for the update's memory so that the waits
    // overlap.
    Ends find(const Label& a, const Label& b, Hint hint) const {
        const LabelTable& labels = keeper.graph().labels();
        if (!keeper.needs_hints()) hint = NO_HINT;
        if (hint != NO_HINT) labels.prefetch_slot(b.hash);
        Id u = labels.find(a), v = labels.find(b);
        if (hint == NO_HINT || u == NONE || v == NONE) return {u, v};
        keeper.graph().edges().prefetch(u, v);
        keeper.expect_soon(NONE, u, v);
        Id edge = hint == ERASING ? keeper.graph().edges().guess(u, v) : NONE;
        if (edge != NONE) keeper.expect_soon(edge, u, v);
        keeper.expect_next(edge, u, v);
        return {u, v};
    }

    // A missing vertex is created, even by a self-loop, unless `vet` refuses its label.
    void add_edge(const Label& a, const Label& b, Hint hint = NO_HINT, void (*vet)(nb::handle) = nullptr) {
        auto [u, v] = find(a, b, hint);
        if (vet && u == NONE && a.object.is_valid()) vet(a.object);
        if (vet && v == NONE && b.object.is_valid()) vet(b.object);
        if (u == v && (u != NONE || a == b)) {
            if (u == NONE) keeper.add_vertex(a, one_);
            ++loops;
        } else if (u == NONE || v == NONE) {
            keeper.insert(u, v, a, b, {one_, 1, false});
        } else {
            repeats += !keeper.insert(u, v);
        }
    }

    void remove_edge(const Label& a, const Label& b, Hint hint = NO_HINT, bool skip_absent = false) {
        auto [u, v] = find(a, b, hint);
        if (u != NONE && v != NONE && keeper.erase(u, v)) return;
        if (skip_absent) return void(++absent);
        refuse("NotFoundError", "the edge (%R, %R) is not in the graph", a.boxed().ptr(), b.boxed().ptr());
    }

    // These two return how many rows they applied, and the error of the next one or None.
    std::pair<std::size_t, nb::object> apply_array(const Rows& rows, bool skip_absent) {
        std::size_t done = 0;
        nb::object error = unless_refused([&] {
            Guess ahead[AHEAD];
            for (auto view = rows.view(); done < view.shape(0); ++done) {
                if (keeper.needs_hints()) prefetch(view, done, ahead);
                std::int64_t op = view(done, 0);
                if (op != 0 && op != 1) refuse_op(python(op));
                Label a = Label::of(view(done, 1)), b = Label::of(view(done, 2));
                counting([&] { op ? add_edge(a, b) : remove_edge(a, b, NO_HINT, skip_absent); });
            }
        });
        return {done, error};
    }

    std::pair<std::size_t, nb::object> apply_iterable(nb::handle rows) {
        std::size_t done = 0;
        for (nb::handle row : rows) {  // the iterator runs between updates, so it may read the set
            if (nb::object error = unless_refused([&] { counting([&] { apply_row(row); }); });
                !error.is_none())
                return {done, error};
            ++done;
        }
        return {done, nb::none()};
    }

    template <class Visit>
    void for_references(Visit visit) const {
        keeper.for_references(visit);
        changes.for_references(visit);
    }

private:
    static constexpr std::size_t AHEAD = 8;

    // The ids that a row is expected to have.
    struct Guess {
        Id u = NONE, v = NONE, edge = NONE;
    };

    [[noreturn]] static void refuse_op(nb::handle op) {
        refuse("InputError", "op must be 1 (insert) or 0 (delete), not %R", op.ptr());
    }

    static void refuse_gap(nb::handle end) {
        if (PyUnicode_Check(end.ptr()) || PyTuple_Check(end.ptr())) return;
        static nb::handle is_gap;  // under the GIL, and never freed
        if (!is_gap.is_valid())
            is_gap = nb::object(nb::module_::import_("arbordom._arguments").attr("is_gap")).release();
        if (is_gap(end).is(Py_True)) refuse("InputError", "a value is missing (%R)", end.ptr());
    }

    static void refuse_gap_or_none(nb::handle end) {
        end.is_none() ? refuse("InputError", "a value is missing (None)") : refuse_gap(end);
    }

    void apply_row(nb::handle given) {
        nb::object row = nb::steal(PySequence_Tuple(given.ptr()));
        if (!row.is_valid() && !PyErr_ExceptionMatches(PyExc_TypeError)) throw nb::python_error();
        PyErr_Clear();
        if (!row.is_valid() || PyTuple_GET_SIZE(row.ptr()) != 3)
            refuse("InputError", "a row must be (op, u, v), not %.200R", given.ptr());
        auto item = [&](int index) { return nb::handle(PyTuple_GET_ITEM(row.ptr(), index)); };
        Label op = Label::of(item(0)), a = Label::of(item(1)), b = Label::of(item(2));
        if (op == Label::of(1))
            add_edge(a, b, NO_HINT, PyTuple_CheckExact(given.ptr()) ? refuse_gap : refuse_gap_or_none);
        else if (op == Label::of(0)) remove_edge(a, b);
        else refuse_op(item(0));
    }

    // A row counts once it has changed the graph, even if it is then interrupted.
    template <class Apply>
    void counting(Apply apply) {
        std::size_t edges = keeper.graph().edges().size();
        try {
            apply();
        } catch (...) {
            rows_applied += keeper.graph().edges().size() != edges;
            throw;
        }
        ++rows_applied;
    }

    template <class Apply>
    nb::object unless_refused(Apply apply) {
        return exclusively([&]() -> nb::object {
            try {
                apply();
            } catch (nb::python_error& error) {
                if (!error.matches(error_type("InputError")) && !error.matches(PyExc_TypeError)) throw;
                return instance_of(error);
            }
            return nb::none();
        });
    }

    // Each row passes through four stages of hints on its way here.
    template <class View>
    void prefetch(const View& rows, std::size_t row, Guess* ahead) const {
        const LabelTable& labels = keeper.graph().labels();
        const EdgeTable& edges = keeper.graph().edges();
        if (row + AHEAD >= rows.shape(0)) return;
        labels.prefetch_slot(rows(row + AHEAD, 1)), labels.prefetch_slot(rows(row + AHEAD, 2));
        Guess &later = ahead[(row + 6) % AHEAD], &soon = ahead[(row + 4) % AHEAD],
              &next = ahead[(row + 2) % AHEAD];
        // A compaction may have taken away the ids of an earlier guess.
        auto holds = [&](const Guess& guess) {
            return std::max(guess.u, guess.v) < keeper.graph().id_limit() &&
                   (guess.edge == NONE || guess.edge < edges.ends().size());
        };
        later = {labels.guess(rows(row + 6, 1)), labels.guess(rows(row + 6, 2))};
        if (holds(later)) keeper.expect_later(later.u, later.v);
        if (holds(soon)) {
            if (rows(row + 4, 0) == 0) soon.edge = edges.guess(soon.u, soon.v);
            keeper.expect_soon(soon.edge, soon.u, soon.v);
        }
        if (holds(next)) keeper.expect_next(next.edge, next.u, next.v);
    }

    bool busy_ = false;
    nb::object one_ = python(1);
};

}  // namespace arbordom
