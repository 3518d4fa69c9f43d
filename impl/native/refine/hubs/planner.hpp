// Searches a small problem, a slice at a time, for a plan that is cheaper than the set.
#pragma once

#include <memory>

#include "refine/hubs/sample.hpp"
#include "refine/whole/search.hpp"

namespace arbordom::refine {

// Some vertices that should join the set, and some that should leave it.
struct Plan {
    Array<Id> joining, leaving;

    bool empty() const { return joining.empty() && leaving.empty(); }
};

class Planner {
public:
    bool is_busy() const { return !problem_.rows.empty(); }

    void begin(SmallProblem problem, Id seed) {
        problem_ = std::move(problem);
        seed_ = seed;
        slices_ = 0;
        search_.reset();
    }

    void stop() { begin({}, 0); }

    // Returns the steps. When it stops being busy, it may have filled `plan`. That is measured against the
    // set as it now is, so that a repair which has made the set dearer is soon undone.
    std::int64_t advance(const Cover& cover, const Prices& prices, Plan& plan) {
        ++slices_;
        const std::int64_t steps = run_slice() + std::int64_t(problem_.vertices.size());
        const std::vector<bool> best = search_->best(Id(problem_.vertices.size()));
        Plan found;
        double saved = 0;
        double spent = 0;
        for (Id column = 0; column < best.size(); ++column) {
            const Id v = problem_.vertices[column];
            if (!cover.exists(v) || best[column] == cover.contains(v)) continue;
            (best[column] ? found.joining : found.leaving).push_back(v);
            (best[column] ? spent : saved) += prices.of(cover, v);
        }
        if (outweighs(saved, spent)) plan = std::move(found);
        if (!plan.empty() || slices_ >= most_slices()) stop();
        return steps;
    }

    // The search is not saved, since running it again gives the same.
    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive) {
        SmallProblem::transfer(self.problem_, archive);
        archive.below(self.seed_, std::uint64_t{NONE} + 1);
        archive.below(self.slices_, self.is_busy() ? self.most_slices() : 1);
        if constexpr (Archive::READS)
            for (std::size_t slice = 0; slice < self.slices_; ++slice) self.run_slice();
    }

private:
    static constexpr std::uint64_t SLICE = 4 * Tuning::HUB_SLICE;  // each ends with a pass over the columns

    std::size_t most_slices() const { return 2 + problem_.rows.size() * Tuning::SAMPLE_STEPS / SLICE; }

    std::int64_t run_slice() {
        if (search_) search_->run(SLICE);
        else search_ = std::make_unique<Search>(problem_.kernel(), problem_.start(), seed_);
        return std::int64_t(search_->take_steps());
    }

    SmallProblem problem_;
    Id seed_ = 0;
    std::size_t slices_ = 0;
    std::unique_ptr<Search> search_;
};

}  // namespace arbordom::refine
