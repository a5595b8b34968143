"""Intervals enclose exact values."""

import math
import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from boxwood import Interval, TracingError, pi


def test_arithmetic_encloses_exact_fractions() -> None:
    generator = random.Random(1)
    for _ in range(200):
        ends = [sorted(generator.uniform(-9, 9) for _ in range(2)) for _ in range(2)]
        a, b = (Fraction(generator.choice(pair)) for pair in ends)
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            value = operation(Interval(*ends[0]), Interval(*ends[1]))
            assert value.lo <= operation(a, b) <= value.hi


def test_known_values() -> None:
    x = Interval(-1, 4)
    assert (x.lo, x.hi, x.mid, x.width) == (-1, 4, 1.5, 5)
    assert x**2 == Interval(0, 16) and np.sqrt(x) in Interval(0, 2.0001) and 2 in np.sqrt(x)
    assert 1 / x == Interval(-math.inf, math.inf) != x
    assert np.sqrt(x - 9).is_empty and 0 in np.sin(pi)
    assert Interval("0.1") == Interval(math.nextafter(0.1, 0), 0.1)
    assert (repr(x), str(Interval(0.1))) == ("Interval(-1.0, 4.0)", "[0.1, 0.10000000000000001]")
    assert pickle.loads(pickle.dumps(x + 1)) == x + 1


def test_a_comparison_is_decided_or_refused() -> None:
    assert Interval(1, 2) < 3 and not Interval(1, 2) >= 3 and Interval(2) == 2
    with pytest.raises(TracingError):
        bool(Interval(1, 2) < 1.5)


def test_bad_intervals_are_refused() -> None:
    for bounds in [(2, 1), (math.nan, 1), (math.inf, math.inf), ("one",)]:
        with pytest.raises((ValueError, TypeError)):
            Interval(*bounds)
