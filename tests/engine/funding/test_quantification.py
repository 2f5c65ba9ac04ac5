"""Needs, packs and shares against arithmetic done by hand, and for any numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.antenatal.quantification import Served, apportioned, needs_of, purchase, total_need
from engine.funding.sharing import shared_out
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings

a, quick = np.array, settings(max_examples=60, derandomize=True, deadline=None)


def test_every_use_is_counted_once():
    served = Served(
        tested=a([1000.0]), dual=2000, retested=0.5, screened=400, positive=a([100.0]),
        rapid_positive=a([90.0]), treated=a([80.0]), treated_infected=a([50.0]),
        with_symptoms=7, other_ulcers=11, screened_treated=2, partners=5,
    )  # fmt: skip
    needs = needs_of(served, AntenatalSettings(), FundingSettings())
    assert {product: total_need(uses)[0] for product, uses in needs.items()} == {
        "single_test": 0.75 * (1000 + 500 + 400),
        "dual_test": 3000,
        "laboratory_test": 0.25 * 1900 + 45,
        "penicillin": 3 * 80 + 3 * 40 + 100 + 7 + 11 + 3 * 2 + 5,
    }


def test_stock_is_used_before_anything_is_bought():
    bought = purchase(a([1000.0, 1000, 2000]), 2000, 50, AntenatalSettings())
    # 1,100 are used in a year, and 275 kept: so 2,000 leave the second year 475 short.
    assert bought.packs.tolist() == [0, 10, 49]
    assert bought.closing == pytest.approx([900, 300, 550])


@quick
@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=6), st.floats(0, 3e6), st.integers(1, 500))
def test_the_fewest_packs_keep_the_buffer(need, stock, pack):
    bought, opening = purchase(a(need), stock, pack, AntenatalSettings()), stock
    for year, packs in enumerate(bought.packs):
        closing = opening + pack * packs - 1.1 * need[year]
        assert packs >= 0 and closing >= 0.275 * need[year] - 1e-2
        assert packs == 0 or closing - pack < 0.275 * need[year] + 1e-2
        opening = closing


@quick
@given(st.integers(0, 2**32 - 1), st.floats(0, 2), st.floats(0, 1))
def test_shares_add_up_keep_the_floor_and_go_where_they_do_most(seed, share, floor):
    room, filled, worth = np.random.default_rng(seed).uniform(0.01, 1, (3, 9))
    base, total = room * filled, share * room.sum()
    counts = shared_out(total, base, room, worth, floor)
    assert counts.sum() == pytest.approx(total) and apportioned(77, counts).sum() == 77
    if base.sum() < total < room.sum():
        even = (room - base) * (total - base.sum()) / (room - base).sum()
        assert (counts >= base + floor * even - 1e-9).all() and (counts <= room + 1e-9).all()
        assert (counts - base) @ worth >= even @ worth - 1e-9
