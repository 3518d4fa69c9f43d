// A hint that memory will soon be read.
#pragma once

#include <cstddef>

namespace arbordom {

// How far ahead a plain pass over an array fetches: the entries that it handles during one wait for memory.
constexpr std::size_t FETCH_AHEAD = 12;

inline void fetch(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");  // without a side effect, GCC drops every call of a function that only prefetches
}

}  // namespace arbordom
