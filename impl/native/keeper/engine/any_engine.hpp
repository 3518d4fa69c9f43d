// What the keeper needs of an engine.
#pragma once

#include "keeper/python.hpp"
#include "paper/pace.hpp"
#include "paper/vertex.hpp"

namespace arbordom {

using paper::Level;
using paper::NEVER;
using paper::NO_LEVEL;

// One of the paper's updates, or the rebuilds that have been deferred.
struct Task {
    enum Kind : std::uint8_t { ADD, REMOVE, INSERT, ERASE, REBUILD };

    static Task add(Id v, nb::handle cost) { return {ADD, NONE, NONE, v, nb::borrow(cost)}; }
    static Task remove(Id v) { return {REMOVE, NONE, NONE, v, {}}; }
    static Task insert(Id edge, Id u, Id v) { return {INSERT, edge, u, v, {}}; }
    static Task erase(Id edge, Id u, Id v) { return {ERASE, edge, u, v, {}}; }
    static Task rebuild() { return {REBUILD, NONE, NONE, NONE, {}}; }

    Kind kind;
    Id edge, u, v;
    nb::object cost;
};

template <>
inline constexpr bool IS_RELOCATABLE<Task> = true;

// The steps and the work are those of paper::Pace.
struct Progress {
    std::uint64_t steps = 0;
    std::uint64_t work = 0;
    bool is_paused = false;
};

// Vertices that may have joined or left T ∪ H′, and whether each is now a member.
using Flips = std::vector<std::pair<Id, bool>>;

// An engine that has thrown is not used again.
class AnyEngine {
public:
    virtual ~AnyEngine() = default;

    // Performs a task and the rebuilds that it calls for. It may pause in one, once the steps reach
    // `pause_at`, and the next task must then be a REBUILD, which goes on from there.
    virtual Progress perform(const Task& task, std::uint64_t pause_at) = 0;
    virtual Progress perform_without_rebuilds(const Array<Task>& tasks) = 0;
    virtual Progress progress() const = 0;
    // Hands over a bounded number of flips, and returns whether those were all.
    virtual bool take_flips(Flips& flips) = 0;
    // Σx, in multiples of the greatest planned cost.
    virtual double packing_total() const = 0;

    // NO_LEVEL if there is no such vertex. This and the journal may be read in a pause.
    virtual Level level(Id v) const = 0;
    virtual paper::Journal& keep_journal() = 0;
    // For an engine that is being retired: frees what it holds for the ids from `limit` on.
    virtual void shed(Id /*limit*/) {}

    // Hints of what is to come. The edge is NONE unless it is present.
    virtual void expect_soon(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
    virtual void expect_next(Id /*edge*/, Id /*u*/, Id /*v*/) const {}
};

}  // namespace arbordom
