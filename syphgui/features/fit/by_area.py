"""`syphgui fit --by COLUMN`"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace

from engine.data.records.case_series import series_by_area
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.storage import save_project
from engine.results.area_fits import fit_each_area, for_many_areas
from syphgui.cli.data_options import choices_from, reading
from syphgui.cli.output import deliver
from syphgui.features.fit.findings.by_area import describe_trends


def run_by_area(
    project: Project, arguments: argparse.Namespace, with_options: Callable[[Project], Project]
) -> int:
    """`with_options` applies the command's other options to a project with one area's data."""
    if not arguments.data:
        raise InputError(tr("--by splits a file into areas; add --data FILE."))
    for option in ("population", "all"):
        if getattr(arguments, option):
            raise InputError(
                tr("--{option} cannot be used with --by; leave it out.", option=option)
            )
    with reading(arguments.data, arguments) as layouts:
        series = series_by_area(layouts, choices_from(arguments), arguments.by, Monitor())
    shared = for_many_areas(project)
    fits = fit_each_area(
        series,
        lambda data: with_options(shared.with_section(data)),
        Monitor(lambda _, step: print(step, file=sys.stderr, flush=True)),
    )
    findings = describe_trends(fits)
    if arguments.save and not findings.failure:
        saved = project.with_section(fits.cases).with_changes(
            AntenatalSettings, {"question": "cases"}
        )
        save_project(replace(saved, page="antenatal"), arguments.save)
    code = deliver(findings, arguments)
    return code or int(any(trend.failure for trend in fits.cases.trends))
