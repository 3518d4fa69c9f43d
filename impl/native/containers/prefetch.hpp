// A hint that memory will soon be read.
#pragma once

namespace arbordom {

inline void fetch(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");  // without a side effect, GCC drops every call of a function that only prefetches
}

}  // namespace arbordom
