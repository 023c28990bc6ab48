import numpy as np
import pytest

from steadytrace import checks


def test_good_values_come_back_as_plain_types():
    values = [
        checks.positive("x", np.float32(2), most=2),
        checks.not_negative("x", 0),
        checks.whole("x", 4.0),
        checks.flag("x", np.True_),
        checks.one_of("x", np.str_("a"), ["a"]),
        checks.below_nyquist("x", 49, 100),
    ]
    assert values == [2, 0, 4, True, "a", 49]
    assert [type(value) for value in values] == [float, float, int, bool, str, float]


@pytest.mark.parametrize("check", [checks.positive, checks.not_negative, checks.whole])
@pytest.mark.parametrize("value", [-1, np.nan, np.inf, None, "1", True, [1]])
def test_what_is_no_usable_number_is_refused_by_name(check, value):
    with pytest.raises(ValueError, match="size must be a"):
        check("size", value)


@pytest.mark.parametrize(
    ("check", "arguments", "message"),
    [
        (checks.positive, (0,), "above 0, not 0"),
        (checks.positive, (1.1, 1), "at most 1, not 1.1"),
        (checks.whole, (2.5,), "whole number of 1 or more"),
        (checks.whole, (13, 1, 12), "from 1 to 12"),
        (checks.flag, ("no",), "true or false"),
        (checks.one_of, ("c", ["a", "b"]), "one of a, b"),
        (checks.below_nyquist, (50, 100), r"Nyquist frequency \(50 Hz\)"),
    ],
)
def test_a_refusal_says_what_is_valid(check, arguments, message):
    with pytest.raises(ValueError, match=message):
        check("x", *arguments)
