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
//
// A method that returns whether it has finished may pause, as pace.hpp describes.
class WaterFilling {
public:
    explicit WaterFilling(Hierarchy& hierarchy) : h_(hierarchy), vertices_(hierarchy) {}

    // Adds v to V′, unless one of its viewers is tight.
    bool sink_unless_dominated(Id v) {
        Vertex& vertex = h_.vertices[v];
        const auto gather = [&](Id a) {
            Arc& view = h_.arc(a);
            if (h_.vertices[view.viewer].tight) {
                views_.resize(std::exchange(first_, NONE));
                return NONE;
            }
            views_.push_back({&view, view.viewer, v});
            ++h_.steps;
            return view.next;
        };
        const auto sink = [&] {
            if (first_ == NONE) return true;
            if (!for_views(first_, [&](Arc& view) { h_.move_view(view, vertex.bottom); })) return false;
            vertex.lev = vertex.zlev = vertex.bottom;
            return true;
        };
        return parts_.run([&] { first_ = Id(views_.size()); },
                          [&] { return walk_.along(h_, vertex.first_viewer, gather); }, sink);
    }

    bool run(Level k, const Array<Id>& slack) {
        const auto release = [&](Id u) {
            h_.vertices[u].dom = h_.vertices[u].base;  // where it ends unless it fills on the way
            if (!h_.exceeds(u, h_.scale.full_above)) return;
            can_fill(u) = true;
            candidates_.push_back(u);
        };
        const auto lift_if_viewed = [&](std::size_t i) {
            if (views_[i].viewed != views_[first_].viewed) first_ = Id(i);
            if (!can_fill(views_[i].viewer)) return true;
            if (!lift(first_)) return false;
            push(viewed(views_[i].viewer), first_);
            return true;
        };
        const auto file = [&](Id u) {
            can_fill(u) = false;
            schedule(u);
        };
        return parts_.run([&] { begin(k); },  //
                          [&] { return vertices_.each(slack, release); },
                          [&] { return indexes_.up_to(h_, views_.size(), lift_if_viewed); },
                          [&] { return vertices_.each(candidates_, file); },  //
                          [&] { return descend(); },                          //
                          [&] { views_.clear(); });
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

    void begin(Level k) {
        links_.clear();
        may_fill_.assign(k + 1u, NONE);
        reach_bottom_.assign(k + 1u, NONE);
        candidates_.clear();
        first_ = 0;
        levels_left_ = Level(k + 1);
    }

    bool descend() {
        for (; levels_left_ > 0; --levels_left_) {
            const Level level = Level(levels_left_ - 1);
            const auto look_again = [&](Id u) {
                if (is_full(u, level)) return stop_full(u, level);
                schedule(u);
                return true;
            };
            if (!drain(may_fill_[level], look_again)) return false;
            if (!drain(reach_bottom_[level], [&](Id first) { return stop(first, level); })) return false;
        }
        return true;
    }

    // A vertex of V′ goes by the place of its first view, since an array is far quicker to walk than a list.
    template <class Visit>
    bool for_views(Id first, Visit visit) {
        if (first == views_.size()) return true;  // all have forgotten it
        const View* const views = views_.data();
        const Id last = Id(views_.size() - 1);
        const Id v = views[first].viewed;
        return walk_.along(h_, first, [&](Id i) {
            visit(*views[i].arc);
            ++h_.steps;
            return i < last && views[i + 1].viewed == v ? i + 1 : NONE;
        });
    }

    bool& can_fill(Id u) { return h_.marked[u]; }

    void push(Id& list, Id item) {
        links_.push_back({item, list});
        list = Id(links_.size() - 1);
    }

    // An item leaves the list once its visit has finished, so the list itself keeps the place.
    template <class Visit>
    bool drain(Id& list, Visit visit) {
        for (; list != NONE; list = links_[list].next) {
            if (h_.must_pause() || !visit(links_[list].item)) return false;
            ++h_.steps;
        }
        return true;
    }

    // A vertex of D′ has forgotten no one, so until it stops that field holds the sinking vertices it views.
    Id& viewed(Id u) { return h_.vertices[u].first_forgotten; }

    bool lift(Id first) {
        Vertex& vertex = h_.vertices[views_[first].viewed];
        if (vertex.sinking) return true;
        const bool is_lifted = for_views(first, [&](Arc& view) {
            h_.move_view(view, h_.scale.top);
            ++h_.vertices[view.viewer].pending;
        });
        if (!is_lifted) return false;
        vertex.sinking = true;
        push(reach_bottom_[vertex.bottom], first);
        return true;
    }

    // Stopping a vertex at this level does not change the answer.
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

    bool stop_full(Id u, Level level) {
        h_.vertices[u].dom = level;
        return drain(viewed(u), [&](Id first) { return stop(first, level); });
    }

    bool stop(Id first, Level level) {
        Vertex& vertex = h_.vertices[views_[first].viewed];
        if (!vertex.sinking) return true;
        const bool has_stopped = for_views(first, [&](Arc& view) {
            h_.move_view(view, level);
            --h_.vertices[view.viewer].pending;
        });
        if (!has_stopped) return false;
        vertex.sinking = false;
        vertex.lev = vertex.zlev = level;
        return true;
    }

    Hierarchy& h_;
    Array<View> views_;  // of V′, one vertex after another
    Array<Id> candidates_;
    Array<Link> links_;
    std::vector<Id> may_fill_, reach_bottom_;
    Id first_ = 0;  // the first view of the vertex in hand, or NONE if it has a tight viewer

    // Where it has paused, from the outermost loop inwards.
    Sequence parts_;
    Level levels_left_ = 0;
    VertexLoop vertices_;
    Loop indexes_;
    Walk walk_;
};

}  // namespace arbordom::paper
