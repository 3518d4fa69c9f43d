// A stream of random numbers that is the same on every machine, and is saved as one integer.
#pragma once

#include <cstdint>

#include "containers/ids.hpp"

namespace arbordom::refine {

struct Random {
    std::uint64_t state = 0;

    Id next() {
        state = state * 6364136223846793005u + 1442695040888963407u;
        return Id(state >> 32);
    }

    Id below(Id limit) { return Id(std::uint64_t{next()} * limit >> 32); }

    // Close to −log₂ of a uniform number: linear between the powers of two.
    double halvings() {
        const Id bits = next() | 1;
        const int zeros = __builtin_clz(bits);
        return zeros + 2 - double(bits << zeros) * 0x1p-31;
    }
};

}  // namespace arbordom::refine
