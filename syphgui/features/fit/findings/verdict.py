"""Whether a fit can be relied on, and how sure it is of the level and the trend."""

import math
from typing import Any

from engine.fit.quality import (
    GOOD,
    error_of,
    grade,
    judged_curve,
    now_position,
)
from engine.language import marked, quote, tr
from engine.project.sections.fit_result import FitResult, Interval
from engine.results.fit import FitAssessment
from syphgui.findings.parts import Headline, Tone
from syphgui.text.number_format import percent, rounded


def headline(assessed: FitAssessment) -> Headline:
    result, worst, key = assessed.fit, assessed.verdict.worst, assessed.verdict.grade
    words: dict[str, tuple[str, Tone, str]] = {
        "good": (tr("Good"), "good", tr("scatter as expected")),
        "fair": (tr("Fair"), "plain", tr("noisy, so the bands are wide")),
        "poor": (tr("Poor"), "bad", tr("far more scatter than expected")),
        "unproven": (tr("Unproven"), "plain", tr("too few data to test it")),
        "unfinished": (tr("Unfinished"), "bad", tr("it did not converge")),
    }
    word, tone, note = words[key]
    if worst.error != "drifting" and result.converged:
        alone = len(result.series) == 1
        note = (
            marked("off by {miss} on average")
            if alone
            else marked("worst series off by {miss} on average")
        )
        note = tr(note, miss=percent(error_of(worst)))
    return Headline(tr("Fit to the data"), word, note, tone)


def reading(assessed: FitAssessment) -> str:
    result = assessed.fit
    if not result.converged:
        return tr("The fit did not converge, so none of these figures can be relied on.")
    sentences = [
        _agreement(assessed),
        sureness(assessed),
        _threshold(result.r0_latest),
        _ahead(result),
    ]
    return " ".join(filter(None, sentences))


def _agreement(assessed: FitAssessment) -> str:
    result, worst, key = assessed.fit, assessed.verdict.worst, assessed.verdict.grade
    texts = {
        "good": marked("The model follows {data} closely."),
        "fair": marked("The model follows {data} only roughly."),
        "poor": marked("The model does not follow {data}, so do not plan with it."),
        "unproven": marked("The model follows {data}, but there are too few data to test it."),
    }
    if worst.error == "drifting":
        texts["good"] = marked("The model follows {data}, with no more scatter than is usual.")
        texts["fair"] = marked("The model follows {data}, and its bands allow for unusual scatter.")
    elif error_of(worst) > GOOD:
        texts["good"] = marked("The model follows {data} as closely as such small numbers allow.")
    alone = len(result.series) == 1 or grade(worst) != "good"
    data = quote(worst.name) if alone else tr("the {count} series", count=len(result.series))
    return tr(texts[key], data=data)


def sureness(assessed: FitAssessment) -> str:
    """Of the level and the trend in infection; nothing for a fit that does not say."""
    result = assessed.fit
    if not (level := assessed.verdict.level):
        return ""
    curve, k = judged_curve(result), now_position(result)
    text = tr(
        {
            "sure": marked("The level of infection is sure, to within a factor of {factor}."),
            "fairly_sure": marked(
                "The level of infection is fairly sure, to within a factor of {factor}."
            ),
            "unsure": marked(
                "The level of infection is unsure, by a factor of {factor} either way."
            ),
        }[level],
        factor=rounded(math.sqrt(curve.high[k] / max(curve.low[k], 1e-30)), 2),
    )
    if not ((direction := assessed.verdict.trend) and curve.change):
        return text
    trend = {
        "rising": marked("It has very likely been rising (95%: {low} to {high} a year)."),
        "falling": marked("It has very likely been falling (95%: {low} to {high} a year)."),
        "steady": marked("It has been about steady (95%: {low} to {high} a year)."),
        "unsure": marked("Its trend is unsure (95%: {low} to {high} a year)."),
    }[direction]
    low, high = (_signed(end or 0.0) for end in (curve.change.low, curve.change.high))
    return f"{text} {tr(trend, low=low, high=high)}"


def _signed(share: float) -> str:
    share = round(share, 2)
    return ("+" if share > 0 else "") + percent(share)


def _threshold(r0: Interval | None) -> str:
    if r0 is None or r0.low is None or r0.high is None:
        return ""
    if r0.low > 1:
        return tr("R0 is above 1, so infection will persist.")
    if r0.high < 1:
        return tr("R0 is below 1, so transmission is fading.")
    return tr("The data leave it open whether R0 is above or below 1.")


def _ahead(result: FitResult) -> str:
    text = marked("The projection supposes no change after {year}, except what you have scheduled.")
    if result.trends_carry_on:
        text = marked("After {year}, trends carry on, fade and grow less certain.")
    return tr(text, year=int(result.outlook[0].start[now_position(result)]))


def summary(assessed: FitAssessment) -> dict[str, Any]:
    curve, verdict = judged_curve(assessed.fit), assessed.verdict
    return {
        "fit": verdict.grade,
        "level": verdict.level,
        "trend": verdict.trend,
        "of": curve.output,
        "yearly_change": curve.change and dict(curve.change),
        "chance_rising": curve.chance_rising,
    }
