"""The two pages for a director, in versions of which the fullest that fits is printed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from engine.language import sentences, tr
from engine.results.funding import FundedPlan
from syphgui.charts.description import Chart
from syphgui.features.funding.findings import decision, indicators, money, orders
from syphgui.features.guide.findings import situation
from syphgui.features.plan.findings import ladder
from syphgui.features.plan.findings.view import PlanView
from syphgui.features.report.findings.content import (
    Bullet,
    Cards,
    Figures,
    Grid,
    Heading,
    Notice,
    Paragraph,
    Part,
    Point,
    Title,
    shortened,
)
from syphgui.features.report.findings.results import Results
from syphgui.findings.parts import Headline, Table
from syphgui.text.plain_numbers import people

_SHORT_COMMENTS = 600  # characters
# The chart's height, the most actions and doubts, and whether the extras are there.
_VERSIONS = [
    (380, 9, True),
    (300, 9, True),
    (220, 8, True),
    (190, 6, False),
    (150, 4, False),
    (130, 2, False),
]
_MOST_YEARS = 5


@dataclass(frozen=True, eq=False)
class Pitch:
    """What the brief and the slides both say."""

    title: Title
    lead: str
    actions: Sequence[str]
    figures: Sequence[Headline]
    situation: str
    cascade: Chart
    cash: Table
    spending: Chart
    targets: Table
    order: Table
    where: str
    doubts: Sequence[str]
    alarms: Sequence[str]


def pitch_of(results: Results, funded: FundedPlan, date: str) -> Pitch:
    assert funded.plan and funded.plan.recommended and funded.plan.ladder
    view, actions = PlanView(funded.plan, funded.plan.recommended), decision.actions(funded)
    lead = actions[0] if actions else ladder.recommendation(view, funded.plan.ladder)
    said = ""
    if (found := funded.situation) and results.assessed:
        said = sentences(situation.level(found), situation.trend(results.assessed))
    [cascade] = indicators.cascade(funded)
    return Pitch(
        title=Title(results.title, " · ".join(filter(None, [date, results.settings.author]))),
        lead=lead,
        actions=actions[1:],
        figures=decision.figures(funded),
        situation=sentences(said, _babies(funded), ladder.elimination(view)),
        cascade=cascade,
        cash=_narrowed(money.rounded_overview(funded), 1, summed=True),
        spending=money.chart(funded),
        targets=_narrowed(indicators.targets_table(funded), 2, summed=False),
        order=_narrowed(orders.packs_table(funded), 2, summed=True),
        where=decision.where(funded),
        doubts=list(decision.doubts(funded)),
        alarms=[*results.failures[:2], *decision.alarms(funded)],
    )


def _babies(funded: FundedPlan) -> str:
    assert funded.babies_lost
    return tr(
        "Under current practice, about {count} babies would die or be harmed by it in {year}.",
        count=people(lost := float(funded.babies_lost[1].sum()), (0, lost)),
        year=funded.budget.years[-1],
    )


def _narrowed(table: Table, leading: int, *, summed: bool) -> Table:
    """A long budget shows its first years and its last. The annex has them all."""
    columns, end = list(table.columns), len(table.columns) - summed
    del columns[leading + _MOST_YEARS - 1 : max(end - 1, 0)]
    return replace(table, title="", columns=columns)


def two_pages(pitch: Pitch, comments: str) -> Iterator[list[list[Part]]]:
    """From the fullest to the barest. What one leaves out is in the annex."""
    comments = " ".join(comments.split())
    for height, most, extras in _VERSIONS:
        more = [tr("The annex lists further steps.")] * (len(pitch.actions) > most)
        first: list[Part] = [
            pitch.title,
            Notice(pitch.lead, [*(f"• {x}" for x in pitch.actions[:most]), *more], "advice"),
            Cards(pitch.figures),
            Point(tr("The situation"), pitch.situation),
            Figures([pitch.cascade], height),
        ]
        first += [Point(tr("Where"), shortened(pitch.where, 600))] * bool(pitch.where and extras)
        if pitch.alarms:
            first.append(Notice(tr("Read with care"), [shortened(x, 330) for x in pitch.alarms]))
        second: list[Part] = [
            Heading(tr("What it costs")),
            Grid(pitch.cash, "budget.xlsx", figures=True),
            *[Figures([pitch.spending], 2 * height // 3)] * (extras and height >= 300),
            Heading(tr("Targets")),
            Grid(pitch.targets, "budget.xlsx", figures=True),
            Heading(tr("What to order")),
            Grid(pitch.order, "budget.xlsx", figures=True),
            Heading(tr("What could change this advice")),
            *map(Bullet, pitch.doubts[:most]),
        ]
        if extras and 0 < len(comments) <= _SHORT_COMMENTS:
            second.append(Point(tr("Analyst's comments"), comments, "own"))
        yield [first, [*second, Paragraph(footnote(), "muted")]]


def footnote() -> str:
    return tr(
        "These are a model's estimates, not observations. Amounts are cash with inflation; the "
        "cost "
        "of a year of healthy life is over the whole plan, discounted. The annex has the methods, "
        "the sources and every warning."
    )
