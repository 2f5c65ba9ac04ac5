"""Simulated countries, to score the alerts: `python -m tests.engine.review.simulated`."""

import numpy as np

from engine.data.periods.period import Period
from engine.review.alerts import alerts_in
from engine.review.panel import Panel


def country(random, scatter, areas=60, quarters=9, tests=200):
    """Visits, the share tested and positivity each scatter from quarter to quarter by a lognormal
    factor; the first two together by `scatter`. Areas differ in positivity and in treatment."""

    def wobble(size):
        return np.exp(random.normal(0, size, (areas, quarters)))

    visits = random.poisson(tests / 0.5 * wobble(scatter / 2**0.5))
    tested = random.binomial(visits, np.minimum(0.5 * wobble(scatter / 2**0.5), 1))
    positive = random.binomial(tested, random.uniform(0.005, 0.06, (areas, 1)) * wobble(scatter))
    treated = random.binomial(positive, random.uniform(0.6, 0.95, (areas, 1)))
    counts = {"visits": visits, "tested": tested, "positive": positive, "treated": treated}
    return Panel(
        [(f"Region {k // 10}", f"District {k}") for k in range(areas)],
        [Period.of_months(2020, 1 + 3 * k, 3) for k in range(quarters)],
        {name: each.astype(float) for name, each in counts.items()},
        np.ones((areas, quarters), bool),
        1,
    )


def scores(scatter, countries, with_visits=True):
    """The share of areas with any false alert, and of halvings of testing that are found."""
    random, false, found = np.random.default_rng(29), [], []
    for _ in range(countries):
        panel = country(random, scatter)
        if not with_visits:
            panel.counts["visits"][:] = np.nan
        alerted = {alert.area for alert in alerts_in(panel)}
        false += [path in alerted or path[:1] in alerted for path in panel.areas]
        halved = range(0, len(panel.areas), 10)
        for name in ("tested", "positive", "treated"):
            counts = panel.counts[name]
            counts[halved, -1] = random.binomial(counts[halved, -1].astype(int), 0.5)
        fell = {alert.area for alert in alerts_in(panel) if alert.kind == "testing_fell"}
        found += [panel.areas[k] in fell for k in halved]
    return np.mean(false), np.mean(found)


if __name__ == "__main__":
    for scatter in (0.05, 0.1, 0.15, 0.2, 0.3):
        rates = [*scores(scatter, 100), *scores(scatter, 100, with_visits=False)]
        print(f"| {scatter:.0%} |", " | ".join(f"{rate:.1%}" for rate in rates), "|")
