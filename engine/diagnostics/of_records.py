"""The problems in the figures by area, how much of the country they cover, and what they imply."""

from collections.abc import Iterator, Sequence
from functools import partial

from engine.country.facts import fact_of, suits_guide, with_fact
from engine.country.reach import (
    FROM_TESTS,
    PART_BELOW,
    TOO_MANY_ABOVE,
    Implied,
    contradicted_coverage,
    reach_of,
)
from engine.data.records.problems import Problem, in_brief, problems_in
from engine.diagnostics.catalogue import Diagnostic, Remedy, accepting, is_accepted
from engine.figures import brief, percent
from engine.language import marked, tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings

_CONTRADICTIONS = (
    marked("Attendance is set to {stated}, but your data imply {implied}."),
    marked("The share tested is set to {stated}, but your data imply {implied}."),
    marked("The share treated is set to {stated}, but your data imply {implied}."),
)


def problems_of(project: Project) -> Sequence[Problem]:
    ledger = project.section(AntenatalSettings).ledger
    return problems_in(ledger) if ledger else []


def of_problems(problems: Sequence[Problem]) -> list[Diagnostic]:
    return [Diagnostic("area_problems", text) for text in in_brief(problems).values()]


def of_reach(project: Project) -> Iterator[Diagnostic]:
    if not (reach := reach_of(project)) or PART_BELOW <= reach.share <= TOO_MANY_ABOVE:
        return
    fields = {"births": brief(reach.births), "whole": brief(reach.whole), "year": reach.year}
    if reach.share < 1:
        text = marked(
            "The table's areas have {share} of the country's births: {births} of {whole} in "
            "{year}. Their prevalence and coverage are taken to hold in the rest. Orders by area "
            "are for them alone."
        )
        more = (Remedy(tr("Add data"), place="data"),)
        yield Diagnostic("part_of_country", tr(text, share=percent(reach.share), **fields), more)
    else:
        text = marked(
            "The table's areas have {births} births in {year}, but the country has {whole}. Look "
            "for areas that are counted twice, and check the country's births."
        )
        yield Diagnostic("more_than_country", tr(text, **fields))


def of_coverage(project: Project) -> Iterator[Diagnostic]:
    if not suits_guide(project.setup.model):
        return
    names = project.setup.model.plan.coverage
    for name, implied in contradicted_coverage(project).items():
        stated = fact_of(project, name).value
        if not is_accepted(project, key := f"{name} {stated} {implied.value}"):
            said = _CONTRADICTIONS[names.index(name)]
            text = tr(said, stated=percent(stated), implied=percent(implied.value))
            follow = Remedy(tr("Follow the data"), partial(_following, name, implied))
            yield Diagnostic(
                "coverage_contradicted", text, (follow, accepting(tr("Keep as it is"), key))
            )
    if (testing := fact_of(project, names[1])).source == FROM_TESTS:
        text = tr(
            "The share tested, {share}, comes from your tests and the country's births. If your "
            "data cover only a part of the country, enter the true share.",
            share=percent(testing.value),
        )
        yield Diagnostic("coverage_from_tests", text, (Remedy(tr("Enter yours"), place="data"),))


def _following(name: str, implied: Implied, project: Project) -> Project:
    return with_fact(project, name, implied.value, "derived", implied.source)
