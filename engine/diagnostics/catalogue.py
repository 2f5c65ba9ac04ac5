"""Every diagnostic's code, with its severity and where it is mended, in the order of its rank."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from engine.language import marked, tr
from engine.project.document import Project
from engine.project.sections.country import Country

# Do not plan with it; read with care; and for whoever reviews the method.
Severity = Literal["serious", "warning", "detail"]

_PLACES = {
    "country": marked("Enter it"),
    "newer": marked("Move to the new model"),
    "data": marked("Check the data"),
    "estimate": marked("Update the estimate"),
    "prices": marked("Enter prices"),
    "options": marked("Change the option"),
    "money": marked("Check the money"),
    "funds": marked("Enter lines and funds"),
    "stock": marked("Enter stock"),
    "fit": marked("Change the fit's options"),
    "plan": marked("Change the plan's settings"),
    "ranges": marked("Enter your own ranges"),
    "model": marked("Check the model's values"),
    "districts": marked("Check the table of areas and its settings"),
    "range": marked("Plan on the whole range"),
    "review": marked("Ask a specialist to weigh this"),
}
# A code, or several of one rank, and the place of their usual remedy.
_TABLE: dict[Severity, dict[str, str]] = {
    "serious": {
        "fit_failed fit_poor": "data",
        "fit_stale fit_unused not_fitted": "estimate",
        "r0_implausible": "model",
        "rate_missing size_assumed": "country",
        "area_figures_missing": "districts",
        "more_than_country": "data",
    },
    "warning": {
        "deaths_far_below": "review",
        "outlier": "data",
        "cuts": "options",
        "prices_placeholders prices_merged": "prices",
        "older_model": "newer",
        "gdp_assumed": "country",
        "over_budget": "money",
        "none_positive coverage_contradicted part_of_country coverage_from_tests": "data",
        "outside_budget no_funds": "funds",
        "congenital_definition coverage_assumed test_unknown": "data",
        "long_span": "fit",
        "data_old counts_only few_data": "data",
        "worse_health beyond_limit no_effect": "options",
        "needs_stillbirths lever_caution": "review",
        "draws_failed off_centre": "range",
        "ranges_assumed": "ranges",
        "baseline_assumed": "model",
        "no_stock": "stock",
        "area_test_unknown area_share_entered area_impossible area_borrowed": "districts",
        "area_reporting area_names area_unused area_fits": "districts",
        "area_problems reading left_out": "data",
    },
    "detail": {
        "trend_not_followed": "data",
        "errors_unsuited at_bound rivals confounded prior_decides fit_note": "fit",
        "r0_undefined": "model",
        "reinfection fading": "review",
        "target_year base_year": "plan",
        "area_trends": "review",
    },
}
CODES: dict[str, tuple[Severity, str]] = {
    code: (severity, place)
    for severity, rows in _TABLE.items()
    for codes, place in rows.items()
    for code in codes.split()
}


@dataclass(frozen=True)
class Remedy:
    """It either makes a `change` to the project, or names the `place` where the user can."""

    label: str
    change: Callable[[Project], Project] | None = None
    place: str = ""


@dataclass(frozen=True, eq=False)
class Diagnostic:
    """`own` remedies take the place of its code's usual one."""

    code: str
    text: str
    own: tuple[Remedy, ...] = ()

    @property
    def severity(self) -> Severity:
        return CODES[self.code][0]

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        place = CODES[self.code][1]
        return self.own or (Remedy(tr(_PLACES[place]), place=place),)

    def __repr__(self) -> str:
        return f"<{self.severity} {self.code}: {self.text}>"


def ranked(*lists: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """The most serious first, and each once."""
    distinct = {each.text: each for diagnostics in lists for each in diagnostics}
    return tuple(sorted(distinct.values(), key=lambda each: list(CODES).index(each.code)))


def for_a_director(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [each for each in diagnostics if each.severity != "detail"]


def accepting(label: str, key: str) -> Remedy:
    """It sets a diagnostic aside for good; `is_accepted` then knows its `key`."""
    return Remedy(label, partial(_with_accepted, key))


def is_accepted(project: Project, key: str) -> bool:
    return key in project.section(Country).accepted


def _with_accepted(key: str, project: Project) -> Project:
    return project.with_changes(Country, {"accepted": [*project.section(Country).accepted, key]})
