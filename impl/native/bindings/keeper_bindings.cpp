// The keeper's Python methods. _native.pyi describes them.
#include "bindings/keeper_by_label.hpp"
#include "bindings/keeper_storage.hpp"

namespace arbordom {
namespace {

using Any = nb::handle;

nb::list labels_of(const Keeper& keeper, const std::vector<Id>& ids) {
    return list_of(ids, [&](Id v) { return keeper.graph().labels()[v].boxed(); });
}

// The costs, the edges and the served set, over the vertices numbered from 0 in order of id.
nb::object dense_graph(const Keeper& keeper) {
    std::vector<Id> ids = keeper.graph().vertices(), index(ids.empty() ? 0 : ids.back() + 1), members;
    for (Id i = 0; i < ids.size(); ++i) {
        index[ids[i]] = i;
        if (keeper.served().contains(ids[i])) members.push_back(i);
    }
    std::vector<Ends> edges;
    edges.reserve(keeper.graph().edges().size() + 1);
    for (auto [u, v] : keeper.graph().edges().ends())
        if (u != NONE) edges.push_back({index[u], index[v]});
    nb::object bytes = checked(PyBytes_FromStringAndSize(reinterpret_cast<char*>(edges.data()),
                                                         Py_ssize_t(edges.size() * sizeof(Ends))));
    return tuple_of(keeper.graph().costs(), bytes, list_of(members));
}

nb::object dominators(Keeper& keeper) {
    nb::object found = checked(PyDict_New());
    const LabelTable& labels = keeper.graph().labels();
    for (Id v : keeper.graph().vertices())
        if (PyDict_SetItem(found.ptr(), labels[v].boxed().ptr(), labels[keeper.dominator(v)].boxed().ptr()) <
            0)
            throw nb::python_error();
    return found;
}

// What the refiner has cached about each vertex, for the tests to audit.
nb::list refiner_figures(Keeper& keeper) {
    const refine::Cover& cover = keeper.refiner().cover();
    const refine::Shadow& shadow = keeper.refiner().shadow();
    auto label = [&](Id v) { return v == NONE ? nb::none() : keeper.graph().labels()[v].boxed(); };
    nb::list figures;
    for (Id v : keeper.graph().vertices())
        figures.append(nb::make_tuple(
            nb::make_tuple(cover.contains(v), cover.dominators(v), label(cover.owner(v)), cover.privates(v)),
            nb::make_tuple(shadow.contains(v), shadow.dominators(v), label(shadow.owner(v)), shadow.weight(v),
                           shadow.worth(v))));
    return figures;
}

// Binds an update, which returns its Change.
template <class... Arguments, class Update>
auto update(Update body) {
    return [body](KeeperByLabel& self, Arguments... arguments) {
        return self.reporting([&] { body(self, arguments...); });
    };
}

// Binds any other call that must not overlap with one in progress.
template <class... Arguments, class Call>
auto call(Call body) {
    return [body](KeeperByLabel& self, Arguments... arguments) {
        return self.exclusively([&] { return body(self, arguments...); });
    };
}

// Binds a figure that a signal handler may read in the middle of a call.
template <class Read>
auto figure(Read body) {
    return [body](KeeperByLabel& self) {
        Turn turn(self.turns);
        return python(body(self.keeper));
    };
}

// The single edge updates skip nanobind's dispatch, which would take a tenth of their time.
template <bool INSERTS>
PyObject* edge_update(PyObject* object, PyObject* const* ends, Py_ssize_t count) {
    try {
        if (count != 2 || !nb::inst_ready(object)) return PyErr_BadArgument(), nullptr;
        KeeperByLabel& self = *nb::inst_ptr<KeeperByLabel>(object);
        nb::object change = self.reporting([&] {
            Label a = Label::of(ends[0]), b = Label::of(ends[1]);
            INSERTS ? self.add_edge(a, b, INSERTING) : self.remove_edge(a, b, ERASING);
        });
        return change.release().ptr();
    } catch (nb::python_error& error) {
        error.restore();
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    } catch (const std::overflow_error& error) {
        PyErr_SetString(PyExc_OverflowError, error.what());
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    }
    return nullptr;
}

// An assignment, since Python looks for Ctrl-C after each call but not after that.
int confirm(PyObject* object, PyObject*, void*) {
    if (!nb::inst_ready(object)) return PyErr_BadArgument(), -1;
    Changes& changes = nb::inst_ptr<KeeperByLabel>(object)->changes;
    if (changes.awaits_any()) changes.confirm(PyThread_get_thread_ident());
    return 0;
}

template <class Function>
PyCFunction as_method(Function function) {
    return reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(function));
}

PyMethodDef methods[] = {{"add_edge", as_method(edge_update<true>), METH_FASTCALL, nullptr},
                         {"remove_edge", as_method(edge_update<false>), METH_FASTCALL, nullptr},
                         {}};
PyGetSetDef attributes[] = {{"delivered", nullptr, confirm, nullptr, nullptr}, {}};
PyType_Slot slots[] = {traversal<KeeperByLabel>(), {Py_tp_methods, methods}, {Py_tp_getset, attributes}, {}};

}  // namespace

void bind_keeper(nb::module_& module) {
    module.attr("DEFAULT_SLICE") = EngineSupervisor::DEFAULT_SLICE;
    auto label = nb::arg().none();  // None is hashable too
    nb::class_<KeeperByLabel>(module, "Keeper", nb::type_slots(slots))
        .def(nb::init<>())
        .def("__enter__", [](KeeperByLabel& self) { self.turns.begin(); })
        .def(
            "__exit__", [](KeeperByLabel& self, Any, Any, Any) { self.turns.end(); }, label, label, label)
        .def("collect_vertices", call<Any, Any>([](KeeperByLabel& self, Any labels, Any costs) {
                 nb::iterator cost = nb::iter(costs);
                 for (Any given : labels) {
                     require(cost != nb::iterator::sentinel(), "a cost is missing");
                     if (self.find(given) == NONE) self.keeper.add_vertex(Label::of(given), *cost);
                     ++cost;
                 }
             }))
        .def("start", call<Any, bool, double>([](KeeperByLabel& self, Any plan, bool refine, double effort) {
                 self.keeper.start(nb::borrow(plan), refine, effort);
                 self.keeper.discard_change();
             }))
        .def("add_vertex", update<Any, Any, bool>([](KeeperByLabel& self, Any v, Any cost, bool overwrite) {
                 Id id = self.find(v);
                 if (id == NONE) self.keeper.add_vertex(Label::of(v), cost);
                 else if (overwrite) self.keeper.set_cost(id, cost);
             }),
             label, nb::arg(), nb::arg())
        .def("remove_vertex",
             update<Any>([](KeeperByLabel& self, Any v) { self.keeper.remove_vertex(self.existing(v)); }),
             label)
        .def("set_cost", update<Any, Any>([](KeeperByLabel& self, Any v, Any cost) {
                 self.keeper.set_cost(self.existing(v), cost);
             }),
             label, nb::arg())
        .def("refine_from", call<Any>([](KeeperByLabel& self, Any members) {
                 std::vector<Id> ids;
                 for (Any v : members) ids.push_back(self.existing(v));
                 self.keeper.refine_from(ids);
                 self.keeper.discard_change();
             }))
        .def("apply_array", &KeeperByLabel::apply_array)
        .def("apply_iterable", &KeeperByLabel::apply_iterable)
        .def("improve", call<std::uint64_t>([](KeeperByLabel& self, std::uint64_t steps) {
                 return self.keeper.improve(steps);
             }))
        .def("take_change", update<>([](KeeperByLabel&) {}))
        .def("take_skipped",
             [](KeeperByLabel& self) {
                 return std::tuple(std::exchange(self.repeats, 0), std::exchange(self.loops, 0),
                                   std::exchange(self.absent, 0));
             })
        .def("contains", call<Any>([](KeeperByLabel& self, Any v) {
                 Id id = self.find(v);
                 return id != NONE && self.keeper.served().contains(id);
             }),
             label)
        .def("has_vertex", call<Any>([](KeeperByLabel& self, Any v) { return self.find(v) != NONE; }), label)
        .def("has_edge",
             call<Any, Any>([](KeeperByLabel& self, Any u, Any v) { return self.has_edge(u, v); }), label,
             label)
        .def("dominator", call<Any>([](KeeperByLabel& self, Any v) {
                 return self.keeper.graph().labels()[self.keeper.dominator(self.existing(v))].boxed();
             }),
             label)
        .def("total_cost",
             call<Any>([](KeeperByLabel& self, Any exact_sum) { return self.keeper.total_cost(exact_sum); }))
        .def("dominators", call<>([](KeeperByLabel& self) { return dominators(self.keeper); }))
        .def("lower_bound", call<>([](KeeperByLabel& self) { return python(self.keeper.lower_bound()); }))
        .def("set_slice", call<std::uint64_t>(
                              [](KeeperByLabel& self, std::uint64_t steps) { self.keeper.set_slice(steps); }))
        .def("held", call<>([](KeeperByLabel& self) {
                 const EngineSupervisor& supervisor = self.keeper.supervisor();
                 if (!supervisor.is_behind()) return nb::object(nb::none());
                 return tuple_of(supervisor.held().plan().object(), KeeperStorage::held_levels(self.keeper));
             }))
        .def("engine", call<>([](KeeperByLabel& self) { return self.keeper.engine_object(); }))
        .def("labels", call<>([](KeeperByLabel& self) {
                 return labels_of(self.keeper, self.keeper.graph().vertices());
             }))
        .def("costs", call<>([](KeeperByLabel& self) { return self.keeper.graph().costs(); }))
        .def("vertex_ids",
             call<>([](KeeperByLabel& self) { return list_of(self.keeper.graph().vertices()); }))
        .def("member_ids", call<>([](KeeperByLabel& self) {
                 return list_of(self.keeper.members(self.keeper.served().source()));
             }))
        .def("members", call<>([](KeeperByLabel& self) {
                 return labels_of(self.keeper, self.keeper.members(self.keeper.served().source()));
             }))
        .def("dense_graph", call<>([](KeeperByLabel& self) { return dense_graph(self.keeper); }))
        .def("refiner_figures", call<>([](KeeperByLabel& self) { return refiner_figures(self.keeper); }))
        .def("save", call<>([](KeeperByLabel& self) { return KeeperStorage::save(self.keeper); }))
        .def("load",
             call<nb::dict, EdgeArray, Any, Any, Any>([](KeeperByLabel& self, nb::dict saved, EdgeArray edges,
                                                         Any plan, Any engine, Any held_plan) {
                 KeeperStorage::load(self.keeper, saved, edges, nb::borrow(plan), nb::borrow(engine),
                                     nb::borrow(held_plan));
                 self.keeper.discard_change();
             }),
             nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("held_plan") = nb::none())
        .def_ro("rows_applied", &KeeperByLabel::rows_applied)
        .def_prop_ro("plan",
                     [](const KeeperByLabel& self) { return self.keeper.supervisor().plan().object(); })
        .def_prop_ro("refiner_steps", [](KeeperByLabel& self) { return self.keeper.refiner().steps; })
        .def_prop_ro("refines", [](const KeeperByLabel& self) { return self.keeper.refines(); })
        .def_prop_ro("float_costs", figure([](Keeper& keeper) { return keeper.graph().has_had_floats(); }))
        .def_prop_ro("size", figure([](Keeper& keeper) { return keeper.served().size(); }))
        .def_prop_ro("vertex_count", figure([](Keeper& keeper) { return keeper.graph().vertex_count(); }))
        .def_prop_ro("edge_count", figure([](Keeper& keeper) { return keeper.graph().edges().size(); }))
        .def_prop_ro("steps", figure([](Keeper& keeper) { return keeper.steps(); }))
        .def_prop_ro("catch_ups", figure([](Keeper& keeper) { return keeper.supervisor().catch_ups; }))
        .def_prop_ro("is_behind", figure([](Keeper& keeper) { return keeper.supervisor().is_behind(); }))
        .def_prop_ro("postpones", figure([](Keeper& keeper) { return keeper.supervisor().postpones(); }))
        .def_prop_ro("is_paused",
                     figure([](Keeper& keeper) { return keeper.supervisor().runner().is_paused(); }));
}

}  // namespace arbordom
