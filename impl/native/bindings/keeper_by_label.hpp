// The keeper as DominatingSet calls it: by label, one call at a time, with errors that name their cause.
#pragma once

#include "bindings/changes.hpp"
#include "bindings/row_lookahead.hpp"
#include "bindings/turns.hpp"
#include "keeper/audit.hpp"

namespace arbordom {

enum Hint { NO_HINT, INSERTING, ERASING };

// How many rows changed nothing, by cause.
struct Skipped {
    std::uint64_t repeats = 0, loops = 0, absent = 0;
};

class KeeperByLabel {
public:
    Keeper keeper;
    Turns turns;
    Changes changes;
    std::uint64_t rows_applied = 0;
    Skipped skipped;

    template <class Call>
    auto exclusively(Call call) {
        ExclusiveTurn turn(turns);
        return call();
    }

    // Makes an update, and returns its Change. If it is interrupted, the next one reports for both.
    template <class Update>
    nb::object reporting(Update update) {
        return exclusively([&] {
            update();
            audit_when_due();
            return changes.take(keeper, turns.owner());
        });
    }

    Id find(nb::handle label) const { return keeper.graph().labels().find(Label::of(label)); }

    Id existing(nb::handle label) const {
        Id v = find(label);
        if (v == NONE) refuse("NotFoundError", "the vertex %U is not in the graph", shown(label).ptr());
        return v;
    }

    bool has_edge(nb::handle a, nb::handle b) const {
        const Id u = find(a);
        const Id v = find(b);
        return u != NONE && v != NONE && keeper.graph().edges().find(u, v) != NONE;
    }

    // The ids of an edge's ends. For a single call, it asks for the update's memory so that the waits
    // overlap.
    Ends find(const Label& a, const Label& b, Hint hint) const {
        const LabelTable& labels = keeper.graph().labels();
        if (!needs_hints(keeper.graph())) hint = NO_HINT;
        if (hint != NO_HINT) labels.prefetch_slot(b.hash);
        const Id u = labels.find(a);
        const Id v = labels.find(b);
        if (hint == NO_HINT || u == NONE || v == NONE) return {u, v};
        keeper.graph().edges().prefetch(u, v);
        expect_soon(keeper, NONE, u, v);
        Id edge = hint == ERASING ? keeper.graph().edges().guess(u, v) : NONE;
        if (edge != NONE) expect_soon(keeper, edge, u, v);
        expect_next(keeper, edge, u, v);
        return {u, v};
    }

    // A missing vertex is created, even by a self-loop, unless `vet` refuses its label.
    void add_edge(const Label& a, const Label& b, Hint hint = NO_HINT, void (*vet)(nb::handle) = nullptr) {
        auto [u, v] = find(a, b, hint);
        if (vet && u == NONE && a.object.is_valid()) vet(a.object);
        if (vet && v == NONE && b.object.is_valid()) vet(b.object);
        if (u == v && (u != NONE || a == b)) {
            if (u == NONE) keeper.add_vertex(a, one_);
            ++skipped.loops;
        } else if (u == NONE || v == NONE) {
            keeper.insert(u, v, a, b, {one_, 1, false});
        } else if (!keeper.insert(u, v)) {
            ++skipped.repeats;
        }
    }

    void remove_edge(const Label& a, const Label& b, Hint hint = NO_HINT, bool skip_absent = false) {
        auto [u, v] = find(a, b, hint);
        if (u != NONE && v != NONE && keeper.erase(u, v)) return;
        if (!skip_absent)
            refuse("NotFoundError", "the edge (%U, %U) is not in the graph", shown(a.boxed()).ptr(),
                   shown(b.boxed()).ptr());
        ++skipped.absent;
    }

    // These two return how many rows they applied, and the error of the next one or None.
    std::pair<std::size_t, nb::object> apply_array(const Rows& rows, bool skip_absent) {
        std::size_t done = 0;
        nb::object error = unless_refused([&] {
            RowLookahead lookahead;
            for (auto view = rows.view(); done < view.shape(0); ++done) {
                lookahead.look_beyond(keeper, view, done);
                std::int64_t op = view(done, 0);
                if (op != 0 && op != 1) refuse_op(python(op));
                const Label a = Label::of(view(done, 1));
                const Label b = Label::of(view(done, 2));
                counting([&] {
                    if (op == 1) add_edge(a, b);
                    else remove_edge(a, b, NO_HINT, skip_absent);
                });
            }
        });
        return {done, error};
    }

    std::pair<std::size_t, nb::object> apply_iterable(nb::handle rows) {
        std::size_t done = 0;
        for (nb::handle row : rows) {  // the iterator runs between updates, so it may read the set
            nb::object error = unless_refused([&] { counting([&] { apply_row(row); }); });
            if (!error.is_none()) return {done, error};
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
    // The sanitized build audits as often as it can while an update pays for a bounded part of the graph.
    void audit_when_due() {
        constexpr std::size_t IDS_AN_UPDATE = 8;
        if (!IS_CHECKED_BUILD || ++unaudited_ * IDS_AN_UPDATE < keeper.graph().id_count()) return;
        unaudited_ = 0;
        KeeperAudit::run(keeper);
    }

    [[noreturn]] static void refuse_op(nb::handle op) {
        refuse("InputError", "op must be 1 (insert) or 0 (delete), not %U", shown(op).ptr());
    }

    static void refuse_gap(nb::handle end) {
        if (PyUnicode_Check(end.ptr()) || PyTuple_Check(end.ptr())) return;
        static nb::handle is_gap;  // under the GIL, and never freed
        if (!is_gap.is_valid())
            is_gap = nb::object(nb::module_::import_("arbordom._arguments").attr("is_gap")).release();
        if (is_gap(end).is(Py_True)) refuse("InputError", "a value is missing (%U)", shown(end).ptr());
    }

    static void refuse_gap_or_none(nb::handle end) {
        if (end.is_none()) refuse("InputError", "a value is missing (None)");
        refuse_gap(end);
    }

    void apply_row(nb::handle given) {
        nb::object row = nb::steal(PySequence_Tuple(given.ptr()));
        if (!row.is_valid() && !PyErr_ExceptionMatches(PyExc_TypeError)) throw nb::python_error();
        PyErr_Clear();
        if (!row.is_valid() || PyTuple_Size(row.ptr()) != 3)
            refuse("InputError", "a row must be (op, u, v), not %.200U", shown(given).ptr());
        auto item = [&](int index) { return nb::handle(PyTuple_GetItem(row.ptr(), index)); };
        const Label op = Label::of(item(0));
        const Label a = Label::of(item(1));
        const Label b = Label::of(item(2));
        const auto vet = PyTuple_CheckExact(given.ptr()) ? refuse_gap : refuse_gap_or_none;
        if (op == Label::of(1)) add_edge(a, b, NO_HINT, vet);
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
        audit_when_due();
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

    std::size_t unaudited_ = 0;  // updates
    nb::object one_ = python(1);
};

}  // namespace arbordom
