// What a certificate needs to know of a kernel: why each column went, and which columns hang together.
#pragma once

#include <numeric>
#include <vector>

#include "refine/whole/kernel.hpp"

namespace arbordom::packing {

// For each vertex, the column at the end of its chain of replacements, or itself if it was not replaced.
inline std::vector<Id> stand_ins(const refine::Kernel& kernel, Id vertices) {
    std::vector<Id> stand_in(vertices);
    std::iota(stand_in.begin(), stand_in.end(), 0);
    for (auto step = kernel.replaced.rbegin(); step != kernel.replaced.rend(); ++step)
        stand_in[step->column] = stand_in[step->rival];
    return stand_in;
}

// For each column, the number of its connected part.
inline std::vector<Id> parts_of_columns(const refine::Kernel& kernel) {
    std::vector<Id> part(kernel.columns.size(), NONE), waiting;
    std::vector<bool> row_seen(kernel.rows.size());
    Id parts = 0;
    for (Id first = 0; first < part.size(); ++first) {
        if (part[first] != NONE) continue;
        for (waiting = {first}; !waiting.empty();) {
            const Id column = waiting.back();
            waiting.pop_back();
            if (part[column] != NONE) continue;
            part[column] = parts;
            for (Id row : kernel.columns[column]) {
                if (!row_seen[row])
                    waiting.insert(waiting.end(), kernel.rows[row].begin(), kernel.rows[row].end());
                row_seen[row] = true;
            }
        }
        ++parts;
    }
    return part;
}

}  // namespace arbordom::packing
