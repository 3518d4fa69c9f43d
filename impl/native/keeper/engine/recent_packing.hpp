// A second packing, over the vertices that updates have touched since the engine fell behind.
#pragma once

#include <cmath>

#include "containers/id_table.hpp"
#include "keeper/labelled_graph.hpp"

namespace arbordom {

// The held packing only ever falls, so on its own it cannot follow a set that grows. This one rises with the
// repairs. It knows the load of every vertex, even of a hub, because all that loads one was put there by
// `raise`. Values are in the caller's units. Each load is rounded up, and the total down.
class RecentPacking {
public:
    struct Entry {
        Id vertex;
        double value = 0;
        double load = 0;  // the sum of the values in N[vertex]
    };

    double total() const { return total_; }
    const Array<Entry>& entries() const { return entries_; }

    // Raises v by as much as N[v] has room for, unless it has many neighbours. Returns the steps.
    Id raise(const LabelledGraph& graph, Id v) {
        const Adjacency& adjacency = graph.adjacency();
        if (adjacency.span(v) > MAX_SPAN) return 1;
        double room = INFINITY;
        adjacency.around(v, [&](Id u) {
            const double cost = graph.rounded_cost(u);
            const double left = cost - entry_of(u).load;
            room = std::min(room, left > 2 * MARGIN * cost ? left - MARGIN * cost : 0);
        });
        if (room == 0) return adjacency.span(v);
        adjacency.around(v, [&](Id u) { add_load(u, room); });
        open(v).value += room;
        total_ = std::nextafter(total_ + room, 0);
        return 2 * adjacency.span(v);
    }

    // Sets v's value to 0, as must happen before it gains an edge or leaves. Returns the steps.
    Id strike(const Adjacency& adjacency, Id v) {
        const double value = entry_of(v).value;
        if (value == 0) return 1;
        open(v).value = 0;
        total_ = std::max(0.0, std::nextafter(total_ - value, 0));
        adjacency.around(v, [&](Id u) { add_load(u, -value); });
        return adjacency.span(v);
    }

    // Both ends keep their values, but no longer load each other.
    void erase(Id u, Id v) {
        if (const double value = entry_of(u).value; value > 0) add_load(v, -value);
        if (const double value = entry_of(v).value; value > 0) add_load(u, -value);
    }

    // For loading. The result must then pass the audit.
    void restore(const std::vector<Entry>& entries, double total) {
        for (const Entry& entry : entries) open(entry.vertex) = entry;
        total_ = total;
    }

    void audit(const LabelledGraph& graph) const {
        std::vector<long double> loads(graph.id_limit());
        long double total = 0;
        for (const Entry& entry : entries_) {
            audit_that(entry.value >= 0 && entry.load >= 0, "no recent value or load is negative");
            if (entry.value == 0) continue;
            audit_that(graph.has_vertex(entry.vertex) && graph.adjacency().span(entry.vertex) <= MAX_SPAN,
                       "only a vertex of low degree has a recent value");
            graph.adjacency().around(entry.vertex, [&](Id u) { loads[u] += entry.value; });
            total += entry.value;
        }
        for (Id v = 0; v < loads.size(); ++v) {
            audit_that(loads[v] <= graph.rounded_cost(v), "the recent packing is feasible");
            audit_that(loads[v] <= entry_of(v).load * (1 + MARGIN), "no recent load is understated");
        }
        audit_that(total_ >= 0 && total_ <= total * (1 + MARGIN), "the recent total is not overstated");
    }

private:
    // Each touched vertex may be scanned three times in a call, so this bounds what a call spends here. The
    // held packing goes stale by vertices that are left with few neighbours, so little is lost.
    static constexpr Id MAX_SPAN = 64;
    static constexpr double MARGIN = 1e-12;  // of a cost: outweighs its rounding, and that of a subtraction

    Id index_of(Id v) const {
        return table_.find(IdTable::hash(v), [&](Id index) { return entries_[index].vertex == v; });
    }

    Entry entry_of(Id v) const {
        const Id index = index_of(v);
        return index == NONE ? Entry{v} : entries_[index];
    }

    Entry& open(Id v) {
        const Id index = index_of(v);
        if (index != NONE) return entries_[index];
        entries_.push_back({v});
        table_.add(IdTable::hash(v), Id(entries_.size() - 1));
        return entries_.back();
    }

    void add_load(Id v, double amount) {
        double& load = open(v).load;
        load = std::max(0.0, std::nextafter(load + amount, INFINITY));
    }

    IdTable table_;  // from a vertex to its index among the entries
    Array<Entry> entries_;
    double total_ = 0;
};

}  // namespace arbordom
