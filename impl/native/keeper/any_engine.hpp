// What the keeper needs of an engine, and the Python one in that form.
#pragma once

#include "keeper/python.hpp"

namespace arbordom {

using Flips = std::vector<std::pair<Id, bool>>;

// An engine that has thrown is not used again.
class AnyEngine {
public:
    virtual ~AnyEngine() = default;
    virtual void add_vertex(Id v, nb::handle cost) = 0;
    virtual void remove_vertex(Id v) = 0;
    virtual void insert(Id edge, Id u, Id v) = 0;
    virtual void erase(Id edge, Id u, Id v) = 0;
    // The vertices that may have joined or left T ∪ H′, and whether each is now a member.
    virtual void take_flips(Flips& flips) = 0;
    virtual std::vector<Id> neighbours(Id v) const = 0;
    virtual double packing_estimate() const = 0;
    virtual std::uint64_t steps() const = 0;
    // Hints of what is to come. The edge is NONE unless it is present.
    virtual void reserve(std::size_t /*vertices*/, std::size_t /*edges*/) {}
    virtual void expect_soon(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
    virtual void expect_next(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
};

class PythonEngine final : public AnyEngine {
public:
    nb::handle engine;

    void add_vertex(Id v, nb::handle cost) override { engine.attr("add_vertex")(v, cost); }
    void remove_vertex(Id v) override { engine.attr("remove_vertex")(v); }
    void insert(Id, Id u, Id v) override { engine.attr("insert")(u, v); }
    void erase(Id, Id u, Id v) override { engine.attr("delete")(u, v); }
    void take_flips(Flips& flips) override { flips = nb::cast<Flips>(engine.attr("take_flips")()); }
    std::vector<Id> neighbours(Id v) const override {
        return nb::cast<std::vector<Id>>(engine.attr("neighbours")(v));
    }
    double packing_estimate() const override { return nb::cast<double>(engine.attr("packing_estimate")()); }
    std::uint64_t steps() const override { return nb::cast<std::uint64_t>(engine.attr("steps")); }
};

}  // namespace arbordom
