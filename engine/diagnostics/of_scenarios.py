"""What to beware of in each scenario: cuts, harm, limits, and gains that fade."""

from collections.abc import Iterator, Sequence

from engine.diagnostics.catalogue import Diagnostic, Remedy
from engine.figures import chance_in_words, percent
from engine.language import all_of, marked, quote, sentences, tr
from engine.planning.advice import Appraisal, ScenarioAdvice
from engine.planning.future import INFECTIONS
from engine.planning.horizon import Horizon
from engine.planning.scenarios import highest_reachable
from engine.planning.titles import level_in_words
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings, Scenario

NOTABLE_CHANCE, _NOTABLE_RISE, _OFTEN = 0.05, 0.02, 0.2


def of_scenarios(project: Project, appraisals: Sequence[Appraisal]) -> Iterator[Diagnostic]:
    horizon, rises = appraisals[0].comparison.future.horizon, []
    for listed, appraisal in enumerate(appraisals):
        comparison = appraisal.comparison
        has_infections = comparison.totals(INFECTIONS)[0, 0] > 0
        added = -comparison.share_averted(INFECTIONS)[:, 0] * has_infections
        for k, (scenario, advice) in enumerate(
            zip(comparison.scenarios, appraisal.advice, strict=True)
        ):
            if k:
                yield from _of_levers(project, horizon, scenario, advice, searched=listed > 0)
            if k and not advice.cuts and advice.changes.keys() <= project.setup.model.levers.keys():
                rises.append(_rise(advice, added[k]))
                yield from _of_worse_health(advice) if comparison.benefit == "dalys" else ()
    if any(rises):
        why = tr(
            "Where transmission is intense, people cured of a latent infection are soon infected "
            "again. Models disagree about this: do not cut a service on this result alone."
        )
        yield Diagnostic("reinfection", sentences(*rises, why))
    yield from _of_fading([advice for each in appraisals for advice in each.advice])


def _of_levers(
    project: Project, horizon: Horizon, scenario: Scenario, advice: ScenarioAdvice, searched: bool
) -> Iterator[Diagnostic]:
    model, name = project.setup.model, scenario.name
    if advice.cuts:
        text = tr(
            "“{name}” cuts {services}. It counts only their effect on syphilis, and not on HIV or "
            "anything else.",
            name=name,
            services=all_of(quote(model.title_of(each)) for each in advice.cuts),
        )
        keep = Remedy(
            tr("Cut nothing"), lambda p: p.with_changes(PlanSettings, {"keep_present": True})
        )
        may_cut = searched and project.section(PlanSettings).question != "scenarios"
        yield Diagnostic("cuts", text, (keep,) * may_cut)
    if horizon.time_of(scenario.start) >= horizon.edges[-1]:
        text = marked("“{name}” starts after the plan ends, so it changes nothing.")
        yield Diagnostic("no_effect", tr(text, name=name))
    for lever in filter(model.levers.__contains__, advice.changes):
        most = highest_reachable(project, horizon, lever, scenario.ramp_years)
        if scenario.values[lever] > most * (1 + 1e-5):
            text = tr(
                "“{name}” takes “{lever}” beyond the {most} that is assumed possible in that time.",
                name=name,
                lever=model.title_of(lever),
                most=level_in_words(model, lever, most),
            )
            yield Diagnostic("beyond_limit", text)
        if model.levers[lever].caution and advice.changes[lever] > 0:
            yield Diagnostic("lever_caution", tr(model.levers[lever].caution))


def _of_worse_health(advice: ScenarioAdvice) -> Iterator[Diagnostic]:
    if (chance := advice.chance_of_worse_health or 0) >= _OFTEN and advice.worth != "no_change":
        text = marked("“{name}” has a chance of {chance} of leaving health worse than now.")
        yield Diagnostic("worse_health", tr(text, name=advice.name, chance=chance_in_words(chance)))


def _rise(advice: ScenarioAdvice, added: float) -> str:
    """For a scenario that only adds to services, and yet may add to infections."""
    if advice.chance_of_harm is None or advice.worst_rise is None:
        text = marked("“{name}” does more, and yet raises infections by {share}.")
        return tr(text, name=advice.name, share=percent(added)) if added > _NOTABLE_RISE else ""
    if advice.chance_of_harm < NOTABLE_CHANCE or advice.worst_rise <= _NOTABLE_RISE:
        return ""
    return tr(
        "“{name}” has a chance of {chance} of raising infections, by up to {share}.",
        name=advice.name,
        chance=chance_in_words(advice.chance_of_harm),
        share=percent(advice.worst_rise, 2),
    )


def _of_fading(every: Sequence[ScenarioAdvice]) -> Iterator[Diagnostic]:
    """In full for the scenario that has most to lose, and by name for any others."""
    if not (found := [(e.name, e.fading) for e in every if e.fading and e.fading.fades]):
        return
    name, fading = max(found, key=lambda each: each[1].best - each[1].later)
    text = tr(
        "The gain from “{name}” fades, even if it is kept up: it prevents {best} of infections in "
        "its best year, but {later} in {year}.",
        name=name,
        best=percent(round(fading.best, 2)),
        later=percent(max(round(fading.later, 2), 0.0) + 0.0),
        year=fading.year,
    )
    others = [quote(other) for other, _ in found if other != name]
    more = tr("The gain also fades for {names}.", names=all_of(others)) if others else ""
    yield Diagnostic("fading", sentences(text, more))
