"""Figures that the user types: corrections of a file's, or records of their own."""

import math
from collections.abc import Mapping

from engine.data.choices import Figure
from engine.data.indicators import FIGURES
from engine.data.periods.period import Period
from engine.data.place_names import full_name, key_of
from engine.data.records.headings import RESULTS, TESTS
from engine.data.records.ledger import Ledger
from engine.data.records.stored import Decision, Names, Records, packed, unpacked
from engine.errors import InputError
from engine.intake.adding import with_decision, with_records
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings


def area_named(ledger: Ledger | None, text: str) -> Names:
    """A known area, or else a new one, as in "Riverside, North". No name is the whole country."""
    if not (text := text.strip()) or text == tr("All areas"):
        return ("",) * len(ledger.places.levels) if ledger else ()
    if ledger is None:
        return (text,)
    found = [names for names in ledger.areas if full_name(names) == text]
    found = found or [names for names in ledger.areas if key_of(names[-1]) == key_of(text)]
    depth = len(ledger.places.levels)
    parts = [part.strip() for part in reversed(text.rsplit(",", depth - 1))]
    if len(found) > 1 or not (found or len(parts) == depth):
        problem = tr(
            "Write “{name}” with its parents, as in “{example}”.",
            name=text[:80],
            example=full_name((found or ledger.areas)[0]),
        )
        raise InputError(problem)
    return found[0] if found else tuple(parts)


def with_typed(
    project: Project, area: Names, period: Period, figures: Mapping[Figure, float]
) -> Project:
    """With these as all the figures of one area and period. Every other row stays as it was.

    A change to a file's row is a decision, so it outlasts later imports of that row.
    """
    settings = project.section(AntenatalSettings)
    if now := settings.ledger.row(area, period) if settings.ledger else {}:
        changed = [x for x in FIGURES if not math.isclose(figures.get(x, -1), now.get(x, -1))]
        return with_decision(
            project,
            *(
                Decision(
                    kind="correct" if figure in figures else "leave_out",
                    area=area,
                    period=period,
                    figure=figure,
                    value=figures.get(figure),
                )
                for figure in changed
            ),
        )
    if not (RESULTS & set(figures) and TESTS & set(figures)):
        raise InputError(tr("Enter at least the women tested, and those who were positive."))
    area = area if any(area) else ()
    levels = settings.ledger.places.levels if settings.ledger else (tr("Area"),)
    earlier = [x for x in settings.files if not x.source and len(x.levels) == len(area)]
    rows = {key: own for records in earlier for key, own in _rows_of(records).items()}
    typed = _records_of(rows | {(area, period): dict(figures)}, levels if area else ())
    # What was said of this row before it was emptied must not empty it again.
    decisions = [
        x
        for x in settings.decisions
        if not (x.kind in ("correct", "leave_out") and (x.area, x.period) == (area, period))
    ]
    project = project.with_changes(AntenatalSettings, {"question": "antenatal"})
    return with_records(
        project, [*(x for x in settings.files if x not in earlier), typed], decisions
    )


_Rows = dict[tuple[Names, Period], dict[Figure, float]]


def _rows_of(records: Records) -> _Rows:
    figures = {figure: unpacked(text) for figure, text in records.figures.items()}
    spots = zip(unpacked(records.area), unpacked(records.period), strict=True)
    return {
        (records.areas[int(area)], Period(*records.periods[int(when)])): {
            figure: float(values[k]) for figure, values in figures.items()
        }
        for k, (area, when) in enumerate(spots)
    }


def _records_of(rows: _Rows, levels: Names) -> Records:
    areas, periods = (tuple(dict.fromkeys(side)) for side in zip(*rows, strict=True))
    return Records(
        levels=levels,
        areas=areas,
        periods=periods,
        area=packed([areas.index(area) for area, _ in rows]),
        period=packed([periods.index(period) for _, period in rows]),
        figures={
            figure: packed([own.get(figure, math.nan) for own in rows.values()])
            for figure in FIGURES
            if any(figure in own for own in rows.values())
        },
    )
