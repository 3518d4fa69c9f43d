// A sum of positive doubles that never drifts, however long they come and go.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

namespace arbordom {

// Each term is added, as a whole number, into the bin for its exponent. Terms must be normal numbers.
class ExactSum {
public:
    void add(double term) { change(term, 1); }
    // It must have been added.
    void remove(double term) { change(term, -1); }

    // Sets the unit in which `value` answers, so that a huge or tiny sum stays in range.
    void measure_in(double unit) {
        is_stale_ = true;
        int exponent = 0;
        const double fraction = std::frexp(unit, &exponent);
        for (int bin = 0; bin < BINS; ++bin)
            worth_[bin] = std::ldexp(1 / fraction, EXPONENTS_A_BIN * bin - EXPONENT_BIAS - exponent);
    }

    double value() const {
        if (std::exchange(is_stale_, false)) value_ = summed();
        return value_;
    }

    bool operator==(const ExactSum& other) const {
        return filled_ == other.filled_ && std::equal(bins_, bins_ + BINS, other.bins_);
    }

private:
    // A double is its 53-bit significand times two to the power of its exponent field less the bias.
    static constexpr int FRACTION_BITS = 52;
    static constexpr int EXPONENT_BIAS = 1075;
    // A term then has at most 84 bits, which leaves a bin room for 2^42 of them.
    static constexpr int EXPONENTS_A_BIN = 32;
    static constexpr int BINS = 2048 / EXPONENTS_A_BIN;

    double summed() const {
        double total = 0;
        for (std::uint64_t left = filled_; left != 0; left &= left - 1) {
            const int bin = __builtin_ctzll(left);
            const double high = double(std::int64_t(bins_[bin] >> 63));
            const double low = double(std::int64_t(bins_[bin]) & INT64_MAX);
            total += (high * 0x1p63 + low) * worth_[bin];
        }
        return total;
    }

    void change(double term, int sign) {
        constexpr std::int64_t IMPLIED_BIT = std::int64_t{1} << FRACTION_BITS;
        std::int64_t bits = 0;
        std::memcpy(&bits, &term, sizeof bits);
        const unsigned exponent = unsigned(bits >> FRACTION_BITS);
        const unsigned bin = exponent / EXPONENTS_A_BIN;
        const std::int64_t significand = (bits & (IMPLIED_BIT - 1)) + IMPLIED_BIT;
        bins_[bin] += __int128{significand} * (sign * (std::int64_t{1} << exponent % EXPONENTS_A_BIN));
        filled_ &= ~(std::uint64_t{1} << bin);
        filled_ |= std::uint64_t{bins_[bin] != 0} << bin;
        is_stale_ = true;
    }

    mutable double value_ = 0;
    mutable bool is_stale_ = false;
    std::uint64_t filled_ = 0;  // a bit for each bin that is not 0
    __int128 bins_[BINS] = {};
    double worth_[BINS] = {};
};

}  // namespace arbordom
