// The native engine as Python sees it: updates without a keeper, saving and loading.
#include "keeper/engine/native_engine.hpp"
#include "paper/soundness.hpp"

namespace arbordom {
namespace {

using paper::SELF;
using paper::TIGHTENING_WEIGHT;

using LostViews = std::vector<std::pair<Level, std::int64_t>>;
// A VertexRecord, but for its dead weight: whether it is γc, and the views that were lost.
using Record = std::tuple<Id, nb::object, Level, Level, Level, std::pair<bool, LostViews>, Id,
                          std::vector<Id>, std::vector<std::pair<Id, Level>>, std::vector<Id>>;

Id known(const NativeEngine& engine, Id v) {
    require(engine.core.has_vertex(v), "no such vertex");
    return v;
}

Id fresh(const NativeEngine& engine, Id v) {
    require(v < paper::MAX_VERTICES && !engine.core.has_vertex(v), "the vertex id is in use or too large");
    return v;
}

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

// Fills an empty engine. It checks that the parts fit together, but not the invariants.
class Loader {
public:
    Loader(NativeEngine& engine, const EdgeTable& edges)
        : engine_(engine), core_(engine.core), edges_(edges) {}

    void load(const std::vector<Record>& records, std::vector<Id> by_lazy_level, std::vector<Id> tight,
              std::vector<Id> outdated) {
        require(core_.vertices.empty(), "the engine is not empty");
        for (const Record& record : records) {
            Id v = fresh(engine_, std::get<0>(record));
            core_.create(v, engine_.take_cost(v, std::get<1>(record)));
        }
        for (const Record& record : records)
            for (Id u : std::get<7>(record)) connect(std::get<0>(record), u);
        require_each_once(connected_, 2 * edges_.size());
        for (const Record& record : records) restore(record);
        require_each_once(placed_, 2 * edges_.size() + records.size());
        for (Id v : by_lazy_level) {
            core_.enlist(known(engine_, v));
            core_.refresh_pick(v);
        }
        require_each_once(by_lazy_level, records.size());
        for (Id v : tight) core_.join_if_tight(known(engine_, v));
        for (Id v : outdated) core_.reindex_outdated(known(engine_, v));
        for (const Record& record : records) {
            core_.join_if_tight(std::get<0>(record));
            core_.reindex_outdated(std::get<0>(record));
        }
        require(core_.tight.all() == tight && core_.outdated.all() == outdated, "the filings do not match");
    }

private:
    static void require_each_once(std::vector<Id>& ids, std::size_t count) {
        std::sort(ids.begin(), ids.end());
        require(ids.size() == count && std::unique(ids.begin(), ids.end()) == ids.end(),
                "an entry is missing or repeated");
    }

    Id edge(Id u, Id v) const {
        Id found = edges_.find(known(engine_, u), known(engine_, v));
        require(found != NONE, "no such edge");
        return found;
    }

    Id arc(Id viewer, Id v) const {
        return viewer == v ? SELF | v : paper::arc_id(edge(viewer, v), viewer, v);
    }

    void connect(Id v, Id u) {
        core_.connect(edge(v, u), v, u);
        connected_.push_back(arc(v, u));
    }

    void restore(const Record& record) {
        const auto& [v, cost, dom, lev, zlev, dead_weight, cheapest, neighbours, viewers, forgotten] = record;
        paper::Vertex& vertex = core_.vertices[v];
        require(vertex.base <= dom && dom <= lev && zlev <= lev && lev <= core_.scale.top,
                "a level is out of range");
        require(viewers.empty() || viewers.back().second <= lev, "a view is out of range");
        vertex.lev = 0;
        for (auto [viewer, level] : viewers) {
            require(vertex.lev <= level && level <= lev, "the views are out of order");
            if (level < lev && (vertex.last_viewer == NONE || level > vertex.lev))
                core_.charge(level, core_.scale.deviation[level]);
            vertex.lev = level;  // a view is always taken at lev(v)
            core_.add_view(placed_.emplace_back(arc(viewer, v)), v);
        }
        vertex.dom = dom;
        vertex.lev = lev;
        vertex.zlev = zlev;
        for (Id u : forgotten) core_.forget(placed_.emplace_back(arc(v, u)));
        require(dom == vertex.base ? dead_weight.second.empty() : !dead_weight.first,
                "a dead weight is impossible");
        if (dead_weight.first) core_.set_tightening_weight(v);
        for (auto [level, count] : dead_weight.second) {
            require(level < core_.scale.top && count >> 32 == 0, "a dead weight is out of range");
            core_.add_dead_weight(v, level, count);
        }
        core_.set_cheapest(v, core_.viewed_by(arc(v, cheapest)));
    }

    NativeEngine& engine_;
    paper::Engine& core_;
    const EdgeTable& edges_;
    std::vector<Id> connected_, placed_;
};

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
        .def("_load", [](NativeEngine& engine, EdgeArray edges, const std::vector<Record>& records,
                         std::vector<Id> by_lazy_level, std::vector<Id> tight, std::vector<Id> outdated,
                         std::uint64_t steps) {
            engine.own_edges = EdgeTable(ends_of(edges));
            Loader(engine, engine.own_edges).load(records, by_lazy_level, tight, outdated);
            engine.core.steps = steps;
        });
}

}  // namespace arbordom
