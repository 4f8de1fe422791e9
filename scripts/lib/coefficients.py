"""Fits the polynomials of kernels/physics/magnetic/loop.hpp and kernels/cpu/simd/lane_math.hpp, in 60 digits.

Usage: coefficients.py [--check ROOT]

It prints each polynomial from its constant term up, and the largest relative error of its function once the
coefficients are doubles. With --check it fails unless the headers hold these very numbers.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
Function = Callable[[mp.mpf], mp.mpf]


@dataclass
class Fit:
    name: str
    header: str
    polynomials: list[list[float]]
    error: float


def value(coefficients: list[float], x: mp.mpf) -> mp.mpf:
    return mp.polyval(coefficients[::-1], x)


def chebyshev_nodes(count: int) -> list[mp.mpf]:
    """On (0, 1)."""
    return [(1 - mp.cos(mp.pi * (k + mp.mpf(0.5)) / count)) / 2 for k in range(count)]


def collocate(function: Function, basis: list[Function], nodes: list[mp.mpf]) -> list[float]:
    matrix = mp.matrix([[each(x) for each in basis] for x in nodes])
    return [float(c) for c in mp.lu_solve(matrix, mp.matrix([function(x) for x in nodes]))]


def power(k: int, factor: Function = lambda _: 1) -> Function:
    return lambda x: factor(x) * x**k


def odd_function_tail(name: str, function: Function, slope: int, reach: mp.mpf, terms: int) -> Fit:
    """function(t) = t (slope + u tail(u)) with u = t², for |t| up to `reach`."""

    def tail(u: mp.mpf) -> mp.mpf:
        return (function(mp.sqrt(u)) / mp.sqrt(u) - slope) / u

    fitted = collocate(tail, [power(k) for k in range(terms)], [reach**2 * x for x in chebyshev_nodes(terms)])
    error = max(
        abs(t * (slope + t * t * value(fitted, t * t)) / function(t) - 1) for t in mp.linspace(1e-9, reach, 200)
    )
    return Fit(name, "kernels/cpu/simd/lane_math.hpp", [fitted], float(error))


def loop_integral(name: str, function: Function, pole: int, logarithmic_terms: int, crowding: float) -> Fit:
    """function(gap) = plain(gap)/gap^pole + log(gap) logarithmic(gap), at nodes crowded towards the singular end."""
    plain_terms = 11
    basis = [power(k - pole) for k in range(plain_terms)] + [power(k, mp.log) for k in range(logarithmic_terms)]
    fitted = collocate(function, basis, [x**crowding for x in chebyshev_nodes(len(basis))])
    gaps = mp.linspace(0.005, 1, 200) + [mp.mpf(10) ** (-k / 4) for k in range(8, 80)]
    error = max(abs(mp.fdot(fitted, [each(gap) for each in basis]) / function(gap) - 1) for gap in gaps)
    return Fit(name, "kernels/physics/magnetic/loop.hpp", [fitted[:plain_terms], fitted[plain_terms:]], float(error))


def loop_p(gap: mp.mpf) -> mp.mpf:
    return 0.75 * mp.hyp2f1(1.25, 1.75, 2, 1 - gap)


def loop_q(gap: mp.mpf) -> mp.mpf:
    return mp.hyp2f1(0.75, 1.25, 1, 1 - gap) - loop_p(gap)


def fits() -> list[Fit]:
    return [
        loop_integral("P of a loop", loop_p, 1, 10, 2),
        loop_integral("Q of a loop", loop_q, 0, 11, 2.15),
        # The exponent is rounded by the bits of the two arguments, which leaves their ratio within 2/3 to 3/2.
        odd_function_tail("2 artanh", lambda s: 2 * mp.atanh(s), 2, mp.mpf(1) / 5, 8),
        odd_function_tail("arctan", mp.atan, 1, mp.sqrt(2) - 1, 11),
    ]


def main(arguments: list[str]) -> None:
    for fit in fits():
        print(f"{fit.name}: {fit.error:.1e}")
        for polynomial in fit.polynomials:
            text = ", ".join(map(repr, polynomial))
            print("   ", text)
            if arguments and text not in re.sub(r"\s+", " ", Path(arguments[1], fit.header).read_text()):
                sys.exit(f"{fit.header} does not hold these coefficients of {fit.name}; paste them in")


if __name__ == "__main__":
    main(sys.argv[1:])
