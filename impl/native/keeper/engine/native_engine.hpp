// The paper's engine, with Python to do its rare exact arithmetic.
#pragma once

#include "containers/edge_table.hpp"
#include "keeper/engine/any_engine.hpp"
#include "paper/engine.hpp"

namespace arbordom {

// The high and low halves of a fixed-point value, and its residue.
using Encoded = std::tuple<std::int64_t, std::uint64_t, std::int64_t>;

inline paper::Weight decode(const Encoded& encoded) {
    auto [high, low, residue] = encoded;
    return {high * (Wide{1} << 64) + low, residue};
}

inline Encoded encode(const paper::Weight& weight) {
    return {std::int64_t(weight.fixed >> 64), std::uint64_t(weight.fixed),
            std::int64_t(weight.residue % paper::PRIME)};
}

class NativeEngine final : public AnyEngine {
public:
    // `arithmetic` is an arbordom._engines.fixed_point.FixedPoint.
    explicit NativeEngine(nb::handle arithmetic)
        : core(scale_of(arithmetic), nb::cast<bool>(arithmetic.attr("equal_costs")),
               [this](const paper::Terms& terms) { return is_positive(terms); }),
          arithmetic_(nb::borrow(arithmetic)) {}

    paper::Engine core;
    Array<nb::object> costs;
    EdgeTable own_edges;  // for use without a keeper
    nb::object observer = nb::none();

    // Notes v's cost, and prices it.
    const paper::Price& take_cost(Id v, nb::handle cost) {
        if (!cost.is(last_cost_)) {
            auto [unit, base] = nb::cast<std::pair<Encoded, paper::Level>>(arithmetic_.attr("price")(cost));
            require(base + 1 < core.scale.top, "a cost is outside the planned range");
            last_price_ = {decode(unit), base};
            last_cost_ = nb::borrow(cost);
        }
        if (v >= costs.size()) costs.resize(v + std::size_t{1});
        costs[v] = last_cost_;
        return last_price_;
    }

    Progress perform(const Task& task, std::uint64_t pause_at) override {
        core.pause_at = pause_at;
        perform(task);
        return progress();
    }

    Progress perform_batch(const Array<Task>& tasks) override {
        constexpr std::size_t SOON = 8, NEXT = 4;
        auto hint = [&](std::size_t i, auto expect) {
            if (i >= tasks.size() || tasks[i].edge == NONE) return;
            expect(core, tasks[i].kind == Task::ERASE ? tasks[i].edge : NONE, tasks[i].u, tasks[i].v);
        };
        core.postpones = true;
        if (core.is_small()) {
            for (const Task& task : tasks) perform(task);
        } else {
            for (std::size_t i = 0; i < tasks.size() + SOON; ++i) {
                hint(i, paper::expect_soon), hint(i - (SOON - NEXT), paper::expect_next);
                if (i >= SOON) perform(tasks[i - SOON]);
            }
        }
        core.postpones = false;
        return progress();
    }

    Progress resume(std::uint64_t pause_at) override {
        core.pause_at = pause_at;
        core.fiber.resume();
        return progress();
    }

    Progress progress() const override { return {core.steps, core.work, core.fiber.is_paused()}; }

    bool take_flips(Flips& flips) override {
        for (flips.clear(); !core.flips.empty() && flips.size() < FLIPS_A_TURN; core.flips.pop_back()) {
            paper::Vertex& vertex = core.vertices[core.flips.back()];
            vertex.flipped = false;
            flips.emplace_back(core.flips.back(), vertex.is_member());
        }
        return core.flips.empty();
    }

    std::vector<Id> neighbours(Id v) const override {
        std::vector<Id> ids;
        for (paper::Neighbour neighbour : core.neighbours[v]) ids.push_back(neighbour.vertex);
        return ids;
    }

    double packing_estimate() const override {
        return to_double(core.packing_total.fixed) / to_double(Wide{1} << paper::FRACTION_BITS);
    }

    Level level(Id v) const override { return core.has_vertex(v) ? core.vertices[v].lev : NO_LEVEL; }
    void keep_journal() override { core.journal.is_kept = true; }
    paper::Journal& journal() override { return core.journal; }

    void shed(Id limit) override {
        core.neighbours.truncate(limit);
        costs.truncate(limit);
        // glibc puts off sorting freed blocks until a large one is asked for, and would then sort them all.
        void* volatile large = std::malloc(4096);
        std::free(large);
    }

    void expect_soon(Id edge, Id u, Id v) const override { paper::expect_soon(core, edge, u, v); }
    void expect_next(Id edge, Id u, Id v) const override { paper::expect_next(core, edge, u, v); }

    void watch(nb::object given) {
        observer = std::move(given);
        core.observer = nullptr;
        if (observer.is_none()) return;
        core.observer = [this](paper::Level k, bool done) {
            core.fiber.outside([&] {
                done ? observer.attr("after_rebuild")(k, nb::none()) : observer.attr("before_rebuild")(k);
            });
        };
    }

    template <class Visit>
    void for_references(Visit visit) const {
        visit(observer);
    }

private:
    static constexpr std::size_t FLIPS_A_TURN = 256;

    void perform(const Task& task) {
        switch (task.kind) {
            case Task::ADD:
                return core.add_vertex(task.v, take_cost(task.v, task.cost));
            case Task::REMOVE:
                return core.remove_vertex(task.v), costs[task.v].reset();
            case Task::INSERT:
                return core.insert(task.edge, task.u, task.v);
            case Task::ERASE:
                return core.erase(task.edge, task.u, task.v);
            case Task::REBUILD:
                return core.restore_bound();
        }
    }

    static paper::Scale scale_of(nb::handle arithmetic) {
        auto table = [&](const char* name) {
            std::vector<paper::Weight> weights;
            for (nb::handle entry : arithmetic.attr(name))
                weights.push_back(decode(nb::cast<Encoded>(entry)));
            require(weights.size() > 2 && weights.size() < paper::NO_LEVEL, "there are too many levels");
            return weights;
        };
        auto whole = [&](const char* name) { return nb::cast<std::int32_t>(arithmetic.attr(name)); };
        return {whole("alpha"), whole("p"),         whole("q"),
                table("value"), table("deviation"), table("allowance")};
    }

    bool is_positive(const paper::Terms& terms) {
        bool positive = false;
        core.fiber.outside([&] {
            nb::list values =
                list_of(terms.values, [](auto term) { return tuple_of(term.first, term.second); });
            nb::list units =
                list_of(terms.units, [&](auto term) { return tuple_of(costs[term.first], term.second); });
            positive = nb::cast<bool>(arithmetic_.attr("is_positive")(values, units));
        });
        return positive;
    }

    nb::object arithmetic_, last_cost_;
    paper::Price last_price_{};
};

}  // namespace arbordom
