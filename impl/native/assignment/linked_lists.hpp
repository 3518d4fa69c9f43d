// Doubly linked lists over dense ids. Each id is in at most one list, and whoever owns a list keeps its head.
#pragma once

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace arbordom {

// Only `make_room` can fail.
class LinkedLists {
public:
    void make_room(Id id) {
        if (id >= links_.size()) links_.resize(id + std::size_t{1});
    }

    void truncate(std::size_t limit) { links_.truncate(limit); }
    Id next(Id id) const { return links_[id].next; }

    void push(Id& head, Id id) {
        links_[id] = {head, NONE};
        if (head != NONE) links_[head].previous = id;
        head = id;
    }

    // In these two the head matters only if it is this id.
    void remove(Id& head, Id id) {
        const auto [next, previous] = links_[id];
        (previous == NONE ? head : links_[previous].next) = next;
        if (next != NONE) links_[next].previous = previous;
    }

    void rename(Id& head, Id from, Id to) {
        links_[to] = links_[from];
        const auto [next, previous] = links_[to];
        (previous == NONE ? head : links_[previous].next) = to;
        if (next != NONE) links_[next].previous = to;
    }

private:
    struct Link {
        Id next = NONE, previous = NONE;
    };

    Array<Link> links_;
};

}  // namespace arbordom
