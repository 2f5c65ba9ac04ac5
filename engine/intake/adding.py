"""Putting what was read into a project, and keeping all that is derived from it in step."""

from collections.abc import Sequence

from engine.country.following import followed
from engine.data.records.changes import Changes, changes_between
from engine.data.records.ledger import ledger_of
from engine.data.records.stored import Decision, Records
from engine.intake.reading import Import
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.area_cases import AreaCases
from engine.project.sections.data import DataSection


def add(project: Project, found: Import) -> Project:
    """With all that was found. New periods are appended, and revised figures replace old ones."""
    data = project.section(DataSection)
    for update in found.updates:
        data = data.with_replaced(update.old.name, update.series)
    for series in found.chosen:
        data = data.with_added(series)
    if found.updates or found.chosen:
        project = followed(project, project.with_section(data))
    if found.area_series:
        project = project.with_section(project.section(AreaCases).with_added(found.area_series))
        project = project.with_changes(AntenatalSettings, {"question": "cases"})
    if found.boundaries:
        changes: dict[str, object] = {"boundaries": found.boundaries, "name_property": None}
        project = project.with_changes(AntenatalSettings, changes)
    if not found.records:
        return project
    settings = project.section(AntenatalSettings)
    test = found.choices.test_type or settings.test_type
    changes = {"question": "antenatal", "test_type": test}
    project = followed(project, project.with_changes(AntenatalSettings, changes))
    return with_records(project, _with_files(settings.files, found.records), settings.decisions)


def _with_files(files: Sequence[Records], more: Sequence[Records]) -> tuple[Records, ...]:
    """A file that is added again is kept once, as the latest."""
    return (*(records for records in files if records not in more), *more)


def changes_of(project: Project, found: Import) -> Changes:
    """What `add` would do to the project's records: to its births, if that is all it adds."""
    settings, births = project.section(AntenatalSettings), all(x.births for x in found.records)
    if not found.records:
        return Changes()
    before = tuple(records for records in settings.files if records.births == births)
    after = (*before, *(records for records in found.records if records.births == births))
    decisions = () if births else settings.decisions
    return changes_between(
        ledger_of(before, decisions) if before else None, ledger_of(after, decisions)
    )


def without_file(project: Project, records: Records) -> Project:
    """Without one import, and so without all that was derived from it."""
    settings = project.section(AntenatalSettings)
    return with_records(project, [x for x in settings.files if x != records], settings.decisions)


def with_decision(project: Project, *decisions: Decision) -> Project:
    settings = project.section(AntenatalSettings)
    kept = [each for each in settings.decisions if each not in decisions]
    return with_records(project, settings.files, [*kept, *decisions])


def with_records(
    project: Project, files: Sequence[Records], decisions: Sequence[Decision]
) -> Project:
    """Every change to the records comes through here, so that their views follow."""
    changes: dict[str, object] = {"files": files, "decisions": decisions}
    if tuple(files) != project.section(AntenatalSettings).files:
        changes |= {"year": None, "level": None}  # the new table may lack those in view
    return followed(project, project.with_changes(AntenatalSettings, changes))
