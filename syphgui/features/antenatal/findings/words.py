"""The estimate in headlines and sentences, and the names of its parts."""

from collections.abc import Callable

from engine.antenatal.burden import Tier
from engine.antenatal.estimate import Area, Estimate, Interval
from engine.antenatal.titles import figure_names as figure_names
from engine.antenatal.titles import measure_titles as measure_titles
from engine.data.choices import TestType
from engine.language import tr
from engine.project.sections.antenatal import Measure
from syphgui.findings.parts import Headline
from syphgui.text import number_format
from syphgui.text.number_format import brief, percent, rounded

_NAMED = 3


def tier_titles() -> dict[Tier, str]:
    return {
        "elimination": tr("Elimination"),
        "gold": tr("Gold"),
        "silver": tr("Silver"),
        "bronze": tr("Bronze"),
        "none": tr("Below bronze"),
    }


def kinds_of_test() -> dict[TestType | None, str]:
    return {
        None: tr("Not said"),
        "one": tr("One test alone"),
        "both": tr("Two tests, both positive"),
        "unknown": tr("Unknown or mixed"),
    }


def shown(area: Area, measure: Measure) -> Interval | None:
    """In the units of the measure's title."""
    found: Interval | None = getattr(area, measure)
    return Interval(*(100 * x for x in found)) if found and measure == "prevalence" else found


def money(amount: float, currency: str) -> str:
    return number_format.money(amount, currency).replace(" ", "\u00a0")


def _people(count: float) -> str:
    return brief(count) if count >= 100 else rounded(count, 2)


def _between(found: Interval, write: Callable[[float], str] = _people) -> str:
    return tr("95%: {low} to {high}", low=write(found.low), high=write(found.high))


def headlines(result: Estimate, currency: str) -> list[Headline]:
    total = result.total
    label = tr("Pregnant women infected, {year}", year=result.year)
    made = [Headline(label, percent(total.prevalence.value), _between(total.prevalence, percent))]
    if total.congenital_cases and total.rate and total.stillbirths and total.neonatal_deaths:
        cases, titles = total.congenital_cases, measure_titles()
        deaths = tr("and {count} neonatal deaths", count=_people(total.neonatal_deaths.value))
        limit = tr("WHO's threshold is 50")
        tier = tr("Tier: {tier}", tier=tier_titles()[total.tier]) if total.tier else ""
        made += [
            Headline(titles["congenital_cases"], _people(cases.value), _between(cases)),
            Headline(tr("Fetal deaths and stillbirths"), _people(total.stillbirths.value), deaths),
            Headline(titles["rate"], brief(total.rate.value), f"{limit}\n{tier}".strip()),
        ]
    if total.orders:
        order = total.orders[0]
        rest = tr(
            "and {vials} vials: {cost}", vials=brief(order.vials), cost=money(order.cost, currency)
        )
        made.append(
            Headline(tr("Tests to order, {year}", year=order.year), brief(order.tests), rest)
        )
    return made


def reading(result: Estimate, currency: str) -> str:
    total, said = result.total, []
    if total.adverse_outcomes and total.congenital_cases:
        harm = total.adverse_outcomes
        said.append(
            tr(
                "Syphilis harmed about {count} pregnancies in {year} ({low} to {high}).",
                count=_people(harm.value),
                year=result.year,
                low=_people(harm.low),
                high=_people(harm.high),
            )
        )
        said.append(_widest_gap(result))
    else:
        text = tr(
            "About {share} of pregnant women had syphilis in {year}.",
            share=percent(total.prevalence.value),
            year=result.year,
        )
        said.append(text)
    if len(result.areas) > 1:
        names = "; ".join(area.name for area in result.areas[: min(_NAMED, len(result.areas) - 1)])
        counts = result.measure in ("adverse_outcomes", "congenital_cases")
        said.append(
            tr("The most are in: {areas}.", areas=names)
            if counts
            else tr("The risk is highest in: {areas}.", areas=names)
        )
    if spending := total.spending:
        text = tr(
            "Well placed, {money} more would avert about {best} adverse outcomes; split by births, "
            "{equal}.",
            money=money(spending.spend, currency),
            best=_people(spending.averted),
            equal=_people(spending.equal_averted),
        )
        said.append(text)
    return " ".join(said)


def _widest_gap(result: Estimate) -> str:
    gaps = result.total.gaps
    share = percent(max(gaps) / sum(gaps))
    sentences = [
        tr(
            "The largest part of the cases, {share}, is from mothers with no antenatal visit.",
            share=share,
        ),
        tr(
            "The largest part of the cases, {share}, is from mothers who were not tested.",
            share=share,
        ),
        tr(
            "The largest part of the cases, {share}, is from mothers found but not treated.",
            share=share,
        ),
        tr("The largest part of the cases, {share}, comes despite treatment.", share=share),
    ]
    return sentences[gaps.index(max(gaps))]
