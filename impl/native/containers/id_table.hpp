// A hash table of ids. The keys stay with the caller, so a slot takes eight bytes.
#pragma once

#include <cstddef>

#include "containers/array.hpp"
#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom {

class IdTable {
public:
    static std::uint32_t hash(std::uint64_t key) {
        key *= 0x9E3779B97F4A7C15u;
        return std::uint32_t(((key ^ (key >> 32)) * 0xD6E8FEB86659FD93u) >> 32);
    }

    // The first id under this hash that `matches` accepts, or NONE.
    template <class Predicate>
    Id find(std::uint32_t hash, Predicate matches) const {
        for (std::size_t at = hash & mask_; slots_[at].id != NONE; at = (at + 1) & mask_)
            if (slots_[at].hash == hash && matches(slots_[at].id)) return slots_[at].id;
        return NONE;
    }

    void prefetch(std::uint32_t hash) const { fetch(&slots_[hash & mask_]); }

    void add(std::uint32_t hash, Id id) {
        if (count_ * 8 >= slots_.size() * 5) grow();
        place({hash, id});
        ++count_;
    }

    void remove(std::uint32_t hash, Id id) {
        std::size_t hole = hash & mask_;
        while (slots_[hole].id != id) hole = (hole + 1) & mask_;
        // Close the gap, so that an endless stream leaves no tombstones.
        for (std::size_t at = (hole + 1) & mask_; slots_[at].id != NONE; at = (at + 1) & mask_) {
            if (((at - slots_[at].hash) & mask_) < ((at - hole) & mask_)) continue;
            slots_[hole] = slots_[at];
            hole = at;
        }
        slots_[hole] = Slot{};
        --count_;
    }

    std::size_t size() const { return count_; }

private:
    struct Slot {
        std::uint32_t hash = 0;
        Id id = NONE;
    };

    void grow() {
        Array<Slot> old(2 * slots_.size());
        old.swap(slots_);
        mask_ = slots_.size() - 1;
        for (Slot slot : old)
            if (slot.id != NONE) place(slot);
    }

    void place(Slot slot) {
        std::size_t at = slot.hash & mask_;
        while (slots_[at].id != NONE) at = (at + 1) & mask_;
        slots_[at] = slot;
    }

    Array<Slot> slots_ = Array<Slot>(16);
    std::size_t mask_ = 15, count_ = 0;
};

}  // namespace arbordom
