import math

import pytest

from smacofpy.published.digits import Number, pair_up, with_printed_signs


@pytest.mark.parametrize(
    ("printed", "computed", "agrees", "shown"),
    [
        ("0.055245", 0.05524549, True, "0.055245"),
        ("0.055245", 0.05524551, False, "0.055246"),
        ("0.0700", 0.07006, False, "0.0701"),
        ("2844.4928948188", 2844.4928948190, False, "2844.4928948190"),
        ("7.6608779e-5", 7.66087794e-5, True, "7.6608779e-5"),
        ("7.6608779e-5", 7.66087796e-5, False, "7.6608780e-5"),
        ("+1.6003", 1.6003, True, "+1.6003"),
        ("-1.3772", 1.3772, False, "1.3772"),
        ("18", 18, True, "18"),
        ("4", 4.001, False, "4.001"),
        ("0", -1e-13, True, "0"),
        ("2844.4928948188", 2844.49289481886, False, "2844.4928948189"),
        ("1816", 1816.000000002, False, "1816.000000002"),
        ("Inf", math.inf, True, "Inf"),
        ("Inf", 1e300, False, "1e+300"),
        ("1.5", math.inf, False, "Inf"),
        ("1.5", math.nan, False, "nan"),
        ("1.5", None, False, ""),
    ],
)
def test_agreement_is_to_the_last_printed_digit(printed, computed, agrees, shown):
    number = Number("", printed, computed)
    assert (number.agrees, number.shown) == (agrees, shown)


@pytest.mark.parametrize(
    ("printed", "computed", "borderline"),
    [
        ("2844.4928948188", 2844.49289481886, True),
        ("2844.4928948188", 2844.49289481895, False),
        ("0.055245", 0.0552455001, False),
        ("Inf", 1.0, False),
        ("1.5", None, False),
    ],
)
def test_only_a_processors_rounding_is_borderline(printed, computed, borderline):
    assert Number("", printed, computed).agrees_but_for_rounding == borderline


TABLE = ". x y\nA 1.0 2.0\nB -3.0 4.0\n"


def agreement(computed, free_signs=False):
    computed = with_printed_signs(TABLE, computed) if free_signs else computed
    return [number.agrees for number in pair_up(TABLE, computed)]


def test_only_whole_columns_may_change_sign_and_only_where_allowed():
    assert agreement([[1, -2], [-3, -4]], free_signs=True) == [True] * 4
    assert agreement([[1, -2], [-3, -4]]) == [True, False, True, False]
    assert agreement([[1, -2], [-3, 4]], free_signs=True) == [True, False, True, True]


def test_a_short_result_does_not_agree():
    assert agreement([[1, 2]]) == [True, True, False, False]


def test_places_in_a_ragged_table():
    numbers = pair_up("itel a b\n1 5\n2 . 8\n", [[5, 6], [7, 8]])
    assert [(n.place, n.computed) for n in numbers] == [("itel 1, a", 5), ("itel 2, b", 8)]
