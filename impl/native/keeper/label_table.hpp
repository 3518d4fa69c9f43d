// The caller's vertices, any hashables, and their ids.
#pragma once

#include <algorithm>

#include "containers/id_table.hpp"
#include "keeper/python.hpp"

namespace arbordom {

// A label and its hash. An int that is its own hash needs no object, so arrays of them never touch Python.
struct Label {
    std::int64_t hash = 0;
    nb::object object;

    static Label of(std::int64_t number) {
        if (is_own_hash(number)) return {number, {}};
        return of(python(number));
    }

    static Label of(nb::handle given) {
        if (PyLong_CheckExact(given.ptr())) {
            int overflow = 0;  // the number is then -1
            const std::int64_t number = PyLong_AsLongLongAndOverflow(given.ptr(), &overflow);
            if (is_own_hash(number)) return {number, {}};
        }
        Py_hash_t hash = PyObject_Hash(given.ptr());
        if (hash == -1) throw nb::python_error();
        return {hash, nb::borrow(given)};
    }

    // Python hashes an int modulo 2^61 - 1.
    static bool is_own_hash(std::int64_t number) {
        return number >= 0 && number < (std::int64_t{1} << 61) - 1;
    }

    nb::object boxed() const { return object.is_valid() ? object : python(hash); }

    // As the keys of a dict compare.
    bool operator==(const Label& other) const {
        return hash == other.hash && (object.is(other.object) || boxed().equal(other.boxed()));
    }
};

template <>
inline constexpr bool IS_RELOCATABLE<Label> = true;

class LabelTable {
public:
    LabelTable() = default;
    explicit LabelTable(std::size_t expected) : table_(expected) {}

    Id find(const Label& label) const {
        if (!label.object.is_valid() && is_own_id(label.hash)) return Id(label.hash);
        return table_.find(IdTable::hash(label.hash), [&](Id v) { return labels_[v] == label; });
    }

    // A guess at the id of a number, good enough to prefetch by.
    Id guess(std::int64_t number) const {
        if (is_own_id(number)) return Id(number);
        return table_.find(IdTable::hash(number), [](Id) { return true; });
    }

    void prefetch_slot(std::int64_t number) const {
        if (!is_own_id(number)) table_.prefetch(IdTable::hash(number));
    }

    void prefetch(Id v) const {
        if (v >= own_ids_) fetch(&labels_[v]);
    }

    // If it throws, the label has not been added.
    void add(Id v, Label label) {
        if (v >= labels_.size()) labels_.resize(v + std::size_t{1});
        table_.add(IdTable::hash(label.hash), v);
        if (v == own_ids_ && label.hash == v && !label.object.is_valid()) ++own_ids_;
        labels_[v] = std::move(label);
    }

    Label remove(Id v) {
        table_.remove(IdTable::hash(labels_[v].hash), v);
        own_ids_ = std::min(own_ids_, v);
        return std::move(labels_[v]);
    }

    void move(Id from, Id to) {
        table_.rename(IdTable::hash(labels_[from].hash), from, to);
        labels_[to] = std::move(labels_[from]);
    }

    // The ids from `limit` on are unused.
    void truncate(std::size_t limit) { labels_.truncate(limit); }
    void trim() { table_.trim(); }

    const Label& operator[](Id v) const { return labels_[v]; }
    std::size_t size() const { return table_.size(); }

    template <class Visit>
    void for_references(Visit visit) const {
        for (const Label& label : labels_) visit(label.object);
    }

    // Whether v is filed under the hash of its label. It runs none of the caller's code.
    bool holds(Id v) const {
        return table_.find(IdTable::hash(labels_[v].hash), [&](Id found) { return found == v; }) == v;
    }

    void audit() const {
        for (Id v = 0; v < own_ids_; ++v)
            audit_that(holds(v) && labels_[v].hash == v && !labels_[v].object.is_valid(),
                       "the first numbers are their own ids");
    }

private:
    bool is_own_id(std::int64_t number) const { return std::uint64_t(number) < own_ids_; }

    Id own_ids_ = 0;  // each number below this has itself for its id, as the rows of a matrix do
    IdTable table_;
    Array<Label> labels_;
};

}  // namespace arbordom
