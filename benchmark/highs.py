"""The time of value iteration on an s-rectangular L1 set, with one HiGHS program for each update of a state.

Usage: highs.py MODEL.json RADIUS VALUES.json. It solves a sample of the programs on the given values, and prints their
time, and by how much they miss those values.
"""

import json
import random
import sys
import time
from typing import Any

import numpy as np  # type: ignore[import-not-found, unused-ignore]
from scipy import sparse  # type: ignore[import-not-found, import-untyped, unused-ignore]
from scipy.optimize import linprog  # type: ignore[import-not-found, import-untyped, unused-ignore]

DISCOUNT = 0.99
SAMPLE = 20


def update(actions: list[dict[str, Any]], values: dict[str, float], radius: float) -> tuple[float, float]:
    """The least level, and the seconds in HiGHS. The variables are that, and the mass that enters and that leaves."""
    center = np.concatenate([action["set"]["p"] for action in actions])
    worths = [DISCOUNT * np.array([[values[name] for name in action["to"]]]) for action in actions]
    costs, sums = sparse.block_diag(worths), sparse.block_diag([np.ones_like(row) for row in worths])
    level, spent = np.ones((len(actions), 1)), np.ones((1, len(center)))
    at_most = sparse.bmat([[-level, costs, -costs], [None, spent, spent]])
    limits = [*(-costs @ center - [action["reward"] for action in actions]), radius]
    balance = sparse.hstack([0 * level, sums, -sums])
    bounds = [(None, None), *((0, None) for _ in center), *((0, p) for p in center)]
    started = time.perf_counter()
    found = linprog(np.eye(1, len(bounds))[0], at_most, limits, balance, np.zeros(len(actions)), bounds, method="highs")
    return found.fun, time.perf_counter() - started


def main() -> None:
    with open(sys.argv[1]) as model, open(sys.argv[3]) as answer:
        states, bounds = json.load(model)["states"], json.load(answer)["values"]
    values = {name: (lower + upper) / 2 for name, (lower, upper) in bounds.items()}
    sample = random.Random(0).sample(states, SAMPLE)
    levels, seconds = zip(*(update(state["actions"], values, float(sys.argv[2])) for state in sample), strict=True)
    miss = max(abs(level - values[state["name"]]) for level, state in zip(levels, sample, strict=True))
    sweeps = np.log(1e-6 / max(map(abs, values.values()))) / np.log(DISCOUNT)
    print(json.dumps({"seconds": sum(seconds) / SAMPLE * len(states) * sweeps, "miss": miss}))


if __name__ == "__main__":
    main()
