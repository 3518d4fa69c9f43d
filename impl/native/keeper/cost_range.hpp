// The least and the greatest of the costs that are present, so that a new plan needs no pass over them.
#pragma once

#include <algorithm>
#include <cmath>

#include "containers/array.hpp"
#include "containers/ids.hpp"
#include "keeper/python.hpp"

namespace arbordom {

// The caller's number, and the nearest double.
struct Cost {
    nb::handle exact;
    double value;
    bool is_rounded;  // it may differ from `value`

    static Cost of(nb::handle exact) {
        bool whole = PyLong_CheckExact(exact.ptr());
        double value = whole ? PyLong_AsDouble(exact.ptr()) : PyFloat_AsDouble(exact.ptr());
        if (value == -1 && PyErr_Occurred()) throw nb::python_error();
        require(value > 0 && std::isnormal(value), "a cost is out of range");
        return {exact, value, whole ? value >= 0x1p53 : !PyFloat_CheckExact(exact.ptr())};
    }
};

// A tree over the ids, in which each node has the range of 16 below it. Only `make_room` allocates.
class CostRange {
public:
    // 0 for an unused id.
    double operator[](Id v) const { return costs_[v]; }

    void make_room(Id v) {
        if (v < costs_.size()) return;
        std::size_t node = v;
        for (Array<Range>& level : levels_) {
            node /= FAN;
            if (node >= level.size()) level.resize(node + 1);
        }
        costs_.resize(v + std::size_t{1});
    }

    // The ids from `limit` on are unused.
    void truncate(std::size_t limit) {
        costs_.truncate(limit);
        for (Array<Range>& level : levels_) {
            limit /= FAN;
            level.truncate(limit + 1);
        }
    }

    void add(Id v, const Cost& cost) {
        put(v, cost.value);
        rounded_ += cost.is_rounded;
    }

    void remove(Id v, const Cost& cost) {
        clear(v);
        rounded_ -= cost.is_rounded;
    }

    void move(Id from, Id to) {
        put(to, costs_[from]);
        clear(from);
    }

    // True only if it lies from the least to the greatest.
    bool surrounds(const Cost& cost) const {
        auto [least, greatest] = whole();
        if (rounded_ > 0 || cost.is_rounded) return least < cost.value && cost.value < greatest;
        return least <= cost.value && cost.value <= greatest;
    }

    // No floats, or two between which the costs lie, that of the vertex `except` aside.
    nb::object bounds(Id except = NONE) const {
        auto [least, greatest] = except == NONE ? whole() : without(except);
        if (greatest == 0) return tuple_of();
        if (rounded_ == 0) return tuple_of(least, greatest);
        return tuple_of(std::nextafter(least, 0), std::nextafter(greatest, INFINITY));
    }

    // So many of the costs differ from their doubles.
    void audit(std::size_t rounded) const {
        audit_that(rounded == rounded_, "the rounded costs are counted");
        audit_level(levels_[0], costs_);
        for (std::size_t height = 1; height < HEIGHT; ++height)
            audit_level(levels_[height], levels_[height - 1]);
    }

private:
    static constexpr std::size_t FAN = 16;    // the tree then takes a seventh of the memory of the costs
    static constexpr std::size_t HEIGHT = 8;  // enough for 2^32 ids

    struct Range {
        double least = INFINITY, greatest = 0;

        // Returns whether it has grown.
        bool take_in(Range other) {
            bool grows = other.least < least || other.greatest > greatest;
            least = std::min(least, other.least);
            greatest = std::max(greatest, other.greatest);
            return grows;
        }
    };

    static Range range_of(double cost) { return cost > 0 ? Range{cost, cost} : Range{}; }
    static Range range_of(Range range) { return range; }

    template <class Node>
    static Range of_siblings(const Array<Node>& nodes, std::size_t node) {
        Range range;
        const std::size_t first = node - node % FAN;
        for (std::size_t i = first; i < std::min(first + FAN, nodes.size()); ++i)
            if (i != node) range.take_in(range_of(nodes[i]));
        return range;
    }

    template <class Node>
    static void audit_level(const Array<Range>& level, const Array<Node>& below) {
        std::vector<Range> ranges(level.size());
        for (std::size_t i = 0; i < below.size(); ++i) ranges.at(i / FAN).take_in(range_of(below[i]));
        for (std::size_t i = 0; i < level.size(); ++i)
            audit_that(ranges[i].least == level[i].least && ranges[i].greatest == level[i].greatest,
                       "the range of the costs is right");
    }

    Range whole() const { return costs_.empty() ? Range{} : levels_[HEIGHT - 1][0]; }

    Range without(std::size_t node) const {
        Range range = of_siblings(costs_, node);
        for (const Array<Range>& level : levels_) {
            node /= FAN;
            range.take_in(of_siblings(level, node));
        }
        return range;
    }

    void put(std::size_t node, double cost) {
        costs_[node] = cost;
        for (Array<Range>& level : levels_) {
            node /= FAN;
            if (!level[node].take_in(range_of(cost))) return;
        }
    }

    void clear(std::size_t node) {
        const Range gone = range_of(std::exchange(costs_[node], 0));
        Range rest = of_siblings(costs_, node);
        for (Array<Range>& level : levels_) {
            if (!Range(rest).take_in(gone)) return;
            node /= FAN;
            level[node] = rest;
            rest.take_in(of_siblings(level, node));
        }
    }

    Array<double> costs_;  // by id; 0 for an unused one
    Array<Range> levels_[HEIGHT];
    std::size_t rounded_ = 0;
};

}  // namespace arbordom
