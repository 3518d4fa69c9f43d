// The paper's set, the refined set, and which of the two the caller sees.
#pragma once

#include <algorithm>

#include "containers/array.hpp"
#include "containers/prefetch.hpp"
#include "paper/weight.hpp"

namespace arbordom {

enum Source : std::uint8_t { PAPER, REFINED };

// Those who are told of changes: each update's caller, and the exact total of the cost.
enum Audience : std::uint8_t { CALLER, TOTAL };

class ServedSet {
public:
    Source source() const { return source_; }
    std::size_t size() const { return sets_[source_].size; }
    bool contains(Id v) const { return slots_[v].in[source_]; }
    bool is_in(Source set, Id v) const { return slots_[v].in[set]; }
    // In multiples of the greatest planned cost.
    double cost(Source set) const { return to_double(sets_[set].cost) / ONE; }
    void prefetch(Id v) const { fetch(&slots_[v]); }

    // `share` is v's cost over the greatest planned one.
    void set_cost(Id v, double share) {
        if (v >= slots_.size()) slots_.resize(v + std::size_t{1});
        Slot& slot = slots_[v];
        Wide cost = Wide(share * ONE);
        for (Source set : {PAPER, REFINED})
            if (slot.in[set]) sets_[set].cost += cost - slot.cost;
        slot.cost = cost;
    }

    void place(Source set, Id v, bool member) {
        Slot& slot = slots_[v];
        if (std::exchange(slot.in[set], member) == member) return;
        sets_[set].cost += member ? slot.cost : -slot.cost;
        member ? ++sets_[set].size : --sets_[set].size;
        if (set == source_) announce(v);
    }

    // O(n) if the source changes.
    void serve(Source set) {
        if (std::exchange(source_, set) == set) return;
        for (Id v = 0; v < slots_.size(); ++v)
            if (slots_[v].in[PAPER] != slots_[v].in[REFINED]) announce(v);
    }

    // Calls visit(v, member) for each net change that this audience has not been told.
    template <class Visit>
    void for_news(Audience audience, Visit visit) const {
        for (Id v : queues_[audience])
            if (contains(v) != slots_[v].known[audience]) visit(v, contains(v));
    }

    void mark_told(Audience audience) {
        for (Id v : queues_[audience]) {
            slots_[v].known[audience] = contains(v);
            slots_[v].queued[audience] = false;
        }
        queues_[audience].clear();
    }

    // Makes the audience take v for a non-member, and returns whether it took v for a member.
    bool retract(Audience audience, Id v) {
        announce(v);
        return std::exchange(slots_[v].known[audience], false);
    }

    // The same sets over new ids: `kept` lists the old id of each.
    void renumber(const std::vector<Id>& kept) {
        Array<Slot> old = std::exchange(slots_, Array<Slot>(kept.size()));
        for (std::vector<Id>& queue : queues_) queue = std::vector<Id>();
        for (Id v = 0; v < kept.size(); ++v) {
            slots_[v] = old[kept[v]];
            for (Audience audience : {CALLER, TOTAL})
                if (slots_[v].queued[audience]) queues_[audience].push_back(v);
        }
    }

private:
    static constexpr double ONE = 0x1p94;  // costs are summed in fixed point, so that they never drift

    struct Slot {
        Wide cost = 0;
        bool in[2] = {}, known[2] = {}, queued[2] = {};
    };

    struct Totals {
        Wide cost = 0;
        std::size_t size = 0;
    };

    void announce(Id v) {
        for (Audience audience : {CALLER, TOTAL})
            if (!std::exchange(slots_[v].queued[audience], true)) queues_[audience].push_back(v);
    }

    Array<Slot> slots_;
    Totals sets_[2];
    std::vector<Id> queues_[2];
    Source source_ = PAPER;
};

}  // namespace arbordom
