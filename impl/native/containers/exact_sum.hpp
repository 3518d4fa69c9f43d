// A sum of positive doubles that never drifts, however long they come and go.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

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
        double fraction = std::frexp(unit, &exponent);
        for (int bin = 0; bin < BINS; ++bin)
            worth_[bin] = std::ldexp(1 / fraction, 32 * bin - 1075 - exponent);
    }

    double value() const {
        if (is_stale_) value_ = summed(), is_stale_ = false;
        return value_;
    }

private:
    static constexpr int BINS = 64;

    double summed() const {
        double total = 0;
        for (std::uint64_t left = filled_; left != 0; left &= left - 1) {
            int bin = __builtin_ctzll(left);
            total += (double(std::int64_t(bins_[bin] >> 63)) * 0x1p63 +
                      double(std::int64_t(bins_[bin]) & INT64_MAX)) *
                     worth_[bin];
        }
        return total;
    }

    void change(double term, int sign) {
        is_stale_ = true;
        std::int64_t bits = 0, implied = std::int64_t{1} << 52;
        std::memcpy(&bits, &term, sizeof bits);
        int bin = int(bits >> 57), shift = int(bits >> 52) & 31;
        bins_[bin] += __int128{(bits & (implied - 1)) + implied} * (sign * (std::int64_t{1} << shift));
        filled_ = (filled_ & ~(std::uint64_t{1} << bin)) | std::uint64_t{bins_[bin] != 0} << bin;
    }

    mutable double value_ = 0;
    mutable bool is_stale_ = false;
    std::uint64_t filled_ = 0;  // a bit for each bin that is not 0
    __int128 bins_[BINS] = {};
    double worth_[BINS] = {};
};

}  // namespace arbordom
