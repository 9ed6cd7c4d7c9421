"""Textbook families at two sizes, on the queries that are hardest for them."""

import importlib.util
import random
import sys

from families import FAMILIES, SEED, lines
from report import divide, figure, times, value_of
from runners import HERE, Instance, run_process
from sections import Bench
from sweeps import native, quickest

AVERAGE, DISCOUNTED, TOTAL = 'R{{"gain"}}{}=? [S]', 'R{{"gain"}}{}=? [Cdiscount=0.9999]', 'R{{"gain"}}{}=? [Fc "bad"]'

# The family, its larger size, the query, the aims and the sets.
RUNS = [
    ("riverswim", 20_000, AVERAGE, "maxmin", "relative:0.2"),
    ("riverswim", 20_000, DISCOUNTED, "maxmin", "l2:0.01"),
    ("riverswim", 20_000, 'R{{"cost"}}{}=? [F "goal"]', "minmax", "kl:0.001"),
    ("racetrack", 20_000, DISCOUNTED, "maxmin", "contamination:0.1"),
    # At 20,000 its value is beyond guesses in doubles, and takes half a minute.
    ("racetrack", 2_000, TOTAL, "maxmax", "kl:0.001"),
    ("racetrack", 20_000, 'R{{"gain"}}{}=? [C<=100]', "maxmax", "kl:0.001"),
    # Its value is near −10 to the power of a 24th of the size, which a double holds up to 7,000 states.
    ("sis", 5_000, TOTAL, "maxmin", "contamination:0.1"),
    ("sis", 20_000, 'P{}=? [G !"bad"]', "maxmax", "l2:0.01"),
    ("gambler", 20_000, TOTAL, "maxmin", "l1:0.3"),
    ("ring", 20_000, AVERAGE, "maxmin", "relative:0.2"),
    ("garnet", 20_000, AVERAGE, "maxmin", "contamination:0.1"),
    ("inventory", 20_000, AVERAGE, "maxmax", "kl:0.001"),
    ("sis", 1_000, AVERAGE, "maxmin", "kl:0.01"),
    ("riverswim", 20_000, AVERAGE, "maxmin", "linf:0.05"),
    ("tandem", 20_000, 'P{}=? [!"bad" U "goal"]', "minmin", "linf:0.05"),
    ("star", 2_000, 'P{}=? [!"bad" U "goal"]', "maxmin", "kl:0.15"),
]
# Plain iteration needs as many sweeps as the inventory has states, so it gets a smaller one.
ITERATED = [("garnet", 20_000, "maxmin", "contamination:0.1"), ("inventory", 2_000, "maxmax", "kl:0.001")]


def member(bench: Bench, family: str, size: int, query: str, uncertainty: str) -> Instance:
    path = bench.runners.folder / f"{family}-{size}.rmdp"
    if not path.exists():
        path.write_text("\n".join(lines(FAMILIES[family](size, random.Random(SEED)))))
    return Instance(family, path, query, uncertainty=uncertainty)


def beside_iteration(bench: Bench) -> None:
    """Left out unless this Python has numba."""
    rows = []
    for family, size, aims, uncertainty in ITERATED:
        if bench.only not in family or not importlib.util.find_spec("numba"):
            continue
        instance = member(bench, family, size, AVERAGE.format(aims), uncertainty)
        (own,) = quickest(bench, bench.runners.repeat, native(instance))
        loop = run_process([sys.executable, str(HERE / "relative_iteration.py"), family, str(size), aims, uncertainty])
        bench.report.check_overlap(instance, own, loop)
        lead = divide(loop.solve, own.solve)
        bench.report.target(f"{family}, long-run average, numba / native", lead, "≥", 1)
        rows.append(
            [family, f"`{uncertainty}`", figure(own.states), figure(own.solve), figure(loop.solve), times(lead)]
        )
    header = ["Family", "Sets", "States", "Solve (s)", "numba (s)", "numba / native"]
    bench.report.table("Averages beside relative value iteration", header, rows)


def families(bench: Bench) -> None:
    """textbook families at a size and at a tenth of it; two long-run averages beside a numba loop"""
    rows = []
    for family, size, form, aims, uncertainty in RUNS:
        if bench.only not in family:
            continue
        query = form.format(aims)
        pair = [member(bench, family, states, query, uncertainty) for states in (size // 10, size)]
        small, large = quickest(bench, bench.runners.repeat, *map(native, pair))
        bench.report.check(pair[0], small)
        bench.report.check(pair[1], large)
        # A family's sizes are only roughly its states.
        growth = 10 * divide(divide(large.solve, large.states), divide(small.solve, small.states))
        bench.report.target(f"{family}, `{query}`, time for ten times the states", growth, "≤", 20)
        figures = [value_of(large), figure(large.states), figure(small.solve), figure(large.solve), times(growth)]
        rows.append([family, f"`{query}`", f"`{uncertainty}`", *figures])
    header = ["Family", "Query", "Sets", "Value", "States", "A tenth of the size (s)", "Solve (s)", "Growth"]
    bench.report.table("Textbook families", header, rows)
    beside_iteration(bench)
