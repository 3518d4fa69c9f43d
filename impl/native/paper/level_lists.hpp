// Vertices listed by level, each level in order of arrival.
#pragma once

#include "paper/graph.hpp"

namespace arbordom::paper {

// A removal leaves a gap. Once gaps fill three quarters of a level, the next removals each close some.
template <Id Vertex::* place>
class LevelLists {
public:
    explicit LevelLists(Graph& graph) : graph_(graph), lists_(graph.scale.value.size()) {}

    void add(Level level, Id v) {
        Array<Id>& ids = lists_[level].ids;
        graph_.vertices[v].*place = Id(ids.size());
        ids.push_back(v);
    }

    void remove(Level level, Id v) {
        List& list = lists_[level];
        list.ids[graph_.vertices[v].*place] = NONE;
        if (std::size_t{++list.gaps} * 4 > list.ids.size() * 3 + 64 || list.read > 0) close_some(list);
    }

    // Empties the levels up to k into `taken`.
    void take_up_to(Level k, Array<Id>& taken) {
        taken.clear();
        graph_.steps += k + 1u;
        for (Level level = 0; level <= k; ++level) {
            List& list = lists_[level];
            if (list.ids.empty()) continue;
            std::size_t size = list.ids.size(), count = size - list.gaps;
            graph_.work += count;
            for (std::size_t first = 0; first < size; first += BATCH) {
                std::size_t last = std::min(first + BATCH, size), kept = taken.size();
                taken.resize(kept + last - first);
                Id* next = taken.data() + kept;
                for (std::size_t i = first; i < last; ++i) next += (*next = list.ids[i]) != NONE;
                taken.resize(std::size_t(next - taken.data()));
                graph_.step(count * last / size -
                            count * first / size);  // one a vertex, spread over the gaps too
            }
            list.ids.trim();
            list.ids.clear();
            list.gaps = list.read = list.written = 0;
        }
    }

    std::vector<Id> all() const {
        std::vector<Id> ids;
        for (const List& list : lists_)
            for (Id v : list.ids)
                if (v != NONE) ids.push_back(v);
        return ids;
    }

private:
    static constexpr std::size_t BATCH = 64;

    struct List {
        Array<Id> ids;
        Id gaps = 0;
        Id read = 0, written = 0;  // how far the closing of gaps has come
    };

    void close_some(List& list) {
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
    std::vector<List> lists_;
};

}  // namespace arbordom::paper
