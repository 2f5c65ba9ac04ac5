"""Alerts in simulated countries, where the truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.review.alerts import alerts_in
from engine.review.surveillance import discoveries, of_shares
from tests.engine.review.simulated import country, scores


def said(panel):
    return [(alert.kind, alert.area) for alert in alerts_in(panel)]


@pytest.fixture
def panel():
    made = country(np.random.default_rng(1), 0.05, tests=2000)
    assert not said(made)
    return made


@pytest.mark.parametrize("with_visits", [True, False])
def test_few_alerts_are_false_and_most_halvings_are_found(with_visits):
    false, found = scores(0.1, 15, with_visits)
    assert false <= 0.05 and found >= 0.9


def test_each_kind_names_its_area(panel):
    counts = panel.counts
    counts["tested"][3, -1] //= 3
    counts["positive"][3, -1] = counts["treated"][3, -1] = 0
    counts["treated"][14, -1] = 0
    counts["positive"][25, -1] *= 4
    counts["treated"][25, -1] *= 4
    for each in counts.values():
        each[36, -1] = np.nan
    kinds = {3: "testing_fell", 36: "no_report", 14: "untreated", 25: "positivity_rose"}
    assert said(panel) == [(kind, panel.areas[k]) for k, kind in kinds.items()]


@pytest.mark.parametrize(("rows", "place"), [(slice(10, 18), ("Region 1",)), (slice(0, 50), ())])
def test_a_collapse_is_said_once_of_the_widest_place_that_has_it(panel, rows, place):
    for each in panel.counts.values():
        each[rows, -2:] = np.nan
    [alert] = alerts_in(replace(panel, new=2))
    assert (alert.kind, alert.area, alert.period) == ("no_report", place, panel.periods[-2])


def test_an_area_that_was_retired_is_not_chased(panel):
    panel.counts["tested"][5, -1], panel.expected[5, -1] = np.nan, False
    assert not said(panel)


def test_an_earlier_stock_out_does_not_hide_the_next(panel):
    for name in ("tested", "positive", "treated"):
        panel.counts[name][7, [-3, -1]] = np.round(panel.counts[name][7, [-3, -1]] * [0, 0.6])
    assert said(panel) == [("testing_fell", panel.areas[7])]


def test_the_tail_of_a_share_is_the_binomials_averaged_over_its_doubt():
    found = of_shares(np.array([[3.0, 4, 9]]), np.array([[10.0, 12, 11]]), 2, 8)
    shares = stats.beta(7.5, 15.5).ppf(np.linspace(0.00005, 0.99995, 10_000))
    assert found.as_high[0] == pytest.approx(stats.binom.sf(8, 11, shares).mean(), rel=0.01)


def test_discoveries_step_up():
    assert discoveries(np.array([0.02, np.nan, 0.03, 0.9]), 0.05).tolist() == [1, 0, 1, 0]
