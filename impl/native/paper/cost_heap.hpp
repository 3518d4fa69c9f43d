// The neighbours of each vertex, cheapest first.
#pragma once

#include "paper/vertex.hpp"

namespace arbordom::paper {

struct Neighbour {
    Id vertex;
    Id arc;  // the owner's view of it
};

// One binary heap for each vertex. Each change returns the steps it took: O(log n).
// The newest entry waits at the end until another comes, so an edge that flaps takes O(1).
class CostHeaps {
public:
    void resize(std::size_t vertex_count) { heaps_.resize(vertex_count); }
    void truncate(std::size_t vertex_count) { heaps_.truncate(vertex_count); }
    void resize_arcs(std::size_t arc_count) { position_.resize(arc_count); }
    const Array<Neighbour>& operator[](Id v) const { return heaps_[v]; }
    const Id& position(Id arc) const { return position_[arc]; }

    template <class Cheaper>
    unsigned push(Id v, Neighbour neighbour, Cheaper cheaper) {
        Array<Neighbour>& heap = heaps_[v];
        unsigned steps = heap.empty() ? 1 : sift(heap, heap.back(), heap.size() - 1, cheaper);
        position_[neighbour.arc] = Id(heap.size());
        heap.push_back(neighbour);
        return steps;
    }

    template <class Cheaper>
    unsigned remove(Id v, Id arc, Cheaper cheaper) {
        Array<Neighbour>& heap = heaps_[v];
        Neighbour last = heap.back();
        heap.pop_back();
        heap.trim();
        return last.arc == arc ? 1 : sift(heap, last, position_[arc], cheaper);
    }

    template <class Cheaper>
    Id cheapest(Id v, Cheaper cheaper) const {
        Id first = heaps_[v].front().vertex, last = heaps_[v].back().vertex;
        return cheaper(last, first) ? last : first;
    }

private:
    // Moves the hole up or down to where `neighbour` belongs. Equal costs never move.
    template <class Cheaper>
    unsigned sift(Array<Neighbour>& heap, Neighbour neighbour, std::size_t hole, Cheaper cheaper) {
        unsigned steps = 1;
        for (;; ++steps) {
            std::size_t source = (hole - 1) / 2;
            if (hole == 0 || !cheaper(neighbour.vertex, heap[source].vertex)) {
                source = 2 * hole + 1;
                if (source + 1 < heap.size() && cheaper(heap[source + 1].vertex, heap[source].vertex))
                    ++source;
                if (source >= heap.size() || !cheaper(heap[source].vertex, neighbour.vertex)) break;
            }
            heap[hole] = heap[source];
            position_[heap[hole].arc] = Id(hole);
            hole = source;
        }
        if (heap[hole].arc == neighbour.arc) return steps;  // spares a write far away in memory
        heap[hole] = neighbour;
        position_[neighbour.arc] = Id(hole);
        return steps;
    }

    Array<Array<Neighbour>> heaps_;
    Array<Id> position_;
};

}  // namespace arbordom::paper
