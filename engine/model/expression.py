"""Formulas as a graph of arithmetic, with exact derivatives.

Nodes are shared, never expanded, so a force of infection used by fifty flows is differentiated
once. Nothing here recurses, so no formula is too deep.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from engine.errors import InputError
from engine.language import tr

# Of each operation in each name that it depends on. This many take tens of seconds to compile.
MOST_SLOPES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Expr:
    """A "number" (with `value`), a "symbol" (with `name`), or an operation on `args`."""

    op: str
    args: tuple[Expr, ...] = ()
    value: float = 0.0
    name: str = ""

    def equals(self, value: float) -> bool:
        return self.op == "number" and self.value == value

    def __add__(self, other: Expr) -> Expr:
        if self.equals(0):
            return other
        return self if other.equals(0) else Expr("add", (self, other))

    def __sub__(self, other: Expr) -> Expr:
        if self.equals(0):
            return -other
        return self if other.equals(0) else Expr("sub", (self, other))

    def __mul__(self, other: Expr) -> Expr:
        if self.equals(0) or other.equals(1):
            return self
        return other if other.equals(0) or self.equals(1) else Expr("mul", (self, other))

    def __truediv__(self, other: Expr) -> Expr:
        return self if other.equals(1) else Expr("div", (self, other))

    def __pow__(self, other: Expr) -> Expr:
        return self if other.equals(1) else Expr("pow", (self, other))

    def __neg__(self) -> Expr:
        if self.op == "number":
            return number(0.0 - self.value)
        return self.args[0] if self.op == "neg" else Expr("neg", (self,))


def number(value: float) -> Expr:
    return Expr("number", value=float(value))


def symbol(name: str) -> Expr:
    return Expr("symbol", name=name)


ZERO, ONE = number(0), number(1)


def total(terms: Iterable[Expr]) -> Expr:
    return sum(terms, ZERO)


def in_order(roots: Iterable[Expr]) -> list[Expr]:
    """Every node below `roots`, once, each after its arguments."""
    ordered: dict[Expr, None] = {}
    stack = list(roots)[::-1]
    while stack:
        node = stack.pop()
        if node in ordered:
            continue
        args = node.args  # there are at most two
        if args and args[0] not in ordered:
            stack += node, args[0]
        elif args and args[-1] not in ordered:
            stack += node, args[-1]
        else:
            ordered[node] = None
    return list(ordered)


def names_in(*roots: Expr) -> set[str]:
    return {node.name for node in in_order(roots) if node.op == "symbol"}


def degree(root: Expr, names: Collection[str]) -> float:
    """The power of k by which `root` grows if all of `names` grow k-fold; NaN if there is none."""
    found: dict[Expr, float] = {}
    for node in in_order([root]):
        own = [found[arg] for arg in node.args]
        if not any(own):
            found[node] = float(node.name in names)
        elif node.op in ("mul", "neg"):
            found[node] = sum(own)
        elif node.op in ("div", "ratio"):
            found[node] = own[0] - own[1]
        else:
            found[node] = own[0] if node.op in ("add", "sub") and own[0] == own[1] else math.nan
    return found[root]


def substitute(roots: Sequence[Expr], meanings: Mapping[str, Expr]) -> list[Expr]:
    """`roots` with each symbol in `meanings` replaced."""
    new: dict[Expr, Expr] = {}
    for node in in_order(roots):
        if node.args:
            new[node] = Expr(node.op, tuple(new[arg] for arg in node.args))
        else:
            new[node] = meanings.get(node.name, node)
    return [new[root] for root in roots]


def jacobian(roots: Sequence[Expr], names: Sequence[str]) -> list[Expr]:
    """∂root/∂name for every pair, row by row: len(roots) × len(names) entries."""
    wanted, roots = set(names), merged(roots)
    nodes = in_order(roots)
    _check_size(nodes, names)
    slopes: dict[Expr, dict[str, Expr]] = {}
    for node in nodes:
        own = slopes[node] = {node.name: ONE} if node.name in wanted else {}
        for position, arg in enumerate(node.args):
            if slopes[arg]:
                factor = _partial(node, position)
                for name, slope in slopes[arg].items():
                    own[name] = own.get(name, ZERO) + factor * slope
    return [slopes[root].get(name, ZERO) for root in roots for name in names]


def merged(roots: Sequence[Expr]) -> list[Expr]:
    """`roots` with one node for each distinct piece of arithmetic, however often it was written."""
    distinct: dict[tuple[object, ...], Expr] = {}
    new: dict[Expr, Expr] = {}
    for node in in_order(roots):
        parts = (node.op, tuple(new[arg] for arg in node.args), node.value, node.name)
        new[node] = distinct.get(parts) or distinct.setdefault(parts, Expr(*parts))
    return [new[root] for root in roots]


def _check_size(nodes: Sequence[Expr], names: Sequence[str]) -> None:
    """Count the partial derivatives, which is far quicker than making them."""
    bits = {name: 1 << position for position, name in enumerate(names)}
    depends: dict[Expr, int] = {}
    for node in nodes:
        first, last = (node.args[0], node.args[-1]) if node.args else (None, None)
        depends[node] = depends[first] | depends[last] if first and last else bits.get(node.name, 0)
    if sum(mask.bit_count() for mask in depends.values()) > MOST_SLOPES:
        raise InputError(
            tr(
                "The model's equations pass the limit of {most_slopes:,} partial derivatives. Use "
                "fewer groups, or divide a sum by the population once rather than in each of its "
                "parts.",
                most_slopes=MOST_SLOPES,
            )
        )


def gradient(root: Expr, names: Sequence[str]) -> list[Expr]:
    """∂root/∂name for each name, in reverse mode: all of them cost a few times `root` itself."""
    wanted, nodes = set(names), in_order([root])
    moving: set[Expr] = set()
    for node in nodes:
        if node.name in wanted or any(arg in moving for arg in node.args):
            moving.add(node)
    pulls, slopes = {root: ONE}, dict.fromkeys(names, ZERO)
    for node in reversed(nodes):
        if node.name in wanted:
            slopes[node.name] += pulls[node]
        for position, arg in enumerate(node.args):
            if arg in moving:
                pulls[arg] = pulls.get(arg, ZERO) + pulls[node] * _partial(node, position)
    return [slopes[name] for name in names]


def _partial(node: Expr, position: int) -> Expr:
    """∂node/∂(its argument at `position`)."""
    first, last = node.args[0], node.args[-1]
    match node.op, position:
        case ("add", _) | ("sub", 0):
            return ONE
        case ("sub", 1) | ("neg", 0):
            return -ONE
        case "mul", _:
            return node.args[1 - position]
        case "div" | "ratio", _:
            return Expr(node.op, (-node if position else ONE, last))
        case "pow", 0:
            return last * first ** (number(last.value - 1) if last.op == "number" else last - ONE)
        case "pow", 1:
            # The floor gives 0^b its true slope, 0, where log(0) would give NaN.
            return node * Expr("log", (Expr("max", (first, number(1e-300))),))
        case "exp", _:
            return node
        case "log", _:
            return ONE / first
        case "sqrt", _:
            return number(0.5) / node
        case "min" | "max", _:
            last_wins = Expr("less", (last, first) if node.op == "min" else (first, last))
            return last_wins if position else ONE - last_wins
        case "less", _:
            return ZERO
    raise NotImplementedError(node.op)


def split_constants(roots: Sequence[Expr], moving: Iterable[str]) -> tuple[list[Expr], list[Expr]]:
    """Take out the arithmetic that involves no `moving` symbol, so that it can be done once.

    Returns the constants, and `roots` rewritten with the symbol "#k" for the k-th of them.
    """
    moving = set(moving)
    rewritten: dict[Expr, Expr] = {}
    constants: dict[Expr, Expr] = {}

    def stand_in(node: Expr) -> Expr:
        if node in rewritten or not node.args:
            return rewritten.get(node, node)
        return constants.setdefault(node, symbol(f"#{len(constants)}"))

    for node in in_order(roots):
        if node.name in moving:
            rewritten[node] = node
        elif any(arg in rewritten for arg in node.args):
            rewritten[node] = Expr(node.op, tuple(map(stand_in, node.args)))
    results = [stand_in(root) for root in roots]
    return list(constants), results
