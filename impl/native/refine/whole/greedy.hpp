// A first cover of a kernel, in linear time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "refine/whole/kernel.hpp"

namespace arbordom::refine {

// A price of at most 1 on a logarithmic scale, 32 grades to each doubling, with the cheapest at 0.
inline std::size_t grade_of(double price) {
    constexpr std::uint64_t LOWEST_EXPONENT = 1023 - 80;  // Costs span 2^40 and degrees 2^31.
    std::uint64_t bits;
    std::memcpy(&bits, &price, sizeof bits);
    return std::max(bits >> 47, LOWEST_EXPONENT << 5) - (LOWEST_EXPONENT << 5);
}

// Extends `chosen` to a cover, each time by a column that costs least for each row that it gains.
inline void cover_greedily(const Kernel& kernel, std::vector<bool>& chosen) {
    std::vector<Id> gains(kernel.columns.size());
    std::vector<bool> covered(kernel.rows.size());
    const auto choose = [&](Id column) {
        chosen[column] = true;
        for (Id row : kernel.columns[column]) {
            if (covered[row]) continue;
            covered[row] = true;
            for (Id rival : kernel.rows[row]) --gains[rival];
        }
    };
    const auto grade = [&](Id column) { return grade_of(kernel.costs[column] / gains[column]); };

    for (Id column = 0; column < gains.size(); ++column) gains[column] = kernel.columns[column].size();
    for (Id column = 0; column < gains.size(); ++column)
        if (chosen[column]) choose(column);
    std::vector<std::vector<Id>> by_grade(grade_of(1) + 1);
    for (Id column = 0; column < gains.size(); ++column)
        if (gains[column] > 0) by_grade[grade(column)].push_back(column);
    // Prices only rise, so a column is queued again at most once for each row that it loses.
    for (std::size_t at = 0; at < by_grade.size(); ++at)
        for (Id column : std::exchange(by_grade[at], {})) {
            if (gains[column] == 0) continue;
            if (grade(column) == at) choose(column);
            else by_grade[grade(column)].push_back(column);
        }
}

}  // namespace arbordom::refine
