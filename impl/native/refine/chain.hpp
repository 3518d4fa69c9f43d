// The search that runs during updates: a chain of swaps that ends in a cheaper set, or is undone.
//
// Dropping a member leaves holes. Adding a vertex fills some, and *relieves* the members whose private
// vertices it dominates too. One of those is dropped in turn, for as long as the chain has lost nothing. The
// search is depth first, and moves each vertex at most once, like that for an augmenting path.
#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "refine/cover.hpp"

namespace arbordom::refine {

class Chain {
public:
    // Each of these three takes at most `allowance` steps, with every move counted twice: there and back.

    // Looks for a cheaper set without this member.
    bool replace(Cover& cover, Id member, std::int64_t allowance) {
        begin(cover, member, allowance);
        return cover.privates(member) > FEW_HOLES ? dissolve(cover, member) : try_without(cover, member, {});
    }

    // Looks for a cheaper set with this non-member.
    bool introduce(Cover& cover, Id v, std::int64_t allowance) {
        begin(cover, v, allowance);
        return spend(cover.span(v)) && promising(cover, v, effect_of(cover, v), {}) && try_with(cover, v, {});
    }

    // The vertex to add for a hole. There is always an answer, if only the hole itself.
    Id dominator_for(const Cover& cover, Id hole, std::int64_t allowance) {
        begin(cover, hole, allowance);
        const Id cheap = cheapest_at_a_glance(cover, hole);
        offers_.push_back({cover.cost(cheap), NONE, 0, cheap});  // In case the scans run out of steps.
        offer_for(cover, hole, [](Id, Effect) { return true; });
        return std::min_element(offers_.begin(), offers_.end())->v;
    }

    // The outcome of the last call.
    std::int64_t steps() const { return steps_; }
    const std::vector<Id>& moves() const { return moves_; }
    const std::vector<Id>& relieved() const { return relieved_; }
    const std::vector<Id>& hubs() const { return hubs_; }  // Candidates too large to look at.

private:
    static constexpr Id FEW_HOLES = 8;    // A member that leaves more is replaced greedily.
    static constexpr Id MAX_DEPTH = 64;   // Bounds the recursion, whatever the allowance.
    static constexpr Id MAX_OFFERS = 64;  // The candidates for one hole.
    static constexpr Id NEIGHBOURS_PRICED = 16;
    static constexpr std::int64_t HUB_SPAN = 128;
    static constexpr double ROUNDING = 1e-12;  // Of the dearest cost in a sum.

    struct Progress {
        double gain = 0;  // The cost dropped less the cost added.
        Id holes = 0, depth = 0;
    };

    // What adding a vertex would do.
    struct Effect {
        Id filled = 0;
        double saving = 0;  // The cost of the members that it makes redundant.
        Id nearest = NONE;  // The fewest private vertices that it leaves to a loose member.
    };

    struct Offer {
        double price;
        Id nearest, degree, v;

        // A high degree withstands more deletions.
        bool operator<(const Offer& other) const {
            return std::tie(price, nearest, other.degree, v) <
                   std::tie(other.price, other.nearest, degree, other.v);
        }
    };

    struct Note {
        Id tally = 0;  // 0 between uses.
        bool moved = false;
    };

    void begin(const Cover& cover, Id start, std::int64_t allowance) {
        if (notes_.size() < cover.size()) notes_.resize(cover.size());
        for (Id v : tried_) notes_[v].moved = false;
        for (auto* list : {&tried_, &moves_, &relieved_, &hubs_, &holes_}) list->clear();
        offers_.clear();
        steps_ = 0;
        allowance_ = allowance;
        tolerance_ = cover.cost(start) * ROUNDING;
    }

    bool spend(std::int64_t steps) {
        if (steps_ + steps > allowance_) return false;
        steps_ += steps;
        return true;
    }

    bool is_hub(const Cover& cover, Id v) const {
        return cover.span(v) > std::max(HUB_SPAN, allowance_ / 16);
    }
    bool ahead(double gain) const { return gain > tolerance_; }
    bool behind(double gain) const { return gain < -tolerance_; }
    bool loose(const Cover& cover, Id member) const {
        return !notes_[member].moved && !cover.anchored(member);
    }

    Effect effect_of(const Cover& cover, Id v) {
        Effect effect;
        cover.graph().around(v, [&](Id u) {
            effect.filled += cover.dominators(u) == 0;
            const Id owner = cover.owner(u);
            if (owner != NONE && notes_[owner].tally++ == 0) owners_.push_back(owner);
        });
        for (Id owner : owners_) {
            const Id left = cover.privates(owner) - std::exchange(notes_[owner].tally, 0);
            if (left == 0) effect.saving += cover.cost(owner);
            else if (loose(cover, owner)) effect.nearest = std::min(effect.nearest, left);
        }
        owners_.clear();
        return effect;
    }

    // A chain that has only broken even goes on if the next drop leaves a single hole.
    bool promising(const Cover& cover, Id v, Effect effect, Progress so_far) const {
        const double gain = so_far.gain + effect.saving - cover.cost(v);
        return ahead(gain) || (!behind(gain) && effect.filled == so_far.holes && effect.nearest == 1);
    }

    Id cheapest_at_a_glance(const Cover& cover, Id hole) {
        const std::vector<Arc>& arcs = cover.graph().arcs(hole);
        Id cheapest = hole;
        for (Id i = 0; i < arcs.size() && i < NEIGHBOURS_PRICED && spend(1); ++i)
            if (cover.cost(arcs[i].to) < cover.cost(cheapest)) cheapest = arcs[i].to;
        return cheapest;
    }

    template <class Accept>
    void offer_for(const Cover& cover, Id hole, Accept accept) {
        const std::vector<Arc>& arcs = cover.graph().arcs(hole);
        for (Id i = 0; i <= arcs.size() && i < MAX_OFFERS && spend(1); ++i) {
            const Id v = i == 0 ? hole : arcs[i - 1].to;
            if (notes_[v].moved) continue;
            if (is_hub(cover, v)) {
                hubs_.push_back(v);
            } else if (spend(cover.span(v))) {
                const Effect effect = effect_of(cover, v);
                const double price = (cover.cost(v) - effect.saving) / effect.filled;
                if (accept(v, effect)) offers_.push_back({price, effect.nearest, cover.graph().degree(v), v});
            }
        }
    }

    bool begin_move(const Cover& cover, Id v) {
        if (!spend(2 * cover.span(v))) return false;
        notes_[v].moved = true;
        tolerance_ = std::max(tolerance_, cover.cost(v) * ROUNDING);
        tried_.push_back(v);
        moves_.push_back(v);
        return true;
    }

    bool drop(Cover& cover, Id member, Progress& progress) {
        if (!begin_move(cover, member)) return false;
        progress.gain += cover.cost(member);
        progress.holes += cover.privates(member);
        cover.drop(member, [&](Id hole) { holes_.push_back(hole); });
        return true;
    }

    // Also drops the members that this makes redundant, dearest first.
    bool add(Cover& cover, Id v, Progress& progress) {
        if (!begin_move(cover, v)) return false;
        const std::size_t first = relieved_.size();
        cover.add(v, [&](Id member) {
            if (notes_[member].tally++ == 0) relieved_.push_back(member);
        });
        progress.gain -= cover.cost(v);
        progress.holes -= cover.privates(v);
        const auto rank = [&](Id member) {
            return std::tuple(cover.privates(member), -cover.cost(member), member);
        };
        if (cover.span(v) <= HUB_SPAN)  // Sorting for a hub would cost a factor log Δ.
            std::sort(relieved_.begin() + first, relieved_.end(),
                      [&](Id a, Id b) { return rank(a) < rank(b); });
        for (std::size_t i = first; i < relieved_.size(); ++i) {
            notes_[relieved_[i]].tally = 0;
            if (cover.redundant(relieved_[i])) drop(cover, relieved_[i], progress);
        }
        return true;
    }

    void undo(Cover& cover, std::size_t kept) {
        for (; moves_.size() > kept; moves_.pop_back()) cover.flip(moves_.back());
    }

    bool try_without(Cover& cover, Id member, Progress progress) {
        const std::size_t moves = moves_.size(), holes = holes_.size();
        if (drop(cover, member, progress) && try_filling(cover, progress)) return true;
        undo(cover, moves);
        holes_.resize(holes);
        return false;
    }

    // Branches on the hole with the fewest candidates.
    bool try_filling(Cover& cover, Progress progress) {
        if (progress.holes == 0) return ahead(progress.gain);
        if (++progress.depth > MAX_DEPTH) return false;
        Id hole = NONE;
        for (std::size_t i = holes_.size(), left = progress.holes; left > 0;) {
            if (!spend(1)) return false;
            const Id u = holes_[--i];
            if (cover.dominators(u) > 0) continue;
            if (hole == NONE || cover.span(u) < cover.span(hole)) hole = u;
            --left;
        }
        const std::size_t first = offers_.size();
        offer_for(cover, hole, [&](Id v, Effect effect) { return promising(cover, v, effect, progress); });
        std::sort(offers_.begin() + first, offers_.end());
        for (std::size_t i = first; i < offers_.size(); ++i)
            if (!notes_[offers_[i].v].moved && try_with(cover, offers_[i].v, progress)) return true;
        offers_.resize(first);
        return false;
    }

    bool try_with(Cover& cover, Id v, Progress progress) {
        const std::size_t moves = moves_.size(), first = relieved_.size();
        if (!add(cover, v, progress)) return false;
        if (ahead(progress.gain) && try_filling(cover, progress)) return true;
        if (progress.holes == 0 && !behind(progress.gain))
            for (std::size_t i = first; i < relieved_.size(); ++i) {
                const Id member = relieved_[i];
                if (cover.privates(member) == 1 && loose(cover, member) &&
                    try_without(cover, member, progress))
                    return true;
            }
        undo(cover, moves);
        relieved_.resize(first);
        return false;
    }

    // Fills each hole with its best offer, and gives up once that has cost as much as the member did.
    bool dissolve(Cover& cover, Id member) {
        Progress progress;
        if (!drop(cover, member, progress)) return false;
        for (Id hole : holes_) {  // Only redundant members go from here on, so the list does not grow.
            if (cover.dominators(hole) > 0) continue;
            offers_.clear();
            offer_for(cover, hole, [](Id, Effect) { return true; });
            if (offers_.empty() || !add(cover, std::min_element(offers_.begin(), offers_.end())->v, progress))
                break;
            if (!ahead(progress.gain)) break;
        }
        if (progress.holes == 0 && ahead(progress.gain)) return true;
        undo(cover, 0);
        relieved_.clear();
        return false;
    }

    std::vector<Note> notes_;
    std::vector<Id> tried_, moves_, relieved_, hubs_, holes_, owners_;
    std::vector<Offer> offers_;
    std::int64_t steps_ = 0, allowance_ = 0;
    double tolerance_ = 0;  // Rounding must not pass for a gain.
};

}  // namespace arbordom::refine
