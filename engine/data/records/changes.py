"""What an import adds to a project's records, and which figures it revises."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data import words
from engine.data.choices import Figure
from engine.data.indicators import SHARES, figure_titles
from engine.data.periods.period import Period, listed
from engine.data.place_names import full_name
from engine.data.records.ledger import Ledger
from engine.data.records.stored import Names
from engine.language import sentences, tr, tr_n

MOST_LISTED = 5000


class Revision(NamedTuple):
    """With no `new` figure, one for a longer or a shorter period has taken its place."""

    area: Names
    period: Period
    figure: Figure
    old: float
    new: float | None

    def __str__(self) -> str:
        def shown(value: float | None) -> str:
            if value is None:
                return tr("missing")
            if self.figure in SHARES:
                return tr("{value:,.3g}%", value=100 * value)
            return tr("{value:,.9g}", value=value)

        return tr(
            "{area}, {period}: “{figure}” from {old} to {new}",
            area=full_name(self.area),
            period=self.period,
            figure=figure_titles()[self.figure],
            old=shown(self.old),
            new=shown(self.new),
        )


@dataclass(frozen=True)
class Changes:
    """The `periods` and `areas` that are new, and how many figures are `added` and `revised`.

    `revisions` are the first of those.
    """

    periods: Sequence[Period] = ()
    areas: Sequence[Names] = ()
    added: int = 0
    revised: int = 0
    revisions: Sequence[Revision] = ()

    def __str__(self) -> str:
        said = [tr("New: {periods}.", periods=listed(self.periods))] if self.periods else []
        if self.areas:
            said.append(tr("New areas: {areas}.", areas=words.quoted(map(full_name, self.areas))))
        if self.added and not said:
            said.append(tr_n("{count:,} figure is new.", "{count:,} figures are new.", self.added))
        if self.revised:
            text = tr_n(
                "{count:,} figure is revised: {changes}.",
                "{count:,} figures are revised, such as: {changes}.",
                self.revised,
                changes="; ".join(map(str, self.revisions[:3])),
            )
            said.append(text)
        return sentences(*said) or tr("Nothing has changed.")

    def as_dict(self) -> dict[str, object]:
        return {
            "periods": list(map(str, self.periods)),
            "areas": list(map(full_name, self.areas)),
            "added": self.added,
            "revised": self.revised,
            "revisions": [
                x._asdict() | {"area": full_name(x.area), "period": str(x.period)}
                for x in self.revisions
            ],
        }


def changes_between(before: Ledger | None, after: Ledger) -> Changes:
    """`after` has the files of `before`, and then more."""
    if before is None:
        return Changes(after.periods, added=int(after.values.count().sum()))
    moved = np.zeros(len(before.areas), np.int64)
    for old, new in zip(before.places.positions, after.places.positions, strict=False):
        moved[old] = new
    order = {period: k for k, period in enumerate(after.periods)}
    area, when = (before.values.index.get_level_values(x) for x in ("area", "when"))
    when = np.array([order[period] for period in before.periods])[when]
    now = after.values.reindex(pd.MultiIndex.from_arrays([moved[area], when]))
    old, new = before.values.to_numpy(), now.reindex(columns=before.values.columns).to_numpy()
    rows, columns = np.nonzero(~np.isnan(old) & ~np.isclose(old, new, rtol=1e-9))
    revisions = [
        Revision(
            before.areas[area[row]],
            after.periods[when[row]],
            before.values.columns[k],
            float(old[row, k]),
            None if np.isnan(new[row, k]) else float(new[row, k]),
        )
        for row, k in zip(rows[:MOST_LISTED], columns, strict=False)
    ]
    return Changes(
        sorted(set(after.periods) - set(before.periods)),
        [after.areas[k] for k in np.setdiff1d(np.arange(len(after.areas)), moved)],
        int(after.values.count().sum() - np.sum(~np.isnan(old) & ~np.isnan(new))),
        len(rows),
        revisions,
    )
