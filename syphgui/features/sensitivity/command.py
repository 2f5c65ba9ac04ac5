"""`syphgui sensitivity`"""

import argparse
from dataclasses import replace
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.numbers import parse_number
from engine.project.document import Project
from engine.project.sections.sensitivity import VARIED_COUNTS, Method, SensitivitySettings, Varied
from engine.project.sections.uncertainty import StatedRange, UncertaintySettings
from engine.schema import explain
from engine.sensitivity.responses import Response
from syphgui.cli.options import add_output_options, add_source_options, project_from
from syphgui.cli.output import deliver
from syphgui.features.sensitivity.findings import sensitivity_findings
from syphgui.features.sensitivity.findings.ranking import ranked
from syphgui.findings.parts import Findings
from syphgui.text.number_format import rounded

M = TypeVar("M", bound=BaseModel)
_STEPS = {"sweep": "curves", "map": "grid", "boxes": "boxes"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add = parser.add_argument
    add("--samples", type=int, metavar="N", help=tr("10,000 for R0, else 1,000; 250 for each box"))
    add(
        "--response",
        metavar="RESULT",
        help=tr("r0 (the default), final_size, or end:NAME, peak:NAME or total:NAME of an output"),
    )
    add("--method", choices=get_args(Method), help=tr("do only this; the default is sampling"))
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME[=LOW:HIGH[:log]]",
        help=tr("what a sweep, map or box plot varies; repeatable"),
    )
    add(
        "--steps",
        type=int,
        metavar="N",
        help=tr("curves in a sweep, points on a map's side, or boxes"),
    )
    add("--panels", type=int, metavar="N", help=tr("box plots' values of the second --vary"))
    add("--outliers", action="store_true", help=tr("draw the samples beyond the whiskers"))
    add(
        "--range",
        action="append",
        default=[],
        metavar="NAME=RANGE",
        help=tr(
            "LOW:HIGH, fixed, or a distribution such as gamma:mean=28:sd=9:duration; repeatable"
        ),
    )
    add("--maximin", action="store_true", help=tr("push the closest samples apart"))
    add(
        "--ignore-fit",
        action="store_true",
        help=tr("sample the ranges, not an adopted fit's draws"),
    )
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Without `--method` it samples, and adds whatever else a project's page was showing."""
    project = _with_uncertainty(project_from(arguments), arguments)
    saved = project.section(SensitivitySettings).method
    if arguments.method:
        methods = [arguments.method]
    elif arguments.vary:
        methods = ["sampling", "sweep" if len(arguments.vary) == 1 else "map"]
    else:
        methods = ["sampling", *([saved] if saved in VARIED_COUNTS else [])]
    if not set(methods) & VARIED_COUNTS.keys() and (arguments.vary or arguments.steps is not None):
        raise InputError(tr("--vary and --steps need --method sweep, map or boxes."))
    if "boxes" not in methods and (arguments.outliers or arguments.panels is not None):
        raise InputError(tr("--panels and --outliers need --method boxes."))
    projects = [project.with_section(_settings(project, method, arguments)) for method in methods]
    first, *more = (sensitivity_findings(each, Monitor()) for each in projects)
    findings = _joined(first, more[0]) if more else first
    return deliver(replace(findings, reading=findings.reading + _ranking(first)), arguments)


def _ranking(findings: Findings) -> str:
    """The PRCCs or elasticities, if there are any, as lines for the terminal."""
    lines = []
    for key, title in [("prcc", "PRCC"), ("elasticities", "Elasticities")]:
        if effects := findings.summary.get(key):
            lines.append("\n" + tr("{title}, strongest first:", title=title))
            lines += [f"\n  {name:<16} {rounded(effects[name], 3):>9}" for name in ranked(effects)]
    return "".join(lines)


def _settings(project: Project, method: str, arguments: argparse.Namespace) -> SensitivitySettings:
    model, fields = project.setup.model, dict(project.section(SensitivitySettings), method=method)
    options: dict[str, tuple[str, Any]] = {}
    if arguments.response is not None:
        options["response"] = "--response", Response.named(arguments.response, model).key
    if arguments.samples is not None and method in ("sampling", "boxes"):
        options["box_samples" if method == "boxes" else "samples"] = "--samples", arguments.samples
    if arguments.steps is not None and method in _STEPS:
        options[_STEPS[method]] = "--steps", arguments.steps
    if arguments.panels is not None:
        options["panels"] = "--panels", arguments.panels
    if arguments.outliers:
        options["outliers"] = "--outliers", True
    if arguments.vary and method in VARIED_COUNTS:
        if len(arguments.vary) > (most := VARIED_COUNTS[method][1]):
            raise InputError(
                tr(
                    "--vary: --method {method} takes up to {most}; leave some out.",
                    method=method,
                    most=most,
                )
            )
        options["vary"] = "--vary", [_varied(text) for text in arguments.vary]
    settings = SensitivitySettings.model_validate(fields)
    for field, (option, value) in options.items():
        settings = _validated(SensitivitySettings, {**dict(settings), field: value}, option)
    settings.check(model)
    for varied in settings.varied(model):
        varied.sweep(project.setup)
    return settings


def _varied(text: str) -> Varied:
    name, equals, rest = text.partition("=")
    parts = rest.split(":")
    if equals and (len(parts) < 2 or parts[2:] not in ([], ["log"])):
        raise InputError(
            tr("--vary {words}: write NAME, NAME=LOW:HIGH or NAME=LOW:HIGH:log.", words=text)
        )
    try:
        low, high = map(parse_number, parts[:2]) if equals else (None, None)
    except InputError as error:
        raise InputError(f"--vary {name}: {error}") from error
    return Varied(name=name.strip(), low=low, high=high, log=len(parts) == 3)


def _with_uncertainty(project: Project, arguments: argparse.Namespace) -> Project:
    saved = project.section(UncertaintySettings)
    settings = UncertaintySettings(
        source="ranges" if arguments.ignore_fit or arguments.range else saved.source,
        maximin=arguments.maximin or saved.maximin,
        ranges=saved.ranges | dict(map(_range, arguments.range)),
    )
    settings.check(project.setup.model)
    return project.with_section(settings)


def _range(text: str) -> tuple[str, StatedRange | None]:
    name, _, rest = (part.strip() for part in text.partition("="))
    first, *parts = rest.split(":")
    if rest == "fixed":
        return name, None
    if not parts:
        raise InputError(
            tr(
                "--range {words}: write NAME=LOW:HIGH, NAME=fixed, or a distribution, as in "
                "NAME=normal:mean=0.3:sd=0.05.",
                words=text,
            )
        )
    fields: dict[str, object] = {"distribution": first}
    if not first.isalpha() and len(parts) == 1:
        fields = {"distribution": "uniform", "low": first, "high": parts[0]}
    else:
        for part in parts:
            key, equals, value = part.partition("=")
            fields[key] = value if equals else True
    return name, _validated(StatedRange, fields, f"--range {name}")


def _validated(schema: type[M], fields: dict[str, Any], option: str) -> M:
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        named = schema is StatedRange
        problems = [
            f"{option}{f', {k}' if k and named else ''}: {c}" for k, c in explain(error, schema)
        ]
        raise InputError(*problems) from error


def _joined(sampling: Findings, other: Findings) -> Findings:
    return replace(
        sampling,
        headlines=[*sampling.headlines, *other.headlines],
        reading=f"{sampling.reading}\n{other.reading}",
        warnings=list(dict.fromkeys([*sampling.warnings, *other.warnings])),
        failure=sampling.failure or other.failure,
        charts=[*sampling.charts, *other.charts],
        tables=[*sampling.tables, *other.tables],
        summary={**other.summary, **sampling.summary},
    )
