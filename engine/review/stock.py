"""Stock as the adopted order and the women served since imply it, and the order that follows.

No count of stock comes with the figures, so deliveries are taken to have arrived as planned.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.antenatal.quantification import purchase
from engine.arrays import Floats
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import Product
from engine.project.sections.review import Allotment, Shipping
from engine.review.alerts import Alert, widest
from engine.review.progress import Tracks


@dataclass(frozen=True, eq=False)
class CorrectedOrder:
    """Packs by year. `pace` is the use so far, over that which was planned."""

    product: Product
    pace: float
    adopted: Floats
    corrected: Floats


def _served(tracks: Tracks, product: Product) -> tuple[Floats, Floats]:
    """For each area, the women who used a product while it reported, and those planned to."""
    shares = [tracks.targets.get(step, 1.0) for step in ("attended", "tested", "treated")]
    planned, seen = tracks.planned * shares[0] * shares[1], tracks.some["tested"]
    if product == "penicillin":
        usual = np.array([[x.positivity if x else np.nan] for x in tracks.places])
        planned, seen = planned * usual * shares[2], tracks.some["treated"]
    known = np.isfinite(seen + planned) & tracks.inside
    return np.where(known, seen, 0).sum(axis=1), np.where(known, planned, 0).sum(axis=1)


def _pace(seen: Floats, planned: Floats, shipping: Shipping) -> Floats:
    ratio = np.where(planned > 0, seen / np.maximum(planned, 1e-300), 1)
    return np.asarray(1 + shipping.antenatal * (ratio - 1))


def _parts_until(tracks: Tracks, day: date) -> Floats:
    """How much of each of the plan's years has passed."""
    passed = day.year + day.timetuple().tm_yday / 365 - np.array(tracks.plan.years)
    return np.asarray(np.clip(passed, 0, 1))


def _arrived(tracks: Tracks, shipping: Shipping, day: date) -> Floats:
    """The share of each year's packs."""
    packs = np.zeros((2, len(tracks.plan.years)))
    for arrives, count in shipping.arrivals:
        if arrives.year in tracks.plan.years:
            packs[:, arrives.year - tracks.plan.first_year] += count, count * (arrives <= day)
    return np.asarray(packs[1] / np.maximum(packs[0], 1e-300))


def stock_alerts(tracks: Tracks) -> Iterator[Alert]:
    """Where stock will not last until the next delivery, even at the least pace that the counts
    allow, although it would have at the planned one. An area is named for one product only."""
    period, plan = tracks.panel.periods[-1], tracks.plan
    if not tracks.inside[-1]:
        return
    said = np.zeros(len(tracks.places), bool)
    for product, shipping in reversed(plan.shipping.items()):  # penicillin first
        later = [day for day, _ in shipping.arrivals if day > period.end]
        due = _parts_until(tracks, min(later, default=date(plan.years[-1], 12, 31)))
        arrived, none = _arrived(tracks, shipping, period.end), np.zeros(len(plan.years))
        own = [x and x.supplies.get(product) for x in tracks.places]
        every = [x or Allotment.model_construct(need=none, packs=none, stock=0) for x in own]
        supplied = np.array([x.stock + shipping.pack * (arrived @ x.packs) for x in every])
        use = np.array([(1 + plan.wastage) * (due @ x.need) for x in every])
        seen, planned = _served(tracks, product)
        least = _pace(np.maximum(seen - 3 * np.sqrt(seen), 0), planned, shipping)
        lacking = use * least - np.maximum(supplied, use)
        short = (lacking > shipping.pack) & tracks.panel.expected[:, -1] & ~said
        said |= short
        needed = use * _pace(seen, planned, shipping)
        for path, rows in widest(tracks.panel.areas, short, use > 0).items():
            has, needs = supplied[rows].sum(), needed[rows].sum()
            yield Alert("stock_low", path, period, has, needs, len(rows), product)


def corrected_orders(tracks: Tracks) -> Iterator[CorrectedOrder]:
    """With the use so far as it was, and from now on as planned. What has arrived stays."""
    plan, ends = (
        tracks.plan,
        [p.end for p, x in zip(tracks.panel.periods, tracks.inside, strict=True) if x],
    )
    doses = AntenatalSettings.model_construct(wastage=plan.wastage, buffer=plan.buffer)
    for product, shipping in plan.shipping.items() if ends else ():
        own, (seen, planned) = plan.nation.supplies[product], _served(tracks, product)
        pace, adopted = float(_pace(seen.sum(), planned.sum(), shipping)), np.array(own.packs)
        spare = (1 - pace) * (1 + plan.wastage) * (_parts_until(tracks, ends[-1]) @ own.need)
        packs = purchase(np.array(own.need), own.stock + spare, shipping.pack, doses).packs
        arrived = np.round(adopted * _arrived(tracks, shipping, ends[-1])).cumsum()
        past = np.array(plan.years) < ends[-1].year
        bought = np.where(past, arrived, np.maximum(packs.cumsum(), arrived))
        yield CorrectedOrder(product, pace, adopted, np.diff(bought, prepend=0))
