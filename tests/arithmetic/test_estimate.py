import random
from fractions import Fraction

import pytest

from qscscan.arithmetic.estimate import Estimate
from qscscan.arithmetic.exact import Exact


@pytest.mark.parametrize(
    ("center", "error", "most", "text"),
    [
        ("1.23456", 1e-9, 4, "1.235"),
        ("1.23450", 1e-9, 4, "1.23"),
        ("-0.00123456", 2e-8, 9, "-0.001235"),
        ("0.5-0.00025j", 1e-9, 3, "0.500+0.000j"),
        ("12345.6", 30, 9, "12e3"),
        ("0.3", 1, 5, ""),
        ("0", 1e-20, 5, ""),
        ("1/3", 0, 5, "1/3"),
    ],
)
def test_only_established_digits_are_written(center, error, most, text):
    assert Estimate(Exact.from_text(center), error).text(most) == text


def test_every_number_in_the_interval_rounds_to_the_text():
    rng = random.Random(5)
    for _ in range(500):
        center = Fraction(rng.randrange(-(10**30), 10**30), 10 ** rng.randrange(29, 34))
        estimate = Estimate(Exact(center), abs(float(center)) * 10 ** rng.uniform(-25, -6))
        for shown in (estimate, estimate.trimmed()):
            text = shown.text(rng.randrange(4, 30))
            half_unit = Fraction(1, 2 * 10 ** len(text.partition(".")[2]))
            assert abs(Fraction(text) - center) + Fraction(estimate.error) <= half_unit


@pytest.mark.parametrize("text", ["0", "100", "-0.125", "1/3", "1.5-2/7j", "0+1j"])
def test_exact_numbers_round_trip(text):
    assert str(Exact.from_text(text)) == text
