// The keeper as DominatingSet calls it: by label, one call at a time, with errors that name their cause.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

using Rows = nb::ndarray<const std::int64_t, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;

class KeeperByLabel {
public:
    Keeper keeper;
    std::uint64_t rows_applied = 0;
    // Rows that changed nothing.
    std::uint64_t repeats = 0, loops = 0, absent = 0;

    // Python code runs in the middle of a call (a label's __eq__, a signal handler), and must not call back
    // in.
    template <class Call>
    auto exclusively(Call call) {
        if (refusal_) throw std::runtime_error(refusal_);
        struct Busy {
            const char*& refusal;
            const char* after = nullptr;
            ~Busy() { refusal = after; }
        } busy{refusal_ = "the DominatingSet was used from within one of its own calls"};
        try {
            return call();
        } catch (const std::bad_alloc&) {
            busy.after = "the DominatingSet ran out of memory in an update, and cannot go on";
            throw;
        }
    }

    // Makes an update, and returns its Change. If it is interrupted, the next one reports for both.
    template <class Update>
    nb::object reporting(Update update) {
        return exclusively([&] {
            update();
            return take_change();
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

    // A missing vertex is created, even by a self-loop.
    void add_edge(const Label& a, const Label& b) {
        Id u = keeper.graph().labels().find(a), v = keeper.graph().labels().find(b);
        bool loop = u == v && (u != NONE || a == b);
        if (u == NONE) u = keeper.add_vertex(a, default_cost_);
        if (loop) return void(++loops);
        if (v == NONE) v = keeper.add_vertex(b, default_cost_);
        repeats += !keeper.insert(u, v);
    }

    void remove_edge(const Label& a, const Label& b, bool skip_absent = false) {
        Id u = keeper.graph().labels().find(a), v = keeper.graph().labels().find(b);
        if (u != NONE && v != NONE && keeper.erase(u, v)) return;
        if (skip_absent) return void(++absent);
        refuse("NotFoundError", "the edge (%R, %R) is not in the graph", a.boxed().ptr(), b.boxed().ptr());
    }

    // These two return how many rows they applied, and the error of the next one or None.
    std::pair<std::size_t, nb::object> apply_array(const Rows& rows, bool skip_absent) {
        std::size_t done = 0;
        nb::object error = unless_refused([&] {
            for (auto view = rows.view(); done < view.shape(0); ++done, ++rows_applied) {
                prefetch(view, done);
                std::int64_t op = view(done, 0);
                if (op != 0 && op != 1) refuse_op(nb::int_(op));
                Label a = Label::of(view(done, 1)), b = Label::of(view(done, 2));
                op ? add_edge(a, b) : remove_edge(a, b, skip_absent);
            }
        });
        return {done, error};
    }

    std::pair<std::size_t, nb::object> apply_iterable(nb::handle rows) {
        std::size_t done = 0;
        for (nb::handle row : rows) {  // the iterator runs between updates, so it may read the set
            if (nb::object error = unless_refused([&] { apply_row(row); }); !error.is_none())
                return {done, error};
            ++done, ++rows_applied;
        }
        return {done, nb::none()};
    }

    template <class Visit>
    void for_references(Visit visit) const {
        keeper.for_references(visit);
    }

private:
    [[noreturn]] static void refuse_op(nb::handle op) {
        refuse("InputError", "op must be 1 (insert) or 0 (delete), not %R", op.ptr());
    }

    void apply_row(nb::handle given) {
        nb::object row = nb::steal(PySequence_Tuple(given.ptr()));
        if (!row.is_valid() && !PyErr_ExceptionMatches(PyExc_TypeError)) throw nb::python_error();
        PyErr_Clear();
        if (!row.is_valid() || PyTuple_GET_SIZE(row.ptr()) != 3)
            refuse("InputError", "a row must be (op, u, v), not %.200R", given.ptr());
        auto item = [&](int index) { return nb::handle(PyTuple_GET_ITEM(row.ptr(), index)); };
        Label op = Label::of(item(0)), a = Label::of(item(1)), b = Label::of(item(2));
        if (op == Label::of(1)) add_edge(a, b);
        else if (op == Label::of(0)) remove_edge(a, b);
        else refuse_op(item(0));
    }

    template <class Apply>
    nb::object unless_refused(Apply apply) {
        return exclusively([&]() -> nb::object {
            try {
                apply();
            } catch (nb::python_error& error) {
                if (!error.matches(error_type("InputError")) && !error.matches(PyExc_TypeError)) throw;
                return nb::borrow(error.value());
            }
            return nb::none();
        });
    }

    template <class View>
    void prefetch(const View& rows, std::size_t row) const {
        if (row + 8 >= rows.shape(0)) return;
        const LabelTable& labels = keeper.graph().labels();
        labels.prefetch_slot(rows(row + 8, 1));
        labels.prefetch_slot(rows(row + 8, 2));
        auto hint = [&](std::size_t ahead, auto expect) {
            Id u = labels.guess(rows(row + ahead, 1)), v = labels.guess(rows(row + ahead, 2));
            if (u != NONE && v != NONE) (keeper.*expect)(u, v);
        };
        hint(6, &Keeper::expect_later);
        hint(4, &Keeper::expect_soon);
        hint(2, &Keeper::expect_next);
    }

    nb::object take_change() {
        nb::object sets[2];  // removed, added
        keeper.take_change([&](nb::handle label, bool member) {
            // A label can leave and come back only across an interrupted call.
            if (member && sets[0].is_valid() && PySet_Contains(sets[0].ptr(), label.ptr()) > 0) {
                sets[0] = sets[0].attr("difference")(nb::make_tuple(label));
                return;
            }
            if (!sets[member].is_valid()) sets[member] = checked(PyFrozenSet_New(nullptr));
            if (PySet_Add(sets[member].ptr(), label.ptr()) < 0) throw nb::python_error();
        });
        if (!sets[0].is_valid() && !sets[1].is_valid()) return no_change_;
        // Change is a named tuple, and its own constructor would take longer than the update.
        PyTypeObject* type = Py_TYPE(no_change_.ptr());
        nb::object nothing = no_change_[0];
        nb::tuple fields =
            nb::make_tuple(sets[1].is_valid() ? sets[1] : nothing, sets[0].is_valid() ? sets[0] : nothing);
        return checked(PyTuple_Type.tp_new(type, nb::make_tuple(fields).ptr(), nullptr));
    }

    const char* refusal_ = nullptr;
    nb::object default_cost_ = nb::int_(1);
    nb::object no_change_ = nb::module_::import_("arbordom._change").attr("NO_CHANGE");
};

}  // namespace arbordom
