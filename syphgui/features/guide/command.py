"""`syphgui start`: the guided path's first three steps."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.countries import country_named
from engine.country.facts import known, size_names
from engine.country.starting import started
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.errors import InputError
from engine.fit.choices import fitted_series
from engine.intake import add
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.storage import save_project
from engine.results.fit import FitAssessment, using
from syphgui.cli.data_options import add_data_options, imported, refuse_data_options
from syphgui.cli.options import add_output_options, assignments, number
from syphgui.cli.output import deliver
from syphgui.features.data.findings import records_in_words
from syphgui.features.guide.findings.country import country_findings
from syphgui.features.guide.findings.estimate import estimate_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    place = parser.add_mutually_exclusive_group(required=True).add_argument
    place(
        "--country", metavar="CODE|NAME", help=tr("a listed country, in any of the four languages")
    )
    place("--place", metavar="NAME", help=tr("a province, or a country that is not listed"))
    option("--gdp-per-head", type=number, metavar="USD", help=tr("for prices and the threshold"))
    option("--per-dollar", type=number, metavar="RATE", help=tr("what one US dollar buys"))
    option("--currency", metavar="CODE", help=tr("by default the country's, or US$ with no rate"))
    option(
        "--data",
        type=Path,
        action="extend",
        nargs="+",
        metavar="FILE",
        help=tr("files to fit the model to"),
    )
    option(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=tr("a figure or a price of your own; repeatable"),
    )
    option("--seed", type=int, metavar="N", help=tr("for everything random"))
    option(
        "--save",
        type=Path,
        metavar="PROJECT",
        help=tr("write a project that uses the fitted values"),
    )
    add_data_options(parser)
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    project = _country(arguments)
    if not arguments.data:
        refuse_data_options(arguments)
        if arguments.save:
            save_project(replace(project, page="guide-data"), arguments.save)
        return deliver(country_findings(project), arguments)
    found = imported(arguments.data, arguments, project)
    project = add(project, found)
    if not fitted_series(project):
        raise InputError(
            tr("These files have no prevalence or cases that the model can be fitted to.")
        )
    shown = estimate_findings(project, Monitor())
    details = shown.answer.details
    assessed = details.answer
    assert isinstance(assessed, FitAssessment)
    project = using(project, assessed.fit)
    if arguments.save:
        save_project(replace(project, page="guide-estimate"), arguments.save)
    country = country_findings(project)
    read = [Diagnostic("reading", text) for text in found.warnings]
    findings = replace(
        shown,
        reading=sentences(
            *map(records_in_words, found.records), country.reading, shown.answer.lead, shown.reading
        ),
        failure=details.failure,
        tables=[*country.tables, *shown.tables],
        summary={**details.summary, **country.summary, "columns": found.columns},
    )
    return deliver(
        findings.diagnosed(ranked(details.diagnostics, country.diagnostics, read)), arguments
    )


def _country(arguments: argparse.Namespace) -> Project:
    try:
        listed = None if arguments.country is None else country_named(arguments.country)
    except InputError as error:
        remedy = tr("For any other place, use --place NAME and --set adults=N.")
        raise InputError(sentences(f"--country: {error}", remedy)) from error
    project = started(
        listed or arguments.place,
        gdp_per_head=arguments.gdp_per_head,
        per_dollar=arguments.per_dollar,
        currency=arguments.currency,
        values=assignments("--set", arguments.set),
        seed=arguments.seed,
    )
    if known(project, size_names(project.setup.model)[0]) is None:
        raise InputError(tr("--place needs the number of adults; add --set adults=N."))
    return project
