"""The Options step: what to fund, the user's own options, or the cost of a target."""

from dataclasses import replace

from engine.country.facts import BABIES
from engine.language import marked, sentences, tr
from engine.monitor import Monitor
from engine.planning.future import INFECTIONS
from engine.planning.optimiser import Optimum
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings
from engine.results.plan import make_plan
from syphgui.features.guide.findings import advice
from syphgui.features.guide.findings.estimate import Answer
from syphgui.features.plan.findings import describe_plan, ladder
from syphgui.features.plan.findings.tables import worth_in_words
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Findings


def options_findings(project: Project, monitor: Monitor) -> Findings[Answer]:
    question = "target" if project.section(PlanSettings).question == "target" else "scenarios"
    result = make_plan(
        project.with_changes(PlanSettings, {"question": question}), monitor.part(0, 1)
    )
    details = describe_plan(result)
    if found := result.allocation:
        view = PlanView(result, found.appraisal)
        shown = _one_option(view, 1, sentences(advice.means(view, 1), advice.sureness(view, 1)))
        lead = "" if result.failure else target_lead(view, found.optimum)
        charts, answer = [*shown.charts, details.charts[0]], Answer(lead, details)
        return replace(
            shown, charts=charts, tables=details.tables[:1], failure=result.failure, result=answer
        )
    assert result.ladder and result.recommended
    view, listed, steps = (
        PlanView(result, result.recommended),
        PlanView(result, result.scenarios),
        result.ladder,
    )
    each = [_own_option(listed, k) for k in range(1, len(listed.names))]
    reading = sentences(ladder.elimination(view), ladder.limits(view, steps))
    shown = _one_option(view, int(bool(steps.funded)), reading)
    tables = (
        [ladder.ladder_table(view, steps.rungs), ladder.money_table(view, steps)]
        if steps.rungs
        else []
    )
    return replace(
        shown,
        tables=tables,
        first_tab=tables[0].tab if tables else "",
        result=Answer(ladder.recommendation(view, steps), details, each),
    )


def _one_option(view: PlanView, position: int, reading: str) -> Findings[Answer]:
    return Findings(
        headlines=advice.option_headlines(view, position) if position else (),
        reading=reading,
        charts=[advice.option_chart(view, position, outcome) for outcome in (BABIES, INFECTIONS)],
    )


def _own_option(view: PlanView, position: int) -> Findings[Answer]:
    verdict = tr(
        "{name}: {text}", name=view.names[position], text=worth_in_words(view.advice[position])
    )
    reading = sentences(
        f"{verdict}.", advice.means(view, position), advice.sureness(view, position)
    )
    return replace(_one_option(view, position, reading), tables=[advice.options_table(view)])


def target_lead(view: PlanView, optimum: Optimum) -> str:
    year = view.settings.target_year
    if not optimum.feasible:
        return tr(
            "No budget meets this target by {year}. Here is the plan that comes nearest.", year=year
        )
    text = marked("Meeting this target by {year} would cost at least {amount} over {period}.")
    if view.result.placeholders:
        text = marked(
            "On placeholder prices, meeting this target by {year} would cost at least {amount} "
            "over {period}."
        )
    return tr(text, year=year, amount=view.money(optimum.cost), period=view.period)
