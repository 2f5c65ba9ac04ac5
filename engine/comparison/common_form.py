"""A model with a factor for each common measure, a switch for common stage durations, and a count
of all its infections. No model file can use these names, as they have spaces."""

from dataclasses import replace
from types import MappingProxyType
from typing import get_args

from engine.model.definition import Flow, Model
from engine.model.entries import Measure, Output, Parameter
from engine.model.expression import Expr, number, symbol, total
from engine.model.setup import Setup

MEASURES: tuple[Measure, ...] = get_args(Measure)
COMMON_DURATIONS = "common durations"
INFECTIONS, REINFECTIONS, IMPORTED = "all infections", "repeat infections", "imported infections"
INFECTIONS_SO_FAR, INFECTED_YEARS = "infections so far", "share infected so far"
# Untreated, from Saad-Roy, Shuai and van den Driessche (2016), Table 2.
STAGE_DAYS = {"primary": 46.0, "secondary": 108.0, "latent": 365.0 + 7300.0}


def factor_name(measure: Measure) -> str:
    return f"factor on {measure}"


def flows_of(model: Model, measure: Measure) -> list[Flow]:
    """Those that the measure scales. Unless the file says otherwise, transmission is every
    infection."""
    marked = [flow for flow in model.flows if flow.measure == measure]
    if marked or measure != "transmission":
        return marked
    return [flow for flow in model.flows if flow.kind == "infection"]


def in_common_form(setup: Setup, *, common_durations: bool) -> Setup:
    """At its values of time 0, with no schedule."""
    model = setup.model.derived("common form", lambda: _common_form(setup.model))
    added = dict.fromkeys(map(factor_name, MEASURES), 1.0) | {
        COMMON_DURATIONS: 1.0 * common_durations
    }
    return replace(
        setup,
        model=model,
        values=MappingProxyType({**setup.values, **added}),
        schedules=MappingProxyType({}),
        from_equilibrium=False,
    )


def _common_form(model: Model) -> Model:
    measure_of = {id(flow): measure for measure in MEASURES for flow in flows_of(model, measure)}
    flows = [_scaled(flow, measure_of.get(id(flow)), model.units_per_year) for flow in model.flows]
    infections = [flow for flow in flows if flow.kind == "infection"]
    susceptible = set(model.with_role("susceptible"))
    every = total(flow.rate for flow in infections)
    counted = {
        INFECTIONS: every,
        REINFECTIONS: total(f.rate for f in infections if f.source and f.source not in susceptible),
        IMPORTED: total(f.rate for f in infections if f.measure != "transmission" or not f.source),
        INFECTIONS_SO_FAR: every,
        INFECTED_YEARS: symbol("prevalence") / symbol("population"),
    }
    outputs = {
        name: Output.model_construct(name=name, kind="cumulative" if "so far" in name else "flow")
        for name in counted
    }
    names = [*map(factor_name, MEASURES), COMMON_DURATIONS]
    parameters = {name: Parameter.model_construct(name=name, value=1.0) for name in names}
    expanded = dict(zip(counted, model.expand(list(counted.values())), strict=True))
    return replace(
        model,
        parameters={**model.parameters, **parameters},
        outputs={**model.outputs, **outputs},
        expanded={**model.expanded, **expanded},
        flows=flows,
        _derived={},
    )


def _scaled(flow: Flow, measure: Measure | None, units_per_year: float) -> Flow:
    def changed(rate: Expr, people: Expr) -> Expr:
        if flow.ends:
            pace = number(365 / units_per_year / sum(STAGE_DAYS[stage] for stage in flow.ends))
            common = symbol(COMMON_DURATIONS)
            rate = (number(1) - common) * rate + common * pace * people
        return rate * symbol(factor_name(measure)) if measure else rate

    return replace(
        flow,
        rate=changed(flow.rate, symbol(flow.source or "")),
        per_person=flow.per_person and changed(flow.per_person, number(1)),
        measure=measure,
    )
