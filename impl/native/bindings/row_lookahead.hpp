// Gives the keeper hints of the rows that are coming in an array of updates.
#pragma once

#include "keeper/hints.hpp"

namespace arbordom {

using Rows = nb::ndarray<const std::int64_t, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;

// Each row passes through four stages on its way here, two rows apart, which is about one wait for memory.
class RowLookahead {
public:
    // To be called before each row in turn.
    template <class View>
    void look_beyond(const Keeper& keeper, const View& rows, std::size_t row) {
        const LabelledGraph& graph = keeper.graph();
        if (!needs_hints(graph) || row + FIRST >= rows.shape(0)) return;
        graph.labels().prefetch_slot(rows(row + FIRST, 1));
        graph.labels().prefetch_slot(rows(row + FIRST, 2));

        Guess& later = guesses_[(row + LATER) % FIRST];
        later = {graph.labels().guess(rows(row + LATER, 1)), graph.labels().guess(rows(row + LATER, 2))};
        if (later.holds(graph)) expect_later(keeper, later.u, later.v);

        Guess& soon = guesses_[(row + SOON) % FIRST];
        if (soon.holds(graph)) {
            if (rows(row + SOON, 0) == 0) soon.edge = graph.edges().guess(soon.u, soon.v);
            expect_soon(keeper, soon.edge, soon.u, soon.v);
        }

        const Guess& next = guesses_[(row + NEXT) % FIRST];
        if (next.holds(graph)) expect_next(keeper, next.edge, next.u, next.v);
    }

private:
    static constexpr std::size_t FIRST = 8, LATER = 6, SOON = 4, NEXT = 2;

    // The ids that a row is expected to have.
    struct Guess {
        Id u = NONE, v = NONE, edge = NONE;

        // A compaction may have taken them away since.
        bool holds(const LabelledGraph& graph) const {
            return std::max(u, v) < graph.id_limit() && (edge == NONE || edge < graph.edge_id_limit());
        }
    };

    Guess guesses_[FIRST];
};

}  // namespace arbordom
