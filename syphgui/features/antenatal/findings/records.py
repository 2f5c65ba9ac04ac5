"""A project's records by area, their problems, and the user's decisions, as tables and words."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.data.indicators import SHARES, figure_titles
from engine.data.periods.period import Period
from engine.data.place_names import full_name
from engine.data.records.ledger import Ledger
from engine.data.records.problems import Problem
from engine.data.records.stored import Decision
from engine.language import all_of, marked, tr
from syphgui.findings.parts import Column, Table

MOST_PROBLEMS = 5000
_DECISIONS = {
    "correct": marked("{area}, {period}: “{figure}” is {value:,.9g}."),
    "leave_out": marked("{area}, {period}: the figures are left out."),
    "leave_one_out": marked("{area}, {period}: “{figure}” is left out."),
    "same": marked("{area} is another name of {others}."),
    "merge": marked("{area} is merged into {others}."),
    "split": marked("{area} is split into {others}."),
    "retire": marked("{area} no longer exists from {period}."),
    "keep": marked("{area} still exists."),
    "accept": marked("{area}, {period}: the figures are kept as they are."),
}


def figures_table(ledger: Ledger | None) -> Table:
    """A row for each area and period, in the ledger's own order."""
    if ledger is None:
        return Table("antenatal-figures", tr("Figures"), [])
    area, when = (ledger.values.index.get_level_values(name) for name in ("area", "when"))
    sources = [*(x.source or tr("typed figures") for x in ledger.files), tr("Corrected")]
    origins = ledger.origins.to_numpy()
    origin = np.where(origins.min(axis=1, initial=0) < 0, -1, origins.max(axis=1, initial=0))

    def texts(each: Sequence[str], positions: object) -> list[str]:
        return list(np.array(each, object)[positions].tolist())  # type: ignore[call-overload]

    columns = [
        Column(tr("Area"), texts(list(map(full_name, ledger.areas)), area)),
        Column(tr("Period"), texts(list(map(str, ledger.periods)), when)),
    ]
    for figure in ledger.values:
        values = ledger.values[figure].to_numpy() * (100 if figure in SHARES else 1)
        columns.append(Column(figure_titles()[figure], values))
    columns.append(Column(tr("Source"), texts(sources, origin)))
    return Table("antenatal-figures", tr("Choose a row to correct it, or type a new one."), columns)


def problems_table(problems: Sequence[Problem]) -> Iterator[Table]:
    if shown := problems[:MOST_PROBLEMS]:
        columns = [
            Column(tr("Problem"), [problem.text for problem in shown]),
            Column(tr("What to do"), [problem.remedy for problem in shown]),
        ]
        yield Table("antenatal-problems", tr("Problems in the figures"), columns, tr("Checks"))


def decision_in_words(decision: Decision) -> str:
    kind = "leave_one_out" if decision.kind == "leave_out" and decision.figure else decision.kind
    return tr(
        _DECISIONS[kind],
        area=full_name(decision.area),
        period=decision.period and Period(*decision.period),
        figure=decision.figure and figure_titles()[decision.figure],
        value=(decision.value or 0) * (100 if decision.figure in SHARES else 1),
        others=all_of(names[-1] for names in decision.others[:8] if names),
    )
