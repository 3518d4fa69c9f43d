// The keeper's Python methods. _native.pyi describes them.
#include "bindings/keeper_by_label.hpp"
#include "bindings/keeper_storage.hpp"

namespace arbordom {
namespace {

using Any = nb::handle;

nb::list labels_of(const Keeper& keeper, const std::vector<Id>& ids) {
    nb::list labels;
    for (Id v : ids) labels.append(keeper.graph().labels()[v].boxed());
    return labels;
}

// The costs, the edges and the served set, over the vertices numbered from 0 in order of id.
nb::tuple dense_graph(const Keeper& keeper) {
    std::vector<Id> ids = keeper.graph().vertices(), index(ids.empty() ? 0 : ids.back() + 1), members;
    for (Id i = 0; i < ids.size(); ++i) {
        index[ids[i]] = i;
        if (keeper.served().contains(ids[i])) members.push_back(i);
    }
    std::vector<Ends> edges;
    edges.reserve(keeper.graph().edges().size() + 1);
    for (auto [u, v] : keeper.graph().edges().ends())
        if (u != NONE) edges.push_back({index[u], index[v]});
    return nb::make_tuple(keeper.graph().costs(), nb::bytes(edges.data(), edges.size() * sizeof(Ends)),
                          members);
}

// What the refiner has cached about each vertex, for the tests to audit.
nb::list refiner_figures(const Keeper& keeper) {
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

}  // namespace

void bind_keeper(nb::module_& module) {
    auto label = nb::arg().none();  // None is hashable too
    nb::class_<KeeperByLabel>(module, "Keeper", collectable<KeeperByLabel>())
        .def(nb::init<>())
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
        .def("add_edge", update<Any, Any>([](KeeperByLabel& self, Any u, Any v) {
                 self.add_edge(Label::of(u), Label::of(v));
             }),
             label, label)
        .def("remove_edge", update<Any, Any>([](KeeperByLabel& self, Any u, Any v) {
                 self.remove_edge(Label::of(u), Label::of(v));
             }),
             label, label)
        .def("refine_from", update<Any>([](KeeperByLabel& self, Any members) {
                 std::vector<Id> ids;
                 for (Any v : members) ids.push_back(self.existing(v));
                 self.keeper.refine_from(ids);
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
        .def("packing_estimate", call<>([](KeeperByLabel& self) { return self.keeper.packing_estimate(); }))
        .def("engine", call<>([](KeeperByLabel& self) { return self.keeper.engine_object(); }))
        .def("labels", call<>([](KeeperByLabel& self) {
                 return labels_of(self.keeper, self.keeper.graph().vertices());
             }))
        .def("costs", call<>([](KeeperByLabel& self) { return self.keeper.graph().costs(); }))
        .def("member_ids",
             call<>([](KeeperByLabel& self) { return self.keeper.members(self.keeper.served().source()); }))
        .def("members", call<>([](KeeperByLabel& self) {
                 return labels_of(self.keeper, self.keeper.members(self.keeper.served().source()));
             }))
        .def("dense_graph", call<>([](KeeperByLabel& self) { return dense_graph(self.keeper); }))
        .def("refiner_figures", call<>([](KeeperByLabel& self) { return refiner_figures(self.keeper); }))
        .def("save", call<>([](KeeperByLabel& self) { return KeeperStorage::save(self.keeper); }))
        .def("load", call<nb::dict, EdgeArray, Any, Any>([](KeeperByLabel& self, nb::dict saved,
                                                            EdgeArray edges, Any plan, Any engine) {
                 KeeperStorage::load(self.keeper, saved, edges, nb::borrow(plan), nb::borrow(engine));
                 self.keeper.discard_change();
             }))
        .def_ro("rows_applied", &KeeperByLabel::rows_applied)
        .def_prop_ro("plan", [](const KeeperByLabel& self) { return self.keeper.plan(); })
        .def_prop_ro("refines", [](const KeeperByLabel& self) { return self.keeper.refines(); })
        .def_prop_ro("size", [](const KeeperByLabel& self) { return self.keeper.served().size(); })
        .def_prop_ro("vertex_count",
                     [](const KeeperByLabel& self) { return self.keeper.graph().vertex_count(); })
        .def_prop_ro("edge_count",
                     [](const KeeperByLabel& self) { return self.keeper.graph().edges().size(); })
        .def_prop_ro("steps", [](const KeeperByLabel& self) { return self.keeper.steps(); });
}

}  // namespace arbordom
