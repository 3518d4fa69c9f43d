// How many steps the refiner may take. A step looks at one neighbour.
//
// Work starts while its account is above zero, and may leave a debt that later updates pay off.
#pragma once

#include <algorithm>
#include <cstdint>

namespace arbordom::refine {

class Budget {
public:
    std::int64_t upkeep = MAX_UPKEEP;  // For choosing a repair, for dropping redundant members, and for hubs.
    std::int64_t search = MAX_SEARCH;

    void set_effort(double effort) { effort_ = effort; }

    // One member is a smaller part of a set that holds many of the vertices, so there the toll is higher.
    void earn(std::int64_t updates, std::int64_t members, std::int64_t vertices) {
        const std::int64_t rate = rewards_ / MEMORY;
        bonus_ = rate * vertices > TOLL * members ? rate - TOLL * members / vertices : 0;
        upkeep += UPKEEP * updates;
        search += std::int64_t(effort_ * double(std::max(WAGE, bonus_)) + 0.999) * updates;
    }

    // A quiet spell must not fund a long pause.
    void end_update() {
        upkeep = std::min(upkeep, MAX_UPKEEP);
        search = std::min(search, MAX_SEARCH);
        rewards_ -= rewards_ / MEMORY;
    }

    // A gain that took many moves shows that the graph repays searching. It buys a number of scans.
    void reward(std::int64_t moves, std::int64_t spans) {
        if (moves > SHALLOW) rewards_ = std::min(rewards_ + REWARD * spans / moves, MAX_BONUS * MEMORY);
    }

    // The search runs in batches, which keep its data in the caches.
    bool is_due() const { return effort_ > 0 && search >= BATCH; }
    bool may_sweep() const { return bonus_ > 0; }

    // Walks get a fixed share of the steps while there is searching to do.
    bool may_walk() const { return walks_owed_ > 0; }
    void searched(std::int64_t steps) { walks_owed_ = std::min(walks_owed_ + steps, MAX_SEARCH); }
    void walked(std::int64_t steps) {
        walks_owed_ = std::max(walks_owed_ - SEARCH_PER_WALK * steps, -MAX_DEBT);
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        archive.within(self.upkeep, -MAX_DEBT, MAX_UPKEEP);
        archive.within(self.search, -MAX_DEBT, MAX_SEARCH);
        archive.within(self.walks_owed_, -MAX_DEBT, MAX_SEARCH);
        archive.within(self.rewards_, 0, MAX_BONUS * MEMORY);
    }

private:
    static constexpr std::int64_t UPKEEP = 64;
    static constexpr std::int64_t MAX_UPKEEP = 2048;
    static constexpr std::int64_t WAGE = 352;
    static constexpr std::int64_t MAX_BONUS = 1024;
    static constexpr std::int64_t TOLL = 900;
    static constexpr std::int64_t MAX_SEARCH = 4096;
    static constexpr std::int64_t BATCH = 2048;
    static constexpr std::int64_t SHALLOW = 9;
    static constexpr std::int64_t REWARD = 2400;
    static constexpr std::int64_t MEMORY = 4096;
    static constexpr std::int64_t SEARCH_PER_WALK = 4;
    static constexpr std::int64_t MAX_DEBT = std::int64_t{1} << 60;

    double effort_ = 1;
    std::int64_t rewards_ = 0;  // Of about the last MEMORY updates.
    std::int64_t bonus_ = 0;    // Of this update.
    std::int64_t walks_owed_ = 0;
};

}  // namespace arbordom::refine
