// Rebuild(k), one method for each of the paper's steps.
#pragma once

#include "paper/water_filling.hpp"

namespace arbordom::paper {

// Clears the dead weight and the outdated copies up to level k, and settles those levels anew.
//
// Everything up to level k leaves the lists and the totals at once, and is listed again at the end. When a
// viewer is asked to forget a vertex above level k, the view is dropped at once, and Sparsification gives it
// back if the viewer cannot. The view of a clean vertex stays until Sparsification says otherwise.
//
// A method that returns a bool may pause, as pace.hpp describes.
class Rebuild {
public:
    explicit Rebuild(Hierarchy& hierarchy) : h_(hierarchy), water_filling_(hierarchy), vertices_(hierarchy) {}

    bool run(Level k) {
        // clang-format off
        return steps_.run(
            [&] { begin(k); },
            [&] { return classify(); },
            [&] { return remove_dead_weight(); },
            [&] { return handle_outdated(); },
            [&] { return handle_clean(); },
            [&] { return filter_dirty(); },
            [&] { return sparsify(); },
            [&] { return handle_dirty(); },
            [&] { return choose_for_water_filling(); },
            [&] { return water_filling_.run(k, slack_); },
            [&] { return enlist_again(); });
        // clang-format on
    }

private:
    struct Request {
        Id arc, viewed;
    };

    struct CleanRequest {
        Id arc, viewed, viewer;
    };

    void begin(Level k) {
        k_ = k;
        above_ = Level(k + 1);
        h_.work += k / 2;
        for (Array<Id>* list : {&taken_, &unlisted_, &dirty_, &reset_, &slack_, &asked_}) list->clear();
        requests_.clear();
        clean_requests_.clear();
        for (Level level = 0; level <= k; ++level)
            h_.total_excess -= std::exchange(h_.excess[level], Weight{});
    }

    // Step 1. A marked vertex at level k+1 may have a tight neighbour there, so it is dirty (erratum 3).
    bool classify() {
        const auto sort_out = [&](Id v) { (h_.vertices[v].lev <= k_ ? unlisted_ : dirty_).push_back(v); };
        return parts_.run([&] { return h_.by_lazy_level.take_up_to(k_, taken_); },
                          [&] { return h_.tight.take_up_to(k_, reset_); },
                          [&] { return vertices_.each(taken_, sort_out); },
                          [&] { clean_count_ = unlisted_.size(); });
    }

    // Step 2.
    bool remove_dead_weight() {
        return vertices_.each(reset_, [&](Id v) {
            h_.take_dead_weight(v);
            h_.vertices[v].tight = false;
            h_.vertices[v].reset = true;
            h_.flip(v);
        });
    }

    // Step 3: ask the viewers of each outdated copy up to level k to forget it.
    bool handle_outdated() {
        const auto ask_viewers = [&](Id v) {
            Vertex& vertex = h_.vertices[v];
            vertex.lowest_outdated = NO_LEVEL;
            return vertex.lev <= k_ ? raise_views_below(v, vertex.lev) : request_outdated(v);
        };
        return parts_.run([&] { taken_.clear(); },  //
                          [&] { return h_.outdated.take_up_to(k_, taken_); },
                          [&] { return vertices_.each_viewed(taken_, ask_viewers); });
    }

    // Step 4: ask the same of each clean vertex's primary copy, and raise it to level k+1.
    bool handle_clean() {
        return vertices_.each_viewed(unlisted_, [&](Id v) {
            if (!raise_views_below(v, above_)) return false;
            h_.unpack(v);
            h_.vertices[v].lev = h_.vertices[v].zlev = above_;
            return true;
        });
    }

    // Step 5: look for a tight viewer above level k. Each miss pays for itself with a request.
    bool filter_dirty() {
        return vertices_.each_viewed<2>(dirty_, [&](Id v) {
            Vertex& vertex = h_.vertices[v];
            // Only vertices above level k are still tight.
            while (vertex.first_viewer != NONE && !h_.vertices[h_.arc(vertex.first_viewer).viewer].tight) {
                if (h_.must_pause()) return false;
                count_request(h_.arc(vertex.first_viewer).viewer);
                requests_.push_back({vertex.first_viewer, v});
                h_.drop_view(vertex.first_viewer, v);
            }
            if (vertex.first_viewer != NONE) {
                vertex.zlev = above_;
                h_.by_lazy_level.add(above_, v);
            } else {
                h_.discount(v);
                unlisted_.push_back(v);
            }
            return true;
        });
    }

    // Step 6: a slack vertex with few requests forgets them. Every other one recalls all and rises.
    bool sparsify() {
        const auto decide = [&](Id u) {
            Vertex& viewer = h_.vertices[u];
            if (!viewer.reset && is_crowded(viewer)) {
                viewer.reset = true;
                reset_.push_back(u);
            }
            viewer.pending = 0;
        };
        const auto answer = [&](std::size_t i) {
            auto [a, v] = requests_[i];
            h_.vertices[h_.arc(a).viewer].reset ? h_.add_view(a, v) : h_.forget(a);
        };
        const auto answer_clean = [&](std::size_t i) {
            auto [a, v, u] = clean_requests_[i];
            if (h_.vertices[u].reset) return;
            h_.drop_view(a, v);
            h_.forget(a);
        };
        const auto rise = [&](Id u) {
            Vertex& viewer = h_.vertices[u];
            if (!recall_all(viewer)) return false;
            viewer.dom = std::max(viewer.base, above_);
            viewer.reset = false;
            return true;
        };
        return parts_.run([&] { return vertices_.each(asked_, decide); },
                          [&] { return indexes_.up_to(h_, requests_.size(), answer); },
                          [&] { return indexes_.up_to(h_, clean_requests_.size(), answer_clean); },
                          [&] { return vertices_.each(reset_, rise); });
    }

    bool is_crowded(const Vertex& viewer) const {
        return viewer.forgotten_count + viewer.pending > h_.scale.forget_limit;
    }

    bool recall_all(Vertex& viewer) {
        h_.work += std::exchange(viewer.forgotten_count, 0);
        while (viewer.first_forgotten != NONE) {
            if (h_.must_pause()) return false;
            const Id a = viewer.first_forgotten;
            viewer.first_forgotten = h_.arc(a).next;
            h_.add_view(a, h_.viewed_by(a));
            ++h_.steps;
        }
        return true;
    }

    // Step 7: lower each unfiltered vertex as far as its viewers have room.
    bool handle_dirty() {
        return indexes_.up_to(h_, unlisted_.size() - clean_count_, [&](std::size_t i) {
            Vertex& vertex = h_.vertices[unlisted_[clean_count_ + i]];
            const Level floor = std::max(above_, vertex.bottom);
            const bool can_fall = vertex.lev > floor;
            if (can_fall && !lower_views(vertex, floor)) return false;
            vertex.lev = can_fall ? fit_ : floor;
            // If it stopped short, a viewer is now tight, and stays above level k.
            vertex.zlev = vertex.lev == floor ? floor : above_;
            return true;
        });
    }

    // Moves all views of a vertex to the lowest level that fits them, and leaves that level in `fit_`.
    bool lower_views(const Vertex& vertex, Level floor) {
        const auto measure = [&](Arc& view) {
            h_.move_view(view, h_.scale.top);
            fit_ = h_.lowest_fit(view.viewer, h_.weight_limit(view.viewer), 1, fit_);
        };
        return parts_.run([&] { fit_ = floor; },  //
                          [&] { return for_viewers(vertex, measure); },
                          [&] { return for_viewers(vertex, [&](Arc& view) { h_.move_view(view, fit_); }); });
    }

    // Step 8. The vertices that are tight by now keep their level, and so do those they view.
    bool choose_for_water_filling() {
        const auto choose_viewer = [&](Id u) {
            h_.join_if_tight(u);
            if (!h_.vertices[u].tight && h_.vertices[u].dom > h_.vertices[u].base) slack_.push_back(u);
        };
        const auto choose_viewed = [&](Id v) {
            return h_.vertices[v].lev <= h_.vertices[v].bottom || water_filling_.sink_unless_dominated(v);
        };
        return parts_.run([&] { return vertices_.each(reset_, choose_viewer); },
                          [&] { return vertices_.each_viewed_again(unlisted_, choose_viewed); });
    }

    bool enlist_again() {
        const auto enlist = [&](Id v) {
            h_.enlist(v);
            h_.refresh_pick(v);
        };
        return parts_.run([&] { return vertices_.each(slack_, [&](Id u) { h_.join_if_tight(u); }); },
                          [&] { return vertices_.each(unlisted_, enlist); });
    }

    // Adds v to F′(u) for each u that views it at or below level k. Those copies have left the totals.
    bool request_outdated(Id v) {
        Vertex& vertex = h_.vertices[v];
        Id& first = vertex.first_viewer;
        while (first != NONE && h_.arc(first).level <= k_) {
            if (h_.must_pause()) return false;
            const Arc& view = h_.arc(first);
            h_.vertices[view.viewer].viewed_weight -= h_.scale.value[view.level];
            count_request(view.viewer);
            requests_.push_back({std::exchange(first, view.next), v});
        }
        (first == NONE ? vertex.last_viewer : h_.arc(first).previous) = NONE;
        h_.reindex_outdated(v);
        return true;
    }

    // The same for a clean v and its views below `level`. Most will be given back, so they stay in the list
    // and rise to level k+1 at once.
    bool raise_views_below(Id v, Level level) {
        return viewers_.along(h_, h_.vertices[v].first_viewer, [&](Id a) {
            Arc& view = h_.arc(a);
            if (view.level < level) {
                h_.move_view(view, above_);
                count_request(view.viewer);
                const Vertex& viewer = h_.vertices[view.viewer];
                if (!viewer.reset && !is_crowded(viewer)) clean_requests_.push_back({a, v, view.viewer});
            } else {
                ++h_.steps;
            }
            return view.next;
        });
    }

    // Calls visit(arc) for each viewer. One step a viewer.
    template <class Visit>
    bool for_viewers(const Vertex& vertex, Visit visit) {
        return viewers_.along(h_, vertex.first_viewer, [&](Id a) {
            Arc& view = h_.arc(a);
            visit(view);
            ++h_.steps;
            return view.next;
        });
    }

    void count_request(Id u) {
        ++h_.work;
        ++h_.steps;
        if (h_.vertices[u].pending++ == 0) asked_.push_back(u);
    }

    Hierarchy& h_;
    WaterFilling water_filling_;
    Level k_ = 0, above_ = 0;
    Array<Id> unlisted_;  // 𝒞, then 𝒟′
    std::size_t clean_count_ = 0;
    Array<Id> dirty_;                     // 𝒟
    Array<Id> reset_;                     // T′, then S
    Array<Id> slack_;                     // D′
    Array<Request> requests_;             // the views that were dropped
    Array<CleanRequest> clean_requests_;  // those that were raised, and may yet be forgotten
    Array<Id> asked_;                     // those whose F′ is not empty
    Array<Id> taken_;
    Level fit_ = 0;  // in Step 7

    // Where it has paused, from the outermost loop inwards.
    Sequence steps_, parts_;
    VertexLoop vertices_;
    Loop indexes_;
    Walk viewers_;
};

}  // namespace arbordom::paper
