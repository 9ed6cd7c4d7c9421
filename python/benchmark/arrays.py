"""Times the installed package beside plain numpy and pymdptoolbox. Prints its figures as JSON."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rmdp

Reals = NDArray[np.float64]

DISCOUNT, RADIUS, EPSILON = 0.99, 0.2, 1e-6
QUERY = f"Rmaxmin=? [Cdiscount={DISCOUNT}]"


def dense(states: int, actions: int) -> tuple[Reals, Reals]:
    rng = np.random.default_rng(1)
    P = rng.random((actions, states, states))
    P /= P.sum(axis=2, keepdims=True)
    return P, rng.random((states, actions))


def fastest(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    best = float("inf")
    for _ in range(repeats):
        started = time.perf_counter()
        outcome = work()
        best = min(best, time.perf_counter() - started)
    return best, outcome


def value_iteration(P: Reals, R: Reals) -> Reals:
    """With one sort for each sweep, and the usual rule to stop within the precision."""
    values: Reals = np.zeros(len(R))
    while True:
        order = np.argsort(-values)
        mass = P[:, :, order]
        taken = np.clip(RADIUS / 2 - (np.cumsum(mass, axis=2) - mass), 0, mass)
        worst = (mass - taken) @ values[order] + RADIUS / 2 * values.min()
        values, before = (R + DISCOUNT * worst.T).max(axis=1), values
        if abs(values - before).max() <= EPSILON * (1 - DISCOUNT) / DISCOUNT:
            return np.asarray(values, dtype=np.float64)


def policy_iteration(P: Reals, R: Reals) -> Reals:
    from mdptoolbox.mdp import PolicyIteration  # type: ignore[import-untyped]

    solver = PolicyIteration(P, R, DISCOUNT)
    solver.run()
    return np.array(solver.V)


def beside(peer: Callable[[Reals, Reals], Reals], repeats: int, uncertainty: str | None) -> dict[str, float]:
    P, R = dense(500, 10)
    ours, answer = fastest(5, lambda: rmdp.from_arrays(P, R).solve(QUERY, uncertainty=uncertainty))
    theirs, values = fastest(repeats, lambda: peer(P, R))
    return {"ours": ours, "theirs": theirs, "distance": float(abs(answer.values - values[:, None]).max())}


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def bytes_for_each_transition(uncertainty: str | None) -> float:
    P, R = dense(1000, 10)
    before = peak_bytes()
    rmdp.from_arrays(P, R).solve(QUERY, uncertainty=uncertainty)
    return (peak_bytes() - before) / P.size


def in_new_process(*arguments: str) -> float:
    """A process has one peak of memory, which its children inherit."""
    return float(subprocess.run([sys.executable, __file__, *arguments], capture_output=True, check=True).stdout)


def figures() -> dict[str, Any]:
    memory = {"plain": in_new_process(""), "l1": in_new_process(f"l1:{RADIUS}")}
    P, R = dense(3, 2)
    return {
        "bytes": memory,
        "tiny": fastest(1000, lambda: rmdp.from_arrays(P, R).solve(QUERY, uncertainty=f"l1:{RADIUS}"))[0],
        "toolbox": beside(policy_iteration, 5, None),
        "numpy": beside(value_iteration, 1, f"l1:{RADIUS}"),
    }


if __name__ == "__main__":
    print(json.dumps(bytes_for_each_transition(sys.argv[1] or None) if sys.argv[1:] else figures()))
