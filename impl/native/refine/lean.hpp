// The search's leaning towards vertices of large span, as a share of the cost of the one that would join.
//
// Between sets of equal cost, the one that dominates more vertices twice is nearer to losing a member. The
// leaning gives the search a slope on such plateaus. Without a sweep, nothing would undo its mistakes.
#pragma once

#include <algorithm>
#include <cmath>

#include "refine/cover.hpp"

namespace arbordom::refine {

class Lean {
public:
    Lean() = default;  // No leaning.

    // Spans scatter by about the root of their mean.
    explicit Lean(const Cover::Totals& totals)
        : usual_(double(totals.member_spans) / double(std::max<std::int64_t>(totals.members, 1))),
          slope_(PER_DEVIATION / std::sqrt(std::max(usual_, 1.0))),
          head_start_(HEAD_START) {}

    // For one that would take the place of a rival.
    double over(Id span, Id rival_span) const { return limited(slope_ * (double(span) - rival_span)); }

    // For one that would only fill holes.
    double alone(Id span) const { return limited(slope_ * (span - usual_) + head_start_); }

private:
    static constexpr double PER_DEVIATION = 0.14, HEAD_START = 0.08, LIMIT = 0.25;

    static double limited(double share) { return std::clamp(share, -LIMIT, LIMIT); }

    double usual_ = 0, slope_ = 0, head_start_ = 0;
};

}  // namespace arbordom::refine
