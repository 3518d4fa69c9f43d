// A hash table of ids that changes its size a few slots at a time.
#pragma once

#include <cstddef>

#include "containers/array.hpp"
#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom {

// The keys stay with the caller, so a slot takes eight bytes. A slot's place rises with its hash, so a move
// to another size is one sweep: the hashes below `moved_below_` are in the next table, and the rest in this
// one.
class IdTable {
public:
    IdTable() : IdTable(0) {}

    // Empty, and of the size that so many ids would make it grow to.
    explicit IdTable(std::size_t expected) : count_(expected) {
        while (is_crowded()) --table_.shift;
        count_ = 0;
        table_.slots.resize(table_.homes() + 1);
    }

    static std::uint32_t hash(std::uint64_t key) {
        key *= 0x9E3779B97F4A7C15u;
        return std::uint32_t(((key ^ (key >> 32)) * 0xD6E8FEB86659FD93u) >> 32);
    }

    // The first id under this hash that `matches` accepts, or NONE.
    template <class Predicate>
    Id find(std::uint32_t hash, Predicate matches) const {
        for (const Slot* slot = start(hash); slot->id != NONE; ++slot)
            if (slot->hash == hash && matches(slot->id)) return slot->id;
        return NONE;
    }

    void prefetch(std::uint32_t hash) const { fetch(start(hash)); }

    // If it throws, the id has not been added.
    void add(std::uint32_t hash, Id id) {
        if (is_moving() || is_crowded()) move_some(table_.shift - 1);
        holder(hash).place({hash, id});
        ++count_;
    }

    void remove(std::uint32_t hash, Id id) {
        Table& table = holder(hash);
        Slot* hole = &slot_of(hash, id);
        // Close the gap, so that an endless stream leaves no tombstones.
        for (Slot* slot = hole + 1; slot->id != NONE; ++slot) {
            if (&table.slots[table.home(slot->hash)] > hole) continue;
            *hole = *slot;
            hole = slot;
        }
        *hole = Slot{};
        --count_;
    }

    void rename(std::uint32_t hash, Id from, Id to) { slot_of(hash, from).id = to; }

    // After this, so many calls of `rehash` cannot fail.
    void expect_rehashes(std::size_t count) {
        for (Table* table : {&table_, &next_}) table->slots.reserve(table->slots.size() + count);
    }

    void rehash(std::uint32_t former, std::uint32_t hash, Id id) {
        remove(former, id);
        holder(hash).place({hash, id});
        ++count_;
    }

    // A step towards a smaller table, if this one is mostly empty.
    void trim() {
        if (is_moving() || is_sparse()) move_some(table_.shift + 1);
    }

    std::size_t size() const { return count_; }

private:
    static constexpr unsigned FIRST_SHIFT = 28;  // 16 slots
    // A page of slots: a few microseconds, and enough that a move ends long before the next is due.
    static constexpr std::size_t SLOTS_A_MOVE = 512;

    struct Slot {
        std::uint32_t hash = 0;
        Id id = NONE;
    };

    // A run of slots does not wrap around. It lengthens the array, whose last slot is always empty.
    struct Table {
        Array<Slot> slots;
        unsigned shift = FIRST_SHIFT;

        std::size_t homes() const { return std::size_t{1} << (32 - shift); }
        std::size_t home(std::uint64_t hash) const { return hash >> shift; }

        void place(Slot slot) {
            std::size_t at = home(slot.hash);
            while (slots[at].id != NONE) ++at;
            if (at + 1 == slots.size()) slots.emplace_back();
            slots[at] = slot;
        }
    };

    // Linear probing slows sharply above five eighths full. One eighth is far enough below not to flap.
    bool is_crowded() const { return count_ * 8 >= table_.homes() * 5 && table_.shift > 1; }
    bool is_sparse() const { return count_ * 8 < table_.homes() && table_.shift < FIRST_SHIFT; }
    bool is_moving() const { return moved_below_ > 0; }
    Table& holder(std::uint32_t hash) { return hash < moved_below_ ? next_ : table_; }

    const Slot* start(std::uint32_t hash) const {
        const Table& table = hash < moved_below_ ? next_ : table_;
        return &table.slots[table.home(hash)];
    }

    Slot& slot_of(std::uint32_t hash, Id id) {
        Slot* slot = const_cast<Slot*>(start(hash));
        while (slot->id != id) ++slot;
        return *slot;
    }

    // Moves whole runs, so that no slot is parted from its home. `shift` is for a move that begins.
    [[gnu::noinline]] void move_some(unsigned shift) {
        if (!is_moving()) next_.shift = shift;
        const std::size_t first = table_.home(moved_below_);
        std::size_t last = std::min(first + SLOTS_A_MOVE, table_.homes());
        while (table_.slots[last].id != NONE) ++last;
        std::uint64_t below = std::uint64_t{std::min(last + 1, table_.homes())} << table_.shift;
        std::size_t needed = std::max(next_.slots.size(), next_.home(below) + 1);
        next_.slots.reserve(needed + last - first);  // nothing below can fail
        next_.slots.resize(needed);
        for (std::size_t at = first; at < last; ++at)
            if (table_.slots[at].id != NONE) next_.place(table_.slots[at]);
        pages::forget(table_.slots.data(), first * sizeof(Slot), (last + 1) * sizeof(Slot));
        moved_below_ = below;
        if (below >> 32 == 0) return;
        table_ = std::exchange(next_, Table{});
        moved_below_ = 0;
    }

    Table table_, next_;
    std::uint64_t moved_below_ = 0;
    std::size_t count_ = 0;
};

}  // namespace arbordom
