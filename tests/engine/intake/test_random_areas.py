"""The reader gives a known table of areas, or asks. It never gives another."""

from engine.data.indicators import meaning
from tests.engine.intake.random_areas import tally, unknown_distractors


def test_a_known_table_is_read_rightly_or_asked_about():
    found = tally(range(24))
    assert {key: found[key] for key in ("wrong", "refused") if key in found} == {}
    assert len(found.get("asked", ())) <= 3


def test_half_of_the_distractors_are_not_in_the_vocabulary():
    assert [x for x in unknown_distractors() if meaning(x).foreign or not meaning(x).unknown] == []
