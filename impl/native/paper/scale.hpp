// The constants of one engine. Python works out the tables.
#pragma once

#include <cmath>

#include "paper/weight.hpp"

namespace arbordom::paper {

// With ε = p/q, every multiple of a cost c that the algorithm uses is a whole number of units
// c/((p+q)(3α+1)).
struct Price {
    Weight unit;
    Level base;
};

struct Scale {
    Scale(std::int64_t given_alpha, std::int64_t given_p, std::int64_t given_q, std::vector<Weight> values,
          std::vector<Weight> deviations, std::vector<Weight> allowances)
        : alpha(given_alpha),
          p(given_p),
          q(given_q),
          value(std::move(values)),
          deviation(std::move(deviations)),
          allowance(std::move(allowances)) {}

    std::int64_t alpha, p, q;
    std::vector<Weight> value;      // x_i, and 0 at the top level
    std::vector<Weight> deviation;  // (α+1) x_i
    std::vector<Weight> allowance;  // ε(α+1) x_i
    Level top = Level(value.size() - 1);
    std::int64_t forget_limit = (p + q) * alpha / q;

    // In units.
    std::int64_t cost = (p + q) * (3 * alpha + 1);
    std::int64_t forget_reserve = q;                             // (1+ε)λc
    std::int64_t tightening_weight = (p + q) * (2 * alpha + 1);  // γc
    std::int64_t tight_allowance = p * (alpha + 1);              // εξc
    std::int64_t tight_above = q * (2 * alpha + 1);              // γc/(1+ε)
    std::int64_t full_above = q * (3 * alpha + 1);               // c/(1+ε)

    double first_value = to_double(value.at(0).fixed);
    double levels_per_log = 1 / std::log1p(double(p) / double(q));

    // About the lowest level whose value is at most `room`.
    Level estimate_fit(double room) const {
        double level = room > 0 ? std::log(first_value / room) * levels_per_log + 1 : top;
        return level < 0 ? 0 : level < top ? Level(level) : top;
    }
};

}  // namespace arbordom::paper
