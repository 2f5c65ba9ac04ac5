"""The brief's first page: the answers in plain words, for someone who reads nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.fit.quality import error_of, is_unproven, now_position
from engine.language import marked, sentences, tr
from engine.results.fit import FitAssessment
from engine.results.plan import PlanResult
from syphgui.charts.description import Chart
from syphgui.features.fit.findings import back_test as fit_back_test
from syphgui.features.fit.findings.verdict import headline, sureness
from syphgui.features.guide.findings.options import target_lead
from syphgui.features.plan.findings.view import PlanView
from syphgui.features.report.findings.content import Point, Summary
from syphgui.features.report.findings.plan_summary import plan_summary
from syphgui.features.report.findings.results import Results
from syphgui.features.report.findings.topics import Chapter, results_of, topic_titles
from syphgui.findings.parts import Findings, Headline
from syphgui.text.number_format import percent
from syphgui.text.plain_numbers import people, people_range, with_range


def summarise(results: Results) -> Summary:
    """A result that failed gives no figure here, only the fact that it failed."""
    sound = [chapter for chapter in results.chapters if not chapter.findings.failure]
    failed = [
        Point(chapter.title, tr("No result can be relied on. {why}", why=chapter.findings.failure))
        for chapter in results.chapters
        if chapter.findings.failure
    ]
    plans = results_of(sound, PlanResult)
    if plan := plans.get("scenarios"):
        summary = plan_summary(results, plan)
        told = ["scenarios", "target", *["fit", "antenatal"] * bool(results.situation)]
        more = [point for c in sound if c.topic not in told for point in _points(c, leads=False)]
        if (target := plans.get("target")) and (found := target.allocation):
            lead = target_lead(PlanView(target, found.appraisal), found.optimum)
            more.insert(0, Point(topic_titles()["target"], lead))
        return replace(
            summary, opening=[*failed, *summary.opening], closing=[*summary.closing, *more]
        )
    points = [point for chapter in sound for point in _points(chapter, leads=chapter is sound[0])]
    if assessed := results_of(sound, FitAssessment).get("fit"):
        points.insert(0, _present(assessed))
    first = sound[0].findings if sound else Findings()
    return Summary(
        [*failed, *points], first.headlines[:4], _lead_charts(first), cautions=results.warnings
    )


def _lead_charts(findings: Findings) -> list[Chart]:
    charts = [chart for chart in findings.charts if not chart.key.startswith("compartment-")]
    return [chart for chart in charts[:4] if len(chart.y.categories) <= 24]


def _points(chapter: Chapter, *, leads: bool) -> Iterator[Point]:
    findings = chapter.findings
    if isinstance(findings.result, FitAssessment):
        yield Point(tr("How well it fits"), _trust_text(findings.result))
    if leads:
        yield Point(tr("What it shows"), findings.reading)
    elif chapter.topic != "fit":
        yield Point(chapter.title, f"{findings.reading} {_figures(findings.headlines[:3])}")


def _figures(headlines: Sequence[Headline]) -> str:
    notes = [f" ({'; '.join(each.note.splitlines())})" if each.note else "" for each in headlines]
    return " ".join(
        f"{each.label}{'' if each.label.endswith('?') else ':'} {each.value}{note}."
        for each, note in zip(headlines, notes, strict=True)
    )


def _present(assessed: FitAssessment) -> Point:
    fit = assessed.fit
    curve, scale, k = fit.outlook[0], 1.0 if fit.population else 1e5, now_position(fit)
    span = (scale * curve.low[k], scale * curve.high[k]) if curve.low else None
    text = marked(
        "The model estimates {count} new infections in {year}, the last year of data, counting "
        "those that were never reported."
    )
    if not fit.population:
        text = marked(
            "The model estimates {count} new infections per 100,000 people in {year}, the last "
            "year of data, counting those that were never reported."
        )
    text = tr(text, count=people(scale * curve.fitted[k], span), year=int(curve.start[k]))
    text = with_range(text, people_range(span))
    return Point(tr("Where things stand"), sentences(text, sureness(assessed)))


def _trust_text(assessed: FitAssessment) -> str:
    fit, tested = assessed.fit, assessed.back_test
    errors = [percent(error) for error in sorted(map(error_of, fit.series))]
    miss = errors[0]
    if errors[0] != errors[-1]:
        miss = tr("{low} to {high}, according to the series", low=errors[0], high=errors[-1])
    text = tr(
        "The fit is {grade}: on average the model misses the data by {miss}.",
        grade=headline(assessed).value.lower(),
        miss=miss,
    )
    if all(curve.error == "drifting" for curve in fit.series) and not is_unproven(fit):
        text = {
            "good": tr(
                "The fit is good: the data scatter about the model as such data usually do."
            ),
            "fair": tr("The fit is fair: the data are unusually noisy, so the intervals are wide."),
            "poor": tr("The fit is poor: the data stray from the model far more than is usual."),
        }[assessed.verdict.grade]
    if is_unproven(fit):
        text += " " + tr("With so few data, even a wrong model can come close.")
    if tested and (scores := fit_back_test.mean_errors(tested)):
        text += " " + tr(
            "Fitted only up to {year}, it missed the later data by {model}; “same as last year” "
            "missed by {same}, and a simple trend by {trend}.",
            year=tested.last_year,
            **dict(zip(("model", "same", "trend"), map(percent, scores), strict=True)),
        )
    return text
