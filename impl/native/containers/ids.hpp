// Vertices and edges are dense 32-bit ids.
#pragma once

#include <cstdint>

namespace arbordom {

using Id = std::uint32_t;
constexpr Id NONE = ~Id{0};

// The two ends of an edge. In a table indexed by edge id, an unused id has u == NONE.
struct Ends {
    Id u, v;
};

// An edge, as one of its ends sees it.
struct Incident {
    Id neighbour, edge;
};

}  // namespace arbordom
