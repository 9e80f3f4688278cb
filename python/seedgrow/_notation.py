"""Writes monomials and their sums, as text, LaTeX, or SymPy's or Sage's objects."""

import math
import re
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any, TypeAlias

# A monomial: each variable's number, and its exponent, which may be 0.
Powers: TypeAlias = Iterable[tuple[int, int]]
# A polynomial: each term's coefficient and monomial.
Terms: TypeAlias = Iterable[tuple[int, Powers]]


def numbered(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{i + 1}" for i in range(count))


class Text:
    """The notation of the command line."""

    times, power, dots = "*", "{}^{}", "..."

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names

    def name(self, name: str) -> str:
        return name if re.fullmatch(r"[^\W\d]\w*", name) else repr(name)

    def raised(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else self.power.format(base, exponent)

    def monomial(self, powers: Powers, coefficient: int = 1) -> str:
        factors = [self.raised(self.name(self.names[j]), e) for j, e in powers if e]
        is_shown = coefficient != 1 or not factors
        return self.times.join([str(coefficient)] * is_shown + factors)

    def polynomial(self, terms: Terms) -> str:
        signed = (
            ("- " if c < 0 else "+ ") + self.monomial(m, abs(c)) for c, m in terms
        )
        return " ".join(signed).removeprefix("+ ") or "0"


class Latex(Text):
    """A name is shown letter by letter, and is never taken as markup."""

    times, power, dots = " ", "{}^{{{}}}", r"\dots"

    def name(self, name: str) -> str:
        if plain := re.fullmatch(r"([A-Za-z])([0-9]*)", name):
            return f"{plain[1]}_{{{plain[2]}}}" if plain[2] else name
        escaped = re.sub(r"[^\w(),]", lambda c: rf"\unicode{{{ord(c[0])}}}", name)
        return r"\mathit{" + escaped.replace("_", r"\_") + "}"


class Algebra:
    """The elements of a ring, from its variables."""

    def __init__(self, variables: Sequence[Any], one: Any) -> None:
        self.variables, self.one = variables, one

    def monomial(self, powers: Powers) -> Any:
        factors = (self.variables[j] ** e for j, e in powers if e)
        return math.prod(factors, start=self.one)

    def polynomial(self, terms: Terms) -> Any:
        # Adding by halves, since each addition copies the terms so far.
        parts = [c * self.monomial(m) for c, m in terms] or [0 * self.one]
        while len(parts) > 1:
            parts = [sum(parts[i : i + 2]) for i in range(0, len(parts), 2)]
        return parts[0]


def sympy(names: Sequence[str]) -> Algebra:
    module = import_module("sympy")
    return Algebra([module.Symbol(name) for name in names], module.S.One)


def sage(names: Sequence[str], ring: Any) -> Algebra:
    """In the given ring, or else in the polynomials over QQ with these names."""
    if ring is None:
        module = import_module("sage.all")
        ring = module.PolynomialRing(module.QQ, list(names))
    if ring.ngens() != len(names):
        raise ValueError(f"the ring has {ring.ngens()} variables, not {len(names)}")
    return Algebra(ring.gens(), ring.one())
