// What all code that touches Python objects shares.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <exception>
#include <stdexcept>

#include "containers/array.hpp"
#include "containers/ids.hpp"

namespace nb = nanobind;

namespace arbordom {

template <>
inline constexpr bool IS_RELOCATABLE<nb::object> = true;

inline nb::object checked(PyObject* result) {
    if (!result) throw nb::python_error();
    return nb::steal(result);
}

// Values as Python objects. Unlike nanobind's conversions, these raise MemoryError when memory runs out.
inline nb::object python(nb::handle object) { return nb::borrow(object); }
inline nb::object python(bool truth) { return nb::bool_(truth); }
inline nb::object python(double number) { return checked(PyFloat_FromDouble(number)); }

template <class Whole, class = std::enable_if_t<std::is_integral_v<Whole>>>
nb::object python(Whole number) {
    return checked(std::is_signed_v<Whole> ? PyLong_FromLongLong(number)
                                           : PyLong_FromUnsignedLongLong(number));
}

template <class... Values>
nb::object tuple_of(const Values&... values) {
    return checked(PyTuple_Pack(sizeof...(values), python(values).ptr()...));
}

inline nb::list new_list() { return nb::borrow<nb::list>(checked(PyList_New(0))); }

template <class Range, class Convert>
nb::list list_of(const Range& range, Convert convert) {
    nb::list list = new_list();
    for (const auto& item : range) list.append(python(convert(item)));
    return list;
}

template <class Range>
nb::list list_of(const Range& range) {
    return list_of(range, [](const auto& item) { return item; });
}

// The C++ runtime allocates for a thread's first exception, and aborts if it cannot. This has it do so now.
inline void prepare_to_throw() { [[maybe_unused]] volatile int count = std::uncaught_exceptions(); }

// Before Python 3.12 an error's value may still be its bare message.
inline nb::object instance_of(nb::python_error& error) {
    PyObject *type, *value, *traceback;
    error.restore();
    PyErr_Fetch(&type, &value, &traceback);
    PyErr_NormalizeException(&type, &value, &traceback);
    if (traceback) PyException_SetTraceback(value, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return nb::steal(value);
}

inline nb::object error_type(const char* name) { return nb::module_::import_("arbordom._errors").attr(name); }

// For an error's message. Python refuses the repr of a very long integer.
inline nb::object shown(nb::handle value) {
    if (PyObject* text = PyObject_Repr(value.ptr())) return nb::steal(text);
    if (!PyErr_ExceptionMatches(PyExc_ValueError)) throw nb::python_error();
    PyErr_Clear();
    return nb::module_::import_("arbordom._arguments").attr("brief")(value);
}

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
PyType_Slot traversal() {
    traverseproc traverse = [](PyObject* self, visitproc visit, void* argument) {
        int result = visit(reinterpret_cast<PyObject*>(Py_TYPE(self)), argument);
        if (!nb::inst_ready(self)) return result;
        nb::inst_ptr<T>(self)->for_references([&](nb::handle held) {
            if (result == 0 && held.is_valid()) result = visit(held.ptr(), argument);
        });
        return result;
    };
    return {Py_tp_traverse, reinterpret_cast<void*>(traverse)};
}

}  // namespace arbordom
