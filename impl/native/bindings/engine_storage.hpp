// The native engine's state, to and from columns. docs/saved-state.md describes them.
#pragma once

#include <unordered_map>

#include "bindings/columns.hpp"
#include "keeper/engine/native_engine.hpp"

namespace arbordom {

// A list names a neighbour by the edge that leads to it, and the vertex itself by NONE. Loading then needs no
// search.
class EngineSaver {
public:
    static nb::object save(const paper::Engine& core) {
        EngineSaver saver(core);
        saver.save_levels();
        saver.save_neighbours();
        saver.save_viewers();
        saver.save_forgotten();
        saver.save_dead_weights();
        saver.saved_.put_column("by_lazy_level", core.by_lazy_level.all());
        saver.saved_.put_column("tight", core.tight.all());
        saver.saved_.put_column("outdated", core.outdated.all());
        saver.saved_.put("steps", core.steps);
        return saver.saved_.dict;
    }

private:
    explicit EngineSaver(const paper::Engine& core) : core_(core) {
        for (Id v = 0; v < core.vertices.size(); ++v)
            if (core.has_vertex(v)) ids_.push_back(v);
    }

    static Id edge_of(Id arc) { return arc & paper::SELF ? NONE : arc / 2; }

    void save_levels() {
        std::vector<Level> dom, lev, zlev;
        for (Id v : ids_) {
            dom.push_back(core_.vertices[v].dom);
            lev.push_back(core_.vertices[v].lev);
            zlev.push_back(core_.vertices[v].zlev);
        }
        saved_.put_column("dom", dom);
        saved_.put_column("lev", lev);
        saved_.put_column("zlev", zlev);
    }

    void save_neighbours() {
        Array<Id> edges, cheapest;
        for (Id v : ids_) {
            cheapest.push_back(NONE);
            for (paper::Neighbour neighbour : core_.neighbours[v]) {
                edges.push_back(edge_of(neighbour.arc));
                if (neighbour.vertex == core_.vertices[v].cheapest) cheapest.back() = edges.back();
            }
        }
        saved_.put_column("neighbours", edges);
        saved_.put_column("cheapest", cheapest);
    }

    void save_viewers() {
        Array<Id> counts, edges;
        Array<Level> levels;
        for (std::size_t i = 0; i < ids_.size(); ++i) {
            if (i + 2 < ids_.size()) prefetch_arcs(ids_[i + 2]);
            counts.push_back(0);
            for (Id a = core_.vertices[ids_[i]].first_viewer; a != NONE; a = core_.arc(a).next) {
                edges.push_back(edge_of(a));
                levels.push_back(core_.arc(a).level);
                ++counts.back();
            }
        }
        saved_.put_column("viewer_counts", counts);
        saved_.put_column("viewers", edges);
        saved_.put_column("viewer_levels", levels);
    }

    // A walk along a linked list would wait for each arc in turn.
    void prefetch_arcs(Id v) const {
        for (paper::Neighbour neighbour : core_.neighbours[v]) fetch(&core_.arcs[neighbour.arc ^ 1]);
    }

    // Their order decides nothing, so they are sorted, and equal states are saved alike.
    void save_forgotten() {
        std::vector<Id> counts, edges;
        for (Id v : ids_) {
            for (Id a = core_.vertices[v].first_forgotten; a != NONE; a = core_.arc(a).next)
                edges.push_back(edge_of(a));
            counts.push_back(core_.vertices[v].forgotten_count);
            std::sort(edges.end() - counts.back(), edges.end());
        }
        saved_.put_column("forgotten_counts", counts);
        saved_.put_column("forgotten", edges);
    }

    void save_dead_weights() {
        std::vector<std::uint8_t> tightened;
        std::vector<Id> counts;
        std::vector<Level> levels;
        std::vector<std::int64_t> views;
        for (Id v : ids_) {
            const Id first = core_.vertices[v].first_lost;
            tightened.push_back(first == paper::TIGHTENING_WEIGHT);
            counts.push_back(0);
            for (Id entry = tightened.back() ? NONE : first; entry != NONE; entry = core_.lost[entry].next) {
                if (core_.lost[entry].level == core_.scale.top) continue;  // such a view weighs nothing
                levels.push_back(core_.lost[entry].level);
                views.push_back(core_.lost[entry].count);
                ++counts.back();
            }
            // The engine lists the newest first, and loading adds them in turn.
            std::reverse(levels.end() - counts.back(), levels.end());
            std::reverse(views.end() - counts.back(), views.end());
        }
        saved_.put_column("tightened", tightened);
        saved_.put_column("lost_counts", counts);
        saved_.put_column("lost_levels", levels);
        saved_.put_column("lost_views", views);
    }

    const paper::Engine& core_;
    std::vector<Id> ids_;
    SavedDict saved_;
};

// Fills an empty engine. It checks that the parts fit together, but not the invariants.
class EngineLoader {
public:
    // `graph` has the columns "vertices" and "edges", and there is a cost for each vertex.
    static void load(NativeEngine& engine, nb::handle graph, const nb::list& costs, nb::handle saved) {
        require(engine.core.vertices.empty(), "the engine is not empty");
        EngineLoader loader(engine, graph, saved);
        loader.create_vertices(costs);
        loader.load_neighbours();
        loader.load_viewers();
        loader.load_forgotten();
        loader.load_dead_weights();
        loader.load_cheapest();
        loader.load_filings();
        engine.core.steps = nb::cast<std::uint64_t>(saved["steps"]);
    }

private:
    // Holds the arcs and vertices of one kind of list to one mention each.
    class Mentions {
    public:
        Mentions(std::size_t edge_limit, std::size_t id_limit) : arcs_(2 * edge_limit), selves_(id_limit) {}

        Id note(Id arc) {
            auto is_mentioned = arc & paper::SELF ? selves_[arc ^ paper::SELF] : arcs_[arc];
            require(!is_mentioned, "an entry is missing or repeated");
            is_mentioned = true;
            ++count_;
            return arc;
        }

        void require_count(std::size_t count) const {
            require(count_ == count, "an entry is missing or repeated");
        }

    private:
        std::vector<bool> arcs_, selves_;
        std::size_t count_ = 0;
    };

    EngineLoader(NativeEngine& engine, nb::handle graph, nb::handle saved)
        : engine_(engine),
          core_(engine.core),
          saved_(saved),
          ids_(graph, "vertices"),
          edges_(graph),
          degrees_(edges_.degrees(ids_)),
          views_(edges_.limit(), degrees_.size()) {
        require(edges_.limit() <= MAX_EDGES && degrees_.size() <= paper::MAX_VERTICES, "an id is too large");
    }

    Id known(Id v) const {
        require(core_.has_vertex(v), "no such vertex");
        return v;
    }

    // How v views what lies across the edge, and how that views v.
    Id view_from(Id v, Id edge) const {
        return edge == NONE ? paper::SELF | v : paper::arc_id(edge, v, edges_.across(edge, v));
    }

    Id view_of(Id v, Id edge) const { return view_from(v, edge) ^ (edge != NONE); }

    void prefetch(Id edge) const {
        if (edge >= edges_.limit()) return;
        edges_.prefetch(edge);
        fetch(&core_.arcs[2 * edge]);
    }

    // Pricing calls Python, and most graphs have few different costs.
    void create_vertices(const nb::list& costs) {
        constexpr std::size_t PRICES_KEPT = 4096;  // few enough to stay in the cache
        require(costs.size() == ids_.size(), "there is not one cost for each vertex");
        std::unordered_map<PyObject*, paper::Price> prices;
        engine_.costs.resize(degrees_.size());
        if (!degrees_.empty()) core_.grow_vertices(degrees_.size());
        const Id* v = ids_.begin();
        for (nb::handle cost : costs) {
            if (prices.size() == PRICES_KEPT) prices.clear();
            const auto [kept, is_new] = prices.try_emplace(cost.ptr());
            if (is_new) kept->second = engine_.take_cost(*v, cost);
            else engine_.costs[*v] = nb::borrow(cost);
            core_.create(*v++, kept->second);
        }
    }

    void load_neighbours() {
        Column<Id> neighbours(saved_, "neighbours");
        Mentions arcs(edges_.limit(), 0);
        if (edges_.limit() > 0) core_.grow_arcs(2 * edges_.limit());
        for (Id v : ids_)
            for (Id i = 0; i < degrees_[v]; ++i) {
                prefetch(neighbours.ahead(FETCH_AHEAD));
                const Id edge = neighbours.take();
                const Id u = edges_.across(edge, v);
                arcs.note(paper::arc_id(edge, v, u));
                core_.connect(edge, v, u);
            }
        neighbours.finish();
        arc_count_ = neighbours.size();
    }

    void load_viewers() {
        Column<Level> doms(saved_, "dom"), levs(saved_, "lev"), zlevs(saved_, "zlev");
        Column<Id> counts(saved_, "viewer_counts"), viewers(saved_, "viewers");
        Column<Level> levels(saved_, "viewer_levels");
        for (Id v : ids_) {
            paper::Vertex& vertex = core_.vertices[v];
            const Level lev = levs.take();
            vertex.dom = doms.take();
            vertex.zlev = zlevs.take();
            require(vertex.base <= vertex.dom && vertex.dom <= lev && vertex.zlev <= lev &&
                        lev <= core_.scale.top,
                    "a level is out of range");
            vertex.lev = 0;
            for (Id left = counts.take(); left > 0; --left) {
                prefetch(viewers.ahead(2 * FETCH_AHEAD));
                prefetch_ends(viewers.ahead(FETCH_AHEAD));
                const Level level = levels.take();
                require(vertex.lev <= level && level <= lev, "a view is out of order or out of range");
                if (level < lev && (vertex.last_viewer == NONE || level > vertex.lev))
                    core_.charge(level, core_.scale.deviation[level]);
                vertex.lev = level;  // a view is always taken at lev(v)
                core_.add_view(views_.note(view_of(v, viewers.take())), v);
            }
            vertex.lev = lev;
        }
        finish_all(doms, levs, zlevs, counts, viewers, levels);
    }

    void prefetch_ends(Id edge) const {
        if (edge >= edges_.limit() || edges_[edge].u == NONE) return;
        fetch(&core_.vertices[edges_[edge].u]);
        fetch(&core_.vertices[edges_[edge].v]);
    }

    void load_forgotten() {
        Column<Id> counts(saved_, "forgotten_counts"), forgotten(saved_, "forgotten");
        for (Id v : ids_)
            for (Id left = counts.take(); left > 0; --left)
                core_.forget(views_.note(view_from(v, forgotten.take())));
        finish_all(counts, forgotten);
        views_.require_count(arc_count_ + ids_.size());
    }

    void load_dead_weights() {
        Column<std::uint8_t> tightened(saved_, "tightened");
        Column<Id> counts(saved_, "lost_counts");
        Column<Level> levels(saved_, "lost_levels");
        Column<std::int64_t> views(saved_, "lost_views");
        for (Id v : ids_) {
            const bool is_tightened = tightened.take();
            const Id count = counts.take();
            require(core_.vertices[v].dom == core_.vertices[v].base ? count == 0 : !is_tightened,
                    "a dead weight is impossible");
            if (is_tightened) core_.set_tightening_weight(v);
            for (Id i = 0; i < count; ++i) {
                const Level level = levels.take();
                const std::int64_t times = views.take();
                require(level < core_.scale.top && times > 0 && times >> 32 == 0,
                        "a dead weight is out of range");
                core_.add_dead_weight(v, level, times);
            }
        }
        finish_all(tightened, counts, levels, views);
    }

    void load_cheapest() {
        Column<Id> cheapest(saved_, "cheapest");
        for (Id v : ids_) {
            edges_.prefetch(cheapest.ahead(FETCH_AHEAD));
            const Id edge = cheapest.take();
            core_.set_cheapest(v, edge == NONE ? v : edges_.across(edge, v));
        }
        cheapest.finish();
    }

    void load_filings() {
        Mentions enlisted(0, degrees_.size());
        for (Id v : Column<Id>(saved_, "by_lazy_level")) {
            enlisted.note(paper::SELF | known(v));
            core_.enlist(v);
            core_.refresh_pick(v);
        }
        enlisted.require_count(ids_.size());
        const std::vector<Id> tight = Column<Id>(saved_, "tight").all();
        const std::vector<Id> outdated = Column<Id>(saved_, "outdated").all();
        for (Id v : tight) core_.join_if_tight(known(v));
        for (Id v : outdated) core_.reindex_outdated(known(v));
        for (Id v : ids_) {
            core_.join_if_tight(v);
            core_.reindex_outdated(v);
        }
        require(core_.tight.all() == tight && core_.outdated.all() == outdated, "the filings do not match");
    }

    NativeEngine& engine_;
    paper::Engine& core_;
    nb::handle saved_;
    const Column<Id> ids_;
    const SavedEdges edges_;
    const std::vector<Id> degrees_;  // by id
    Mentions views_;                 // each arc is viewed or forgotten
    std::size_t arc_count_ = 0;
};

}  // namespace arbordom
