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
#include "refine/degree_bias.hpp"
#include "refine/random.hpp"
#include "refine/shadow.hpp"

namespace arbordom::refine {

class LiveSearch {
public:
    Shadow shadow;

    bool has_leads() const { return !shadow.holes().empty() || !leads_.empty(); }

    void grow(std::size_t vertices) {
        shadow.grow(vertices);
        leads_.grow(vertices);
    }

    void truncate(std::size_t vertices) {
        shadow.truncate(vertices);
        leads_.truncate(vertices);
    }

    // Notes a member that may be weak.
    void doubt(const Cover& cover, Id v) {
        if (v != NONE && shadow.worth(v) < cover.cost(v) && cover.graph().degree(v) > 0) leads_.push(v);
    }

    // Notes a non-member that may be worth a try.
    void suggest(Id v) { leads_.push(v); }

    // Looks at the costs near v afresh, and returns the steps.
    Id reprice(const Cover& cover, Id v) {
        const Id seen = std::min(cover.graph().degree(v), Tuning::NEIGHBOURS_PRICED);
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
        if (shadow.contains(u)) {
            shadow.gain(v, u);
            doubt(cover, owner);
        } else if (owner != NONE && shadow.worth(owner) < Tuning::REACH * shadow.weight(v)) {
            suggest(u);
        }
    }

    // The cover has just lost it. Returns the steps.
    Id unlink(const Cover& cover, Id v, Id u) {
        if (shadow.contains(u)) {
            shadow.lose(v, u);
            doubt(cover, u);
        }
        const bool was_cheapest = cover.cost(u) < cover.cost(v) && cover.cost(u) <= shadow.cheapest(v);
        return was_cheapest || cover.graph().degree(v) == 1 ? reprice(cover, v) : 0;
    }

    // Works at one hole, at one lead or along a stretch of the sweep, and returns the steps. It calls
    // report.moved(v) for each move, and report.hub(v, near) for a vertex that is too large to move for the
    // sake of `near`.
    template <class Report>
    std::int64_t round(const Cover& cover, bool may_sweep, Report& report) {
        steps_ = 1;
        rests_ = !may_sweep;
        bias_ = may_sweep ? DegreeBias(cover.totals()) : DegreeBias();
        const Id holes = Id(shadow.holes().size());
        const Id elsewhere = may_sweep || !leads_.empty()
                                 ? Tuning::FEW_HOLES + Id(shadow.members() / Tuning::MEMBERS_PER_HOLE)
                                 : 0;
        const Id draw = random_.below(holes + elsewhere);
        if (draw < holes)
            work_at(cover, shadow.holes()[draw], may_sweep ? Tuning::GROWTH : Tuning::RESTING_GROWTH, report);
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
    // A leaf has no one else to take it on, so its weight keeps its dominator in the set.
    static double least_weight(Id degree, double cheapest) {
        if (degree <= 1) return cheapest * Tuning::LEAF_SHARE;
        return cheapest *
               std::min(Tuning::MOST_SHARE, Tuning::BASE_SHARE + Tuning::SPARSE_SHARE / (degree + 1));
    }

    void reweigh(const Cover& cover, Id v, double cheapest) {
        shadow.set_cheapest(v, cheapest);
        shadow.set_weight(v, least_weight(cover.graph().degree(v), cheapest));
        doubt(cover, shadow.owner(v));
    }

    template <class Report>
    void work_at(const Cover& cover, Id hole, double growth, Report& report) {
        const Adjacency& graph = cover.graph();
        const Id span = graph.span(hole);
        const Id tries = std::min(span, Tuning::TRIES);
        Id candidates[Tuning::TRIES];
        Id at = random_.below(span);
        for (Id i = 0; i < tries; ++i) {
            candidates[i] = graph.near(hole, at);
            graph.prefetch_scan(candidates[i]);
            at = at + 1 == span ? 0 : at + 1;
        }
        Id tried = 0;
        double dearest = 0;
        for (bool filled = false; !filled && tried < tries && steps_ < Tuning::HUB_SPAN; ++tried) {
            if (cover.is_hub(hole)) steps_ += Tuning::STEPS_A_COLD_TRY;
            dearest = std::max(dearest, -shadow.worth(candidates[tried]));
            filled = attempt(cover, candidates[tried], hole, report);
        }
        // Even if it has been filled, so that a hole that has moved on does not come straight back.
        if (shadow.weight(hole) < Tuning::LEAF_SHARE * dearest)
            shadow.set_weight(hole, shadow.weight(hole) * (1 + growth * tried / span));
    }

    template <class Report>
    void sweep(const Cover& cover, Report& report) {
        for (Id i = 0; i < Tuning::SWEEP_STRETCH && steps_ < Tuning::HUB_SPAN; ++i) {
            cursor_ = cursor_ + 1 < cover.size() ? cursor_ + 1 : 0;
            const Id v = cursor_;
            if (v + 2 < cover.size()) cover.graph().prefetch_scan(v + 2);
            steps_ += 2;
            if (!cover.exists(v)) continue;
            const double least = least_weight(cover.graph().degree(v), shadow.cheapest(v));
            shadow.set_weight(v, least + (shadow.weight(v) - least) * Tuning::FADING);
            visit(cover, v, report);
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
        steps_ += Tuning::STEPS_A_TRY;
        if (cover.is_hub(v)) {
            report.hub(v, near);
            return false;
        }
        steps_ += cover.span(v);
        Shadow::Attempt effect;
        shadow.try_out(cover.graph(), v, effect);
        if (effect.rival != NONE)
            effect.gain += cover.cost(v) * bias_.over(cover.span(v), cover.span(effect.rival));
        // At rest a hole has few tries to move on, so a slight price must not stand in the way of a tie.
        if (rests_) effect.gain += std::min(shadow.price(v) - cover.cost(v), Tuning::NOISE * cover.cost(v));
        if (!(effect.gain > -Tuning::NOISE * shadow.cheapest(near) * random_.halvings())) return false;
        move(cover, v, report);
        // One that leaves may make another needed again, so the weakest goes first.
        if (effect.rival != NONE && shadow.weak(effect.rival)) move(cover, effect.rival, report);
        for (Id i = 0; i < effect.count; ++i) {
            const Id u = effect.relieved[i];
            if (u == v || !shadow.weak(u)) continue;
            if (steps_ < 2 * Tuning::HUB_SPAN) move(cover, u, report);
            else doubt(cover, u);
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
    bool rests_ = false;
    DegreeBias bias_;
    std::int64_t steps_ = 0;
};

}  // namespace arbordom::refine
