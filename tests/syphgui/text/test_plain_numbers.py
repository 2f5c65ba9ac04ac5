import pytest

from engine.errors import InputError
from engine.language import speaking
from syphgui.text.number_format import read_number, read_percentage
from syphgui.text.plain_numbers import fewer, fewer_range, people, people_range


@pytest.mark.parametrize(
    ("value", "between", "written"),
    [
        (67.7, (10, 140), "68"),
        (2.4, (0.2, 9), "2"),
        (12_345, (8_000, 19_000), "12,000"),
        (12_345, (12_200, 12_500), "12,300"),
        (1_234_567, (9e5, 2e6), "1,200,000"),
    ],
)
def test_people_are_whole_and_no_finer_than_their_interval(value, between, written):
    assert people(value, between) == written


def test_a_change_says_its_direction_in_words():
    assert [fewer(-67.7), fewer(0.3), fewer(1250.0)] == ["68 more", "no change", "1,250 fewer"]
    assert fewer_range((-310, 2040)) == "310 more to 2,000 fewer"
    assert fewer_range((-90, -12)) == "12 to 90 more"
    assert people_range((7, 3.84e6)) == "7 to 3,800,000"


@pytest.mark.parametrize("typed", ["85", "85%", "85 %", "17/20"])
def test_a_percentage_is_read_with_or_without_its_sign(typed):
    assert read_percentage(typed) == pytest.approx(0.85)


def test_a_comma_is_not_guessed_where_the_language_and_the_system_differ():
    with speaking("es"):
        assert read_number("2,5") == 2.5
        with pytest.raises(InputError, match="250000"):
            read_number("250,000")
