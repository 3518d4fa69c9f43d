"""The public class."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from arbordom import _certificate, _graphs, _saving
from arbordom._arguments import (
    DEFAULT_SWITCH_COST,
    Cost,
    checked_cost,
    checked_effort,
    checked_flag,
    checked_price,
    checked_seconds,
)
from arbordom._change import Change
from arbordom._engines.plan import Plan
from arbordom._errors import InputError, RowError
from arbordom._graphs import batches
from arbordom._native import Keeper
from arbordom._proving.improving import improve_until
from arbordom._proving.solution import Solution
from arbordom._rows import Skipped, apply_rows
from arbordom._saving.snapshot import snapshot

_ROUND_DOWN = 1 - 1e-12  # outweighs every rounding on the way from Σx to a float
_OWN_ATTRIBUTES = ("_keeper",)  # any other is a subclass's, and is saved as it is


class _Unstated(int):
    """Tells the default cost from a 1 that the caller wrote."""


_DEFAULT_COST = _Unstated(1)


class DominatingSet:
    """A cheap dominating set of an undirected graph that changes.

    After every update each vertex is in the set or next to a member, and
    ``lower_bound <= optimum <= cost <= ratio * lower_bound``. An edge update takes O(α log Cn) amortised
    time, whatever the degrees, where α is the arboricity and C the ratio of the greatest cost to the least.

    Every update returns its net `Change`. One that is refused raises `InputError` and changes nothing.
    Threads may share an object: their calls take turns.

    Parameters
    ----------
    graph : networkx graph, SciPy sparse matrix, DataFrame, iterable of edges or (m, 2) array, optional
        The graph to start from. It is read and left unchanged.
    weight : str, mapping, Series or sequence, optional
        The vertex costs: a vertex attribute of a networkx graph, a mapping from vertex to cost, or one cost
        for each row of a matrix. A vertex without one costs 1.
    alpha : int, optional
        A bound on the arboricity. Left out, it starts at 1 and doubles when it proves too small.
    epsilon : str, float or Fraction, default "1/4"
        The paper's ε, from 1/1000 up to but not including 1/3.
    engine : {"native", "reference"}, default "native"
        The C++ engine or the Python one. They give the same sets.
    refine : bool, default True
        Whether to serve a set refined by local moves. If not, it is the paper's own set T ∪ H′.
    effort : float, default 1
        The work that an update may spend on refining, as a multiple of the default, from 0 to 1000.
        At 0 the set is only repaired.
    switch_cost : float, default 0.01
        The price of a new member, as a share of its cost. A change that domination does not force is made
        only if it saves more than its price.
    assign : bool, default False
        Whether each vertex keeps its dominator for as long as it can, and each `Change` says who has `moved`.
    handover_cost : float, default 0
        The price of each vertex whose dominator changes, in the units of the costs. It implies `assign`.
    start : iterable of vertices, optional
        The set to begin from. Vertices are added to it where it does not dominate.

    Examples
    --------
    >>> ds = DominatingSet([("a", "b"), ("b", "c")])
    >>> set(ds)
    {'b'}
    >>> ds.remove_edge("b", "c").added
    frozenset({'c'})
    """

    __module__ = "arbordom"  # pickles name the public path

    def __init__(
        self,
        graph: Any = None,
        *,
        weight: Any = None,
        alpha: int | None = None,
        epsilon: str | float | Fraction = "1/4",
        engine: Literal["native", "reference"] = "native",
        refine: bool = True,
        effort: float = 1,
        switch_cost: float = DEFAULT_SWITCH_COST,
        assign: bool = False,
        handover_cost: float = 0,
        start: Iterable[Hashable] | None = None,
    ) -> None:
        plan = Plan.first(alpha, epsilon, engine)
        refine = checked_flag(refine, "refine")
        effort = checked_effort(effort)
        switch_cost = checked_price(switch_cost, "switch_cost")
        handover_cost = checked_price(handover_cost, "handover_cost")
        assign = checked_flag(assign, "assign")
        keeper = Keeper()
        keeper.set_prices(switch_cost, 0)
        _graphs.collect(keeper, graph, weight)
        members = None if start is None else keeper.completed(_checked_start(start, refine))
        keeper.start(plan.fitted(keeper.costs()), refine, effort)
        if members is not None:
            keeper.refine_from(members)
        if assign:
            keeper.start_assigning()
        keeper.set_prices(switch_cost, handover_cost)
        self._keeper = keeper

    @classmethod
    def from_file(cls, path: str | PathLike[str], **options: Any) -> Self:
        """Start from the graph that a file ends on, in any format that `arbordom run` reads.

        The vertices are `int`s if every label in the file is a plain integer, and otherwise `str`s. The
        command's warnings come as `UserWarning`s.

        Parameters
        ----------
        **options
            The command's reading flags as keywords, such as ``window="7d"``, ``header=False`` or
            ``weight="price"``, and the constructor's other options, such as `alpha` or `start`.

        Raises
        ------
        InputError
            With the file, the line and the cause.
        """
        from arbordom._graphs.files import arguments_from  # the readers would slow every import

        return cls(**arguments_from(path, options, cls))

    @classmethod
    def _from_arrays(
        cls, vertex_count: int, edges: NDArray[Any], costs: Sequence[Cost] | None = None, **options: Any
    ) -> Self:
        return cls(_graphs.Numbered(vertex_count, edges), weight=costs, **options)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Open a file that `save` wrote. The set goes on exactly as the saved one would have. O(n + m).

        Unlike a pickle, the file cannot make any code run.

        Raises
        ------
        InputError
            If the file is damaged, cut short, of a later format, or no saved set.
        """
        return cls._load_with(path)[0]

    @classmethod
    def _load_with(cls, path: str | PathLike[str]) -> tuple[Self, dict[str, Any]]:
        ds = cls.__new__(cls)
        ds._keeper, extra = _saving.read(path)
        return ds, extra

    def save(self, path: str | PathLike[str]) -> None:
        """Write the graph, the set and the algorithm's state to a file, for `load`. O(n + m).

        The file is replaced atomically and synced, so a crash or a full disk leaves the old one whole.

        Raises
        ------
        InputError
            If a label is not a number, str, bytes, None, or a tuple or frozenset of these.
        """
        self._save_with(path, {})

    def _save_with(self, path: str | PathLike[str], extra: dict[str, Any]) -> None:
        """`extra` holds JSON data and NumPy arrays, which `_load_with` returns."""
        _saving.write(path, self._keeper, extra)

    def add_node(self, v: Hashable, cost: Cost | Decimal = _DEFAULT_COST) -> Change:
        """Add a vertex. If it is there already, a cost that is given replaces its old one.

        Amortised O(1).

        Examples
        --------
        >>> DominatingSet().add_node("a", cost=2.5).added
        frozenset({'a'})
        """
        change = self._keeper.add_vertex(v, checked_cost(cost, v), cost is not _DEFAULT_COST)
        self._keeper.delivered = change  # until then Ctrl-C could lose it, so the keeper holds on to it
        return change

    def remove_node(self, v: Hashable) -> Change:
        """Remove a vertex and its edges, at the price of deg(v) edge updates.

        Raises
        ------
        NotFoundError
            If the vertex is not in the graph.
        """
        change = self._keeper.remove_vertex(v)
        self._keeper.delivered = change
        return change

    def set_cost(self, v: Hashable, cost: Cost | Decimal) -> Change:
        """Change a vertex's cost, at the price of 2·deg(v) edge updates.

        Raises
        ------
        NotFoundError
            If the vertex is not in the graph.
        """
        change = self._keeper.set_cost(v, checked_cost(cost, v))
        self._keeper.delivered = change
        return change

    def set_costs(self, mapping: Mapping[Any, Cost | Decimal]) -> Change:
        """Change the costs of several vertices, each at the price of `set_cost`.

        All are checked before any is changed.

        Raises
        ------
        NotFoundError
            If a vertex is not in the graph.
        """
        costs = batches.checked_costs(mapping)
        with self._keeper:
            batches.set_costs(self._keeper, costs)
            change = self._keeper.take_change()
        self._keeper.delivered = change
        return change

    def add_edge(self, u: Hashable, v: Hashable) -> Change:
        """Insert an edge, and create any end that is missing with cost 1. Amortised O(α log Cn).

        An edge that is present is left as it is, and a self-loop adds no edge.
        """
        change = self._keeper.add_edge(u, v)
        self._keeper.delivered = change
        return change

    def remove_edge(self, u: Hashable, v: Hashable) -> Change:
        """Delete an edge, and keep its ends. Amortised O(α log Cn).

        Raises
        ------
        NotFoundError
            If the edge is not in the graph.
        """
        change = self._keeper.remove_edge(u, v)
        self._keeper.delivered = change
        return change

    def apply(self, updates: Iterable[Sequence[Any]] | NDArray[Any]) -> Change:
        """Apply rows (op, u, v) in order, as `add_edge` where op is 1 and `remove_edge` where it is 0.

        An integer array of shape (rows, 3) runs with no Python work for each row. Ctrl-C leaves a valid
        state, and the next update then reports the change of both calls.

        Raises
        ------
        RowError
            At the first bad row. It has the row's `index`, and the `change` made by the rows before it.

        Examples
        --------
        >>> ds = DominatingSet()
        >>> _ = ds.apply([(1, 0, 1), (1, 0, 2), (1, 1, 2), (0, 1, 2)])
        >>> set(ds)
        {0}
        """
        try:
            with self._keeper:
                apply_rows(self._keeper, updates)
                change = self._keeper.take_change()
        except RowError as error:
            self._keeper.delivered = error.change
            raise
        self._keeper.delivered = change
        return change

    def sync(self, graph: Any, weight: Any = None) -> Change:
        """Make the graph equal to this one, in O(n + m) plus one update for each difference.

        `graph` and `weight` may take any form that the constructor takes, and are checked before anything
        changes. Without `weight`, a vertex that stays keeps its cost and a new one costs 1.

        Examples
        --------
        >>> ds = DominatingSet([("a", "b"), ("b", "c")])
        >>> bool(ds.sync([("a", "b"), ("b", "d")]))
        False
        >>> ds.nodes()
        ['a', 'b', 'd']
        """
        target = Keeper()
        _graphs.collect(target, graph, weight)
        with self._keeper:
            batches.sync(self._keeper, target, with_costs=weight is not None)
            change = self._keeper.take_change()
        self._keeper.delivered = change
        return change

    def _apply_skipping(self, rows: NDArray[np.int64]) -> tuple[Change, Skipped]:
        """`apply`, but the deletion of an absent edge is only counted."""
        with self._keeper:
            self._keeper.take_skipped()
            apply_rows(self._keeper, rows, skip_absent=True)
            change, skipped = self._keeper.take_change(), Skipped(*self._keeper.take_skipped())
        self._keeper.delivered = change
        return change, skipped

    def improve(self, seconds: float) -> Change:
        """Search for a cheaper set for about this long, and leave one from which no member can be dropped.

        It returns early once the set meets the bound of `certify()`. The result depends on the speed of the
        machine, unless `seconds` is 0.
        """
        deadline = time.monotonic() + checked_seconds(seconds)
        with self._keeper:
            self._require_refined("improve")
            improve_until(self._keeper, deadline, self._exact_cost, self._sharp_lower_bound)
            change = self._keeper.take_change()
        self._keeper.delivered = change
        return change

    def solve(self, seconds: float) -> Solution:
        """Look for an optimal set and a proof of it, for at most about this long.

        It returns as soon as the set meets the bound. At the deadline, or at Ctrl-C, it returns the best set
        and bound so far. Without the `exact` extra it runs no exact solver, and warns if a gap remains.

        Examples
        --------
        >>> result = DominatingSet([(0, 1), (1, 2), (2, 3), (3, 0)]).solve(10)
        >>> result.cost, result.lower_bound, result.optimal
        (2, 2, True)
        """
        deadline = time.monotonic() + checked_seconds(seconds)
        from arbordom._proving.race import race  # threads and processes would slow every import

        with self._keeper:
            self._require_refined("solve")
            outcome = race(self._keeper, self._exact_cost, Fraction(self.lower_bound), deadline)
            solution = outcome.solution(self._keeper.take_change(), self.cost, self._exact_cost())
        self._keeper.delivered = solution.change
        return solution

    def _require_refined(self, method: str) -> None:
        if not self._keeper.refines:
            raise InputError(f"{method} needs refine=True: refine=False serves the paper's set untouched")

    def _improve_for_steps(self, steps: int) -> bool:
        """One slice of `improve`, whose change the next call reports. Returns whether more could help."""
        return self._keeper.improve(steps)

    def __contains__(self, v: object) -> bool:
        """Whether v is a member of the set. O(1)."""
        return self._keeper.contains(v)

    def __len__(self) -> int:
        """The number of members. O(1)."""
        return self._keeper.size

    def __iter__(self) -> Iterator[Any]:
        """The members as they are now; later updates do not disturb it. O(n)."""
        return iter(self._keeper.members())

    def __repr__(self) -> str:
        with self._keeper:
            return (
                f"<DominatingSet of {len(self)} among {self.number_of_nodes()} vertices, "
                f"{self.number_of_edges()} edges, cost {self.cost}>"
            )

    def dominator(self, v: Hashable) -> Any:
        """A member that dominates v: v itself if it is one, and otherwise a neighbour.

        O(1) with `assign`, and otherwise O(deg v).

        Raises
        ------
        NotFoundError
            If the vertex is not in the graph.
        """
        return self._keeper.dominator(v)

    def served_by(self, member: Hashable) -> frozenset[Any]:
        """The vertices whose `dominator` this is: itself among them, and none if it is no member.

        With `assign` the time is that of the answer. Otherwise it asks `dominator` of each neighbour.

        Raises
        ------
        NotFoundError
            If the vertex is not in the graph.
        """
        return frozenset(self._keeper.served_by(member))

    def dominators(self) -> dict[Any, Any]:
        """Every vertex, with the member that `dominator` gives for it. O(n + m).

        Examples
        --------
        >>> DominatingSet([("a", "b"), ("b", "c")]).dominators()
        {'a': 'b', 'b': 'b', 'c': 'b'}
        """
        return self._keeper.dominators()

    def nodes(self) -> list[Any]:
        """The vertices of the graph as they are now, in no promised order. O(n)."""
        return self._keeper.labels()

    def edges(self) -> list[tuple[Any, Any]]:
        """Each edge of the graph once, as a pair, in no promised order. O(m)."""
        return self._keeper.edges()

    def has_node(self, v: Hashable) -> bool:
        """Whether v is in the graph. O(1)."""
        return self._keeper.has_vertex(v)

    def has_edge(self, u: Hashable, v: Hashable) -> bool:
        """Whether the edge is in the graph. O(1)."""
        return self._keeper.has_edge(u, v)

    def number_of_nodes(self) -> int:
        """The number of vertices in the graph. O(1)."""
        return self._keeper.vertex_count

    def number_of_edges(self) -> int:
        """The number of edges in the graph. O(1)."""
        return self._keeper.edge_count

    @property
    def cost(self) -> Cost:
        """The members' total cost: exact, or the nearest float once any cost was a float. Amortised O(1)."""
        with self._keeper:
            total = self._keeper.total_cost(_exact_sum)
            return float(total) if self._keeper.float_costs else total

    def _exact_cost(self) -> Fraction:
        return Fraction(self._keeper.total_cost(_exact_sum))

    @property
    def lower_bound(self) -> float:
        """No dominating set costs less than this. O(1). `certify` proves a much sharper bound."""
        return self._keeper.lower_bound() * _ROUND_DOWN

    @property
    def alpha(self) -> int:
        """The α in force. If it adapts, it may well be below the arboricity."""
        return self._keeper.plan.parameters.alpha

    @property
    def epsilon(self) -> Fraction:
        """The paper's ε."""
        return self._keeper.plan.parameters.epsilon

    @property
    def ratio(self) -> float:
        """2(1+5ε)(3α+1). The cost is at most this times `lower_bound`, barring an `ArboricityWarning`."""
        return float(self._keeper.plan.parameters.ratio)

    @property
    def effort(self) -> float:
        """The constructor's `effort`. It can be set, and then holds from the next update on."""
        return self._keeper.effort

    @effort.setter
    def effort(self, effort: float) -> None:
        if hasattr(self, "_keeper"):  # a subclass may note its argument before it calls the constructor
            self._keeper.effort = checked_effort(effort)

    @property
    def switch_cost(self) -> float:
        """The constructor's `switch_cost`. It can be set, in O(n)."""
        return self._keeper.switch_cost

    @switch_cost.setter
    def switch_cost(self, price: float) -> None:
        if hasattr(self, "_keeper"):
            with self._keeper:
                self._keeper.set_prices(checked_price(price, "switch_cost"), self.handover_cost)

    @property
    def handover_cost(self) -> float:
        """The constructor's `handover_cost`. It can be set, in O(n + m), and above 0 it turns `assign` on."""
        return self._keeper.handover_cost

    @handover_cost.setter
    def handover_cost(self, price: float) -> None:
        if hasattr(self, "_keeper"):
            with self._keeper:
                self._keeper.set_prices(self.switch_cost, checked_price(price, "handover_cost"))

    @property
    def assign(self) -> bool:
        """Whether each vertex keeps its dominator for as long as it can."""
        return self._keeper.assigns

    @property
    def steps(self) -> int:
        """The elementary steps counted so far, a measure of work that does not depend on the machine."""
        return self._keeper.steps

    def certify(self, seconds: float = 0) -> dict[str, Any]:
        """Prove how far from optimal the set can be, in near-linear time.

        Parameters
        ----------
        seconds : float, default 0
            Spend up to this long on a sharper bound, by reductions and cuts. The certificate is then of
            format 2, and depends on the speed of the machine.

        Returns
        -------
        dict
            A versioned certificate that `json.dumps` accepts. It holds the graph, the set, the evidence,
            and the `cost`, `lower_bound` and `gap` that follow. `arbordom-check state` checks it.
        """
        deadline = time.monotonic() + checked_seconds(seconds)
        with self._keeper:
            labels, (costs, edges, members) = self._keeper.labels(), self._dense_graph()
        if not seconds:
            return _certificate.certificate(labels, costs, edges, members)
        from arbordom._proving.prover import Prover

        return Prover(costs, edges).certificate(labels, members, deadline)

    def _sharp_lower_bound(self) -> Fraction:
        with self._keeper:
            costs, edges, _ = self._dense_graph()
        return _certificate.Packing.of(costs, edges).bound

    def _dense_graph(self) -> tuple[list[Cost], NDArray[np.uint32], list[int]]:
        costs, edges, members = self._keeper.dense_graph()
        return costs, np.frombuffer(edges, dtype=np.uint32).reshape(-1, 2), members

    def snapshot(self) -> dict[str, Any]:
        """The algorithm's state as versioned JSON data, which `arbordom-check state` checks. O(n + m)."""
        with self._keeper:
            return snapshot(self._keeper)

    def __getstate__(self) -> dict[str, Any]:
        with self._keeper:
            attributes = {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES}
            return {**_saving.pickled(self._keeper), "attributes": attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._keeper = _saving.unpickled(state)
        vars(self).update(state["attributes"])


def _checked_start(start: Any, refine: bool) -> Iterable[Any]:
    if not refine:
        raise InputError("start needs refine=True: refine=False serves the paper's set untouched")
    if not isinstance(start, Iterable) or isinstance(start, str | bytes):
        raise InputError(f"start must be a collection of vertices, not {type(start).__name__}")
    return start


def _exact_sum(total: int | Fraction, gained: list[Cost], lost: list[Cost]) -> int | Fraction:
    # Costs share few denominators, and integers add far faster than Fractions.
    numerators: Counter[int] = Counter()
    for sign, costs in (1, gained), (-1, lost):
        for cost, count in Counter(costs).items():
            numerator, denominator = cost.as_integer_ratio()
            numerators[denominator] += sign * count * numerator
    total += numerators.pop(1, 0)
    total += sum(Fraction(numerator, denominator) for denominator, numerator in numerators.items())
    return total.numerator if total.denominator == 1 else total
