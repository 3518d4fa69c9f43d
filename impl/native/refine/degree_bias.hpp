// The search's bias towards vertices of high degree, as a share of the cost of the one that would join.
//
// Between sets of equal cost, the one that dominates more vertices twice is nearer to losing a member. The
// bias gives the search a slope on such plateaus. Without a sweep, nothing would undo its mistakes.
#pragma once

#include <algorithm>
#include <cmath>

#include "refine/cover.hpp"

namespace arbordom::refine {

class DegreeBias {
public:
    DegreeBias() = default;  // No bias.

    // Spans scatter by about the root of their mean.
    explicit DegreeBias(const Cover::Totals& totals) {
        const double usual_span =
            double(totals.member_spans) / double(std::max<std::int64_t>(totals.members, 1));
        slope_ = Tuning::BIAS_PER_DEVIATION / std::sqrt(std::max(usual_span, 1.0));
    }

    // For a vertex that would take the place of a rival.
    double over(Id span, Id rival_span) const {
        return std::clamp(slope_ * (double(span) - rival_span), -Tuning::MOST_BIAS, Tuning::MOST_BIAS);
    }

private:
    double slope_ = 0;
};

}  // namespace arbordom::refine
