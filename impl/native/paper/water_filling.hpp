// WaterFilling(k, D′, V′) on the sparsified graph.
#pragma once

#include "paper/hierarchy.hpp"
#include "paper/lookahead.hpp"

namespace arbordom::paper {

// Lowers D′ and V′ together from level k, which raises the weights.
//
// A vertex of D′ stops when it is full, and stops the vertices of V′ that it views. A vertex of V′ also stops
// at its bottom level. No vertex is touched on each level: each waits in the bucket of the level where it
// would stop if nothing else did.
//
// Most of V′ reaches the bottom, so all of it is put there first. Only a vertex of D′ that is then full can
// stop anything, and only what those view is lifted again.
class WaterFilling {
public:
    explicit WaterFilling(Hierarchy& hierarchy) : h_(hierarchy) {}

    // Adds v to V′, unless one of its viewers is tight.
    void sink_unless_dominated(Id v) {
        Vertex& vertex = h_.vertices[v];
        Id first = Id(views_.size());
        for (Id a = vertex.first_viewer; a != NONE; h_.step()) {
            Arc& view = h_.arc(a);
            if (h_.vertices[view.viewer].tight) return views_.resize(first);
            views_.push_back({&view, view.viewer, v});
            a = view.next;
        }
        vertex.lev = vertex.zlev = vertex.bottom;
        for_views(first, [&](Arc& view) { h_.move_view(view, vertex.bottom); });
    }

    void run(Level k, const Array<Id>& slack) {
        release(k, slack);
        for (Level level = Level(k + 1); level-- > 0;) {
            drain(may_fill_[level], [&](Id u) { is_full(u, level) ? stop_full(u, level) : schedule(u); });
            drain(reach_bottom_[level], [&](Id first) { stop(first, level); });
        }
        views_.clear();
    }

private:
    // All the lists of one run share one array.
    struct Link {
        Id item, next;
    };

    struct View {
        Arc* arc;
        Id viewer, viewed;
    };

    // A vertex of V′ goes by the place of its first view, since an array is far quicker to walk than a list.
    template <class Visit>
    void for_views(Id first, Visit visit) {
        if (first == views_.size()) return;  // all have forgotten it
        Id v = views_[first].viewed;
        for (const View *view = &views_[first], *end = views_.end(); view != end && view->viewed == v; ++view)
            visit(*view->arc), h_.step();
    }

    bool& can_fill(Id u) { return h_.marked[u]; }

    void push(Id& list, Id item) {
        links_.push_back({item, list});
        list = Id(links_.size() - 1);
    }

    template <class Visit>
    void drain(Id list, Visit visit) {
        for (; list != NONE; list = links_[list].next) h_.step(), visit(links_[list].item);
    }

    // A vertex of D′ has forgotten no one, so until it stops that field holds the sinking vertices it views.
    Id& viewed(Id u) { return h_.vertices[u].first_forgotten; }

    void release(Level k, const Array<Id>& slack) {
        links_.clear();
        may_fill_.assign(k + 1u, NONE);
        reach_bottom_.assign(k + 1u, NONE);
        candidates_.clear();
        for_each(h_, slack, [&](Id u) {
            h_.vertices[u].dom = h_.vertices[u].base;  // where it ends unless it fills on the way
            if (!h_.exceeds(u, h_.scale.full_above)) return;
            can_fill(u) = true;
            candidates_.push_back(u);
        });
        h_.for_range(0, views_.size(), [&, first = Id{0}](std::size_t i) mutable {
            if (views_[i].viewed != views_[first].viewed) first = Id(i);
            if (!can_fill(views_[i].viewer)) return;
            push(viewed(views_[i].viewer), first);
            lift(first);
        });
        for_each(h_, candidates_, [&](Id u) {
            can_fill(u) = false;
            schedule(u);
        });
    }

    void lift(Id first) {
        Vertex& vertex = h_.vertices[views_[first].viewed];
        if (std::exchange(vertex.sinking, true)) return;
        push(reach_bottom_[vertex.bottom], first);
        for_views(first, [&](Arc& view) {
            h_.move_view(view, h_.scale.top);
            ++h_.vertices[view.viewer].pending;
        });
    }

    bool is_full(Id u, Level level) const {
        return h_.exceeds(u, h_.scale.full_above, h_.vertices[u].pending, level);
    }

    // Files u under the level where it would fill. Only a stop of one it views makes it come back.
    void schedule(Id u) {
        Level floor = Level(h_.vertices[u].dom + 1);
        Level fit = h_.lowest_fit(u, h_.scale.full_above, h_.vertices[u].pending, floor);
        if (fit > floor) push(may_fill_[fit - 1], u);
        else viewed(u) = NONE;
    }

    void stop_full(Id u, Level level) {
        h_.vertices[u].dom = level;
        drain(std::exchange(viewed(u), NONE), [&](Id first) { stop(first, level); });
    }

    void stop(Id first, Level level) {
        Vertex& vertex = h_.vertices[views_[first].viewed];
        if (!std::exchange(vertex.sinking, false)) return;
        vertex.lev = vertex.zlev = level;
        for_views(first, [&](Arc& view) {
            h_.move_view(view, level);
            --h_.vertices[view.viewer].pending;
        });
    }

    Hierarchy& h_;
    Array<View> views_;  // of V′, one vertex after another
    Array<Id> candidates_;
    Array<Link> links_;
    std::vector<Id> may_fill_, reach_bottom_;
};

}  // namespace arbordom::paper
