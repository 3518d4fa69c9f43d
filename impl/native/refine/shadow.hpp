// The set that the live search works on. Nobody is served it, so it may wander, and leave holes.
//
// Each vertex has a *weight*, the fine for leaving it a hole, and the search lowers cost plus fines. A
// member's *worth* is the weight of its private vertices less its price, and one of negative worth is *weak*.
// Weights and worths only steer: no rounding error in them can make the refined set wrong.
#pragma once

#include <algorithm>
#include <cmath>

#include "refine/cover.hpp"

namespace arbordom::refine {

class Shadow {
public:
    bool contains(Id v) const { return rows_[v].member; }
    Id dominators(Id v) const { return rows_[v].dominators; }
    Id owner(Id v) const { return dominators(v) == 1 ? rows_[v].dominator_ids : NONE; }
    double weight(Id v) const { return rows_[v].weight; }
    double worth(Id v) const { return columns_[v].worth; }
    bool weak(Id v) const { return contains(v) && worth(v) < 0; }
    const Array<Id>& holes() const { return holes_; }
    Id members() const { return members_; }

    // The least cost seen in N[v].
    double cheapest(Id v) const { return extras_[v].cheapest; }

    double price(Id v) const { return extras_[v].price; }

    void prefetch(Id v) const {
        fetch(&rows_[v]);
        fetch(&columns_[v]);
        fetch(&extras_[v]);
    }

    // Reads what `prefetch` fetched.
    void prefetch_owner(Id v) const { fetch(&columns_[dominators(v) == 1 ? rows_[v].dominator_ids : v]); }

    void grow(std::size_t vertices) {
        rows_.resize(vertices);
        columns_.resize(vertices);
        extras_.resize(vertices);
    }

    void truncate(std::size_t vertices) {
        rows_.truncate(vertices);
        columns_.truncate(vertices);
        extras_.truncate(vertices);
        holes_.trim();
    }

    // As a hole.
    void add_vertex(Id v, double price) {
        set_price(v, price);
        open(v);
    }

    // Its edges must be gone.
    void remove_vertex(Id v) {
        if (contains(v)) --members_;
        else close(v);
        rows_[v] = {};
        columns_[v] = {};
        extras_[v] = {};
    }

    // The graph must have moved it already.
    void move_vertex(const Adjacency& graph, Id from, Id to) {
        rows_[to] = std::exchange(rows_[from], {});
        columns_[to] = std::exchange(columns_[from], {});
        extras_[to] = std::exchange(extras_[from], {});
        if (dominators(to) == 0) holes_[extras_[to].place] = to;
        if (contains(to)) graph.around(to, [&](Id u) { rows_[u].dominator_ids ^= from ^ to; });
    }

    void set_cheapest(Id v, double cost) { extras_[v].cheapest = cost; }

    void set_price(Id v, double price) {
        columns_[v].worth += std::exchange(extras_[v].price, price) - price;
    }

    void set_weight(Id v, double weight) {
        Row& row = rows_[v];
        credit_owner(row, weight - row.weight);
        row.weight = weight;
    }

    // Counts v's worth afresh, in |N[v]| steps.
    void recount(const Cover& cover, Id v, double price) {
        extras_[v].price = price;
        double worth = -price;
        cover.graph().around(v, [&](Id u) { worth += owner(u) == v ? weight(u) : 0; });
        columns_[v].worth = worth;
    }

    // Adding v is `gain` over N[v] and then `joined`, and dropping it is `lose` and then `left`. They stand
    // apart so that one scan can move v in both sets.
    void gain(Id v, Id member) {
        Row& row = rows_[v];
        if (row.dominators == 0) {
            columns_[member].worth += row.weight;
            close(v);
        }
        credit_owner(row, -row.weight);
        ++row.dominators;
        row.dominator_ids ^= member;
    }

    void lose(Id v, Id member) {
        Row& row = rows_[v];
        --row.dominators;
        row.dominator_ids ^= member;
        credit_owner(row, row.weight);
        if (row.dominators == 0) {
            columns_[member].worth -= row.weight;
            open(v);
        }
    }

    void joined(Id v) {
        rows_[v].member = true;
        ++members_;
    }

    void left(Id v) {
        rows_[v].member = false;
        columns_[v].worth = -price(v);
        --members_;
    }

    void flip(const Cover& cover, Id v) {
        if (contains(v)) {
            cover.graph().around(v, [&](Id u) { lose(u, v); });
            left(v);
        } else {
            cover.graph().around(v, [&](Id u) { gain(u, v); });
            joined(v);
        }
    }

    // What adding a vertex would do.
    struct Attempt {
        double gain;  // In cost plus fines, if the members that it makes weak then leave.
        Id relieved[Tuning::HUB_SPAN], count;  // Whoever owns a vertex near it, with repeats.
        Id rival;                              // The member whose leaving would then save most, if any would.
    };

    // For a non-member that is no hub. The search spends most of its time here, so no branch depends on the
    // set.
    void try_out(const Adjacency& graph, Id v, Attempt& attempt) {
        const Row* rows = rows_.data();
        Column* columns = columns_.data();
        double weights[Tuning::HUB_SPAN];
        Id count = 0;
        graph.around(v, [&](Id u) {
            const Row& row = rows[u];
            attempt.relieved[count] =
                row.dominator_ids | (v & -Id(row.dominators == 0));  // v would own a hole.
            weights[count] = row.weight;
            count += row.dominators <= 1;
        });
        for (Id i = 0; i < count; ++i) columns[attempt.relieved[i]].tally += weights[i];
        double gain = columns[v].worth + std::exchange(columns[v].tally, 0);
        Id rival = NONE;
        double most = 0;
        for (Id i = 0; i < count; ++i) {
            Column& column = columns[attempt.relieved[i]];
            const double tally = std::exchange(column.tally, 0);
            const double saving = std::min(tally, tally - column.worth);
            gain += (saving + std::fabs(saving)) / 2;
            rival ^= (rival ^ attempt.relieved[i]) & -Id(saving > most);
            most = std::max(most, saving);
        }
        attempt.rival = rival;
        attempt.gain = gain;
        attempt.count = count;
    }

    void audit(const Cover& cover) const {
        std::vector<double> owned(cover.size());
        Id members = 0, holes = 0;
        double dearest = 0;
        for (Id v = 0; v < cover.size(); ++v) {
            const Dominators found = dominators_in(cover.graph(), v, [&](Id u) { return contains(u); });
            audit_that(found.count == dominators(v) && found.ids == rows_[v].dominator_ids,
                       "the shadow's counts are right");
            audit_that(columns_[v].tally == 0, "the shadow's tallies are cleared");
            audit_that(cover.exists(v) ? weight(v) > 0 && cheapest(v) > 0 : !contains(v),
                       "the shadow has the graph's vertices");
            members += contains(v);
            dearest = std::max(dearest, price(v));
            if (found.count == 1) owned[found.ids] += weight(v);
            if (!cover.exists(v) || found.count > 0) continue;
            ++holes;
            audit_that(extras_[v].place < holes_.size() && holes_[extras_[v].place] == v,
                       "each hole is listed");
        }
        audit_that(members == members_ && holes == holes_.size(),
                   "the shadow's members and holes are counted");
        // A worth is a running sum, which keeps the rounding of terms up to 10^12 times the costs now
        // present.
        for (Id v = 0; v < cover.size(); ++v)
            audit_that(std::fabs(worth(v) + price(v) - owned[v]) <= 1e-2 * std::max(owned[v], dearest),
                       "each worth is the private weight less the price");
    }

    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive, const Cover& cover) {
        for (Id v = 0; v < cover.size(); ++v) {
            bool member = self.contains(v);
            archive.below(member, cover.exists(v) ? 2 : 1);
            if constexpr (Archive::READS)
                if (member != self.contains(v)) self.flip(cover, v);
        }
        for (Id v = 0; v < cover.size(); ++v) {
            archive.real(self.rows_[v].weight);
            archive.real(self.columns_[v].worth);
            archive.real(self.extras_[v].cheapest);
        }
        // Their order steers the search.
        for (Id place = 0; place < self.holes_.size(); ++place) {
            Id hole = self.holes_[place];
            archive.below(hole, cover.size());
            if constexpr (Archive::READS) {
                archive.require(cover.exists(hole) && self.dominators(hole) == 0 &&
                                self.extras_[hole].place >= place);
                self.put(self.holes_[place], self.extras_[hole].place);
                self.put(hole, place);
            }
        }
    }

private:
    // A vertex as something to dominate, as something that dominates, and what the search reads less often.
    struct Row {
        double weight;
        Id member : 1, dominators : 31, dominator_ids;  // As in Cover.
    };

    struct Column {
        double worth = 0;
        double tally = 0;  // 0 between uses.
    };

    struct Extra {
        double cheapest = 0;
        double price = 0;
        Id place = 0;  // Among the holes.
    };

    void credit_owner(const Row& row, double amount) {
        if (row.dominators == 1) columns_[row.dominator_ids].worth += amount;
    }

    void put(Id hole, Id place) {
        holes_[place] = hole;
        extras_[hole].place = place;
    }

    void open(Id v) {
        extras_[v].place = Id(holes_.size());
        holes_.push_back(v);
    }

    void close(Id v) {
        put(holes_.back(), extras_[v].place);
        holes_.pop_back();
    }

    Array<Row> rows_;
    Array<Column> columns_;
    Array<Extra> extras_;
    Array<Id> holes_;
    Id members_ = 0;
};

}  // namespace arbordom::refine
