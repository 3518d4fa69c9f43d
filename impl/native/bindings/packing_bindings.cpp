// Exposes the sharp packing, the kernel and the search for cuts to the code that writes certificates.
#include <algorithm>

#include "certificate/packing.hpp"
#include "certificate/reductions.hpp"
#include "certificate/separation.hpp"
#include "keeper/python.hpp"

namespace arbordom {
namespace {

using packing::Amount;
template <class Number>
using Numbers = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Integers = Numbers<std::int64_t>;

constexpr Amount MAX_CAPACITY = Amount{1} << 62;

template <class Number>
std::vector<Number> copied(const Numbers<Number>& numbers) {
    require(numbers.size() < NONE, "too many entries for 32-bit ids");
    return {numbers.data(), numbers.data() + numbers.size()};
}

template <class Item>
nb::bytes as_bytes(const std::vector<Item>& items) {
    return nb::bytes(items.data(), items.size() * sizeof(Item));
}

template <class Work>
auto without_gil(Work work) {
    nb::gil_scoped_release unlocked;
    return work();
}

std::vector<Ends> without_loops(const EdgeArray& pairs, std::size_t vertices) {
    std::vector<Ends> edges;
    edges.reserve(pairs.shape(0));
    for (std::size_t row = 0; row < pairs.shape(0); ++row) {
        const Ends ends{pairs(row, 0), pairs(row, 1)};
        require(ends.u < vertices && ends.v < vertices, "an edge names a vertex that has no cost");
        if (ends.u != ends.v) edges.push_back(ends);
    }
    return edges;
}

nb::bytes sharp_packing(Integers capacities, EdgeArray pairs) {
    const std::vector<Amount> room = copied(capacities);
    for (Amount capacity : room)
        require(capacity >= 1 && capacity <= MAX_CAPACITY, "a capacity lies outside 1..2^62");
    const std::vector<Ends> edges = without_loops(pairs, room.size());
    return as_bytes(without_gil([&] { return packing::sharp_packing(room, edges); }));
}

nb::dict reduce_to_kernel(Numbers<double> ranks, EdgeArray pairs) {
    const std::vector<double> costs = copied(ranks);
    const Id vertices = Id(costs.size());
    const std::vector<Ends> edges = without_loops(pairs, vertices);
    const refine::Kernel kernel = without_gil(
        [&] { return refine::Reduction::of(packing::closed_neighbourhoods(vertices, edges), costs); });
    std::vector<Id> row_sizes, entries;
    for (Id row = 0; row < kernel.rows.size(); ++row) {
        row_sizes.push_back(kernel.rows[row].size());
        entries.insert(entries.end(), kernel.rows[row].begin(), kernel.rows[row].end());
    }
    nb::dict found;
    found["forced"] = as_bytes(kernel.forced);
    found["stand_ins"] = as_bytes(packing::stand_ins(kernel, vertices));
    found["row_vertices"] = as_bytes(kernel.row_vertices);
    found["column_vertices"] = as_bytes(kernel.column_vertices);
    found["parts"] = as_bytes(packing::parts_of_columns(kernel));
    found["row_sizes"] = as_bytes(row_sizes);
    found["entries"] = as_bytes(entries);
    return found;
}

nb::tuple find_cuts(Integers starts, Integers columns, Integers coefficients, Integers demands,
                    Numbers<double> point, Id prime, Id longest, std::uint64_t seed) {
    const std::vector<double> x = copied(point);
    const packing::Constraints constraints{Id(demands.size()), starts.data(), columns.data(),
                                           coefficients.data(), demands.data()};
    require(prime == 2 || prime == 3, "the divisor must be 2 or 3");
    require(starts.size() == std::size_t{constraints.count} + 1 && columns.size() == coefficients.size() &&
                starts(0) == 0 && std::size_t(starts(constraints.count)) == columns.size() &&
                std::is_sorted(starts.data(), starts.data() + starts.size()),
            "the constraints' arrays do not fit together");
    for (std::size_t k = 0; k < columns.size(); ++k)
        require(std::size_t(columns(k)) < x.size(), "a constraint names a column that has no value");
    for (double value : x) require(value >= 0 && value <= 1, "a value lies outside 0..1");
    const packing::Cuts cuts =
        without_gil([&] { return packing::Separation::find(constraints, x, prime, longest, seed); });
    return nb::make_tuple(as_bytes(cuts.starts), as_bytes(cuts.terms));
}

}  // namespace

void bind_packing(nb::module_& module) {
    module.def("sharp_packing", &sharp_packing, nb::arg("capacities"), nb::arg("edges"),
               "A feasible packing for integer capacities, as the bytes of an int64 array.");
    module.def("reduce_to_kernel", &reduce_to_kernel,
               "The kernel for costs in the order of these ranks, as the bytes of named uint32 arrays.");
    module.def("find_cuts", &find_cuts, "Cuts that a point violates, as the bytes of two int64 arrays.");
}

}  // namespace arbordom
