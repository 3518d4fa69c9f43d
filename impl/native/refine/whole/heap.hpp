// A binary min-heap of ids whose keys can change.
#pragma once

#include <cstddef>
#include <vector>

#include "containers/ids.hpp"

namespace arbordom::refine {

template <class Key>
class Heap {
public:
    explicit Heap(Id ids) : places_(ids, NONE) {}

    bool empty() const { return entries_.empty(); }
    bool contains(Id id) const { return places_[id] != NONE; }
    Id top() const { return entries_[0].id; }

    // Adds the id, or changes its key.
    void set(Id id, Key key) {
        if (!contains(id)) {
            places_[id] = static_cast<Id>(entries_.size());
            entries_.emplace_back();
        }
        settle(places_[id], {key, id});
    }

    Id pop() {
        const Id id = top();
        const Entry last = entries_.back();
        entries_.pop_back();
        if (!empty()) settle(0, last);
        places_[id] = NONE;
        return id;
    }

private:
    struct Entry {
        Key key;
        Id id;
    };

    void put(std::size_t at, Entry entry) {
        entries_[at] = entry;
        places_[entry.id] = static_cast<Id>(at);
    }

    void settle(std::size_t at, Entry entry) {
        for (; at > 0 && entry.key < entries_[(at - 1) / 2].key; at = (at - 1) / 2)
            put(at, entries_[(at - 1) / 2]);
        for (std::size_t child; (child = 2 * at + 1) < entries_.size(); at = child) {
            child += child + 1 < entries_.size() && entries_[child + 1].key < entries_[child].key;
            if (!(entries_[child].key < entry.key)) break;
            put(at, entries_[child]);
        }
        put(at, entry);
    }

    std::vector<Entry> entries_;
    std::vector<Id> places_;
};

}  // namespace arbordom::refine
