// The readers' inner loops: splitting text and numbering labels in bulk. What a field means is decided in
// Python.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <limits>
#include <memory>

#include "scan/fields.hpp"
#include "scan/labels.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace arbordom {
namespace {

using Indices = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Column = std::vector<std::int64_t>;

template <class T>
auto to_numpy(std::vector<T> values) {
    auto owned = std::make_unique<std::vector<T>>(std::move(values));
    nb::capsule owner(owned.get(), [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    std::vector<T>* held = owned.release();
    return nb::ndarray<nb::numpy, T, nb::ndim<1>>(held->data(), {held->size()}, owner);
}

std::size_t checked(std::int64_t index, std::size_t size) {
    if (index < 0 || static_cast<std::size_t>(index) >= size) throw std::out_of_range("index out of range");
    return static_cast<std::size_t>(index);
}

std::string_view field_at(const Fields& fields, const Indices& indices, std::size_t i) {
    return fields[checked(indices(i), fields.size())];
}

nb::str to_str(std::string_view text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
    if (!decoded) throw nb::python_error();
    return nb::steal<nb::str>(decoded);
}

// The value of up to 18 digits, or -1.
std::int64_t natural(std::string_view text) {
    if (text.empty() || text.size() > 18) return -1;
    std::int64_t value = 0;
    for (char c : text) {
        if (!is_digit(c)) return -1;
        value = 10 * value + (c - '0');
    }
    return value;
}

// The value of `digits` or `digits.digits`, or NaN.
double plain_number(std::string_view text) {
    const std::size_t point = text.find('.');
    const std::int64_t whole = natural(text.substr(0, point));
    const std::string_view decimals = point == text.npos ? "0" : text.substr(point + 1);
    const std::int64_t part = natural(decimals);
    if (whole < 0 || part < 0) return std::numeric_limits<double>::quiet_NaN();
    double scale = 1;
    for (std::size_t i = 0; i < decimals.size(); ++i) scale *= 10;
    return static_cast<double>(whole) + static_cast<double>(part) / scale;
}

std::int64_t size_of(std::string_view text) { return static_cast<std::int64_t>(text.size()); }

template <auto parse>
auto parse_each(const Fields& fields, const Indices& indices) {
    std::vector<decltype(parse(""))> values(indices.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = parse(field_at(fields, indices, i));
    return to_numpy(std::move(values));
}

std::int64_t as_index(Id id) { return id == NONE ? -1 : std::int64_t{id}; }

// The id of each field, or -1 for an empty or unknown one. Keys are made ahead, so that their slots load
// meanwhile.
auto look_up(Labels& labels, const Fields& fields, const Indices& indices, bool add) {
    constexpr std::size_t AHEAD = 8;
    std::vector<std::uint64_t> keys(indices.size());
    for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = labels.key_of(field_at(fields, indices, i));
    Column ids(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) {
        if (i + 3 * AHEAD < keys.size()) {
            labels.prefetch_slot(keys[i + 3 * AHEAD]);
            labels.prefetch_start(keys[i + 2 * AHEAD]);
            labels.prefetch_text(keys[i + AHEAD]);
        }
        const std::string_view label = field_at(fields, indices, i);
        ids[i] =
            label.empty() ? -1 : as_index(add ? labels.add(label, keys[i]) : labels.find(label, keys[i]));
    }
    return to_numpy(std::move(ids));
}

// As `look_up`, where the two ends of each edge take a prefix each.
auto look_up_sides(Labels& labels, const Fields& fields, const Indices& indices, bool add,
                   const std::string& even, const std::string& odd) {
    Column ids(indices.size(), -1);
    for (std::size_t i = 0; i < ids.size(); ++i) {
        const std::string_view field = field_at(fields, indices, i);
        if (field.empty()) continue;
        const std::string label = (i % 2 ? odd : even) + std::string(field);
        const std::uint64_t key = labels.key_of(label);
        ids[i] = as_index(add ? labels.add(label, key) : labels.find(label, key));
    }
    return to_numpy(std::move(ids));
}

// Even positions take the first prefix and odd ones the second: the two ends of each edge.
auto add_numbers(Labels& labels, const Indices& numbers, const std::string& even, const std::string& odd) {
    Column ids(numbers.size());
    for (std::size_t i = 0; i < ids.size(); ++i) {
        const std::string label = (i % 2 ? odd : even) + std::to_string(numbers(i));
        ids[i] = labels.add(label, labels.key_of(label));
    }
    return to_numpy(std::move(ids));
}

template <Column Fields::* member>
auto column(const Fields& fields) {
    return to_numpy(fields.*member);
}

void bind_fields(nb::module_& module) {
    constexpr auto fresh = nb::rv_policy::automatic;
    nb::class_<Fields>(module, "Fields")
        .def(
            "__init__",
            [](Fields* self, const nb::bytes& block, char separator, std::string_view markers) {
                new (self) Fields({block.c_str(), block.size()}, separator, markers);
            },
            "block"_a, "separator"_a, "markers"_a)
        .def_prop_ro("lines", column<&Fields::lines>, fresh)
        .def_prop_ro("firsts", column<&Fields::firsts>, fresh)
        .def_prop_ro("widths", column<&Fields::widths>, fresh)
        .def_prop_ro("filled", column<&Fields::filled>, fresh)
        .def_prop_ro("comment_lines", column<&Fields::comment_lines>, fresh)
        .def_ro("consumed", &Fields::consumed)
        .def_ro("line_count", &Fields::line_count)
        .def_ro("broken", &Fields::broken)
        .def("naturals", parse_each<natural>, "indices"_a)
        .def("sizes", parse_each<size_of>, "indices"_a)
        .def("numbers", parse_each<plain_number>, "indices"_a)
        .def(
            "texts",
            [](const Fields& fields, const Indices& indices) {
                nb::list texts;
                for (std::size_t i = 0; i < indices.size(); ++i)
                    texts.append(to_str(field_at(fields, indices, i)));
                return texts;
            },
            "indices"_a);
}

void bind_labels(nb::module_& module) {
    nb::class_<Labels>(module, "Labels")
        .def(nb::init<>())
        .def("__len__", &Labels::size)
        .def("__getitem__", [](const Labels& labels,
                               std::int64_t id) { return to_str(labels.text(checked(id, labels.size()))); })
        .def_prop_ro("integer_count", &Labels::integer_count)
        .def("add",
             [](Labels& labels, std::string_view label) { return labels.add(label, labels.key_of(label)); })
        .def("find",
             [](const Labels& labels, std::string_view label) {
                 return as_index(labels.find(label, labels.key_of(label)));
             })
        .def("look_up", look_up, "fields"_a, "indices"_a, "add"_a)
        .def("look_up", look_up_sides, "fields"_a, "indices"_a, "add"_a, "even"_a, "odd"_a)
        .def("add_numbers", add_numbers, "numbers"_a, "even"_a = "", "odd"_a = "")
        .def("texts", [](const Labels& labels) {
            nb::list texts;
            for (std::size_t id = 0; id < labels.size(); ++id) texts.append(to_str(labels.text(id)));
            return texts;
        });
}

}  // namespace
}  // namespace arbordom

NB_MODULE(_scan, module) {
    arbordom::bind_fields(module);
    arbordom::bind_labels(module);
    module.def("is_canonical_integer", arbordom::is_canonical_integer, "text"_a);
}
