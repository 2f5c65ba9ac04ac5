"""A small project with every section filled in, and each question that the pages ask of one."""

import functools
from dataclasses import replace
from typing import get_args

from engine.data.series.observations import TestType
from engine.fit.adoption import adopt
from engine.model.schedule import Change
from engine.monitor import Monitor
from engine.project.sections import control, known_sections, plan, sensitivity, threshold
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.assumptions import Assumptions
from engine.project.sections.compare import CompareSettings
from engine.project.sections.country import Country
from engine.project.sections.fit import FitSettings
from engine.project.sections.funding import FundingSettings
from engine.project.sections.report import ReportSettings
from engine.project.sections.review import AdoptedPlans
from engine.project.sections.simulate import SimulateSettings
from engine.project.sections.uncertainty import UncertaintySettings
from engine.project.sources import open_source
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.control.findings import control_findings
from syphgui.features.fit.findings import fit_findings
from syphgui.features.plan.findings import plan_findings
from syphgui.features.sensitivity.findings import sensitivity_findings
from syphgui.features.simulate.findings import simulation_findings
from syphgui.features.threshold.findings import threshold_findings
from tests.models import SIR, setup_from
from tests.models.series import RISING, to_fit, yearly

MODEL = (
    SIR.replace('"day"', '"year"\nstart_year = 2008').replace("until = 100", "until = 25")
    .replace("value = 1000", "value = 100000").replace("start = 10\n", "start = 500\n")
    .replace('"N - 10"', '"N - 500"').replace('"beta * I', '"(1 - condoms) * beta * I')
    .replace("value = 0\n", "value = 0.02\n")
) + """
[[parameters]]
name = "condoms"
unit = "proportion"
value = 0.1
uncertainty = { distribution = "uniform", low = 0.05, high = 0.2 }

[[outputs]]
name = "cost"
kind = "flow"
formula = "condoms * population + 20 * gamma * I"

[[outputs]]
name = "dalys"
kind = "flow"
formula = "0.1 * I"

[[controls]]
parameter = "condoms"
high = 0.9
weight = 10000

[[burdens]]
compartments = ["I"]
weight = 1

[[levers]]
parameter = "condoms"
ceiling = 0.8
growth = 0.2

[[presets]]
name = "usual"
values = { beta = 0.45 }

[[fit.free]]
name = "beta"

[[fit.free]]
name = "I"
"""  # fmt: skip

# Each page's function, and the field of its section that chooses among its questions.
PAGES = {
    "simulate": (simulation_findings, SimulateSettings, "bands"),
    "threshold": (threshold_findings, threshold.ThresholdSettings, "question"),
    "sensitivity": (sensitivity_findings, sensitivity.SensitivitySettings, "method"),
    "control": (control_findings, control.ControlSettings, "task"),
    "plan": (plan_findings, plan.PlanSettings, "question"),
    "fit": (fit_findings, FitSettings, "back_test"),
    "antenatal": (antenatal_findings, AntenatalSettings, "test_type"),
}


def _choices(annotation):
    if annotation == TestType | None:
        return ("one",)
    return (False, True) if annotation in (bool, bool | None) else get_args(annotation)


QUESTIONS = [
    (page, choice)
    for page, (_, kind, field) in PAGES.items()
    for choice in _choices(kind.model_fields[field].annotation)
]
_FEW = {
    threshold.ThresholdSettings: {"starts": 3},
    sensitivity.SensitivitySettings: {"samples": 40, "grid": 4, "boxes": 2, "box_samples": 10},
    control.ControlSettings: {"sweep_count": 2},
    plan.PlanSettings: {"draws": 10, "budget": 900_000, "goal": "incidence", "last_year": 2032},
}


def ask(project, page, choice, monitor=None):
    compute, kind, field = PAGES[page]
    asked = project.with_section(project.section(kind).model_copy(update={field: choice}))
    return compute(asked, monitor or Monitor())


def with_few_runs(project):
    for kind, values in _FEW.items():
        project = project.with_changes(kind, values)
    return project


@functools.cache
def full_project():
    """Fitted, back-tested and adopted, so that it has saved results as well as settings."""
    setup = setup_from(MODEL).with_schedule("gamma", [Change(5, 0.22, ramp=True), Change(20, None)])
    options = {"starts": 1, "effective_draws": 100, "back_test": True, "lead_in_years": 2}
    project = to_fit(setup, yearly(RISING), observe={"Cases": "incidence"}, **options)
    project = with_few_runs(adopt(project, fit_findings(project, Monitor()).result.fit))
    spread = {"distribution": "gamma", "mean": 0.2, "sd": 0.02, "stated_at": 0.2}
    for kind, values in {
        SimulateSettings: {"per_100k": True},
        Country: {
            "name": "Northland",
            "per_dollar": 2,
            "facts": {"mu": {"value": 0.1, "origin": "typed"}},
            "accepted": ["read"],
        },
        known_sections()["area_cases"]: {"series": [yearly(RISING)]},
        AdoptedPlans: dict(open_source("mid-plan").section(AdoptedPlans)),
        Assumptions: {
            "author": "Planning unit",
            "notes": {"mu": {"source": "Census"}},
            "changes": [{"name": "mu", "before": 0.2, "after": 0.1, "day": "2026-01-05"}],
        },
        CompareSettings: {"years": 5, "left_out": ["programme"]},
        FundingSettings: {
            "own_lines": [{"name": "Courses", "category": "training", "amounts": {2025: 500}}],
            "funds": [{"source": "Treasury", "amounts": {2025: 2000}}],
            "packs": {"dual_test": 25},
            "stock": [{"product": "penicillin", "on_hand": 100}],
        },
        ReportSettings: {"title": "A brief", "topics": ["fit", "scenarios"]},
        UncertaintySettings: {"ranges": {"gamma": spread, "mu": None}},
        threshold.ThresholdSettings: {"vary": "beta", "ranges": {"beta": {"low": 0, "high": 1}}},
        sensitivity.SensitivitySettings: {"vary": [{"name": "beta", "low": 0.1, "high": 1}]},
        control.ControlSettings: {
            "only": ["condoms"],
            "begin": 1,
            "weights": {"condoms": 1e5},
            "lows": {"condoms": 0.05},
            "highs": {"condoms": 0.8},
            "burdens": {"I": 2},
        },
        plan.Scenarios: {"scenarios": [{"name": "A", "start": 2024, "values": {"condoms": 0.5}}]},
    }.items():
        project = project.with_changes(kind, values)
    project = project.with_section(open_source("ucayali").section(AntenatalSettings))
    return replace(project, title="Everything", pinned=setup)
