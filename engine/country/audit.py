"""The record of assumptions: what the user changed, from what, when, and under which name."""

from datetime import date

from engine.country.facts import suits_guide
from engine.fit.adoption import before_adoption
from engine.project.document import Project
from engine.project.sections import Section
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.assumptions import MOST_CHANGES, Assumptions, Revision
from engine.project.sections.country import Country
from engine.project.sections.fit_result import AdoptedFit
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings

SETTINGS: dict[type[Section], str] = {
    Country: "gdp_per_head per_dollar first_trimester reported_deaths",
    PlanSettings: "threshold new_money",
    AntenatalSettings: "doses partners infants wastage buffer",
    FundingSettings: "inflation laboratory confirmed false_positives lead_months deliveries floor",
}


def settings_of(project: Project) -> dict[str, float | None]:
    sections = {kind: project.section(kind) for kind in SETTINGS}
    return {
        f"{kind.key}.{field}": getattr(sections[kind], field)
        for kind, fields in SETTINGS.items()
        for field in fields.split()
    }


def assumed_values(project: Project) -> dict[str, float]:
    """Every parameter and setting, as it is apart from any fit."""
    setup = before_adoption(project).setup
    values = {name: setup.values[name] for name in setup.model.parameters}
    return values | {name: x for name, x in settings_of(project).items() if x is not None}


def recorded(before: Project, after: Project, day: date | None = None) -> Project:
    """`after`, an edit of `before`, with the values that the user changed on its record.

    What only follows from them, or from a fit, is left out. One person's changes of one value on
    one day are a single entry, so a drag of a slider is too. Only a country's plan has a record.
    """
    model, record = after.setup.model, after.section(Assumptions)
    same_fit = before.sections.get(AdoptedFit.key) is after.sections.get(AdoptedFit.key)
    if model is not before.setup.model or not suits_guide(model) or not same_fit:
        return after
    facts = after.section(Country).facts
    moved = [x for x in model.parameters if before.setup.values[x] != after.setup.values[x]]
    old: dict[str, float | None] = settings_of(before)
    new: dict[str, float | None] = settings_of(after)
    for name in moved:
        if (
            _is_typed(before, name)
            or _is_typed(after, name)
            or (moved == [name] and name not in facts)
        ):
            old[name], new[name] = before.setup.values[name], after.setup.values[name]
    changes, day = list(record.changes), day or date.today()
    for name in (name for name in new if new[name] != old[name]):
        first = old[name]
        if changes and (changes[-1].name, changes[-1].day, changes[-1].author) == (
            name,
            day,
            record.author,
        ):
            first = changes.pop().before
        if first != new[name]:
            entry = Revision(
                name=name, before=first, after=new[name], day=day, author=record.author
            )
            changes.append(entry)
    if tuple(changes) == record.changes:
        return after
    return after.with_section(record.model_copy(update={"changes": tuple(changes[-MOST_CHANGES:])}))


def _is_typed(project: Project, name: str) -> bool:
    fact = project.section(Country).facts.get(name)
    return fact is not None and fact.origin == "typed"


def with_note(project: Project, name: str, source: str, note: str) -> Project:
    notes = {key: x for key, x in project.section(Assumptions).notes.items() if key != name}
    given = {name: {"source": source.strip(), "note": note.strip()}}
    return project.with_changes(
        Assumptions, {"notes": notes | given if (source + note).strip() else notes}
    )


def without_history(project: Project) -> Project:
    """Fit to share: it has no names or changes, but keeps each value's source and note."""
    return project.with_changes(Assumptions, {"author": "", "changes": ()})
