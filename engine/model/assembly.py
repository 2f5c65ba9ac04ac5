"""The second stage of reading a model file: entries are checked against each other and joined."""

import graphlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from engine.errors import InputError
from engine.language import marked, tr
from engine.model import entries
from engine.model.definition import LONGEST_YEARS, SHORTEST_PERIOD, UNITS_PER_YEAR, Flow, Model
from engine.model.expansion import PLAN_PLACE, RECIPE_PLACE, SECTION_LIMITS, ModelFile, Placed
from engine.model.expression import ZERO, Expr, names_in, substitute, symbol
from engine.model.places import Place
from engine.model.planning import Lever
from engine.model.recipe import Free, Recipe
from engine.model.schedule import check_times, check_total
from engine.model.standard_outputs import STANDARD_OUTPUTS, standard_formulas
from engine.schema import suggestion

Q = TypeVar("Q", bound=entries.Quantity)


def assemble(text: str, origin: str) -> Model:
    """The model that `text` declares, or an `InputError` with every mistake in it."""
    return _Assembly(text, origin).model()


class _Assembly:
    def __init__(self, text: str, origin: str) -> None:
        self.text = text
        self.file = ModelFile(text, origin)
        self.mistakes = self.file.mistakes
        self.places: dict[str, Place] = {}
        self.placed_compartments = self._by_group(
            self.file.section("compartments", entries.Compartment)
        )
        self.compartments = self._declare(self.placed_compartments)
        self.parameters = self._declare(self.file.section("parameters", entries.Parameter))
        self.placed_terms = self.file.section("terms", entries.Term)
        self.terms = self._declare(self.placed_terms)
        self.placed_outputs = self.file.section("outputs", entries.Output)
        self.outputs = STANDARD_OUTPUTS | self._declare(self.placed_outputs)
        self.placed_flows = self.file.section("flows", entries.FlowEntry)
        self.flow_names = self._declare_flows()
        self.known = {*self.places, *self.outputs, *self.file.rejected}

    def model(self) -> Model:
        flows, formulas = self._flows()
        formulas |= standard_formulas(self.compartments, flows)
        defined: list[Placed[Any]] = [*self.placed_terms, *self.placed_outputs]
        for term in defined:
            formulas[term.entry.name] = self._formula(term, "formula")
        expanded = self._expand(formulas)
        parts: dict[str, Any] = {
            "starts": self._starts(expanded),
            "presets": self._presets(),
            "differences": [p.entry for p in self.file.section("differences", entries.Difference)],
            "recipe": self._recipe(),
            **self._control_problem(),
            **self._plan(),
        }
        self._check_whole()
        self.mistakes.raise_any()
        assert self.file.header is not None
        return Model(
            text=self.text,
            header=self.file.header,
            compartments=self.compartments,
            parameters=self.parameters,
            terms=self.terms,
            outputs=self.outputs,
            flows=flows,
            formulas=formulas,
            expanded=expanded,
            members={p.entry.name: tuple(p.bindings.values()) for p in self.placed_compartments},
            **parts,
        )

    def _by_group(self, found: list[Placed[Q]]) -> list[Placed[Q]]:
        """Each member's compartments together, as a paper lists them."""
        groups = self.file.groups
        return sorted(found, key=lambda p: [groups[g].index(m) for g, m in p.bindings.items()])

    def _declare(self, found: list[Placed[Q]]) -> dict[str, Q]:
        for placed in found:
            self._claim(placed.entry.name, placed.place)
        return {placed.entry.name: placed.entry for placed in found}

    def _declare_flows(self) -> set[str]:
        # Flows may share a name, which then stands for their sum.
        first = {p.entry.name: p.place for p in reversed(self.placed_flows) if p.entry.name}
        for name, place in first.items():
            self._claim(name, place)
        return set(first)

    def _claim(self, name: str, place: Place) -> None:
        if name in self.places:
            section = self.places[name].section
            self.mistakes.add(
                place,
                "name",
                tr("“{name}” is already in {section}; rename one.", name=name, section=section),
            )
        elif name in STANDARD_OUTPUTS and place.section != "outputs":
            self.mistakes.add(
                place, "name", tr("“{name}” is a standard output; choose another name.", name=name)
            )
        self.places.setdefault(name, place)

    def _formula(self, placed: Placed[Any], key: str) -> Expr:
        with self.mistakes.at(placed.place, key):
            formula = self.file.reader.formula(getattr(placed.entry, key), placed.bindings)
            names = names_in(formula)
            if self._refer(placed.place, key, sorted(names), self.known, "declared"):
                for name in names & self.outputs.keys():
                    if self.outputs[name].kind == "cumulative":
                        raise InputError(
                            tr("“{name}” is a running total; use its rate instead.", name=name)
                        )
                return formula
        return ZERO

    def _refer(
        self, place: Place, key: str, names: Iterable[str], known: Iterable[str], what: str
    ) -> bool:
        """Report each of `names` that is not `known`; true if all are."""
        strangers = [n for n in names if n not in known and n not in self.file.rejected]
        for name in strangers[:10]:
            hint = suggestion(name, known) if len(self.places) < 500 else ""
            self.mistakes.add(
                place,
                key,
                tr(
                    "“{name}” is not {what}; correct or add it.{hint}",
                    name=name,
                    what=what,
                    hint=hint,
                ),
            )
        return not strangers

    def _flows(self) -> tuple[list[Flow], dict[str, Expr]]:
        flows = []
        named = dict.fromkeys(sorted(self.flow_names), ZERO)
        for placed in self.placed_flows:
            entry, place = placed.entry, placed.place
            self._refer(place, "from", entry.sources, self.compartments, tr("a compartment"))
            self._refer(
                place, "to", filter(None, [entry.to]), self.compartments, tr("a compartment")
            )
            target = self.compartments.get(entry.to or "")
            if entry.kind == "infection" and (
                not entry.to or (target and target.role != "infected")
            ):
                self.mistakes.add(place, "to", tr("an infection must lead to an infected stage."))
            per_person = None if entry.per_person is None else self._formula(placed, "per_person")
            whole = self._formula(placed, "total") if per_person is None else ZERO
            for source in entry.sources or [None]:
                rate = per_person * symbol(source) if per_person and source else whole
                path = entry.label, entry.kind, source, entry.to
                flows.append(Flow(*path, rate, per_person, entry.measure, entry.ends))
                if entry.name:
                    named[entry.name] += rate
            if len(flows) > SECTION_LIMITS["flows"]:
                self.mistakes.add(
                    place,
                    "",
                    tr(
                        "over {most:,} flows; use fewer.",
                        most=SECTION_LIMITS["flows"],
                    ),
                )
                self.mistakes.raise_any()
        return flows, named

    def _expand(self, formulas: dict[str, Expr]) -> dict[str, Expr]:
        needs = {name: names_in(formula) & formulas.keys() for name, formula in formulas.items()}
        while True:
            try:
                order = list(graphlib.TopologicalSorter(needs).static_order())
                break
            except graphlib.CycleError as error:
                loop = error.args[1][::-1]
                # A circle of standard outputs alone goes through a flow that uses one of them.
                used = (p.place for p in self.placed_flows if self._uses(p, loop))
                own = (self.places[name] for name in loop if name in self.places)
                place = next(own, None) or next(used, Place())
                cause = tr(
                    "it depends on itself ({loop}); break the circle.", loop=" → ".join(loop[:12])
                )
                self.mistakes.add(place, "formula", cause)
                needs[loop[0]] = set()
        expanded: dict[str, Expr] = {}
        for name in order:
            [expanded[name]] = substitute([formulas[name]], expanded)
        return expanded

    def _uses(self, flow: Placed[entries.FlowEntry], names: list[str]) -> bool:
        rate = self._formula(flow, "total" if flow.entry.per_person is None else "per_person")
        return not names_in(rate).isdisjoint(names)

    def _starts(self, expanded: Mapping[str, Expr]) -> dict[str, Expr]:
        starts = {}
        for placed in self.placed_compartments:
            start = starts[placed.entry.name] = self._formula(placed, "start")
            if moving := names_in(*substitute([start], expanded)) & self.compartments.keys():
                cause = tr(
                    "it uses the compartment {moving}; use numbers and parameters only.",
                    moving=min(moving),
                )
                self.mistakes.add(placed.place, "start", cause)
            elif start.op == "number":
                with self.mistakes.at(placed.place, "start"):
                    placed.entry.check(start.value)
        return starts

    def _presets(self) -> dict[str, entries.Preset]:
        inputs: dict[str, entries.Input] = {**self.parameters, **self.compartments}
        presets: dict[str, entries.Preset] = {}
        for placed in self.file.section("presets", entries.Preset):
            preset, place = placed.entry, placed.place
            if preset.name in presets:
                self.mistakes.add(place, "name", tr("another preset has this name; rename one."))
            presets[preset.name] = preset
            self._check_period(place, preset.until)
            for key, values in (("values", preset.values), ("assumed", preset.assumed)):
                self._refer(place, key, values, inputs, tr("a parameter or a compartment"))
                for name in values.keys() & inputs.keys():
                    with self.mistakes.at(place, key):
                        inputs[name].check(values[name])
        return presets or {
            "default": entries.Preset(name="default", label=marked("Default values"))
        }

    def _control_problem(self) -> dict[str, Any]:
        controls = self.file.section("controls", entries.Control)
        for placed in controls:
            control = placed.entry
            self._refer(
                placed.place, "parameter", [control.parameter], self.parameters, "a parameter"
            )
            for key in ("low", "high") if control.parameter in self.parameters else ():
                with self.mistakes.at(placed.place, key):
                    self.parameters[control.parameter].check(getattr(control, key))
        burdens = self.file.section("burdens", entries.Burden)
        for burden in burdens:
            names = burden.entry.compartments
            self._refer(burden.place, "compartments", names, self.compartments, tr("a compartment"))
        strategies = self.file.section("strategies", entries.Strategy)
        offered = [placed.entry.parameter for placed in controls]
        for strategy in strategies:
            self._refer(strategy.place, "controls", strategy.entry.controls, offered, "a control")
        return {
            "controls": [placed.entry for placed in controls],
            "burdens": [placed.entry for placed in burdens],
            "strategies": [placed.entry for placed in strategies],
        }

    def _recipe(self) -> Recipe:
        recipe, free = self.file.recipe, self.file.section("fit.free", Free)
        for key in ("observe", "observe_prevalence"):
            self._refer(RECIPE_PLACE, key, [getattr(recipe, key)], self.outputs, tr("an output"))
        for key, names in [
            ("population", [recipe.population] if recipe.population else []),
            ("scale_with_population", recipe.scale_with_population),
            ("scale_inversely", recipe.scale_inversely),
        ]:
            self._refer(RECIPE_PLACE, key, names, self.parameters, tr("a parameter"))
        for placed in free:
            entry, place = placed.entry, placed.place
            self._refer(place, "when_observed", entry.when_observed, self.outputs, tr("an output"))
            if not self.file.rejected & {entry.input_name, *entry.along}:
                with self.mistakes.at(place, "name"):
                    entry.check({**self.parameters, **self.compartments})
        return recipe.model_copy(update={"free": tuple(placed.entry for placed in free)})

    def _plan(self) -> dict[str, Any]:
        plan, levers = self.file.plan, self.file.section("levers", Lever)
        flows = [name for name, output in self.outputs.items() if output.kind == "flow"]
        for key in ("inputs", "calibrate", "coverage"):
            self._refer(PLAN_PLACE, key, getattr(plan, key), self.parameters, tr("a parameter"))
        self._refer(PLAN_PLACE, "outcomes", plan.outcomes, flows, tr("a flow output"))
        self._refer(PLAN_PLACE, "prevalences", plan.prevalences, self.outputs, tr("an output"))
        stocks = [name for name, output in self.outputs.items() if output.kind == "stock"]
        self._refer(PLAN_PLACE, "achieved", plan.achieved, plan.coverage, tr("in coverage"))
        self._refer(PLAN_PLACE, "achieved", plan.achieved.values(), stocks, tr("a stock output"))
        known = [*self.parameters, *stocks, *(each.topic for each in self.parameters.values())]
        for each in plan.find_out:
            self._refer(PLAN_PLACE, "find_out", each.names, known, tr("a value or a topic"))
        for placed in levers:
            lever, place = placed.entry, placed.place
            self._refer(place, "parameter", [lever.parameter], self.parameters, tr("a parameter"))
            self._refer(place, "cost", filter(None, [lever.cost]), flows, tr("a flow output"))
            if lever.parameter in self.parameters:
                with self.mistakes.at(place, "ceiling"):
                    self.parameters[lever.parameter].check(lever.ceiling)
        return {"plan": plan, "levers": {p.entry.parameter: p.entry for p in levers}}

    def _check_period(self, place: Place, until: float | None) -> None:
        header = self.file.header
        if header and until and until > LONGEST_YEARS * UNITS_PER_YEAR[header.time_unit]:
            self.mistakes.add(
                place,
                "until",
                tr("it is over {longest_years:,} years; shorten it.", longest_years=LONGEST_YEARS),
            )
        if until and until < SHORTEST_PERIOD:
            self.mistakes.add(
                place,
                "until",
                tr(
                    "it is under {shortest_period:f}; lengthen it.", shortest_period=SHORTEST_PERIOD
                ),
            )

    def _check_whole(self) -> None:
        self._check_period(Place(), self.file.header.until if self.file.header else None)
        for name, parameter in self.parameters.items():
            with self.mistakes.at(self.places[name], "schedule"):
                check_times(tuple(e.change() for e in parameter.schedule), parameter.title)
                for change in parameter.schedule:
                    parameter.check(parameter.value if change.value is None else change.value)
        with self.mistakes.at(Place(), "parameters"):
            check_total(len(parameter.schedule) for parameter in self.parameters.values())
        if self.file.rejected:
            return
        roles = {compartment.role for compartment in self.compartments.values()}
        for role in sorted({"susceptible", "infected"} - roles):
            self.mistakes.add(
                Place(), "compartments", tr('none has role = "{role}"; add one.', role=role)
            )
        if not any(placed.entry.kind == "infection" for placed in self.placed_flows):
            self.mistakes.add(
                Place(), "flows", tr('none has kind = "infection"; mark those that are.')
            )
