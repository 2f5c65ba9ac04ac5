"""`syphgui fit`"""

import argparse
import typing
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from engine.country.facts import size_names, suits_guide, with_fact
from engine.errors import InputError
from engine.fit.adoption import adopt
from engine.fit.choices import free_values, new_free
from engine.fit.leaving_out import every_observation, with_left_out
from engine.fit.quality import LITTLE
from engine.fit.ranges import ranged_values
from engine.fit.titles import title_of
from engine.language import tr
from engine.model.recipe import Free, Start
from engine.monitor import Monitor
from engine.numbers import parse_number
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.sections.fit import ErrorModel, FitChoices, FitSettings
from engine.project.sections.fit_result import FitResult
from engine.project.sections.uncertainty import UncertaintySettings
from engine.project.storage import save_project
from engine.schema import Record, explain, suggestion
from syphgui.cli.data_options import add_data_options, refuse_data_options, series_from
from syphgui.cli.options import add_output_options, add_source_options, number, project_from
from syphgui.cli.output import deliver
from syphgui.features.fit.findings import fit_findings
from syphgui.features.fit.findings.estimates import correction_title
from syphgui.text.number_format import rounded

R = TypeVar("R", bound=Record)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add = parser.add_argument_group(tr("what to fit")).add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    errors = [name.replace("_", "-") for name in typing.get_args(ErrorModel)]
    files: dict[str, Any] = {"type": Path, "action": "extend", "nargs": "+", "metavar": "FILE"}
    add("--data", **files, help=tr("fit these files, joined, instead of the project's data"))
    add("--observe", **many, metavar="[SERIES=]OUTPUT", help=tr("the output that the data measure"))
    add("--population", type=number, metavar="N", help=tr("the people that the data come from"))
    add(
        "--errors", choices=errors, help=tr("how the data scatter; by default as suits each series")
    )
    add("--first-year", type=int, metavar="Y", help=tr("leave out earlier data"))
    add("--last-year", type=int, metavar="Y", help=tr("leave out later data"))
    add(
        "--leave-out",
        **many,
        metavar="[SERIES=]YEAR",
        help=tr("do not fit this year, or this date"),
    )
    add(
        "--free",
        **many,
        metavar="NAME[=LOW:HIGH]",
        help=tr("estimate these, in place of the recipe"),
    )
    add("--trend", **many, metavar="NAME", help=tr("also estimate a trend in this parameter"))
    add("--fix", **many, metavar="NAME", help=tr("do not estimate this"))
    add("--start", choices=typing.get_args(Start), help=tr("from the starting values, or at rest"))
    add(
        "--lead-in",
        type=number,
        metavar="YEARS",
        help=tr("how long before the data the model starts"),
    )
    add = parser.add_argument_group(tr("how to fit it")).add_argument
    add("--point", action="store_true", help=tr("the best fit alone, with no intervals"))
    add(
        "--back-test",
        type=int,
        metavar="YEARS",
        help=tr("also predict the last years from the rest"),
    )
    add("--starts", type=int, metavar="N", help=tr("starting points of the search (4)"))
    add(
        "--effective-draws",
        type=int,
        metavar="N",
        help=tr("sample until there are this many (400)"),
    )
    add("--most-runs", type=int, metavar="N", help=tr("stop sampling after this many runs"))
    add(
        "--save",
        type=Path,
        metavar="PROJECT",
        help=tr("write a project that uses the fitted values"),
    )
    add("--by", metavar="COLUMN", help=tr("fit each area in this column of --data on its own"))
    add_data_options(parser)
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    # The fit sets the calendar, so the end year needs no start year.
    project = project_from(argparse.Namespace(**vars(arguments) | {"until_year": None}))
    if arguments.by is not None:
        from syphgui.features.fit.by_area import (
            run_by_area,  # it needs pandas, which is slow to import
        )

        return run_by_area(project, arguments, lambda own: _with_options(own, arguments))
    if arguments.data:
        project = project.with_section(series_from(arguments.data, arguments))
    else:
        refuse_data_options(arguments)
    project = _with_options(project, arguments)
    findings = fit_findings(project, Monitor())
    if arguments.save and not findings.failure:
        save_project(adopt(project, findings.answer.fit), arguments.save)
    code = deliver(findings, arguments)
    if not arguments.json:
        _print_estimates(project, findings.answer.fit)
    return code


def _with_options(project: Project, arguments: argparse.Namespace) -> Project:
    project = _with_choices(_with_settings(project, arguments), arguments)
    if arguments.population and suits_guide(model := project.setup.model):
        project = with_fact(project, size_names(model)[0], arguments.population)
    for text in arguments.leave_out:
        project = _leaving_out(project, text)
    return project


def _print_estimates(project: Project, result: FitResult) -> None:
    titles = [title_of(project.setup.model, each) for each in result.estimates]
    titles += map(correction_title, result.corrections)
    for title, each in zip(titles, (*result.estimates, *result.corrections), strict=True):
        if each.name in result.setup.ranged and each.narrowed < LITTLE:
            continue  # still its range; the JSON and the files have it
        line = f"  {title} ({each.name}): {rounded(each.value)}"
        if each.low is not None and each.high is not None:
            line += " " + tr(
                "(95%: {low} to {high})", low=rounded(each.low), high=rounded(each.high)
            )
        if each.best_fit is not None and not result.medians:
            line += tr("; best fit {value}", value=rounded(each.best_fit))
        print(line)


def _changed(record: R, place: str = "", **values: object) -> R:
    """With the `values` that are not None. A mistake is reported at `place`, or at its option."""
    given = {name: value for name, value in values.items() if value is not None}
    try:
        return record.model_validate({**dict(record), **given})
    except ValidationError as error:
        options = {"": "last_year", "back_test_years": "back_test", "lead_in_years": "lead_in"}
        raise InputError(
            *(
                f"{place or '--' + options.get(key, key).replace('_', '-')}: {cause}"
                for key, cause in explain(error, type(record))
            )
        ) from error


def _with_settings(project: Project, arguments: argparse.Namespace) -> Project:
    same = ["population", "first_year", "last_year", "until_year", "starts"]
    same += ["effective_draws", "most_runs"]
    names = [series.name for series in project.section(DataSection).series]
    settings = _changed(
        project.section(FitSettings),
        **{name: getattr(arguments, name) for name in same},
        errors=arguments.errors and dict.fromkeys(names, arguments.errors.replace("-", "_")),
        posterior=False if arguments.point else None,
        back_test=None if arguments.back_test is None else True,
        back_test_years=arguments.back_test,
    )
    return project.with_section(settings)


def _with_choices(project: Project, arguments: argparse.Namespace) -> Project:
    choices = _changed(
        project.section(FitChoices),
        observe=project.section(FitChoices).observe | _observed(project, arguments.observe),
        start=arguments.start or ("equilibrium" if arguments.from_equilibrium else None),
        lead_in_years=arguments.lead_in,
    )
    choices.check(project.setup.model)
    if arguments.free:
        choices = _changed(choices, ranges=False)
    if arguments.free or arguments.trend or arguments.fix:
        project = project.with_section(choices)
        ranged = {each.name for each in ranged_values(project, free_values(project))}
        if held := dict.fromkeys(ranged.intersection(arguments.fix)):
            ranges = project.section(UncertaintySettings).ranges | held
            project = project.with_changes(UncertaintySettings, {"ranges": ranges})
        choices = _changed(choices, free=_free(project, arguments, ranged))
        choices.check(project.setup.model)
    return project.with_section(choices)


def _leaving_out(project: Project, text: str) -> Project:
    """The observations that start in a year, in a month ("2012-03") or on a day."""
    name, _, when = text.rpartition("=")
    found = [
        each
        for each in every_observation(project)
        if name in ("", each.series) and f"{each.start}-".startswith(f"{when.strip()}-")
    ]
    if not found:
        raise InputError(
            tr(
                "--leave-out {words}: no observation starts then. Write YEAR or SERIES=YEAR, with "
                "a year such as 2012 or a date such as 2012-03-01.",
                words=text,
            )
        )
    return with_left_out(project, found)


def _observed(project: Project, texts: list[str]) -> dict[str, str | None]:
    """ "SERIES=" with no output leaves that series out."""
    names, observed = [series.name for series in project.section(DataSection).series], {}
    for text in texts if names else ():
        name, equals, output = text.rpartition("=")
        if not equals and len(names) == 1:
            name = names[0]
        if name not in names:
            raise InputError(
                tr(
                    "--observe {words}: write SERIES=OUTPUT, with one of: {names}.",
                    words=text,
                    names=", ".join(names),
                )
            )
        observed[name] = output.strip() or None
    return observed


def _free(project: Project, arguments: argparse.Namespace, ranged: set[str]) -> list[Free]:
    usual = {free.name: free for free in free_values(project)}
    chosen = {} if arguments.free else dict(usual)
    for text in arguments.free:
        name, equals, bounds = (part.strip() for part in text.partition("="))
        if not equals:
            chosen[name] = usual.get(name) or new_free(project.setup, name)
            continue
        low, colon, high = bounds.partition(":")
        if not colon:
            raise InputError(
                tr("--free {words}: write the bounds as {name}=LOW:HIGH.", words=text, name=name)
            )
        try:
            ends = {"low": parse_number(low), "high": parse_number(high)}
        except InputError as error:
            raise InputError(f"--free {text}: {error}") from error
        prior = "log_uniform" if ends["low"] > 0 else "uniform"
        chosen[name] = _changed(
            new_free(project.setup, name), f"--free {text}", prior=prior, **ends
        )
    for name in arguments.trend:
        free = chosen.get(name) or new_free(project.setup, name)
        chosen[name] = _changed(free, f"--trend {name}", trend=True)
    for name in arguments.fix:
        if chosen.pop(name, None) is None and name not in ranged:
            hint = suggestion(name, chosen) or " " + tr(
                "These are: {chosen}.", chosen=", ".join(chosen)
            )
            raise InputError(
                tr(
                    "--fix {name}: it is not among the values to estimate.{hint}",
                    name=name,
                    hint=hint,
                )
            )
    return list(chosen.values())
