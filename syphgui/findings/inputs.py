"""The values that a run was given, and where each came from."""

from collections.abc import Sequence
from typing import Literal

from engine.country.facts import fact_of
from engine.country.prices import placeholders
from engine.fit.population import is_assumed_size
from engine.language import tr, with_note
from engine.model.entries import LARGEST_VALUE, Parameter, Quantity
from engine.model.setup import Setup
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.fit_result import AdoptedFit
from syphgui.findings.clock import Clock
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import rounded

Origin = Literal["fit", "user", "record", "placeholder", "source", "assumed"]


def full_name(entry: Quantity) -> str:
    """The plain name first, and the symbol second."""
    return entry.name if entry.title == entry.name else with_note(entry.title, entry.name)


def value_of(setup: Setup, name: str) -> float:
    """A parameter or starting value, whether it was entered or follows from a formula."""
    if name in setup.values:
        return setup.values[name]
    return float(setup.starting_values[list(setup.model.compartments).index(name)])


def unit_of(setup: Setup, name: str) -> str:
    entry = setup.model.inputs[name]
    if isinstance(entry, Parameter):
        return tr(entry.unit)
    return tr("fraction") if setup.model.header.population == "fractions" else tr("people")


def range_of(setup: Setup, name: str) -> str:
    low, high = setup.model.inputs[name].limits()
    if high == LARGEST_VALUE:
        return tr("{low} or more", low=rounded(low))
    return tr("{low} to {high}", low=rounded(low), high=rounded(high))


def preset_source(setup: Setup, name: str) -> str:
    """Where the preset's value comes from; nothing if it is assumed."""
    preset = setup.model.presets[setup.preset]
    if name in preset.assumed:
        return ""
    return preset.source if name in preset.values else setup.model.inputs[name].source


def origin_of(project: Project, defaults: Setup, name: str) -> Origin:
    """Where the present value comes from. `defaults` is the setup with the preset's values."""
    setup, fitted = project.setup, project.section(AdoptedFit).setup
    if fitted and name in fitted.centre and fitted.centre[name] == setup.values.get(name):
        if name not in fitted.ranged:
            return "fit"
        # A value that the fit only drew from its range still rests on that range's source.
        setup = setup.with_values({name: fitted.before[name]})
    if name in placeholders(project):
        return "placeholder"
    noted = name in project.section(Country).facts and name in setup.model.parameters
    if noted and (origin := fact_of(project, name).origin) != "assumed":
        return "user" if origin == "typed" else "record"
    if setup.values.get(name) != defaults.values.get(name):
        return "assumed" if is_assumed_size(setup, name) else "user"
    source = preset_source(setup, name)
    return "source" if source and "assumed" not in source.lower() else "assumed"


def source_of(project: Project, defaults: Setup, name: str) -> str:
    if (origin := origin_of(project, defaults, name)) == "record":
        return tr(fact_of(project, name).source)
    return {
        "fit": tr("Fitted to the data"),
        "user": tr("Set in this project"),
        "placeholder": with_note(
            tr("Placeholder: replace it"), tr(preset_source(project.setup, name))
        ),
        "source": tr(preset_source(project.setup, name)),
        "assumed": tr(preset_source(project.setup, name)) or tr("Assumed"),
    }[origin]


def schedule_in_words(setup: Setup, name: str) -> str:
    clock = Clock.of(setup)
    return "; ".join(
        (tr("gradually to {value} {when}") if change.ramp else tr("to {value} {when}")).format(
            value=tr("its usual value") if change.value is None else rounded(change.value),
            when=clock.moment(change.time),
        )
        for change in setup.schedules.get(name, ())
    )


def inputs_table(project: Project, key: str, title: str, names: Sequence[str]) -> Table:
    setup = project.setup
    defaults = setup.with_defaults(names)
    entries = [setup.model.inputs[name] for name in names]
    columns = [
        Column(tr("Name"), [entry.title for entry in entries]),
        Column(tr("Symbol"), names),
        Column(tr("Value"), [value_of(setup, name) for name in names]),
        Column(tr("Unit"), [unit_of(setup, name) for name in names]),
        Column(tr("Allowed"), [range_of(setup, name) for name in names]),
        Column(tr("Source"), [source_of(project, defaults, name) for name in names]),
        Column(tr("Schedule"), [schedule_in_words(setup, name) for name in names]),
        Column(tr("Meaning"), [tr(entry.meaning) for entry in entries]),
    ]
    return Table(key, title, columns)
