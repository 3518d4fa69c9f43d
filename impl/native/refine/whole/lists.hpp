// Fixed lists of ids, stored end to end.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "containers/ids.hpp"

namespace arbordom::refine {

struct Range {
    const Id *first, *last;

    const Id* begin() const { return first; }
    const Id* end() const { return last; }
    Id size() const { return static_cast<Id>(last - first); }
};

// A graph has fewer than 2^31 vertices and 2^30 edges, so the offsets fit an Id.
class Lists {
public:
    Id size() const { return static_cast<Id>(starts_.size() - 1); }
    std::size_t entries() const { return entries_.size(); }
    Range operator[](Id i) const { return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]}; }

    void reserve(std::size_t entries) { entries_.reserve(entries); }
    void append(Id entry) { entries_.push_back(entry); }
    void end_list() { starts_.push_back(static_cast<Id>(entries_.size())); }

    void sort_each() {
        for (Id i = 0; i < size(); ++i)
            std::sort(entries_.data() + starts_[i], entries_.data() + starts_[i + 1]);
    }

    // `pairs(put)` must call put(list, entry) for every entry, and is run twice.
    template <class Pairs>
    static Lists collect(Id count, Pairs pairs) {
        Lists lists;
        lists.starts_.assign(std::size_t{count} + 2, 0);
        pairs([&](Id list, Id) { ++lists.starts_[list + 2]; });
        std::partial_sum(lists.starts_.begin(), lists.starts_.end(), lists.starts_.begin());
        lists.entries_.resize(lists.starts_.back());
        pairs([&](Id list, Id entry) { lists.entries_[lists.starts_[list + 1]++] = entry; });
        lists.starts_.pop_back();
        return lists;
    }

private:
    std::vector<Id> starts_{0}, entries_;
};

}  // namespace arbordom::refine
