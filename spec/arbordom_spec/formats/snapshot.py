"""Read a snapshot, the plain data in which an engine meets the spec. docs/snapshot.md has the format.

A snapshot is malformed only if it does not describe a state. A state that breaks a rule parses, and is
reported by the rule.
"""

import math
from collections.abc import Container
from fractions import Fraction
from functools import lru_cache
from typing import Any

from arbordom_spec.exact import approximate_log
from arbordom_spec.formats.fields import (
    MAX_COMMON_DIGITS,
    MAX_DIGITS,
    SnapshotError,
    as_list,
    as_natural,
    as_object,
    as_rational,
    as_rational_text,
    require_format,
    require_summable,
    unexpected,
)
from arbordom_spec.parameters import Limits, Parameters
from arbordom_spec.state import Mode, State, Vertex

FORMAT = 1
HELD_FORMAT = 2  # the same, with a held packing
_STATE_FORMAT = 3  # the same as 1, with the engine's state, and the packing in force if it is behind
# The exact value of level L has L times the digits of 1+ε, so far more of either would hang the check.
MAX_LEVELS, MAX_VALUE_DIGITS = 100_000, 500_000

_FIELDS = frozenset({"format", "alpha", "epsilon", "capacity", "cost_ratio", "vertices", "edges", "set"})
_OPTIONAL_FIELDS = frozenset({"cost_unit", "reported"})
_VERTEX_FIELDS = frozenset(
    {"id", "cost", "dom", "lev", "passive", "zlev", "dead_weight", "views", "forgotten", "cheapest"}
)
_OPTIONAL_VERTEX_FIELDS = frozenset({"label"})


def parse_snapshot(data: object) -> State:
    """Turn a snapshot, as ``json.load`` returns it, into a `State`.

    Raises
    ------
    SnapshotError
        If it is malformed; the message names the field.
    """
    mode, packing_field, further_fields = _kind_of(data)
    fields = as_object(data, "snapshot", _FIELDS | further_fields, _OPTIONAL_FIELDS)
    parameters = _parameters(
        as_natural(fields["alpha"], "alpha"),
        as_rational_text(fields["epsilon"], "epsilon"),
        as_natural(fields["capacity"], "capacity"),
        as_rational_text(fields["cost_ratio"], "cost_ratio"),
    )
    cost_unit = as_rational(fields.get("cost_unit", "1"), "cost_unit")
    if not cost_unit:
        raise unexpected("cost_unit", "a positive rational", fields["cost_unit"])
    vertices = _vertices(fields["vertices"], parameters)
    _connect(vertices, fields["edges"])
    _check_references(vertices)
    claimed = _members(fields["set"], "set", vertices)
    reported = _members(fields["reported"], "reported", vertices) if "reported" in fields else None
    held = _packing(fields[packing_field], packing_field, vertices) if packing_field else None
    return State(parameters, vertices, claimed, reported, cost_unit, held, mode)


def _kind_of(data: object) -> tuple[Mode, str | None, set[str]]:
    """The engine's mode, the field that holds a packing, and all the fields that format 1 lacks."""
    fields = data if isinstance(data, dict) else {}
    if fields.get("format") != _STATE_FORMAT and "state" not in fields:
        is_held = "held_packing" in fields
        require_format(data, HELD_FORMAT if is_held else FORMAT)
        return (Mode.CURRENT, "held_packing", {"held_packing"}) if is_held else (Mode.CURRENT, None, set())
    require_format(data, _STATE_FORMAT)
    if fields.get("state") == Mode.BEHIND:
        return Mode.BEHIND, "packing_in_force", {"state", "packing_in_force"}
    if fields.get("state") == Mode.DEFERRING:
        return Mode.DEFERRING, None, {"state"}
    raise unexpected("state", '"deferring" or "behind"', fields.get("state"))


def _packing(data: object, field: str, vertices: dict[int, Vertex]) -> dict[int, Fraction]:
    pairs = [as_list(entry, field) for entry in as_list(data, field)]
    if any(len(pair) != 2 for pair in pairs):
        raise SnapshotError(field, "each entry must be [id, value]")
    _members([v for v, _ in pairs], field, vertices)
    # It may come from an engine with other parameters, so only the widest limit applies.
    packing = {v: as_rational(value, field, MAX_DIGITS + MAX_VALUE_DIGITS) for v, value in pairs}
    require_summable(packing.values(), field, MAX_COMMON_DIGITS + MAX_VALUE_DIGITS)
    return packing


@lru_cache(maxsize=64)
def _parameters(alpha: int, epsilon_text: str, capacity: int, ratio_text: str) -> Parameters:
    epsilon, cost_ratio = as_rational(epsilon_text, "epsilon"), as_rational(ratio_text, "cost_ratio")
    if alpha < 1:
        raise unexpected("alpha", "at least 1", alpha)
    if not 0 < epsilon < Fraction(1, 3):
        raise unexpected("epsilon", "a rational strictly between 0 and 1/3", epsilon_text)
    if capacity < 1:
        raise unexpected("capacity", "at least 1", capacity)
    if cost_ratio < 1:
        raise unexpected("cost_ratio", "at least 1", ratio_text)
    if epsilon * MAX_LEVELS < 1 or approximate_log(1 + epsilon, cost_ratio * capacity / epsilon) > MAX_LEVELS:
        raise SnapshotError(
            "epsilon", f"with this capacity and cost_ratio it needs over {MAX_LEVELS:,} levels"
        )
    parameters = Parameters(Fraction(alpha), epsilon, capacity, cost_ratio)
    if _value_digits(parameters) > MAX_VALUE_DIGITS:
        problem = f"it has so many digits that the exact values of the levels need over {MAX_VALUE_DIGITS:,}"
        raise SnapshotError("epsilon", problem)
    return parameters


@lru_cache(maxsize=64)
def _value_digits(p: Parameters) -> int:
    """How many digits the value of level L can have, without computing it."""
    levels = approximate_log(p.growth, p.cost_ratio * p.capacity / p.epsilon) + 4
    return math.ceil(levels * math.log10(p.growth.numerator))


def _vertices(data: object, parameters: Parameters) -> dict[int, Vertex]:
    vertices: dict[int, Vertex] = {}
    for index, entry in enumerate(as_list(data, "vertices")):
        fields = as_object(entry, f"vertices[{index}]", _VERTEX_FIELDS, _OPTIONAL_VERTEX_FIELDS)
        try:
            v = as_natural(fields["id"], "id")
            if v in vertices:
                raise SnapshotError("id", f"vertex {v} is listed twice")
            vertices[v] = _vertex(v, fields, parameters)
        except SnapshotError as error:
            raise SnapshotError(f"vertices[{index}].{error.field}", error.problem) from None
    if len(vertices) > parameters.capacity:
        raise unexpected("capacity", f"at least the number of vertices, {len(vertices)}", parameters.capacity)
    require_summable([x.cost for x in vertices.values()], "the costs")
    dead_weights = [x.dead_weight for x in vertices.values()]
    require_summable(dead_weights, "the dead weights", MAX_COMMON_DIGITS + _value_digits(parameters))
    return vertices


def _vertex(v: int, fields: dict[str, Any], parameters: Parameters) -> Vertex:
    cost, limits = _cost(as_rational_text(fields["cost"], "cost"), parameters)
    marked, cheapest, label = fields["passive"], fields["cheapest"], fields.get("label")
    if not isinstance(marked, bool):
        raise unexpected("passive", "true or false", marked)
    if "label" in fields and not isinstance(label, str):
        raise unexpected("label", "a string", label)
    pairs = _pairs(fields["views"], "views")
    views = dict(pairs)
    if len(views) != len(pairs):
        raise SnapshotError("views", "a neighbour is listed twice")
    return Vertex(
        cost=cost,
        limits=limits,
        neighbourhood={v},
        dom=as_natural(fields["dom"], "dom"),
        lev=as_natural(fields["lev"], "lev"),
        marked=marked,
        zlev=as_natural(fields["zlev"], "zlev"),
        dead_weight=as_rational(
            fields["dead_weight"], "dead_weight", 2 * MAX_DIGITS + _value_digits(parameters)
        ),
        views=views,
        forgotten=_ids(fields["forgotten"], "forgotten"),
        cheapest=None if cheapest is None else as_natural(cheapest, "cheapest"),
        label=label,
    )


@lru_cache(maxsize=1 << 16)
def _cost(text: str, parameters: Parameters) -> tuple[Fraction, Limits]:
    cost = as_rational(text, "cost")
    if not 1 / parameters.cost_ratio <= cost <= 1:
        raise unexpected("cost", "a rational from 1/cost_ratio to 1", text)
    return cost, parameters.limits(cost)


def _connect(vertices: dict[int, Vertex], edges: object) -> None:
    for index, (u, v) in enumerate(_pairs(edges, "edges")):
        if u not in vertices or v not in vertices:
            raise SnapshotError(f"edges[{index}]", f"there is no vertex {v if u in vertices else u}")
        if v in vertices[u].neighbourhood:
            raise SnapshotError(f"edges[{index}]", "it is a self-loop" if u == v else "it is listed twice")
        vertices[u].neighbourhood.add(v)
        vertices[v].neighbourhood.add(u)


def _check_references(vertices: dict[int, Vertex]) -> None:
    """Require that views and F(v) split N[v] between them, and that the cheapest neighbour exists."""
    for index, (v, vertex) in enumerate(vertices.items()):
        if vertex.cheapest is not None and vertex.cheapest not in vertices:
            raise SnapshotError(f"vertices[{index}].cheapest", f"there is no vertex {vertex.cheapest}")
        if strangers := vertex.forgotten - vertex.neighbourhood:
            raise SnapshotError(f"vertices[{index}].forgotten", f"{min(strangers)} is not in N[{v}]")
        if wrong := vertex.views.keys() ^ (vertex.neighbourhood - vertex.forgotten):
            u = min(wrong)
            if u not in vertex.neighbourhood:
                problem = f"{u} is not in N[{v}]"
            else:
                problem = (
                    f"{u} is {'both viewed and' if u in vertex.views else 'neither viewed nor'} forgotten"
                )
            raise SnapshotError(f"vertices[{index}].views", problem)


def _members(data: object, field: str, vertices: Container[int]) -> frozenset[int]:
    members = _ids(data, field)
    if unknown := [v for v in members if v not in vertices]:
        raise SnapshotError(field, f"there is no vertex {min(unknown)}")
    return members


def _ids(data: object, field: str) -> frozenset[int]:
    listed = as_list(data, field)
    for index, v in enumerate(listed):
        if type(v) is not int or v < 0:
            raise unexpected(f"{field}[{index}]", "a vertex id", v)
    ids = frozenset(listed)
    if len(ids) != len(listed):
        raise SnapshotError(field, "a vertex is listed twice")
    return ids


def _pairs(data: object, field: str) -> list[Any]:
    pairs = as_list(data, field)
    for index, pair in enumerate(pairs):
        if type(pair) is list and len(pair) == 2:
            first, second = pair
            if type(first) is int and type(second) is int and first >= 0 and second >= 0:
                continue
        raise unexpected(f"{field}[{index}]", "a list of two non-negative integers", pair)
    return pairs
