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
        ARBORDOM_ASSERT(!core.is_paused() || task.kind == Task::REBUILD);
        core.pause_at = pause_at;
        update(task);
        if (task.kind != Task::ADD) core.restore_bound();
        return progress();
    }

    Progress perform_without_rebuilds(const Array<Task>& tasks) override {
        const std::size_t count = tasks.size();
        if (core.is_small()) {
            for (const Task& task : tasks) update(task);
        } else {
            for (std::size_t i = 0; i < count + SOON; ++i) {
                if (i < count) hint(tasks[i], paper::expect_soon);
                if (i >= SOON - NEXT && i < count + SOON - NEXT)
                    hint(tasks[i + NEXT - SOON], paper::expect_next);
                if (i >= SOON) update(tasks[i - SOON]);
            }
        }
        return progress();
    }

    Progress progress() const override { return {core.steps, core.work, core.is_paused()}; }

    bool take_flips(Flips& flips) override {
        flips.clear();
        while (!core.flips.empty() && flips.size() < FLIPS_A_TURN) {
            const Id v = core.flips.back();
            flips.emplace_back(v, core.vertices[v].is_member());
            core.vertices[v].flipped = false;
            core.flips.pop_back();
        }
        return core.flips.empty();
    }

    double packing_total() const override {
        return to_double(core.packing_total.fixed) / to_double(Wide{1} << paper::FRACTION_BITS);
    }

    Level level(Id v) const override { return core.has_vertex(v) ? core.vertices[v].lev : NO_LEVEL; }

    paper::Journal& keep_journal() override {
        core.journal.is_kept = true;
        return core.journal;
    }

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
        core.observer = [this](paper::Level k, bool is_done) {
            if (is_done) observer.attr("after_rebuild")(k, nb::none());
            else observer.attr("before_rebuild")(k);
        };
    }

    template <class Visit>
    void for_references(Visit visit) const {
        visit(observer);
    }

private:
    static constexpr std::size_t FLIPS_A_TURN = 256;  // few enough to overrun a slice by little
    static constexpr std::size_t SOON = 8, NEXT = 4;  // how many tasks ahead each hint is given

    template <class Expect>
    void hint(const Task& task, Expect expect) const {
        if (task.edge != NONE) expect(core, task.kind == Task::ERASE ? task.edge : NONE, task.u, task.v);
    }

    void update(const Task& task) {
        switch (task.kind) {
            case Task::ADD:
                return core.add_vertex(task.v, take_cost(task.v, task.cost));
            case Task::REMOVE:
                core.remove_vertex(task.v);
                return costs[task.v].reset();
            case Task::INSERT:
                return core.insert(task.edge, task.u, task.v);
            case Task::ERASE:
                return core.erase(task.edge, task.u, task.v);
            case Task::REBUILD:
                return;
        }
    }

    static paper::Scale scale_of(nb::handle arithmetic) {
        auto table = [&](const char* name) {
            std::vector<paper::Weight> weights;
            const nb::object entries = arithmetic.attr(name);
            weights.reserve(nb::len(entries));
            for (nb::handle entry : entries) weights.push_back(decode(nb::cast<Encoded>(entry)));
            require(weights.size() > 2 && weights.size() < paper::NO_LEVEL, "there are too many levels");
            return weights;
        };
        auto whole = [&](const char* name) { return nb::cast<std::int32_t>(arithmetic.attr(name)); };
        return {whole("alpha"), whole("p"),         whole("q"),
                table("value"), table("deviation"), table("allowance")};
    }

    bool is_positive(const paper::Terms& terms) {
        nb::list values = list_of(terms.values, [](auto term) { return tuple_of(term.first, term.second); });
        nb::list units =
            list_of(terms.units, [&](auto term) { return tuple_of(costs[term.first], term.second); });
        return nb::cast<bool>(arithmetic_.attr("is_positive")(values, units));
    }

    nb::object arithmetic_, last_cost_;
    paper::Price last_price_{};
};

}  // namespace arbordom
