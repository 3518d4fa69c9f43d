// Saved state as Python holds it: a dict of plain values and flat NumPy arrays, which are called columns.
#pragma once

#include <limits>
#include <string>

#include "containers/prefetch.hpp"
#include "keeper/python.hpp"

namespace arbordom {

template <class Number>
const char* dtype_of() {
    if constexpr (std::is_same_v<Number, std::uint8_t>) return "uint8";
    else if constexpr (std::is_same_v<Number, std::uint16_t>) return "uint16";
    else if constexpr (std::is_same_v<Number, std::uint32_t>) return "uint32";
    else if constexpr (std::is_same_v<Number, std::int64_t>) return "int64";
    else {
        static_assert(std::is_same_v<Number, double>);
        return "float64";
    }
}

class SavedDict {
public:
    const nb::object dict = checked(PyDict_New());

    template <class Value>
    void put(const char* name, const Value& value) {
        if (PyDict_SetItemString(dict.ptr(), name, python(value).ptr()) < 0) throw nb::python_error();
    }

    // From any contiguous range whose items each consist of one or more such numbers.
    template <class Number, class Range>
    void put_column_of(const char* name, const Range& range) {
        const auto size = Py_ssize_t(range.size() * sizeof(*range.data()));
        const nb::object bytes =
            checked(PyBytes_FromStringAndSize(reinterpret_cast<const char*>(range.data()), size));
        put(name,
            checked(PyObject_CallMethod(numpy_.ptr(), "frombuffer", "Os", bytes.ptr(), dtype_of<Number>())));
    }

    template <class Range>
    void put_column(const char* name, const Range& range) {
        put_column_of<std::decay_t<decltype(*range.data())>>(name, range);
    }

private:
    nb::object numpy_ = nb::module_::import_("numpy");
};

// A column from outside. It is read in order, and refuses to be read past its end.
template <class Number>
class Column {
public:
    Column(nb::handle saved, const char* name) : name_(name) {
        if (!nb::try_cast(nb::object(saved[name]), array_, false))
            fail(std::string("is no flat array of ") + dtype_of<Number>());
        next_ = begin();
    }

    std::size_t size() const { return array_.shape(0); }
    const Number* begin() const { return array_.data(); }
    const Number* end() const { return begin() + size(); }
    std::vector<Number> all() const { return {begin(), end()}; }

    Number take() {
        if (next_ == end()) fail("is too short");
        return *next_++;
    }

    // What `take` will give after so many more calls. Past the end, it is the greatest number.
    Number ahead(std::size_t calls) const {
        return calls < std::size_t(end() - next_) ? next_[calls] : std::numeric_limits<Number>::max();
    }

    void finish() const {
        if (next_ != end()) fail("is too long");
    }

private:
    [[noreturn]] void fail(const std::string& fault) const {
        throw std::invalid_argument(std::string("'") + name_ + "' " + fault);
    }

    const char* name_;
    nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu> array_;
    const Number* next_ = nullptr;
};

template <class... Columns>
void finish_all(const Columns&... columns) {
    (columns.finish(), ...);
}

// The column "edges", which holds the two ends of each edge id in turn.
class SavedEdges {
public:
    explicit SavedEdges(nb::handle saved) : column_(saved, "edges") {
        require(column_.size() % 2 == 0, "an edge has one end");
    }

    std::size_t limit() const { return column_.size() / 2; }

    Ends operator[](Id edge) const {
        require(edge < limit(), "a listed edge is out of range");
        const Id* ends = column_.begin() + 2 * std::size_t{edge};
        return {ends[0], ends[1]};
    }

    // The end that is not v.
    Id across(Id edge, Id v) const {
        const Ends ends = (*this)[edge];
        require(ends.u == v || ends.v == v, "an edge is listed at a vertex that it does not touch");
        return ends.u ^ ends.v ^ v;
    }

    void prefetch(Id edge) const {
        if (edge < limit()) fetch(column_.begin() + 2 * std::size_t{edge});
    }

    Array<Ends> all() const {
        Array<Ends> ends(limit());
        for (Id edge = 0; edge < ends.size(); ++edge) ends[edge] = (*this)[edge];
        return ends;
    }

    // By id. Each edge must join two of these vertices, which must be in order of id.
    std::vector<Id> degrees(const Column<Id>& vertices) const {
        std::vector<Id> degrees;  // NONE for an unused id
        for (Id v : vertices) {
            require(v >= degrees.size(), "the vertices are out of order");
            degrees.resize(v, NONE);
            degrees.push_back(0);
        }
        for (Id edge = 0; edge < limit(); ++edge) {
            const auto [u, v] = (*this)[edge];
            if (u == NONE && v == NONE) continue;
            require(u != v, "an edge is a loop");
            for (Id end : {u, v}) {
                require(end < degrees.size() && degrees[end] != NONE, "an edge ends at no vertex");
                ++degrees[end];
            }
        }
        return degrees;
    }

private:
    Column<Id> column_;
};

}  // namespace arbordom
