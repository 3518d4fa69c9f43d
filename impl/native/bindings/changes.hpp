// Makes each update's Change, and keeps it until the caller is known to have it.
#pragma once

#include "keeper/keeper.hpp"

namespace arbordom {

// Python raises Ctrl-C just as a native call returns, and the result is lost. So a change is kept until its
// thread confirms it, and one that never is comes again with that thread's next.
class Changes {
public:
    // If it throws, nothing has been taken.
    nb::object take(Keeper& keeper, unsigned long thread) {
        if (!keeper.has_change() && unconfirmed_.empty()) return no_change_;
        unconfirmed_.reserve(unconfirmed_.size() + 1);
        nb::object change = news(keeper);
        if (const Kept* earlier = find(thread)) change = merged_(earlier->change, change);
        keeper.discard_change();
        confirm(thread);
        if (!change.is(no_change_)) unconfirmed_.push_back({thread, change});
        return change;
    }

    bool awaits_any() const { return !unconfirmed_.empty(); }

    void confirm(unsigned long thread) {
        Kept* kept = find(thread);
        if (!kept) return;
        nb::object confirmed = std::exchange(*kept, Kept(unconfirmed_.back())).change;
        unconfirmed_.pop_back();
    }

    template <class Visit>
    void for_references(Visit visit) const {
        for (const Kept& kept : unconfirmed_) visit(kept.change);
    }

private:
    struct Kept {
        unsigned long thread;
        nb::object change;
    };

    Kept* find(unsigned long thread) {
        for (Kept& kept : unconfirmed_)
            if (kept.thread == thread) return &kept;
        return nullptr;
    }

    nb::object news(const Keeper& keeper) const {
        nb::object sets[2];  // removed, added
        auto tell = [&](const Label& given, bool member) {
            nb::object label = given.boxed();
            // A label can leave and come back only across an interrupted call.
            if (member && !keeper.departed().empty() && PySet_Contains(sets[0].ptr(), label.ptr()) > 0) {
                sets[0] = sets[0].attr("difference")(tuple_of(label));
                return;
            }
            if (!sets[member].is_valid()) sets[member] = checked(PyFrozenSet_New(nullptr));
            if (PySet_Add(sets[member].ptr(), label.ptr()) < 0) throw nb::python_error();
        };
        for (const Label& label : keeper.departed()) tell(label, false);
        keeper.served().for_news(CALLER,
                                 [&](Id v, bool member) { tell(keeper.graph().labels()[v], member); });
        if (!sets[0].is_valid() && !sets[1].is_valid()) return no_change_;
        for (nb::object& set : sets)
            if (!set.is_valid()) set = nb::borrow(PyTuple_GET_ITEM(no_change_.ptr(), 0));
        return change_of(std::move(sets[1]), std::move(sets[0]));
    }

    // Change is a named tuple, and its own constructor would take longer than the update.
    nb::object change_of(nb::object added, nb::object removed) const {
        PyTypeObject* type = Py_TYPE(no_change_.ptr());
#if PY_VERSION_HEX < 0x030E0000  // from then on a tuple holds more than its items
        nb::object change = checked(type->tp_alloc(type, 2));
        PyTuple_SET_ITEM(change.ptr(), 0, added.release().ptr());
        PyTuple_SET_ITEM(change.ptr(), 1, removed.release().ptr());
        return change;
#else
        return checked(PyTuple_Type.tp_new(type, tuple_of(tuple_of(added, removed)).ptr(), nullptr));
#endif
    }

    Array<Kept> unconfirmed_;
    nb::object no_change_ = nb::module_::import_("arbordom._change").attr("NO_CHANGE");
    nb::object merged_ = nb::module_::import_("arbordom._change").attr("merged");
};

}  // namespace arbordom
