// The search that runs during updates. It has one move: a vertex joins the shadow and the weak members leave.
//
// It tries that move next to holes, where updates land, and along a sweep of the graph, and makes it if cost
// plus fines do not rise by more than a little noise. A weight starts well below the cost of a dominator, so
// a member that does little is traded for holes, which others may take on. A hole gains weight until it is
// filled, and the sweep lets weights fade, or the search would go on serving a graph that is gone.
#pragma once

#include <algorithm>
#include <cstdint>

#include "refine/agenda.hpp"
#include "refine/lean.hpp"
#include "refine/random.hpp"
#include "refine/shadow.hpp"

namespace arbordom::refine {

class LiveSearch {
public:
    Shadow shadow;

    bool has_leads() const { return !shadow.holes().empty() || !leads_.empty(); }

    void grow(std::size_t vertices) { shadow.grow(vertices), leads_.grow(vertices); }
    void truncate(std::size_t vertices) { shadow.truncate(vertices), leads_.truncate(vertices); }

    // Notes a member that may be weak.
    void doubt(const Cover& cover, Id v) {
        if (v != NONE && shadow.worth(v) < cover.cost(v) && cover.graph().degree(v) > 0)
            leads_.push(v, cover.cost(v));
    }

    // Notes a non-member that may save this much.
    void suggest(Id v, double stake) { leads_.push(v, stake); }

    // Looks at the costs near v afresh, and returns the steps.
    Id reprice(const Cover& cover, Id v) {
        const Id seen = std::min(cover.graph().degree(v), NEIGHBOURS_PRICED);
        double cheapest = cover.cost(v);
        for (Id i = 0; i < seen; ++i)
            cheapest = std::min(cheapest, cover.cost(cover.graph().incident(v)[i].neighbour));
        reweigh(cover, v, cheapest);
        return seen;
    }

    // The cover has just gained the arc from v to u.
    void link(const Cover& cover, Id v, Id u) {
        if (cover.cost(u) < cover.cost(v) && cover.cost(u) < shadow.cheapest(v))
            reweigh(cover, v, cover.cost(u));
        else if (cover.graph().degree(v) == 2) reweigh(cover, v, shadow.cheapest(v));
        const Id owner = shadow.owner(v);
        if (shadow.contains(u)) shadow.gain(v, u), doubt(cover, owner);
        else if (owner != NONE && shadow.worth(owner) < REACH * shadow.weight(v))
            suggest(u, cover.cost(owner));
    }

    // The cover has just lost it. Returns the steps.
    Id unlink(const Cover& cover, Id v, Id u) {
        if (shadow.contains(u)) shadow.lose(v, u), doubt(cover, u);
        const bool was_cheapest = cover.cost(u) < cover.cost(v) && cover.cost(u) <= shadow.cheapest(v);
        return was_cheapest || cover.graph().degree(v) == 1 ? reprice(cover, v) : 0;
    }

    // Works at one hole, at one lead or along a stretch of the sweep, and returns the steps. It calls
    // report.moved(v) for each move, and report.hub(v, near) for a vertex that is too large to move for the
    // sake of `near`.
    template <class Report>
    std::int64_t round(const Cover& cover, bool may_sweep, Report& report) {
        steps_ = 1;
        lean_ = may_sweep ? Lean(cover.totals()) : Lean();
        const Id holes = Id(shadow.holes().size());
        const Id elsewhere =
            may_sweep || !leads_.empty() ? FEW_HOLES + Id(shadow.members() / MEMBERS_PER_HOLE) : 0;
        const Id draw = random_.below(holes + elsewhere);
        if (draw < holes) work_at(cover, shadow.holes()[draw], may_sweep ? GROWTH : HASTY_GROWTH, report);
        else if (leads_.empty()) sweep(cover, report);
        else if (const Id v = leads_.pop(); cover.exists(v)) follow(cover, v, may_sweep, report);
        return steps_;
    }

    void audit(const Cover& cover) const {
        shadow.audit(cover);
        leads_.audit();
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive, const Cover& cover) {
        archive.bits(self.random_.state);
        archive.below(self.cursor_, NONE);
        Shadow::transfer(self.shadow, archive, cover);
        Agenda::transfer(self.leads_, archive);
    }

private:
    // Least weights, as shares of the cheapest cost nearby.
    static constexpr double LEAF_SHARE = 1.01;
    static constexpr double MOST_SHARE = 0.46, BASE_SHARE = 0.11, SPARSE_SHARE = 2.5;

    // The share that a hole's weight gains once all its candidates have been tried. With no sweep few holes
    // are open at once, so there is little to wait for.
    static constexpr double GROWTH = 0.2;
    static constexpr double HASTY_GROWTH = 0.5;
    static constexpr double FADING = 0.6;   // What a sweep leaves of a weight's surplus.
    static constexpr double NOISE = 0.013;  // Each such share of a cost that a move loses halves its chance.
    static constexpr double REACH =
        3;  // A new edge is a lead if the owner's worth is below this many weights.

    // With this many holes, half of the rounds go to them.
    static constexpr Id FEW_HOLES = 2;
    static constexpr Id MEMBERS_PER_HOLE = 256;
    static constexpr Id TRIES = 16,
                        STRETCH = 4;  // The candidates in a round at a hole, and in one of the sweep.
    static constexpr Id NEIGHBOURS_PRICED = 64, STEPS_PER_TRY = 4;
    // A hub's neighbours are too many to stay in the caches, so a try among them takes this much longer.
    static constexpr Id STEPS_PER_COLD_TRY = 12;

    // A leaf has no one else to take it on, so its weight keeps its dominator in the set.
    static double least_weight(Id degree, double cheapest) {
        if (degree <= 1) return cheapest * LEAF_SHARE;
        return cheapest * std::min(MOST_SHARE, BASE_SHARE + SPARSE_SHARE / (degree + 1));
    }

    void reweigh(const Cover& cover, Id v, double cheapest) {
        shadow.set_cheapest(v, cheapest);
        shadow.set_weight(v, least_weight(cover.graph().degree(v), cheapest));
        doubt(cover, shadow.owner(v));
    }

    template <class Report>
    void work_at(const Cover& cover, Id hole, double growth, Report& report) {
        const Adjacency& graph = cover.graph();
        const Id span = graph.span(hole), tries = std::min(span, TRIES);
        Id candidates[TRIES];
        for (Id i = 0, at = random_.below(span); i < tries; ++i, at = at + 1 == span ? 0 : at + 1)
            graph.prefetch_scan(candidates[i] = graph.near(hole, at));
        Id tried = 0;
        double dearest = 0;
        for (bool filled = false; !filled && tried < tries && steps_ < HUB_SPAN; ++tried) {
            if (cover.is_hub(hole)) steps_ += STEPS_PER_COLD_TRY;
            dearest = std::max(dearest, -shadow.worth(candidates[tried]));
            filled = attempt(cover, candidates[tried], hole, report);
        }
        // Even if it has been filled, so that a hole that has moved on does not come straight back.
        if (shadow.weight(hole) < LEAF_SHARE * dearest)
            shadow.set_weight(hole, shadow.weight(hole) * (1 + growth * tried / span));
    }

    template <class Report>
    void sweep(const Cover& cover, Report& report) {
        for (Id i = 0; i < STRETCH && steps_ < HUB_SPAN; ++i) {
            const Id v = cursor_ = cursor_ + 1 < cover.size() ? cursor_ + 1 : 0;
            if (v + 2 < cover.size()) cover.graph().prefetch_scan(v + 2);
            steps_ += 2;
            if (!cover.exists(v)) continue;
            const double least = least_weight(cover.graph().degree(v), shadow.cheapest(v));
            shadow.set_weight(v, least + (shadow.weight(v) - least) * FADING);
            if (shadow.contains(v) || random_.below(2) == 0) visit(cover, v, report);
        }
    }

    // With no sweep to fade them, old weights would hide that a member has become weak.
    template <class Report>
    void follow(const Cover& cover, Id v, bool swept, Report& report) {
        if (!swept && shadow.contains(v) && !shadow.weak(v) && !cover.is_hub(v)) {
            steps_ += cover.span(v);
            cover.graph().around(v, [&](Id u) {
                if (shadow.owner(u) == v)
                    shadow.set_weight(u, least_weight(cover.graph().degree(u), shadow.cheapest(u)));
            });
        }
        visit(cover, v, report);
    }

    template <class Report>
    void visit(const Cover& cover, Id v, Report& report) {
        if (!shadow.contains(v)) attempt(cover, v, v, report);
        else if (shadow.weak(v)) move(cover, v, report);
    }

    // For the sake of `near`, whose costs scale the noise.
    template <class Report>
    bool attempt(const Cover& cover, Id v, Id near, Report& report) {
        steps_ += STEPS_PER_TRY;
        if (cover.is_hub(v)) return report.hub(v, near), false;
        steps_ += cover.span(v);
        Shadow::Trial trial;
        shadow.try_out(cover.graph(), v, trial);
        if (trial.rival != NONE)
            trial.gain += cover.cost(v) * lean_.over(cover.span(v), cover.span(trial.rival));
        else if (v != near) trial.gain += cover.cost(v) * lean_.alone(cover.span(v));
        if (!(trial.gain > -NOISE * shadow.cheapest(near) * random_.halvings())) return false;
        move(cover, v, report);
        // One that leaves may make another needed again, so the weakest goes first.
        if (trial.rival != NONE && shadow.weak(trial.rival)) move(cover, trial.rival, report);
        for (Id i = 0; i < trial.count; ++i) {
            const Id u = trial.relieved[i];
            if (u != v && shadow.weak(u)) steps_ < 2 * HUB_SPAN ? move(cover, u, report) : doubt(cover, u);
        }
        return true;
    }

    template <class Report>
    void move(const Cover& cover, Id v, Report& report) {
        if (cover.is_hub(v)) return report.hub(v, v);
        steps_ += cover.span(v);
        shadow.flip(cover, v);
        report.moved(v);
    }

    Agenda leads_;
    Random random_;
    Id cursor_ = 0;

    // Of this round.
    Lean lean_;
    std::int64_t steps_ = 0;
};

}  // namespace arbordom::refine
