// What all code that touches Python objects shares.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "containers/ids.hpp"

namespace nb = nanobind;

namespace arbordom {

inline nb::object checked(PyObject* result) {
    if (!result) throw nb::python_error();
    return nb::steal(result);
}

inline nb::object error_type(const char* name) { return nb::module_::import_("arbordom._errors").attr(name); }

// Raises one of the library's errors. The format is that of PyErr_Format.
template <class... Arguments>
[[noreturn]] void refuse(const char* type, const char* format, Arguments... arguments) {
    PyErr_Format(error_type(type).ptr(), format, arguments...);
    throw nb::python_error();
}

inline void require(bool condition, const char* otherwise) {
    if (!condition) throw std::invalid_argument(otherwise);
}

using EdgeArray = nb::ndarray<const Id, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

inline std::vector<Ends> ends_of(const EdgeArray& edges) {
    std::vector<Ends> ends(edges.shape(0));
    for (std::size_t edge = 0; edge < ends.size(); ++edge) ends[edge] = {edges(edge, 0), edges(edge, 1)};
    return ends;
}

// Lets the garbage collector see the Python objects that T::for_references lists.
template <class T>
nb::type_slots collectable() {
    traverseproc traverse = [](PyObject* self, visitproc visit, void* argument) {
        int result = visit(reinterpret_cast<PyObject*>(Py_TYPE(self)), argument);
        if (!nb::inst_ready(self)) return result;
        nb::inst_ptr<T>(self)->for_references([&](nb::handle held) {
            if (result == 0 && held.is_valid()) result = visit(held.ptr(), argument);
        });
        return result;
    };
    static PyType_Slot slots[] = {{Py_tp_traverse, reinterpret_cast<void*>(traverse)}, {0, nullptr}};
    return nb::type_slots(slots);
}

}  // namespace arbordom
