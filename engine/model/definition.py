"""A checked model, and the equations that follow from its flows."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from engine.errors import InputError
from engine.language import tr
from engine.model import entries
from engine.model.expression import ZERO, Expr, jacobian, substitute
from engine.model.groups import Member
from engine.model.planning import Lever, PlanOutline
from engine.model.recipe import Recipe
from engine.model.tape import Tape
from engine.schema import suggestion

UNITS_PER_YEAR = {"day": 365.0, "week": 365 / 7, "month": 12.0, "year": 1.0}
LONGEST_YEARS = 1000
SHORTEST_PERIOD = 1e-6  # in the model's unit

T = TypeVar("T")


@dataclass(frozen=True)
class Flow:
    """People moving from `source` to `target` (None is the outside) at `rate` per unit of time."""

    label: str
    kind: str
    source: str | None
    target: str | None
    rate: Expr
    per_person: Expr | None
    measure: entries.Measure | None = None
    ends: tuple[entries.Stage, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A model as read from `text`, with every group expanded. Dictionaries are keyed by name.

    `formulas` has each term, named flow and output as written, and `expanded` has it in
    compartments and parameters alone. A cumulative output's formula is its rate.
    """

    text: str
    header: entries.Header
    compartments: Mapping[str, entries.Compartment]
    parameters: Mapping[str, entries.Parameter]
    terms: Mapping[str, entries.Term]
    outputs: Mapping[str, entries.Output]
    flows: Sequence[Flow]
    formulas: Mapping[str, Expr]
    expanded: Mapping[str, Expr]
    starts: Mapping[str, Expr]
    members: Mapping[str, tuple[Member, ...]]
    presets: Mapping[str, entries.Preset]
    controls: Sequence[entries.Control]
    burdens: Sequence[entries.Burden]
    strategies: Sequence[entries.Strategy]
    differences: Sequence[entries.Difference]
    recipe: Recipe
    levers: Mapping[str, Lever]
    plan: PlanOutline
    _derived: dict[Hashable, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Model {self.id}>"

    @property
    def id(self) -> str:
        return self.header.id

    @property
    def units_per_year(self) -> float:
        return UNITS_PER_YEAR[self.header.time_unit]

    @cached_property
    def inputs(self) -> Mapping[str, entries.Input]:
        """What the user can set: the parameters, then the compartments' starting values."""
        return {**self.parameters, **self.compartments}

    def input(self, name: str) -> entries.Input:
        if name not in self.inputs:
            hint = suggestion(name, self.inputs) or " " + tr(
                "It has: {inputs}.", inputs=", ".join(self.inputs)
            )
            raise InputError(
                tr(
                    "{id} has no parameter or compartment “{name}”.{hint}",
                    id=self.id,
                    name=name,
                    hint=hint,
                )
            )
        return self.inputs[name]

    def title_of(self, name: str) -> str:
        """The plain name of a parameter, compartment, term or output."""
        return (self.inputs.get(name) or self.outputs.get(name) or self.terms[name]).title

    def with_role(self, role: str) -> list[str]:
        return [name for name, entry in self.compartments.items() if entry.role == role]

    @cached_property
    def strata(self) -> Mapping[str, tuple[Member, ...]]:
        """`members`, without a group that lists the stages of infection rather than of people."""
        roles: dict[str, dict[str, set[str]]] = {}
        for name, members in self.members.items():
            for member in members:
                own = roles.setdefault(member.group, {}).setdefault(member.name, set())
                own.add(self.compartments[name].role)
        stages = {
            group
            for group, each in roles.items()
            if all(len(own) == 1 for own in each.values()) and len(set().union(*each.values())) > 1
        }
        return {
            name: tuple(member for member in members if member.group not in stages)
            for name, members in self.members.items()
        }

    def expand(self, formulas: Sequence[Expr]) -> list[Expr]:
        """`formulas` in compartments and parameters alone."""
        return substitute(formulas, self.expanded)

    @cached_property
    def equations(self) -> Mapping[str, Expr]:
        """Each compartment's rate of change, inflows first, with terms left as names."""
        change = dict.fromkeys(self.compartments, ZERO)
        for flow in self.flows:
            if flow.target:
                change[flow.target] += flow.rate
        for flow in self.flows:
            if flow.source:
                change[flow.source] -= flow.rate
        return change

    @cached_property
    def derivatives(self) -> list[Expr]:
        """The right-hand side, in compartments and parameters alone."""
        return self.expand(list(self.equations.values()))

    def tape(self, formulas: Sequence[Expr]) -> Tape:
        """Expanded `formulas` as a function of (state, parameter values), both in model order."""
        return Tape(formulas, list(self.compartments), list(self.parameters))

    @cached_property
    def right_hand_side(self) -> Tape:
        return self.tape(self.derivatives)

    @cached_property
    def jacobian(self) -> Tape:
        """∂(right-hand side)/∂state, row by row."""
        return self.tape(jacobian(self.derivatives, list(self.compartments)))

    @cached_property
    def starting_state(self) -> Tape:
        """The model file's starting values, as a function of (nothing, parameter values)."""
        return Tape(self.expand(list(self.starts.values())), [], list(self.parameters))

    def derived(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` returns, computed once for this model under `key`."""
        if key not in self._derived:
            return self._derived.setdefault(key, make())  # type: ignore[no-any-return]
        return self._derived[key]  # type: ignore[no-any-return]
