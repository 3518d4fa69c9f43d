"""Hoare's rule, applied to the source of a function: it turns a contract into one theorem for each route.

A route runs from the entry or the head of a loop to the next head, or to a return, or to a call that has a
contract of its own. If the theorem of every route holds, the function ends, and keeps its contract.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from attrs import Factory, frozen

from arbordom_checkers.proofs.kernel._routes import Route, routes_of
from arbordom_checkers.proofs.kernel.definitions import setting
from arbordom_checkers.proofs.symbols._sorts import checked
from arbordom_checkers.proofs.symbols._substitution import Match, Unknown, unknowns_in, unknowns_of
from arbordom_checkers.proofs.symbols.collections import Set, result_of
from arbordom_checkers.proofs.symbols.paths import apart, formula
from arbordom_checkers.proofs.symbols.terms import (
    REAL,
    TRUE,
    Term,
    all_of,
    for_all,
    implies,
    negation,
    term,
    variable,
    variables_of,
)

Values = Mapping[str, Any]
Update = Callable[[Values, Values, Any], Values]
"""From the scope, the arguments and the result of a call, new values for some ghosts."""


@frozen(eq=False)
class Point:
    """What is known whenever a run passes one place.

    `values` has any value for each name that lives on from here, and `holds` speaks of their symbols. Each
    value x of the entry also goes by "old x". The `measure` of a loop is a set that shrinks, or a number that
    is at least 0 and falls by at least 1.
    """

    values: Values = Factory(dict)
    holds: Mapping[str, Term] = Factory(dict)
    measure: Any = None


@frozen(eq=False)
class Call:
    """A call by contract. It `gives` new symbols for its result and ghosts. `named` are for its arguments."""

    contract: Contract
    gives: Values
    named: Mapping[str, Term] = Factory(dict)


@frozen(eq=False)
class Contract:
    """What a function needs at its `entry` and gives at its `exit`, where its value goes by "result".

    A ghost is a name that the code does not have. It comes in by the entry or from `ghosts`, and changes
    `after` the call of a step. A contract that `extends` another lists only what it adds.
    """

    function: Callable[..., Any]
    entry: Point
    exit: Point
    loops: Sequence[Point] = ()
    calls: Mapping[Callable[..., Any], Call] = Factory(dict)
    ghosts: Callable[[Values], Values] = lambda _: {}
    after: Mapping[Callable[..., Any], Update] = Factory(dict)
    extends: Contract | None = None


@frozen(eq=False)
class Path:
    """The theorem of one route."""

    given: dict[str, Term]
    claims: dict[str, Term]
    proved: dict[str, Term]  # the claims that are left to the contract that this one extends
    scope: dict[str, Any]  # the value of each name at the end
    carried: Callable[[Any], Term]  # takes a term over the symbols of the point reached to its value here


def _layers(contract: Contract) -> list[Contract]:
    return [*(_layers(contract.extends) if contract.extends else []), contract]


def _merged(mappings: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for name, value in (item for each in mappings for item in each.items()):
        if merged.setdefault(name, value) is not value:
            raise TypeError(f"the name “{name}” has two meanings")
    return merged


def _point(contract: Contract, place: str) -> Point:
    """The "entry", the "exit" or a "loop N", with all that the extended contracts say of it."""

    def own(layer: Contract) -> Point:
        if place.startswith("loop"):
            return [*layer.loops, *[Point()] * int(place[5:])][int(place[5:]) - 1]
        return layer.entry if place == "entry" else layer.exit

    points = [own(layer) for layer in _layers(contract)]
    holds = {name: _closed(each) for name, each in _merged(each.holds for each in points).items()}
    whole = Point(_merged(each.values for each in points), holds, points[0].measure)
    if not unknowns_of(*holds.values()) <= _matched(whole, whole.values).unknowns | setting():
        raise TypeError(f"the {place} of {contract.function.__name__} speaks of more than its values")
    return whole


def _closed(claim: Any) -> Term:
    return for_all(variables_of(checked(claim)), claim)


def _matched(point: Point, scope: Values) -> Match:
    if missing := point.values.keys() - scope.keys():
        raise TypeError(f"the proof expects a value for {', '.join(sorted(missing))}")
    return Match([(name, value, scope[name]) for name, value in point.values.items()], setting())


def _calls(contract: Contract) -> dict[Callable[..., Any], Call]:
    calls: dict[Callable[..., Any], Call] = {}
    for function, call in (item for layer in _layers(contract) for item in layer.calls.items()):
        old = calls.get(function, Call(call.contract, {}))
        if call.contract.function is not function or old.contract not in _layers(call.contract):
            raise TypeError(f"the contract given for {function.__name__} does not extend its own")
        gives, named = _merged([old.gives, call.gives]), _merged([old.named, call.named])
        calls[function] = Call(call.contract, gives, named)
    return calls


def relied_on(contract: Contract) -> Iterator[Contract]:
    """This contract, and all those that its routes take for granted."""
    for layer in _layers(contract):
        if layer.function is not contract.function:
            raise TypeError("a contract can extend only one of the same function")
        yield layer
        for call in layer.calls.values():
            yield from relied_on(call.contract)


def _routes(contract: Contract) -> dict[str, Route]:
    watched = [function for layer in _layers(contract) for function in layer.after]
    return routes_of(contract.function, _calls(contract), watched)


def routes(contract: Contract) -> list[str]:
    """The names of the function's routes, such as "entry → loop 1"."""
    return list(_routes(contract))


def path(contract: Contract, route: str) -> Path:
    """The hypotheses and claims of one route."""
    if route not in (known := _routes(contract)):
        raise TypeError(f"{contract.function.__name__} has no route {route}; it has {', '.join(known)}")
    walk = _Walk(contract, known[route])
    inherited = (
        path(contract.extends, route) if contract.extends and route in routes(contract.extends) else None
    )
    if inherited is None or not {*map(id, inherited.given.values())} <= {*map(id, walk.given.values())}:
        return Path(walk.given, walk.claims, {}, walk.scope, walk.carried)
    proved = {
        name: claim
        for name, claim in walk.claims.items()
        if (inherited.claims | inherited.proved).get(name) is claim
    }
    claims = {name: claim for name, claim in walk.claims.items() if name not in proved}
    return Path(walk.given, claims, proved, walk.scope, walk.carried)


class _Walk:
    """Runs the statements of one route on symbols."""

    def __init__(self, contract: Contract, route: Route) -> None:
        self._contract, self._calls, self._route = contract, _calls(contract), route
        start = _point(contract, route.start)
        self.scope, self.given = dict(start.values), dict(start.holds)
        self.claims: dict[str, Term] = {}
        self._used = unknowns_in(tuple(self.scope.values())) | setting()
        if route.start == "entry":
            self._enter()
        for step in route.steps:
            if isinstance(step, tuple):
                name, test, is_true = step
                condition = self._run(self._compiled(test), formula)
                self._assume({name: condition if is_true else negation(condition)})
            else:
                self._assign(step)
        self._arrive(start)

    def _enter(self) -> None:
        parameters = inspect.signature(self._contract.function).parameters.keys()
        if self._route.names & (self.scope.keys() - parameters) or parameters - self.scope.keys():
            raise TypeError(
                "the entry must have a value for each parameter, and for no other name of the code"
            )
        for layer in _layers(self._contract):
            self._set_ghosts(layer.ghosts(dict(self.scope)))
        entry = _point(self._contract, "entry").values
        self.scope |= {f"old {name}": value for name, value in entry.items()}

    def _set_ghosts(self, ghosts: Values) -> None:
        if any(name in self._route.names or name.startswith("old ") or name == "result" for name in ghosts):
            raise TypeError("a ghost may not take the name of something that runs")
        self.scope |= ghosts

    def _assume(self, formulas: Mapping[str, Term]) -> None:
        for name, each in formulas.items():
            self._retire(name)
            self.given[name] = each

    def _retire(self, name: str) -> None:
        if name in self.given:
            self._retire(f"{name}, before")
            self.given[f"{name}, before"] = self.given.pop(name)

    def _claim(self, formulas: Mapping[str, Term]) -> None:
        for name, each in formulas.items():
            self.claims[name] = all_of(self.claims.get(name, TRUE), each)

    def _require_new(self, unknowns: frozenset[Unknown]) -> None:
        """A symbol that stands for a choice or a result must not stand for anything else."""
        self._used |= unknowns_in(tuple(self.scope.values())) | unknowns_of(*self.given.values())
        if not self._used.isdisjoint(unknowns):
            raise TypeError(f"a route of {self._contract.function.__name__} uses one symbol for two values")
        self._used |= unknowns

    def _compiled(self, expression: ast.expr) -> Callable[[], Any]:
        function, names = self._contract.function, self._route.names
        scope = {name: value for name, value in function.__globals__.items() if name not in names}
        scope |= {name: value for name, value in self.scope.items() if name in names}
        return partial(
            eval, compile(ast.Expression(expression), function.__code__.co_filename, "eval"), scope
        )

    def _run(self, code: Callable[[], Any], read: Callable[[Callable[[], Any]], Any] = result_of) -> Any:
        with apart() as needs:
            found = read(code)
        self._claim(needs.conditions)
        for leaf, known in needs.choices:
            self._require_new(unknowns_of(leaf))
            self._assume({f"{leaf} is chosen": known})
        return found

    def _value(self, expression: ast.expr) -> Any:
        return self._run(self._compiled(expression))

    def _arguments(self, call: ast.Call) -> dict[str, Any]:
        keywords = {str(each.arg): self._value(each.value) for each in call.keywords}
        bound = inspect.signature(self._route.callees[call]).bind(*map(self._value, call.args), **keywords)
        bound.apply_defaults()
        return bound.arguments

    def _assign(self, statement: ast.Assign) -> None:
        call, ghosts = statement.value, []
        if isinstance(call, ast.Call) and (callee := self._route.callees.get(call)):
            arguments = self._arguments(call)
            if callee in self._calls:
                value = self._by_contract(self._calls[callee], arguments)
            else:
                value = self._run(partial(callee, **arguments))
            updates = [layer.after[callee] for layer in _layers(self._contract) if callee in layer.after]
            ghosts = [update(dict(self.scope), arguments, value) for update in updates]
        else:
            value = self._value(call)
        self._set_ghosts(_merged(ghosts))
        for target in statement.targets:
            self._bind(target, value)

    def _bind(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name):
            self.scope[target.id] = value
        elif isinstance(target, ast.Tuple) and isinstance(value, tuple):
            for each, part in zip(target.elts, value, strict=True):
                self._bind(each, part)
        else:
            raise TypeError(f"line {target.lineno} assigns to something other than names")

    def _passed(self, call: Call, arguments: Values) -> dict[str, Any]:
        """What the callee sees: its arguments, and the ghosts."""
        ghosts = {name: value for name, value in self.scope.items() if name not in self._route.names}
        for name, leaf in call.named.items():
            if leaf.op != "fixed":
                raise TypeError(f"only a leaf can name {name}")
            self._require_new(unknowns_of(leaf))
            self._assume({f"{name} is chosen": leaf == checked(arguments[name], leaf.sort)})
        return {**ghosts, **arguments, **call.named}

    def _by_contract(self, call: Call, arguments: Values) -> Any:
        self.claims.clear()  # the route that ends at this call has them, and may not assume that it returns
        passed, end = self._passed(call, arguments), _point(call.contract, "exit")
        outputs = {name: value for name, value in end.values.items() if not name.startswith("old ")}
        ours, inputs = Point(call.gives), Point({f"old {name}": value for name, value in passed.items()})
        if (
            outputs.keys() != call.gives.keys()
            or _matched(ours, outputs).conditions
            or _matched(Point(outputs), call.gives).conditions
            or not unknowns_in(tuple(outputs.values())).isdisjoint(
                unknowns_in(tuple(value for name, value in end.values.items() if name not in outputs))
                - setting()
            )
        ):
            raise TypeError(
                f"a call of {call.contract.function.__name__} must give any value for each output"
            )
        self._require_new(_matched(ours, call.gives).unknowns)
        values = _matched(end, {**inputs.values, **call.gives})
        self._assume({name: values.of(each) for name, each in end.holds.items()})
        self._set_ghosts({name: value for name, value in call.gives.items() if name != "result"})
        return call.gives["result"]

    def _arrive(self, start: Point) -> None:
        route = self._route
        if isinstance(route.end, ast.Call):
            call = self._calls[route.callees[route.end]]
            end, scope = _point(call.contract, "entry"), self._passed(call, self._arguments(route.end))
        else:
            end, scope = _point(self._contract, route.end), self.scope
        values = _matched(end, scope)
        self.carried = values.of
        self._claim({name: values.of(each) for name, each in end.holds.items()} | values.conditions)
        if route.start == route.end:
            self._claim({"Progress": _progress(start, values)})


def _progress(head: Point, values: Match) -> Term:
    if isinstance(head.measure, Set):
        x = variable(head.measure.sort)
        before = checked(head.measure.has(x))
        after, parts = values.of(before), [before]
        fewer = all_of(for_all([x], implies(after, before)), negation(for_all([x], implies(before, after))))
    else:
        parts = [before := checked(head.measure, REAL)]
        fewer = all_of(before >= 0, term(values.of(before) <= before - 1))
    if variables_of(fewer) or not unknowns_of(*parts) <= values.unknowns | setting():
        raise TypeError("the measure of a loop may speak only of its values")
    return fewer
