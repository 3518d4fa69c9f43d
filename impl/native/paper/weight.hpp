// Fixed-point weights that can still be compared exactly.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "containers/ids.hpp"

namespace arbordom {

using Wide = __int128;

inline double to_double(Wide x) { return double(std::int64_t(x >> 64)) * 0x1p64 + double(std::uint64_t(x)); }

namespace paper {

using Level = std::uint16_t;
constexpr Level NO_LEVEL = 0xFFFF;

constexpr int FRACTION_BITS = 94;
constexpr std::int64_t PRIME = (std::int64_t{1} << 61) - 31;

// A sum of terms, held twice. Each term of `fixed` was rounded down once, so adding and removing it never
// drifts. `residue` is congruent to the exact sum modulo PRIME, which tells a tie from a near miss.
struct Weight {
    Wide fixed = 0, residue = 0;

    Weight& operator+=(const Weight& other) { return *this = {fixed + other.fixed, residue + other.residue}; }
    Weight& operator-=(const Weight& other) { return *this = {fixed - other.fixed, residue - other.residue}; }
    friend Weight operator+(Weight a, const Weight& b) { return a += b; }
    friend Weight operator-(Weight a, const Weight& b) { return a -= b; }
    Weight operator-() const { return {-fixed, -residue}; }
    Weight operator*(std::int64_t factor) const { return {fixed * factor, residue * factor}; }
};

// The same sum spelled out, as multiples of the levels' values and of the vertices' units.
struct Terms {
    std::vector<std::pair<Level, std::int64_t>> values;
    std::vector<std::pair<Id, std::int64_t>> units;
};

// As 2^61 is 31 modulo PRIME, two folds take the place of a slow 128-bit division.
inline bool is_multiple_of_prime(Wide x) {
    auto fold = [](Wide y) { return (y >> 61) * 31 + (y & ((Wide{1} << 61) - 1)); };
    return std::int64_t(fold(fold(x))) % PRIME == 0;
}

// Whether the exact sum is positive, given that `fixed` is within `error` of it.
template <class Exactly>
bool is_positive(const Weight& sum, Wide error, Exactly exactly) {
    if (sum.fixed > error || sum.fixed < -error) return sum.fixed > 0;
    return !is_multiple_of_prime(sum.residue) && exactly();
}

}  // namespace paper
}  // namespace arbordom
