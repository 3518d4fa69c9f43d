"""Which terms mean something. `terms` builds whatever it is asked to, and the kernel takes only these."""

from __future__ import annotations

from functools import cache

from arbordom_checkers.proofs.symbols.defined import is_defined
from arbordom_checkers.proofs.symbols.terms import BOOL, INT, LEAVES, REAL, Symbol, Term, term

_NUMBERS = {INT, REAL}
_loose: dict[int, frozenset[int]] = {}  # for each term that was checked, the bound variables left unbound


def checked(value: object, sort: str | None = None) -> Term:
    """The value as a term. It must be well sorted, with no variable of a quantifier outside that one."""
    t = term(value)
    if _unbound(t):
        raise TypeError("a bound variable means nothing outside its quantifier")
    if sort is not None and not fits(t.sort, sort):
        raise TypeError(f"a term of sort {t.sort} stands where one of sort {sort} must")
    return t


def fits(sort: str, wanted: str) -> bool:
    """An integer is a real number too."""
    return sort == wanted or (sort, wanted) == (INT, REAL)


def _unbound(t: Term) -> frozenset[int]:
    if t.key not in _loose:
        inner = frozenset[int]().union(*map(_unbound, t.arguments))
        if not _is_well_sorted(t):
            sorts = " and ".join(x.sort for x in t.arguments)
            raise TypeError(f"{getattr(t.op, 'name', t.op)} has no meaning on {sorts or 'its own'}")
        if t.op == "forall":
            inner -= {t.arguments[0].key}
        _loose[t.key] = frozenset({t.key}) if t.op == "bound" else inner
    return _loose[t.key]


def _is_well_sorted(t: Term) -> bool:
    sorts = [x.sort for x in t.arguments]
    if isinstance(t.op, Symbol):
        return t.sort == t.op.sort and _is_sound(t.op) and _takes(t.op, sorts)
    if t.op in (*LEAVES, "constant", "bound"):
        return not sorts
    if t.op == "forall":
        return len(sorts) == 2 and t.arguments[0].op == "bound" and sorts[1] == t.sort == BOOL
    if t.op in ("not", "and", "or"):
        return {t.sort, *sorts} == {BOOL} and (len(sorts) == 1) == (t.op == "not")
    if t.op == "ite":
        return len(sorts) == 3 and sorts[0] == BOOL and all(fits(sort, t.sort) for sort in sorts[1:])
    if len(sorts) != 2:
        return False
    if t.op in ("=", "<="):
        return t.sort == BOOL and (set(sorts) <= _NUMBERS or (t.op == "=" and sorts[0] == sorts[1]))
    is_whole = sorts == [INT, INT] and t.op != "/"
    return t.op in ("+", "-", "*", "/") and set(sorts) <= _NUMBERS and t.sort == (INT if is_whole else REAL)


def _takes(symbol: Symbol, sorts: list[str]) -> bool:
    wanted = [x.sort for x in symbol.parameters]
    return not symbol.body or (len(sorts) == len(wanted) and all(map(fits, sorts, wanted)))


@cache
def _is_sound(symbol: Symbol) -> bool:
    """A symbol is unknown, or else `defined` made it, of terms that mean something."""
    if not is_defined(symbol):
        return not (symbol.body or symbol.parameters or symbol.name in ("name", "sum", "least"))
    sorts = [checked(each).sort for each in symbol.body]
    return symbol.name == "name" or sorts[-1] in _NUMBERS
