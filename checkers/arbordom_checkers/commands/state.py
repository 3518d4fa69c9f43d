"""`arbordom-check state`."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Annotated, Any, NoReturn

import typer

from arbordom import InputError
from arbordom._for_checkers import CHECK_FAILED, counted, read_json, say, shown
from arbordom_checkers.judge.state_checks import edges_of, settled_violations
from arbordom_checkers.judge.tally import Tally
from arbordom_spec import SnapshotError, State, Violation, check_state, parse_snapshot
from arbordom_spec.algorithm.following import total
from arbordom_spec.check import LEFT_OUT
from arbordom_spec.formats.certificate import (
    Certificate,
    check_certificate,
    is_certificate,
    parse_certificate,
)

_MOST_SHOWN = 20


def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A snapshot or a certificate; - is standard input.")
    ],
    mid_update: Annotated[
        bool,
        typer.Option(
            "--mid-update", help="It was taken around a rebuild: leave out Bounded δ,φ and the ratio."
        ),
    ] = False,
) -> None:
    """Check a snapshot from any implementation against the whole spec, or check a certificate."""
    document = read_json(file)
    try:
        parsed = (
            parse_certificate(_with_floats(document))
            if is_certificate(document)
            else parse_snapshot(document)
        )
    except SnapshotError as error:
        raise InputError(f"{file}: {error}") from None
    if isinstance(parsed, State):
        _judge_state(parsed, mid_update)
    else:
        _judge_certificate(parsed)


def _with_floats(document: dict[str, Any]) -> dict[str, Any]:
    """A certificate's numbers are doubles, and are safe as such; their shortest decimals may not be."""
    fields = {name: _double(value) for name, value in document.items()}
    if isinstance(values := fields.get("values"), list):
        fields["values"] = list(map(_double, values))
    return fields


def _double(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else value


def _judge_state(state: State, mid_update: bool) -> None:
    tally = Tally()
    violations = check_state(state, mid_update=True) if mid_update else settled_violations(state, tally)
    if violations:
        _reject([_with_label(violation, state) for violation in violations])
    size = f"{counted(len(state.vertices), 'vertex', 'vertices')} and {counted(len(edges_of(state)), 'edge')}"
    packed = max(state.packing_total, total(state.held_packing or {}))
    cost, bound = state.solution_cost * state.cost_unit, packed * state.cost_unit
    say(f"No violation in this state of {size}.")
    say(f"T ∪ H′ costs {_about(cost)}, and the optimum is at least {_about(bound, 'ROUND_FLOOR')}.")
    if left_out := LEFT_OUT.get(state.mode):
        say(f"The engine is {state.mode}, so this check left out {' and '.join(left_out)}.")
    if tally.too_dense:
        say(f"The ratio fails, as it may: the arboricity is above α = {state.parameters.alpha}.")


def _judge_certificate(certificate: Certificate) -> None:
    if faults := check_certificate(certificate):
        _reject(faults)
    cost, bound = _about(certificate.true_cost), _about(certificate.proven_bound, "ROUND_FLOOR")
    say(f"Valid certificate: the set costs {cost}, and the optimum is at least {bound}.")


def _with_label(violation: Violation, state: State) -> str:
    label = None if violation.vertex is None else state.vertices[violation.vertex].label
    return f"{violation}" if label is None else f"{violation} (its label is {shown(label)})"


def _reject(faults: Sequence[str]) -> NoReturn:
    say(f"{counted(len(faults), 'violation')}:")
    for fault in faults[:_MOST_SHOWN]:
        say(f"  {fault}")
    if len(faults) > _MOST_SHOWN:
        say(f"  and {len(faults) - _MOST_SHOWN:,} more")
    raise typer.Exit(CHECK_FAILED)


def _about(number: Fraction, rounding: str = "ROUND_HALF_EVEN") -> str:
    return f"{Context(prec=9, rounding=rounding).divide(Decimal(number.numerator), number.denominator):,g}"
