// Exposes the sharp packing to arbordom._certificate.
#include "certificate/packing.hpp"
#include "keeper/python.hpp"

namespace arbordom {
namespace {

using packing::Amount;
using Capacities = nb::ndarray<const Amount, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

constexpr Amount MAX_CAPACITY = Amount{1} << 62;

nb::bytes sharp_packing(Capacities capacities, EdgeArray pairs) {
    std::vector<Amount> room(capacities.data(), capacities.data() + capacities.size());
    require(room.size() < NONE, "too many vertices for 32-bit ids");
    for (Amount capacity : room)
        require(1 <= capacity && capacity <= MAX_CAPACITY, "a capacity lies outside 1..2^62");
    std::vector<Ends> edges;
    edges.reserve(pairs.shape(0));
    for (std::size_t row = 0; row < pairs.shape(0); ++row) {
        const Ends ends{pairs(row, 0), pairs(row, 1)};
        require(std::max(ends.u, ends.v) < room.size(), "an edge names a vertex that has no cost");
        if (ends.u != ends.v) edges.push_back(ends);
    }
    std::vector<Amount> values;
    {
        nb::gil_scoped_release unlocked;
        values = packing::sharp_packing(room, edges);
    }
    return nb::bytes(values.data(), values.size() * sizeof(Amount));
}

}  // namespace

void bind_packing(nb::module_& module) {
    module.def("sharp_packing", &sharp_packing, nb::arg("capacities"), nb::arg("edges"),
               "A feasible packing for integer capacities, as the bytes of an int64 array.");
}

}  // namespace arbordom
