// The paper's set, the refined set, and which of the two the caller sees.
#pragma once

#include "assignment/assignment.hpp"
#include "containers/array.hpp"
#include "containers/exact_sum.hpp"
#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom {

enum Source : std::uint8_t { PAPER, REFINED };

// Those who are told of changes: each update's caller, and the exact total of the cost.
enum Audience : std::uint8_t { CALLER, TOTAL };

// Of the changes, only `make_room` allocates, so the rest cannot fail.
class ServedSet {
public:
    Assignment* assignment = nullptr;  // it hears of each vertex that may have joined or left

    Source source() const { return source_; }
    std::size_t size() const { return sizes_[source_]; }
    bool contains(Id v) const { return slots_[v].in[source_]; }
    bool is_in(Source set, Id v) const { return slots_[v].in[set]; }
    // In multiples of the greatest planned cost.
    double cost(Source set) const { return costs_[set].value(); }
    // In the caller's units, and 0 for an unused id.
    double cost_of(Id v) const { return slots_[v].cost; }
    bool has_vertex(Id v) const { return v < slots_.size() && cost_of(v) > 0; }
    void prefetch(Id v) const { fetch(&slots_[v]); }

    std::vector<Id> members(Source set) const {
        std::vector<Id> ids;
        for (Id v = 0; v < slots_.size(); ++v)
            if (is_in(set, v)) ids.push_back(v);
        return ids;
    }

    void measure_in(double greatest_cost) {
        for (ExactSum& sum : costs_) sum.measure_in(greatest_cost);
    }

    void make_room(Id v) {
        if (v < slots_.size()) return;
        for (Array<Id>& queue : queues_) queue.reserve(v + std::size_t{1});
        slots_.resize(v + std::size_t{1});
    }

    void set_cost(Id v, double cost) {
        Slot& slot = slots_[v];
        for (Source set : {PAPER, REFINED}) {
            if (!slot.in[set]) continue;
            costs_[set].remove(slot.cost);
            costs_[set].add(cost);
        }
        slot.cost = cost;
    }

    void place(Source set, Id v, bool member) {
        Slot& slot = slots_[v];
        if (std::exchange(slot.in[set], member) == member) return;
        if (member) {
            costs_[set].add(slot.cost);
            ++sizes_[set];
        } else {
            costs_[set].remove(slot.cost);
            --sizes_[set];
        }
        if (set == source_) announce(v);
    }

    // No audience will hear of v again.
    void remove(Id v) {
        place(PAPER, v, false);
        place(REFINED, v, false);
        for (Audience audience : {CALLER, TOTAL}) {
            Array<Id>& queue = queues_[audience];
            const Id place = slots_[v].place[audience];
            if (place == NONE) continue;
            queue[place] = queue.back();
            slots_[queue.back()].place[audience] = place;
            queue.pop_back();
        }
        slots_[v] = Slot{};
    }

    void move(Id from, Id to) {
        slots_[to] = std::exchange(slots_[from], Slot{});
        for (Audience audience : {CALLER, TOTAL})
            if (Id place = slots_[to].place[audience]; place != NONE) queues_[audience][place] = to;
    }

    // The ids from `limit` on are unused.
    void truncate(std::size_t limit) {
        slots_.truncate(limit);
        for (Array<Id>& queue : queues_) queue.trim(limit);
    }

    // O(n) if the source changes.
    void serve(Source set) {
        if (std::exchange(source_, set) == set) return;
        for (Id v = 0; v < slots_.size(); ++v)
            if (slots_[v].in[PAPER] != slots_[v].in[REFINED]) announce(v);
    }

    // Adds each vertex that is not dominated. O(n + m), for when memory may have run out.
    void mend(const Array<Ends>& edges) {
        for (auto [u, v] : edges) {
            if (u == NONE) continue;
            slots_[u].seen |= contains(v);
            slots_[v].seen |= contains(u);
        }
        for (Id v = 0; v < slots_.size(); ++v)
            if (!std::exchange(slots_[v].seen, false) && has_vertex(v)) place(source_, v, true);
    }

    bool has_news(Audience audience) const { return !queues_[audience].empty(); }

    // Calls visit(v, member) for each net change that this audience has not been told.
    template <class Visit>
    void for_news(Audience audience, Visit visit) const {
        for (Id v : queues_[audience])
            if (contains(v) != slots_[v].known[audience]) visit(v, contains(v));
    }

    void mark_told(Audience audience) {
        for (Id v : queues_[audience]) {
            slots_[v].known[audience] = contains(v);
            slots_[v].place[audience] = NONE;
        }
        queues_[audience].clear();
    }

    // Makes the audience take v for a non-member, and returns whether it took v for a member.
    bool retract(Audience audience, Id v) {
        announce(v);
        return std::exchange(slots_[v].known[audience], false);
    }

    // The cost of the set as this audience knows it, in the caller's units.
    double known_cost(Audience audience) const {
        ExactSum sum;
        sum.measure_in(1);
        for (const Slot& slot : slots_)
            if (slot.known[audience]) sum.add(slot.cost);
        return sum.value();
    }

    void audit() const {
        for (Source set : {PAPER, REFINED}) {
            const std::vector<Id> ids = members(set);
            ExactSum cost;
            for (Id v : ids) cost.add(cost_of(v));
            audit_that(ids.size() == sizes_[set] && cost == costs_[set],
                       "each set's size and cost are right");
        }
        for (Audience audience : {CALLER, TOTAL}) {
            const Array<Id>& queue = queues_[audience];
            std::size_t queued = 0;
            for (Id v = 0; v < slots_.size(); ++v) {
                const Id place = slots_[v].place[audience];
                queued += place != NONE;
                audit_that(place == NONE ? slots_[v].known[audience] == contains(v)
                                         : place < queue.size() && queue[place] == v,
                           "each change that has not been told is queued");
            }
            audit_that(queued == queue.size(), "no change is queued twice");
        }
    }

private:
    struct Slot {
        double cost = 0;
        Id place[2] = {NONE, NONE};  // in each audience's queue
        bool in[2] = {}, known[2] = {};
        bool seen = false;  // in `mend`: it has a neighbour that is a member
    };

    void announce(Id v) {
        if (assignment) assignment->unsettle(v);
        for (Audience audience : {CALLER, TOTAL}) {
            if (slots_[v].place[audience] != NONE) continue;
            slots_[v].place[audience] = Id(queues_[audience].size());
            queues_[audience].push_back(v);
        }
    }

    Array<Slot> slots_;
    Array<Id> queues_[2];
    Source source_ = PAPER;
    std::size_t sizes_[2] = {};
    ExactSum costs_[2];
};

}  // namespace arbordom
