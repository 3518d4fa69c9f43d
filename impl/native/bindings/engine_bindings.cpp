// The native engine as Python sees it: updates without a keeper, saving and loading.
#include "bindings/engine_storage.hpp"
#include "paper/soundness.hpp"

namespace arbordom {
namespace {

using paper::TIGHTENING_WEIGHT;

using LostViews = std::vector<std::pair<Level, std::int64_t>>;

Id known(const NativeEngine& engine, Id v) {
    require(engine.core.has_vertex(v), "no such vertex");
    return v;
}

Id fresh(const NativeEngine& engine, Id v) {
    require(v < paper::MAX_VERTICES && !engine.core.has_vertex(v), "the vertex id is in use or too large");
    return v;
}

// A VertexRecord, but for its dead weight: whether it is γc, and the views that were lost.
nb::object record_of(const NativeEngine& engine, Id v) {
    const paper::Engine& core = engine.core;
    const paper::Vertex& vertex = core.vertices[v];
    std::pair<bool, LostViews> dead_weight{vertex.first_lost == TIGHTENING_WEIGHT, {}};
    for (Id entry = dead_weight.first ? NONE : vertex.first_lost; entry != NONE;
         entry = core.lost[entry].next)
        dead_weight.second.emplace_back(core.lost[entry].level, core.lost[entry].count);
    std::vector<std::pair<Id, Level>> viewers;
    for (Id a = vertex.first_viewer; a != NONE; a = core.arc(a).next)
        viewers.emplace_back(core.arc(a).viewer, core.arc(a).level);
    std::vector<Id> forgotten;
    for (Id a = vertex.first_forgotten; a != NONE; a = core.arc(a).next)
        forgotten.push_back(core.viewed_by(a));
    std::sort(forgotten.begin(), forgotten.end());
    auto pairs = [](const auto& range) {
        return list_of(range, [](auto pair) { return tuple_of(pair.first, pair.second); });
    };
    return tuple_of(v, engine.costs[v], vertex.dom, vertex.lev, vertex.zlev,
                    tuple_of(dead_weight.first, pairs(dead_weight.second)), vertex.cheapest,
                    list_of(core.neighbours[v], [](paper::Neighbour neighbour) { return neighbour.vertex; }),
                    pairs(viewers), list_of(forgotten));
}

}  // namespace

void bind_engine(nb::module_& module) {
    module.attr("FRACTION_BITS") = paper::FRACTION_BITS;
    module.attr("PRIME") = paper::PRIME;

    static PyType_Slot slots[] = {traversal<NativeEngine>(), {}};
    nb::class_<NativeEngine>(module, "Engine", nb::type_slots(slots))
        .def(nb::init<nb::handle>())
        .def("add_vertex", [](NativeEngine& engine, Id v,
                              nb::handle cost) { engine.perform(Task::add(fresh(engine, v), cost), NEVER); })
        .def("remove_vertex",
             [](NativeEngine& engine, Id v) {
                 require(engine.core.neighbours[known(engine, v)].empty(), "the vertex has edges");
                 engine.perform(Task::remove(v), NEVER);
             })
        .def("insert",
             [](NativeEngine& engine, Id u, Id v) {
                 require(known(engine, u) != known(engine, v) && engine.own_edges.find(u, v) == NONE,
                         "not a new edge");
                 engine.perform(Task::insert(engine.own_edges.add(u, v), u, v), NEVER);
             })
        .def("delete",
             [](NativeEngine& engine, Id u, Id v) {
                 Id edge = engine.own_edges.find(u, v);
                 require(edge != NONE, "no such edge");
                 engine.own_edges.remove(edge);
                 engine.perform(Task::erase(edge, u, v), NEVER);
             })
        .def("restore_bound", [](NativeEngine& engine) { engine.perform(Task::rebuild(), NEVER); })
        .def_prop_ro("steps", [](const NativeEngine& engine) { return engine.core.steps; })
        .def_prop_ro("work", [](const NativeEngine& engine) { return engine.core.work; })
        .def_prop_rw(
            "observer", [](const NativeEngine& engine) { return engine.observer; }, &NativeEngine::watch,
            nb::for_setter(nb::arg("observer").none()))
        .def("members",
             [](const NativeEngine& engine) {
                 nb::set members = nb::borrow<nb::set>(checked(PySet_New(nullptr)));
                 for (Id v = 0; v < engine.core.vertices.size(); ++v)
                     if (engine.core.vertices[v].is_member()) members.add(python(v));
                 return members;
             })
        .def("_records",
             [](const NativeEngine& engine) {
                 nb::list records = new_list();
                 for (Id v = 0; v < engine.core.vertices.size(); ++v)
                     if (engine.core.has_vertex(v)) records.append(record_of(engine, v));
                 return records;
             })
        .def("_filings",
             [](const NativeEngine& engine) {
                 return tuple_of(list_of(engine.core.by_lazy_level.all()), list_of(engine.core.tight.all()),
                                 list_of(engine.core.outdated.all()));
             })
        .def("_cached",
             [](const NativeEngine& engine) {
                 const paper::Engine& core = engine.core;
                 std::vector<std::pair<Id, Encoded>> weights;
                 for (Id v = 0; v < core.vertices.size(); ++v)
                     if (core.has_vertex(v)) weights.emplace_back(v, encode(core.vertices[v].viewed_weight));
                 std::vector<Encoded> excess;
                 for (const paper::Weight& weight : core.excess) excess.push_back(encode(weight));
                 return std::tuple(std::int64_t(core.total_error()), encode(core.packing_total), weights,
                                   excess);
             })
        .def("_glance",  // what a checker can compare after every update, in constant time
             [](const NativeEngine& engine, Id u, Id v) {
                 auto residue = [](const paper::Weight& weight) {
                     return (std::get<2>(encode(weight)) + paper::PRIME) % paper::PRIME;
                 };
                 auto end = [&](Id id) {
                     const paper::Vertex& vertex = engine.core.vertices[known(engine, id)];
                     return std::tuple(vertex.dom, vertex.lev, vertex.zlev, vertex.cheapest,
                                       vertex.forgotten_count, vertex.is_member(),
                                       residue(vertex.viewed_weight));
                 };
                 return std::tuple(residue(engine.core.packing_total), residue(engine.core.total_excess),
                                   end(u), end(v));
             })
        .def("_require_sound",
             [](const NativeEngine& engine) {
                 for (Id v = 0; v < engine.core.vertices.size(); ++v) {
                     if (!engine.core.has_vertex(v)) continue;
                     const char* name = paper::broken_invariant(engine.core, v);
                     if (name) throw std::invalid_argument(std::string("the engine's state breaks ") + name);
                 }
             })
        .def("columns", [](const NativeEngine& engine) { return EngineSaver::save(engine.core); })
        .def("load_columns", EngineLoader::load)
        .def("_own_edges", [](NativeEngine& engine, nb::handle graph) {
            engine.own_edges = EdgeTable(SavedEdges(graph).all());
        });
}

}  // namespace arbordom
