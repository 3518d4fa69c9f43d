"""Check a certificate: a graph, a set, and a packing that bounds the optimum from below.

A packing gives each vertex a value x ≥ 0 such that the values in N[v] add up to at most c(v), for every v.
Any dominating set D meets every N[u], so Σx ≤ Σ_{v ∈ D} Σ_{u ∈ N[v]} x_u ≤ c(D). Nothing else is trusted.
docs/certificates.md has the format.
"""

import math
import reprlib
from collections.abc import Container, Iterator
from fractions import Fraction
from typing import Any

from attrs import frozen

from arbordom_spec.exact import total
from arbordom_spec.formats.fields import (
    SnapshotError,
    as_list,
    as_object,
    as_rational,
    require_format,
    require_summable,
    unexpected,
)

FORMAT = 1

Name = int | str

_FIELDS = frozenset(
    {"format", "kind", "cost", "lower_bound", "gap", "set", "vertices", "costs", "packing", "edges"}
)


@frozen
class Certificate:
    """A parsed certificate. `cost`, `lower_bound` and `gap` are its claims, not yet checked."""

    costs: dict[Name, Fraction]
    packing: dict[Name, Fraction]
    edges: list[tuple[Name, Name]]
    members: frozenset[Name]
    cost: Fraction
    lower_bound: Fraction
    gap: Fraction

    @property
    def true_cost(self) -> Fraction:
        """What the set costs."""
        return total([self.costs[v] for v in self.members])

    @property
    def proven_bound(self) -> Fraction:
        """What the optimum is at least, if the packing is feasible. Whole costs have a whole optimum."""
        bound = total(list(self.packing.values()))
        return Fraction(math.ceil(bound)) if all(c.denominator == 1 for c in self.costs.values()) else bound


def check_certificate(certificate: Certificate) -> list[str]:
    """Return a sentence for each fault. With none, the set dominates and all three claims are true."""
    around = {v: {v} for v in certificate.costs}
    for u, v in certificate.edges:
        around[u].add(v)
        around[v].add(u)
    return [*_domination(certificate, around), *_feasibility(certificate, around), *_claims(certificate)]


def _domination(certificate: Certificate, around: dict[Name, set[Name]]) -> Iterator[str]:
    for v, neighbourhood in around.items():
        if neighbourhood.isdisjoint(certificate.members):
            yield f"vertex {v!r} is not dominated"


def _feasibility(certificate: Certificate, around: dict[Name, set[Name]]) -> Iterator[str]:
    for v, neighbourhood in around.items():
        if total([certificate.packing[u] for u in neighbourhood]) > certificate.costs[v]:
            yield f"the packing is not feasible: the values around vertex {v!r} exceed its cost"


def _claims(certificate: Certificate) -> Iterator[str]:
    """A claim may be weaker than the truth, since a JSON number is rounded, but never stronger."""
    cost, bound = certificate.true_cost, certificate.proven_bound
    if certificate.cost < cost:
        yield "the set costs more than the claimed cost"
    if certificate.lower_bound > bound:
        yield "the packing proves less than the claimed lower bound"
    if (1 + certificate.gap) * bound < cost:
        yield "the set and the packing leave more than the claimed gap"


def is_certificate(data: object) -> bool:
    """Whether JSON data says that it is a certificate rather than a snapshot."""
    return isinstance(data, dict) and data.get("kind") == "certificate"


def parse_certificate(data: object) -> Certificate:
    """Turn a certificate, as ``json.load`` returns it, into a `Certificate`.

    Raises
    ------
    SnapshotError
        If it is malformed; the message names the field.
    """
    require_format(data, FORMAT)
    fields = as_object(data, "certificate", _FIELDS, frozenset())
    if not is_certificate(fields):
        raise unexpected("kind", "'certificate'", fields["kind"])
    names = _distinct_names(fields["vertices"], "vertices", None)
    costs = _by_name(fields["costs"], "costs", names)
    for index, cost in enumerate(costs.values()):
        if not cost:
            raise unexpected(f"costs[{index}]", "a positive rational", fields["costs"][index])
    edges = as_list(fields["edges"], "edges")
    return Certificate(
        costs=costs,
        packing=_by_name(fields["packing"], "packing", names),
        edges=[_edge(edge, f"edges[{index}]", costs) for index, edge in enumerate(edges)],
        members=frozenset(_distinct_names(fields["set"], "set", costs)),
        cost=_claim(fields["cost"], "cost"),
        lower_bound=_claim(fields["lower_bound"], "lower_bound"),
        gap=_claim(fields["gap"], "gap"),
    )


def _name(data: Any, field: str, known: Container[Name] | None) -> Name:
    if type(data) is not int and not isinstance(data, str):  # true and 1.0 would pass for the vertex 1
        raise unexpected(field, "an integer or a string", data)
    if known is not None and data not in known:
        raise SnapshotError(field, f"there is no vertex {reprlib.repr(data)}")
    return data


def _distinct_names(data: object, field: str, known: Container[Name] | None) -> list[Name]:
    names: dict[Name, None] = {}
    for index, entry in enumerate(as_list(data, field)):
        name = _name(entry, f"{field}[{index}]", known)
        if name in names:
            raise SnapshotError(f"{field}[{index}]", f"vertex {reprlib.repr(name)} is listed twice")
        names[name] = None
    return list(names)


def _by_name(data: object, field: str, names: list[Name]) -> dict[Name, Fraction]:
    texts = as_list(data, field)
    if len(texts) != len(names):
        raise SnapshotError(
            field, f"expected one entry for each of {len(names)} vertices, found {len(texts)}"
        )
    numbers = {name: as_rational(texts[index], f"{field}[{index}]") for index, name in enumerate(names)}
    require_summable(numbers.values(), field)
    return numbers


def _edge(data: object, field: str, known: Container[Name]) -> tuple[Name, Name]:
    if not isinstance(data, list) or len(data) != 2:
        raise unexpected(field, "a list of two vertices", data)
    return _name(data[0], field, known), _name(data[1], field, known)


def _claim(data: object, field: str) -> Fraction:
    if isinstance(data, bool) or not isinstance(data, int | float) or not 0 <= data < math.inf:
        raise unexpected(field, "a finite number, 0 or more", data)
    return Fraction(data)
