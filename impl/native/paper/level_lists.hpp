// Vertices listed by level, each level in order of arrival.
#pragma once

#include "paper/graph.hpp"

namespace arbordom::paper {

struct LevelList {
    Array<Id> ids;
    Id gaps = 0;
    Id read = 0, written = 0;  // how far the closing of gaps has come
};

}  // namespace arbordom::paper

template <>
inline constexpr bool arbordom::IS_RELOCATABLE<arbordom::paper::LevelList> = true;

namespace arbordom::paper {

// A removal leaves a gap. Once gaps fill three quarters of a level, the next removals each close some.
template <Id Vertex::* place>
class LevelLists {
public:
    explicit LevelLists(Graph& graph) : graph_(graph) {}

    void add(Level level, Id v) {
        if (level >= lists_.size()) lists_.resize(level + 1u);
        Array<Id>& ids = lists_[level].ids;
        graph_.vertices[v].*place = Id(ids.size());
        ids.push_back(v);
    }

    void remove(Level level, Id v) {
        LevelList& list = lists_[level];
        list.ids[graph_.vertices[v].*place] = NONE;
        if (std::size_t{++list.gaps} * 4 > list.ids.size() * 3 + 64 || list.read > 0) close_some(list);
    }

    // Empties the levels up to k onto the end of `taken`. One step a level, and one a vertex. It may pause.
    bool take_up_to(Level k, Array<Id>& taken) {
        const std::size_t end = std::min<std::size_t>(k + 1u, lists_.size());
        for (Level level = std::exchange(paused_level_, 0); level < end; ++level) {
            if (lists_[level].ids.empty() || take(lists_[level], taken)) continue;
            paused_level_ = level;
            return false;
        }
        graph_.steps += k + 1u;
        return true;
    }

    std::vector<Id> all() const {
        std::vector<Id> ids;
        for (const LevelList& list : lists_)
            for (Id v : list.ids)
                if (v != NONE) ids.push_back(v);
        return ids;
    }

private:
    static constexpr std::size_t BATCH = 64;

    bool take(LevelList& list, Array<Id>& taken) {
        const std::size_t size = list.ids.size();
        const std::size_t count = size - list.gaps;
        if (paused_place_ == 0) graph_.work += count;
        for (std::size_t first = std::exchange(paused_place_, 0); first < size; first += BATCH) {
            if (first > 0 && graph_.must_pause()) {
                paused_place_ = first;
                return false;
            }
            const std::size_t last = std::min(first + BATCH, size);
            const std::size_t kept = taken.size();
            taken.resize(kept + last - first);
            Id* next = taken.data() + kept;
            for (std::size_t i = first; i < last; ++i) next += (*next = list.ids[i]) != NONE;
            taken.resize(std::size_t(next - taken.data()));
            graph_.steps += count * last / size - count * first / size;  // spread over the gaps too
        }
        list.ids.trim();
        list.ids.clear();
        list.gaps = list.read = list.written = 0;
        return true;
    }

    void close_some(LevelList& list) {
        for (std::size_t end = std::min(list.read + BATCH, list.ids.size()); list.read < end;) {
            Id v = std::exchange(list.ids[list.read++], NONE);
            if (v != NONE) list.ids[graph_.vertices[v].*place = list.written++] = v;
        }
        if (list.read < list.ids.size()) return;
        list.gaps -= list.read - list.written;
        list.ids.truncate(list.written);
        list.read = list.written = 0;
    }

    Graph& graph_;
    Array<LevelList> lists_;  // up to the highest level that has been used
    Level paused_level_ = 0;
    std::size_t paused_place_ = 0;
};

}  // namespace arbordom::paper
