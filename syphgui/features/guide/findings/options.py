"""The Options step: scenarios side by side, the best use of a budget, or the cost of a target."""

from collections.abc import Iterator
from dataclasses import replace

from engine.country.facts import BABIES, known
from engine.language import all_of, marked, quote, sentences, tr, tr_n
from engine.monitor import Monitor
from engine.planning.comparison import compare, future_of
from engine.planning.future import INFECTIONS
from engine.planning.optimiser import Optimum
from engine.planning.scenarios import scenarios_of
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings
from syphgui.features.guide.findings import advice
from syphgui.features.guide.findings.concerns import Concern, Remedy
from syphgui.features.guide.findings.estimate import Answer
from syphgui.features.plan.findings import plan_findings
from syphgui.features.plan.findings.doubt import lever_cautions
from syphgui.features.plan.findings.scenarios import describe_comparison
from syphgui.features.plan.findings.words import Words
from syphgui.findings.parts import Findings

_QUICK_DRAWS = 48  # enough for figures that follow a slider, until all the draws are in


def options_findings(project: Project, monitor: Monitor) -> Findings:
    """`result` is an `Answer`."""
    settings = project.section(PlanSettings)
    if settings.question in ("budget", "target"):
        return _optimised(project, monitor)

    def compared(draws: int, stage: Monitor) -> Findings:
        future = future_of(project, draws, stage.part(0, 0.3))
        words = Words(project, compare(future, scenarios_of(project), stage.part(0.3, 1)))
        each = [_one_option(words, k) for k in range(1, len(words.names))]
        answer = Answer(
            advice.recommendation(words),
            list(option_concerns(words)),
            describe_comparison(words),
            each,
        )
        best = each[max(advice.recommended(words) - 1, 0)] if each else Findings()
        return replace(best, result=answer)

    if settings.draws > _QUICK_DRAWS:
        monitor.partial(compared(_QUICK_DRAWS, monitor.silent()))
    return compared(settings.draws, monitor)


def _one_option(words: Words, position: int) -> Findings:
    return Findings(
        headlines=advice.option_headlines(words, position),
        reading=tr(
            "{name}: {text}", name=words.names[position], text=advice.sureness(words, position)
        ),
        charts=[advice.option_chart(words, position, outcome) for outcome in (BABIES, INFECTIONS)],
        tables=[advice.options_table(words)] if len(words.names) > 2 else [],
    )


def optimum_words(project: Project, optimum: Optimum, monitor: Monitor) -> Words:
    draws = project.section(PlanSettings).draws
    future = future_of(project, draws, monitor.part(0, 0.5)).with_own_costs()
    return Words(project, compare(future, [optimum.scenario], monitor.part(0.5, 1)))


def changes_in(words: Words) -> tuple[list[str], list[str]]:
    """The services that the one scenario expands, and those that it cuts, the largest first."""
    moves = advice.moves(words, 1)
    raised, cut = (
        [quote(words.model.title_of(name)) for name, move in moves.items() if sign * move > 0]
        for sign in (1, -1)
    )
    return raised, cut


def budget_lead(words: Words) -> str:
    raised, _ = changes_in(words)
    if not raised:
        return tr("This budget leaves no room to expand any service.")
    text = marked("The best use of the budget is to expand {services}.")
    if words.advice.placeholders:
        text = marked("On stand-in prices, the best use of the budget is to expand {services}.")
    more = (
        [tr_n("{count} other service", "{count} other services", len(raised) - 3)]
        if len(raised) > 3
        else []
    )
    return tr(text, services=all_of([*raised[:3], *more]))


def budget_size(words: Words) -> str:
    today, settings = words.comparison.totals("cost")[0, 0], words.settings
    return tr(
        "The budget is {budget} for {period}, of which today's services would take about {today}.",
        budget=words.money(settings.budget or today),
        period=words.period,
        today=words.money(today),
    )


def target_lead(words: Words, optimum: Optimum) -> str:
    year = words.settings.target_year
    if not optimum.feasible:
        return tr(
            "No budget meets this target by {year}. Here is the plan that comes nearest.", year=year
        )
    text = marked("Meeting this target by {year} would cost at least {amount} over {period}.")
    if words.advice.placeholders:
        text = marked(
            "On stand-in prices, meeting this target by {year} would cost at least {amount} over "
            "{period}."
        )
    return tr(text, year=year, amount=words.money(optimum.cost), period=words.period)


def _optimised(project: Project, monitor: Monitor) -> Findings:
    details = plan_findings(project, monitor.part(0, 0.9))
    assert isinstance(details.result, Optimum)
    words = optimum_words(project, details.result, monitor.part(0.9, 1))
    is_budget = words.settings.question == "budget"
    lead = budget_lead(words) if is_budget else target_lead(words, details.result)
    concerns = [*cut_concerns(words), *option_concerns(words)]
    shown = _one_option(words, 1)
    return replace(
        shown,
        reading=sentences(budget_size(words) * is_budget, shown.reading),
        failure=details.failure,
        charts=[*shown.charts, details.charts[0]],
        tables=details.tables[:1],
        result=Answer("" if details.failure else lead, concerns, details),
    )


def cut_concerns(words: Words) -> Iterator[Concern]:
    if cut := changes_in(words)[1]:
        text = tr(
            "This plan cuts {services}. It counts only their effect on syphilis, and not on HIV "
            "or anything else.",
            services=all_of(cut),
        )
        keep = Remedy(
            tr("Cut nothing"), lambda p: p.with_changes(PlanSettings, {"keep_present": True})
        )
        yield Concern(text, [keep], 2)


def option_concerns(words: Words) -> Iterator[Concern]:
    project, comparison = words.project, words.comparison
    if comparison.future.failures:
        yield Concern(tr("Some runs of the model failed, so the ranges may be too narrow."))
    if count := len(words.advice.placeholders):
        text = tr_n(
            "{count} price is a stand-in, from US dollars of about 2017. Enter yours before you "
            "budget.",
            "{count} prices are stand-ins, from US dollars of about 2017. Enter yours before you "
            "budget.",
            count,
        )
        yield Concern(text, [Remedy(tr("Enter prices"), place="prices")], 3)
    if any(known(project, name) is None for name in words.model.plan.coverage):
        text = tr("These options start from antenatal care that is partly or wholly assumed.")
        yield Concern(text, [Remedy(tr("Enter yours"), place="data")], -1)
    yield from (Concern(text, gravity=-1) for text in lever_cautions(words))
