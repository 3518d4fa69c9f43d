// The least and the greatest of the costs that are present, so that a new plan needs no pass over them.
#pragma once

#include <cmath>
#include <map>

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

class CostRange {
public:
    void add(const Cost& cost) {
        ++counts_[cost.value];
        rounded_ += cost.is_rounded;
    }

    void remove(const Cost& cost) {
        if (auto entry = counts_.find(cost.value); --entry->second == 0) counts_.erase(entry);
        rounded_ -= cost.is_rounded;
    }

    // True only if it lies from the least to the greatest.
    bool surrounds(const Cost& cost) const {
        if (counts_.empty()) return false;
        double least = counts_.begin()->first, greatest = counts_.rbegin()->first;
        if (rounded_ > 0 || cost.is_rounded) return least < cost.value && cost.value < greatest;
        return least <= cost.value && cost.value <= greatest;
    }

    // No floats, or two between which the costs lie. One vertex of the cost `except` is left out.
    nb::object bounds(double except = 0) const {
        auto is_left_out = [&](auto entry) { return entry->first == except && entry->second == 1; };
        if (counts_.size() <= std::size_t{!counts_.empty() && is_left_out(counts_.begin())})
            return tuple_of();
        double least = std::next(counts_.begin(), is_left_out(counts_.begin()))->first;
        double greatest = std::next(counts_.rbegin(), is_left_out(counts_.rbegin()))->first;
        if (rounded_ == 0) return tuple_of(least, greatest);
        return tuple_of(std::nextafter(least, 0), std::nextafter(greatest, INFINITY));
    }

private:
    std::map<double, Id> counts_;
    std::size_t rounded_ = 0;
};

}  // namespace arbordom
