// Rebuild(k), one method for each of the paper's steps.
#pragma once

#include "paper/water_filling.hpp"

namespace arbordom::paper {

// Clears the dead weight and the outdated copies up to level k, and settles those levels anew.
//
// Everything up to level k leaves the lists and the totals at once, and is listed again at the end. When a
// viewer is asked to forget a vertex above level k, the view is dropped at once, and Sparsification gives it
// back if the viewer cannot. The view of a clean vertex stays until Sparsification says otherwise.
class Rebuild {
public:
    explicit Rebuild(Hierarchy& hierarchy) : h_(hierarchy), water_filling_(hierarchy) {}

    void run(Level k) {
        k_ = k;
        above_ = Level(k + 1);
        h_.work += k / 2;
        classify();
        remove_dead_weight();
        handle_outdated();
        handle_clean();
        filter_dirty();
        sparsify();
        handle_dirty();
        choose_for_water_filling();
        water_filling_.run(k, slack_);
        enlist_again();
    }

private:
    struct Request {
        Id arc, viewed;
    };

    struct CleanRequest {
        Id arc, viewed, viewer;
    };

    // Step 1. A marked vertex at level k+1 may have a tight neighbour there, so it is dirty (erratum 3).
    void classify() {
        h_.by_lazy_level.take_up_to(k_, taken_);
        h_.tight.take_up_to(k_, reset_);
        unlisted_.clear();
        dirty_.clear();
        for_each(h_, taken_, [&](Id v) { (h_.vertices[v].lev <= k_ ? unlisted_ : dirty_).push_back(v); });
        clean_count_ = unlisted_.size();
        for (Level level = 0; level <= k_; ++level)
            h_.total_excess -= std::exchange(h_.excess[level], Weight{});
    }

    // Step 2.
    void remove_dead_weight() {
        for_each(h_, reset_, [&](Id v) {
            h_.take_dead_weight(v);
            h_.vertices[v].tight = false;
            h_.vertices[v].reset = true;
            h_.flip(v);
        });
    }

    // Step 3: ask the viewers of each outdated copy up to level k to forget it.
    void handle_outdated() {
        requests_.clear();
        clean_requests_.clear();
        asked_.clear();
        h_.outdated.take_up_to(k_, taken_);
        for_each_viewed(h_, taken_, [&](Id v) {
            Vertex& vertex = h_.vertices[v];
            vertex.lowest_outdated = NO_LEVEL;
            if (vertex.lev <= k_) return raise_views_below(v, vertex.lev);
            request_outdated(v);
            h_.reindex_outdated(v);
        });
    }

    // Step 4: ask the same of each clean vertex's primary copy, and raise it to level k+1.
    void handle_clean() {
        for_each_viewed(h_, unlisted_, [&](Id v) {
            raise_views_below(v, above_);
            h_.unpack(v);
            h_.vertices[v].lev = h_.vertices[v].zlev = above_;
        });
    }

    // Step 5: look for a tight viewer above level k. Each miss pays for itself with a request.
    void filter_dirty() {
        for_each_viewed<2>(h_, dirty_, [&](Id v) {
            Vertex& vertex = h_.vertices[v];
            // Only vertices above level k are still tight.
            while (vertex.first_viewer != NONE && !h_.vertices[h_.arc(vertex.first_viewer).viewer].tight) {
                count_request(h_.arc(vertex.first_viewer).viewer);
                requests_.push_back({vertex.first_viewer, v});
                h_.drop_view(vertex.first_viewer, v);
            }
            if (vertex.first_viewer != NONE) {
                h_.by_lazy_level.add(vertex.zlev = above_, v);
            } else {
                h_.discount(v);
                unlisted_.push_back(v);
            }
        });
    }

    // Step 6: a slack vertex with few requests forgets them. Every other one recalls all and rises.
    void sparsify() {
        for_each(h_, asked_, [&](Id u) {
            Vertex& viewer = h_.vertices[u];
            if (!viewer.reset && is_crowded(viewer)) {
                viewer.reset = true;
                reset_.push_back(u);
            }
            viewer.pending = 0;
        });
        h_.for_range(0, requests_.size(), [&](std::size_t i) {
            auto [a, v] = requests_[i];
            h_.vertices[h_.arc(a).viewer].reset ? h_.add_view(a, v) : h_.forget(a);
        });
        h_.for_range(0, clean_requests_.size(), [&](std::size_t i) {
            auto [a, v, u] = clean_requests_[i];
            if (h_.vertices[u].reset) return;
            h_.drop_view(a, v);
            h_.forget(a);
        });
        for_each(h_, reset_, [&](Id u) {
            Vertex& viewer = h_.vertices[u];
            recall_all(viewer);
            viewer.dom = std::max(viewer.base, above_);
            viewer.reset = false;
        });
    }

    bool is_crowded(const Vertex& viewer) const {
        return viewer.forgotten_count + viewer.pending > h_.scale.forget_limit;
    }

    void recall_all(Vertex& viewer) {
        h_.work += std::exchange(viewer.forgotten_count, 0);
        for (Id a = std::exchange(viewer.first_forgotten, NONE), next; a != NONE; a = next) {
            h_.step();
            next = h_.arc(a).next;
            h_.add_view(a, h_.viewed_by(a));
        }
    }

    // Step 7: lower each unfiltered vertex as far as its viewers have room.
    void handle_dirty() {
        for (std::size_t i = clean_count_; i < unlisted_.size(); ++i) {
            h_.step();
            Id v = unlisted_[i];
            Vertex& vertex = h_.vertices[v];
            Level floor = std::max(above_, vertex.bottom), level = floor;
            if (vertex.lev > floor) {
                h_.for_viewers(v, [&](Arc& view) {
                    h_.move_view(view, h_.scale.top);
                    level = h_.lowest_fit(view.viewer, h_.weight_limit(view.viewer), 1, level);
                });
                h_.for_viewers(v, [&](Arc& view) { h_.move_view(view, level); });
            }
            vertex.lev = level;
            // If it stopped short, a viewer is now tight, and stays above level k.
            vertex.zlev = level == floor ? level : above_;
        }
    }

    // Step 8. The vertices that are tight by now keep their level, and so do those they view.
    void choose_for_water_filling() {
        slack_.clear();
        for_each(h_, reset_, [&](Id u) {
            h_.join_if_tight(u);
            if (!h_.vertices[u].tight && h_.vertices[u].dom > h_.vertices[u].base) slack_.push_back(u);
        });
        for_each_viewed_again(h_, unlisted_, [&](Id v) {
            if (h_.vertices[v].lev > h_.vertices[v].bottom) water_filling_.sink_unless_dominated(v);
        });
    }

    void enlist_again() {
        for_each(h_, slack_, [&](Id u) { h_.join_if_tight(u); });
        for_each(h_, unlisted_, [&](Id v) {
            h_.enlist(v);
            h_.refresh_pick(v);
        });
    }

    // Adds v to F′(u) for each u that views it at or below level k. Those copies have left the totals.
    void request_outdated(Id v) {
        Vertex& vertex = h_.vertices[v];
        Id a = vertex.first_viewer;
        while (a != NONE && h_.arc(a).level <= k_) {
            const Arc& view = h_.arc(a);
            h_.vertices[view.viewer].viewed_weight -= h_.scale.value[view.level];
            count_request(view.viewer);
            requests_.push_back({std::exchange(a, view.next), v});
        }
        vertex.first_viewer = a;
        (a == NONE ? vertex.last_viewer : h_.arc(a).previous) = NONE;
    }

    // The same for a clean v and its views below `level`. Most will be given back, so they stay in the list
    // and rise to level k+1 at once.
    void raise_views_below(Id v, Level level) {
        for (Id a = h_.vertices[v].first_viewer; a != NONE;) {
            Arc& view = h_.arc(a);
            if (view.level < level) {
                h_.move_view(view, above_);
                count_request(view.viewer);
                const Vertex& viewer = h_.vertices[view.viewer];
                if (!viewer.reset && !is_crowded(viewer)) clean_requests_.push_back({a, v, view.viewer});
            } else {
                h_.step();
            }
            a = view.next;
        }
    }

    void count_request(Id u) {
        ++h_.work, h_.step();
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
};

}  // namespace arbordom::paper
