// Gives each edge a dense id, and finds it again by its ends.
#pragma once

#include "containers/id_pool.hpp"
#include "containers/id_table.hpp"

namespace arbordom {

// The engine gives each edge two arcs, grows by 64 at a time, and keeps the top bit of an arc's id for a
// mark.
constexpr Id MAX_EDGES = (Id{1} << 30) - 64;

// A change that throws has changed nothing.
class EdgeTable {
public:
    EdgeTable() = default;

    explicit EdgeTable(Array<Ends> ends) : table_(count_used(ends)), ends_(std::move(ends)) {
        std::vector<Id> unused;
        for (Id edge = 0; edge < ends_.size(); ++edge) {
            if (edge + FETCH_AHEAD < ends_.size())
                prefetch(ends_[edge + FETCH_AHEAD].u, ends_[edge + FETCH_AHEAD].v);
            auto [u, v] = ends_[edge];
            if (u == NONE) unused.push_back(edge);
            else if (u == v || find(u, v) != NONE)
                throw std::invalid_argument("an edge is a loop or a repeat");
            else table_.add(hash(u, v), edge);
        }
        restore_ids(unused, NONE);
    }

    // Sets the order in which ids are reused, and how far a compaction has come.
    void restore_ids(const std::vector<Id>& unused, Id swept) {
        ids_ = IdPool(ends_.size(), unused, swept, [&](Id edge) { return is_used(edge); });
    }

    Id find(Id u, Id v) const {
        return table_.find(hash(u, v), [&](Id edge) {
            Ends ends = ends_[edge];
            return (ends.u == u && ends.v == v) || (ends.u == v && ends.v == u);
        });
    }

    // Some edge that is present, most likely {u, v}, or NONE. Good enough to prefetch by.
    Id guess(Id u, Id v) const {
        return table_.find(hash(u, v), [](Id) { return true; });
    }

    void prefetch(Id u, Id v) const { table_.prefetch(hash(u, v)); }

    Id next_id() const {
        if (ids_.next() == MAX_EDGES) throw std::overflow_error("a graph may have at most 2^30 - 64 edges");
        return ids_.next();
    }

    Id add(Id u, Id v) {
        Id edge = next_id();
        ends_.reserve(edge + std::size_t{1});
        table_.add(hash(u, v), edge);
        ids_.take();
        if (edge == ends_.size()) ends_.push_back({u, v});
        else ends_[edge] = {u, v};
        return edge;
    }

    void remove(Id edge) {
        ids_.give_back(edge);
        table_.remove(hash(ends_[edge].u, ends_[edge].v), edge);
        ends_[edge] = {NONE, NONE};
    }

    // After this, so many calls of `remove` or `rename_end` cannot fail.
    void expect_changes(std::size_t count) {
        ids_.expect_back(count);
        table_.expect_rehashes(count);
    }

    void rename_end(Id edge, Id from, Id to) {
        Ends& ends = ends_[edge];
        std::uint32_t former = hash(ends.u, ends.v);
        (ends.u == from ? ends.u : ends.v) = to;
        table_.rehash(former, hash(ends.u, ends.v), edge);
    }

    void start_compacting() { ids_.start_compacting(); }

    // As IdPool::sweep.
    Id sweep(std::size_t& looks) {
        Id last = ids_.sweep(looks, [&](Id edge) { return is_used(edge); });
        ends_.truncate(ids_.limit());
        return last;
    }

    // Gives the edge that `sweep` named the id `next_id()`.
    void move(Id edge) {
        Id to = next_id();
        ids_.take();
        table_.rename(hash(ends_[edge].u, ends_[edge].v), edge, to);
        ends_[to] = std::exchange(ends_[edge], {NONE, NONE});
    }

    void trim() { table_.trim(); }

    std::size_t size() const { return table_.size(); }
    bool is_used(Id edge) const { return edge < ends_.size() && ends_[edge].u != NONE; }
    const Array<Ends>& ends() const { return ends_; }
    const IdPool& ids() const { return ids_; }

    void audit() const {
        std::size_t count = 0;
        for (Id edge = 0; edge < ends_.size(); ++edge) {
            if (!is_used(edge)) continue;
            audit_that(find(ends_[edge].u, ends_[edge].v) == edge, "each edge is found by its ends");
            ++count;
        }
        audit_that(count == size() && ids_.limit() == ends_.size(), "the edges are counted");
        audit_that(ids_.lists_the_unused([&](Id edge) { return is_used(edge); }),
                   "unused edge ids are listed");
    }

private:
    static std::size_t count_used(const Array<Ends>& ends) {
        return std::size_t(std::count_if(ends.begin(), ends.end(), [](Ends each) { return each.u != NONE; }));
    }

    static std::uint32_t hash(Id u, Id v) {
        return IdTable::hash(std::uint64_t{std::min(u, v)} << 32 | std::max(u, v));
    }

    IdTable table_;
    Array<Ends> ends_;
    IdPool ids_;
};

}  // namespace arbordom
