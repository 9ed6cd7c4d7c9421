"""Relative value iteration in numba, as one would first write it. It has no bound on its rounding.

Usage: relative_iteration.py FAMILY SIZE AIMS SET, as in garnet 2000 maxmin contamination:0.1
"""

import json
import math
import random
import sys
import time
from typing import TypeAlias

import numba  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np  # type: ignore[import-not-found, unused-ignore]
from numpy.typing import NDArray  # type: ignore[import-not-found, unused-ignore]

from families import FAMILIES, SEED, explore

Reals: TypeAlias = NDArray[np.float64]
Wholes: TypeAlias = NDArray[np.int64]

EPSILON = 1e-6
DAMPING = 0.75


@numba.njit  # type: ignore[misc, untyped-decorator, unused-ignore]
def least(p: Reals, costs: Reals, is_kl: bool, radius: float) -> float:
    """The least expectation over a contaminated set, or by Newton's method over a KL ball that reaches no face."""
    cheapest, mean, square = costs.min(), 0.0, 0.0
    for i in range(len(p)):
        mean += p[i] * (costs[i] - cheapest)
        square += p[i] * (costs[i] - cheapest) ** 2
    if not is_kl or square - mean**2 <= 1e-24:
        return float(cheapest + (1 - (0 if is_kl else radius)) * mean)
    strength = math.sqrt(2 * radius / (square - mean**2))
    for _ in range(50):
        total, mean, square = 0.0, 0.0, 0.0
        for i in range(len(p)):
            cost = costs[i] - cheapest
            weight = p[i] * math.exp(-strength * cost)
            total, mean, square = total + weight, mean + weight * cost, square + weight * cost**2
        mean, square = mean / total, square / total
        step = (-strength * mean - math.log(total) - radius) / (strength * (square - mean**2))
        if abs(step) < 1e-5 * strength:
            break
        strength = max(strength - step, strength / 4)
    return float(cheapest - (math.log(total) + radius) / strength)


@numba.njit  # type: ignore[misc, untyped-decorator, unused-ignore]
def gain(
    model: tuple[Wholes, Wholes, Wholes, Reals, Reals], sign: float, is_kl: bool, radius: float, sweeps: int
) -> tuple[float, float]:
    """The least and the greatest change of the last sweep. The environment minimises `sign` times the values."""
    choices, starts, successors, p, rewards = model
    bias, changes, costs = np.zeros(len(choices) - 1), np.zeros(len(choices) - 1), np.zeros(len(choices))
    for _ in range(sweeps):
        for state in range(len(bias)):
            best = -math.inf
            for choice in range(choices[state], choices[state + 1]):
                start, end = starts[choice], starts[choice + 1]
                for at in range(start, end):
                    costs[at - start] = sign * bias[successors[at]]
                best = max(best, rewards[choice] + sign * least(p[start:end], costs[: end - start], is_kl, radius))
            changes[state] = best - bias[state]
        if changes.max() - changes.min() <= EPSILON * abs(changes.min()):
            break
        bias += DAMPING * (changes - changes[0])
    return float(changes.min()), float(changes.max())


def main(family: str, size: str, aims: str, uncertainty: str) -> None:
    choices, starts, successors, p, rewards = [0], [0], [], [], []
    for _, actions in explore(FAMILIES[family](int(size), random.Random(SEED))):
        for action, row in actions:
            total = sum(row.values())
            successors += list(row)
            p += [weight / total for weight in row.values()]
            starts.append(len(p))
            rewards.append(float(action.gain))
        choices.append(len(rewards))
    model = tuple(np.array(numbers) for numbers in (choices, starts, successors, p, rewards))
    kind, radius = uncertainty.split(":")
    asked = (model, {"maxmin": 1.0, "maxmax": -1.0}[aims], {"kl": True, "contamination": False}[kind], float(radius))
    gain(*asked, 1)
    started = time.perf_counter()
    lower, upper = gain(*asked, sys.maxsize)
    seconds = {"build": 0, "solve": time.perf_counter() - started}
    print(json.dumps({"status": "converged", "lower": lower, "upper": upper, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
