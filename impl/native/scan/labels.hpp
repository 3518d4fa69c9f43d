// Numbers the distinct labels of a file 0, 1, 2, ... in the order in which they first appear.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "containers/ids.hpp"
#include "containers/prefetch.hpp"

namespace arbordom {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Whether printing the integer that this text denotes gives the same text back.
inline bool is_canonical_integer(std::string_view text) {
    constexpr std::size_t MOST_DIGITS = 100;
    if (text == "0") return true;
    if (!text.empty() && text[0] == '-') text.remove_prefix(1);
    return !text.empty() && text.size() <= MOST_DIGITS && text[0] != '0' &&
           std::all_of(text.begin(), text.end(), is_digit);
}

class Labels {
public:
    std::size_t size() const { return starts_.size() - 1; }
    std::size_t integer_count() const { return integer_count_; }

    std::string_view text(std::size_t id) const {
        return std::string_view(bytes_).substr(starts_[id], starts_[id + 1] - starts_[id]);
    }

    // A short label is its own key, so that finding it costs one cache miss. A long one is hashed.
    std::uint64_t key_of(std::string_view label) const {
        if (label.size() < 8) return word(label) | std::uint64_t{label.size()} << 56;
        std::uint64_t hash = seed_ + label.size();
        for (std::size_t at = 0; at < label.size(); at += 8) hash = mix(hash ^ word(label.substr(at, 8)));
        return hash | HASHED;
    }

    // Finding a long label takes three loads, each of which needs the one before: its slot, its start and
    // its text. A caller asks for them in turn, some labels ahead.
    void prefetch_slot(std::uint64_t key) const { fetch(&slots_[home(key)]); }
    void prefetch_start(std::uint64_t key) const {
        if (const Id id = likely_id(key); id != NONE) fetch(&starts_[id]);
    }
    void prefetch_text(std::uint64_t key) const {
        if (const Id id = likely_id(key); id != NONE) fetch(bytes_.data() + starts_[id]);
    }

    Id find(std::string_view label, std::uint64_t key) const { return slots_[probe(label, key)].id; }

    Id add(std::string_view label, std::uint64_t key) {
        Slot& slot = slots_[probe(label, key)];
        if (slot.id != NONE) return slot.id;
        if (size() >= NONE) throw std::length_error("too many labels");
        const Id id = static_cast<Id>(size());
        bytes_.append(label);
        starts_.push_back(bytes_.size());
        integer_count_ += is_canonical_integer(label);
        slot = {key, id};
        if (2 * size() > slots_.size()) grow();
        return id;
    }

private:
    static constexpr std::uint64_t HASHED = std::uint64_t{1} << 63;

    struct Slot {
        std::uint64_t key = 0;
        Id id = NONE;
    };

    static std::uint64_t word(std::string_view bytes) {
        std::uint64_t value = 0;
        for (char byte : bytes) value = value << 8 | static_cast<unsigned char>(byte);
        return value;
    }

    static std::uint64_t mix(std::uint64_t value) {
        value = (value ^ value >> 32) * 0x9e3779b97f4a7c15;
        value = (value ^ value >> 29) * 0xbf58476d1ce4e5b9;
        return value ^ value >> 32;
    }

    std::size_t home(std::uint64_t key) const { return mix(key ^ seed_) & (slots_.size() - 1); }

    Id likely_id(std::uint64_t key) const {
        if (!(key & HASHED)) return NONE;
        std::size_t at = home(key);
        while (slots_[at].id != NONE && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
        return slots_[at].id;
    }

    // The slot that holds this label, or the free one where it belongs.
    std::size_t probe(std::string_view label, std::uint64_t key) const {
        for (std::size_t at = home(key);; at = (at + 1) & (slots_.size() - 1)) {
            const Slot& slot = slots_[at];
            if (slot.id == NONE || (slot.key == key && (!(key & HASHED) || text(slot.id) == label)))
                return at;
        }
    }

    void grow() {
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        for (const Slot& slot : old) {
            if (slot.id == NONE) continue;
            std::size_t at = home(slot.key);
            while (slots_[at].id != NONE) at = (at + 1) & (slots_.size() - 1);
            slots_[at] = slot;
        }
    }

    // Random, so that no file can be made to collide. The ids do not depend on it.
    std::uint64_t seed_ = mix(std::random_device{}());
    std::vector<Slot> slots_ = std::vector<Slot>(16);
    std::string bytes_;
    std::vector<std::size_t> starts_{0};
    std::size_t integer_count_ = 0;
};

}  // namespace arbordom
