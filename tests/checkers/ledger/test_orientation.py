"""The fractional orientation does what the analysis needs, and an orientation of whole edges cannot."""

from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

from arbordom._families import FAMILIES, generate
from arbordom_checkers.ledger.orientation import FractionalOrientation
from arbordom_spec.constants import Constants
from arbordom_spec.exact import ceil_log

EPSILON = Fraction(1, 4)


def turned_by_each_deletion(updates, vertices, alpha, epsilon):
    """Follow the orientation, requiring all that the analysis asks of it."""
    orientation = FractionalOrientation(updates, alpha, epsilon)
    limit = Constants(Fraction(alpha), epsilon).out_degree_limit
    shares, turned = {}, []
    for op, u, v in updates:
        orientation.advance()
        edge = min(u, v), max(u, v)
        shares.pop(edge, None)
        old, shares = shares, {each: orientation.share(*each) for each in [*shares, *[edge] * op]}
        turning = sum(abs(shares[each] - old[each]) for each in old)
        assert turning <= (0 if op else orientation.most_turned(vertices))
        turned += [] if op else [turning]
        out_degree = [0] * vertices
        for (a, b), share in shares.items():
            assert 0 <= share == 1 - orientation.share(b, a) <= 1
            out_degree[a] += share
            out_degree[b] += 1 - share
        assert max(out_degree) <= limit
    return turned


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("alpha", "epsilon"), [(1, EPSILON), (3, Fraction(3, 10))])
def test_out_degrees_and_turning_stay_within_their_bounds(family, alpha, epsilon):
    updates = list(generate(family, 14, 80, alpha, seed=1))
    assert turned_by_each_deletion(updates, 14, FAMILIES[family].arboricity(alpha), epsilon)


def joinings(length, rounds):
    """Two paths are joined end to end and parted again, in each of the four ways in turn."""
    return list(product((0, length - 1), repeat=2)) * rounds


def two_paths(length, rounds):
    updates = [(1, v, v + 1) for start in (0, length) for v in range(start, start + length - 1)]
    return updates + [(op, a, length + b) for a, b in joinings(length, rounds) for op in (1, 0)]


def least_whole_turns(length, rounds):
    """The fewest reorientations with out-degree 1, where an orientation of a path is a choice of root."""
    place = np.arange(length)
    turns = np.zeros((length, length))  # by the roots of the two paths
    for a, b in joinings(length, rounds):
        for _ in range(2):
            rightwards = np.minimum.accumulate(turns - place, axis=1) + place
            leftwards = np.minimum.accumulate((turns + place)[:, ::-1], axis=1)[:, ::-1] - place
            turns = np.minimum(rightwards, leftwards).T
        # The joining edge must leave a root.
        turns[np.ix_(place != a, place != b)] = np.inf
    return turns.min()


@pytest.mark.parametrize("length", [2, 3, 4])
def test_least_whole_turns_agrees_with_trying_every_orientation(length):
    edges = [(u, v) for _, u, v in two_paths(length, 0)]
    tails = [each for each in product(*edges) if len(set(each)) == len(each)]
    turns = dict.fromkeys(tails, 0)
    for a, b in joinings(length, 2):
        turns = {
            new: min(cost + sum(x != y for x, y in zip(old, new, strict=True)) for old, cost in turns.items())
            for new in tails
            if a not in new or length + b not in new
        }
    assert least_whole_turns(length, 2) == min(turns.values()) > 0


def test_whole_edges_need_more_reorientations_than_the_paper_allows():
    length, rounds = 300, 3
    limit = Constants(Fraction(1), EPSILON).out_degree_limit
    allowed = ceil_log(limit, Fraction(2 * length)) * len(joinings(length, rounds))
    assert int(limit) == 1
    assert (least_whole_turns(length, rounds), allowed) == (1196, 660)


def test_parts_of_edges_need_few_there():
    updates = two_paths(300, 3)
    orientation = FractionalOrientation(updates, 1, EPSILON)
    edges, seen = [(u, v) for _, u, v in two_paths(300, 0)], []
    for _ in edges:
        orientation.advance()
    for _ in updates[len(edges) :]:
        orientation.advance()
        seen.append([orientation.share(u, v) for u, v in edges])
        assert max(map(orientation.out_degree, range(600))) <= Fraction(9, 8)
    assert sum(abs(a - b) for old, new in pairwise(seen) for a, b in zip(old, new, strict=True)) < 2


def test_a_deletion_may_turn_other_edges():
    # Run backwards, the last edge to arrive joins two vertices that have no room left.
    tree = [(1, v, (v - 1) // 2) for v in range(1, 31)]
    updates = tree + [(0, u, v) for _, u, v in tree]
    assert max(turned_by_each_deletion(updates, 31, 1, EPSILON)) > 0


def test_a_graph_too_dense_to_orient_is_refused():
    with pytest.raises(ValueError, match="arboricity above alpha = 1"):
        FractionalOrientation([(1, u, v) for v in range(4) for u in range(v)], 1, EPSILON)


@pytest.mark.parametrize("update", [(1, 1, 0), (0, 1, 2), (1, 2, 2), (2, 1, 2)])
def test_an_illegal_update_is_refused(update):
    with pytest.raises(ValueError, match="update 2"):
        FractionalOrientation([(1, 0, 1), update], 1, EPSILON)
