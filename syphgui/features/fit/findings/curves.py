"""A fit's curves as charts and tables: data against model, and the years ahead."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Booleans, Floats
from engine.fit.periods import first_and_last_day
from engine.fit.quality import error_of, fitted_part
from engine.fit.titles import period_title
from engine.language import tr, with_note
from engine.project.sections.fit_result import Curve, FitResult
from syphgui.charts.description import Axis, Band, Chart, Line, Mark, Points, Rule
from syphgui.findings.parts import Cell, Column, Table
from syphgui.text.number_format import rounded


@dataclass(frozen=True)
class CurveView:
    """A curve in the units that people read: prevalence in per cent, and years by their number."""

    curve: Curve

    @property
    def scale(self) -> float:
        return 100.0 if self.curve.measure == "prevalence" else 1.0

    @cached_property
    def yearly(self) -> bool:
        return (
            all(time % 1 == 0 for time in (*self.curve.start, *self.curve.end))
            and self._per_year == 1
        )

    @cached_property
    def _per_year(self) -> int:
        return round(1 / float(np.median(np.subtract(self.curve.end, self.curve.start))))

    @property
    def unit(self) -> str:
        if self.curve.measure == "prevalence":
            return tr("% of people")
        periods = {1: tr("a year"), 4: tr("a quarter"), 12: tr("a month"), 52: tr("a week")}
        each = periods.get(self._per_year, tr("in each period"))
        if self.curve.measure == "cases":
            return tr("cases {each}", each=each)
        return tr("per {count} {each}", count=rounded(self.curve.per), each=each)

    @property
    def last_fitted_year(self) -> int:
        k = np.flatnonzero(self.curve.used)[-1]
        return int((self.curve.start[k] + self.curve.end[k]) / 2)

    def places(self, start: Sequence[float], end: Sequence[float]) -> Floats:
        """Where periods stand on a chart."""
        places: Floats = np.array(start) if self.yearly else np.add(start, end) / 2
        return places

    def shown(self, values: Sequence[float | None]) -> Floats:
        return np.asarray(self.scale * np.array(values, dtype=float))

    def period(self, k: int) -> str:
        return period_title(self.curve, k)

    def short_period(self, k: int) -> str:
        if self.yearly:
            return self.period(k)
        return tr("last period of {year}", year=int(self.curve.end[k] - 0.01))

    @property
    def alone_title(self) -> str:
        """For the model's own output, without drift or corrections."""
        if self.curve.measure == "prevalence":
            return tr("Active infection")
        return tr("At today's reporting")

    def axes(self) -> tuple[Axis, Axis]:
        unit = self.unit[0].upper() + self.unit[1:]
        return Axis(tr("Year"), grouped=False), Axis(unit, from_zero=True)

    def chart(self, key: str) -> Chart:
        curve, marks = self.curve, list[Mark]()
        x, observed, used = (
            self.places(curve.start, curve.end),
            self.shown(curve.observed),
            np.array(curve.used),
        )
        for label, low, high, colour in [
            (tr("95% of reports"), curve.predicted_low, curve.predicted_high, None),
            (tr("95% interval"), curve.low, curve.high, 0),
        ]:
            if low:
                marks.append(Band(label, x, self.shown(low), self.shown(high), colour))
        marks.append(Line(tr("Model"), x, self.shown(curve.fitted)))
        if curve.model_alone:
            marks.append(Line(self.alone_title, x, self.shown(curve.model_alone), 2, "dashed"))
        odd = np.isin(np.arange(len(x)), curve.outliers)
        for label, rows, colour, hollow in [
            (tr("Data"), used & ~odd, 1, False),
            (tr("Outlier"), odd, 3, False),
            (tr("Data not fitted"), ~used & ~np.isnan(observed), 1, True),
        ]:
            if rows.any():
                names = [self.period(int(k)) for k in np.flatnonzero(rows)]
                marks.append(Points(label, x[rows], observed[rows], colour, hollow, names))
        return Chart(key, curve.name, *self.axes(), marks, tab=tr("Data and model"))

    def summary(self) -> dict[str, Any]:
        """The fitted periods, in the series' own units, with the later ones under "projection"."""
        curve, used = self.curve, np.array(self.curve.used)
        later = np.arange(len(used)) > np.flatnonzero(used)[-1]
        return {
            "name": curve.name,
            "output": curve.output,
            "error_model": curve.error,
            "observed": fitted_part(curve)[0],
            **self._periods(used),
            "mean_absolute_error": error_of(curve),
            "scatter": curve.scatter,
            "drift": curve.drift,
            "outliers": [int(used[:k].sum()) for k in curve.outliers],
            "projection": self._periods(later),
        }

    def _periods(self, rows: Booleans) -> dict[str, Any]:
        curve = self.curve
        days = [first_and_last_day(curve.start[k], curve.end[k]) for k in np.flatnonzero(rows)]
        columns = ("fitted", "low", "high", "predicted_low", "predicted_high", "model_alone")
        return {
            "start": [first.isoformat() for first, _ in days],
            "end": [last.isoformat() for _, last in days],
            **{
                name: np.array(v)[rows] if (v := getattr(curve, name)) else None for name in columns
            },
        }


def series_table(views: Sequence[CurveView]) -> Table:
    def stacked(field: str) -> list[Cell]:
        return [
            None if value is None else view.scale * value
            for view in views
            for value in getattr(view.curve, field) or [None] * len(view.curve.start)
        ]

    rows = [(view, k) for view in views for k in range(len(view.curve.start))]
    columns = [
        Column(tr("Series"), [view.curve.name for view, _ in rows]),
        Column(tr("Period"), [view.period(k) for view, k in rows]),
        Column(tr("Unit"), [view.unit for view, _ in rows]),
        Column(tr("Data"), stacked("observed")),
        Column(tr("Fitted?"), [tr("yes") if view.curve.used[k] else tr("no") for view, k in rows]),
        Column(tr("Model"), stacked("fitted")),
    ]
    if views[0].curve.low:
        columns += [
            Column(tr("Model (2.5%)"), stacked("low")),
            Column(tr("Model (97.5%)"), stacked("high")),
            Column(tr("Reports (2.5%)"), stacked("predicted_low")),
            Column(tr("Reports (97.5%)"), stacked("predicted_high")),
        ]
    if any(view.curve.model_alone for view in views):
        odd = [tr("yes") if k in view.curve.outliers else "" for view, k in rows]
        columns += [
            Column(tr("Model alone (no drift or correction)"), stacked("model_alone")),
            Column(tr("Outlier?"), odd),
        ]
    return Table("fit-series", tr("Data and model, period by period"), columns, tab=tr("Table"))


def _outlook(result: FitResult) -> list[tuple[Curve, str, str, float]]:
    """Each curve, with its title, its unit and what its values are multiplied by."""
    incidence, prevalence = result.outlook
    counted = (tr("people a year"), 1.0) if result.population else (tr("per 100,000 a year"), 1e5)
    return [
        (incidence, tr("New infections"), *counted),
        (prevalence, tr("People infected"), tr("% of people"), 100.0),
    ]


def outlook_charts(result: FitResult) -> list[Chart]:
    charts, last = [], max(CurveView(curve).last_fitted_year for curve in result.series)
    for curve, title, unit, scale in _outlook(result):
        x, marks = np.array(curve.start), list[Mark]()
        if curve.low:
            marks.append(Band(tr("95% interval"), x, *(scale * np.array([curve.low, curve.high]))))
        marks += [
            Line(tr("Model"), x, scale * np.array(curve.fitted)),
            Rule(tr("Last data"), x=last),
        ]
        across, up = CurveView(curve).axes()
        up = replace(up, label=unit[0].upper() + unit[1:])
        charts.append(Chart(f"fit-{curve.output}", title, across, up, marks, tab=tr("Projection")))
    return charts


def outlook_table(result: FitResult) -> Table:
    columns = [Column(tr("Year"), result.outlook[0].start, digits=7, grouped=False)]
    for curve, title, unit, scale in _outlook(result):
        columns.append(Column(with_note(title, unit), scale * np.array(curve.fitted), 3))
        for values, end in [(curve.low, tr("2.5%")), (curve.high, tr("97.5%"))]:
            if values:
                columns.append(Column(with_note(title, end), scale * np.array(values), 3))
    return Table("fit-projection", tr("Infections by year"), columns, tab=tr("Projection"))
