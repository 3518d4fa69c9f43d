// Vertices listed by level, each level in order of arrival.
#pragma once

#include "paper/vertex.hpp"

namespace arbordom::paper {

// A removal leaves a gap, and the gaps are closed once they fill three quarters of a level.
template <Id Vertex::* place>
class LevelLists {
public:
    LevelLists(Array<Vertex>& vertices, std::size_t levels) : vertices_(vertices), lists_(levels) {}

    void add(Level level, Id v) {
        std::vector<Id>& ids = lists_[level].ids;
        vertices_[v].*place = Id(ids.size());
        ids.push_back(v);
    }

    void remove(Level level, Id v) {
        List& list = lists_[level];
        list.ids[vertices_[v].*place] = NONE;
        if (++list.gaps * 4 <= list.ids.size() * 3 + 64) return;
        for (Id kept : std::exchange(list, List{}).ids)
            if (kept != NONE) add(level, kept);
    }

    // Empties the levels up to k into `taken`.
    void take_up_to(Level k, std::vector<Id>& taken) {
        taken.clear();
        for (Level level = 0; level <= k; ++level) {
            List& list = lists_[level];
            append(list, taken);
            if (list.ids.capacity() > 4 * list.ids.size() + 64) list = List{};
            list.ids.clear();
            list.gaps = 0;
        }
    }

    std::vector<Id> all() const {
        std::vector<Id> ids;
        for (const List& list : lists_) append(list, ids);
        return ids;
    }

private:
    struct List {
        std::vector<Id> ids;
        std::size_t gaps = 0;
    };

    static void append(const List& list, std::vector<Id>& ids) {
        for (Id v : list.ids)
            if (v != NONE) ids.push_back(v);
    }

    Array<Vertex>& vertices_;
    std::vector<List> lists_;
};

}  // namespace arbordom::paper
