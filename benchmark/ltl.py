"""Full LTL: a patrol beside plain reachability, and the time to translate the usual patterns."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

from patterns import PATTERNS, SCOPES
from report import divide, figure, times, value_of
from runners import HERE, Instance
from sections import Bench

REACH, PATROL = 'Pmaxmin=? [F "a"]', 'Pmaxmin=? [(G F "a") & (G F "b") & (G !"c")]'
CELLS, PUSH, NOISE = 40, 3, 2.25


def landing(cell: int, push: int) -> list[tuple[int, float, float]]:
    """Along one axis, the least and the greatest chance of each cell, from anywhere in this one. The noise is uniform."""

    def chance(to: int, start: float) -> float:
        return max(0, min(to + 1, start + push + NOISE) - max(to, start + push - NOISE)) / (2 * NOISE)

    ends = {to: (chance(to, cell), chance(to, cell + 1)) for to in range(cell - 7, cell + 8)}
    return [(to, min(both), max(both)) for to, both in ends.items() if max(both) > 0]


def abstraction(folder: Path) -> Path:
    """A noisy planar system. A wall lies between the start and the posts, and its door is too narrow to be safe."""
    crashed = CELLS * CELLS

    def state(x: int, y: int) -> int:
        return x * CELLS + y if 0 <= min(x, y) <= max(x, y) < CELLS and (not 12 <= x < 18 or 17 <= y < 23) else crashed

    lines = [
        f"@type: MDP\n@value_type: double-interval\n@parameters\n\n@reward_models\n\n@nr_states\n{crashed + 1}\n@model"
    ]
    for x, y in itertools.product(range(CELLS), repeat=2):
        labels = {"init": (x, y) == (5, 20), "a": 26 <= x < 32 and 6 <= y < 12, "b": 26 <= x < 32 and 28 <= y < 34}
        lines.append(" ".join([f"state {x * CELLS + y}", *(name for name, holds in labels.items() if holds)]))
        for action, (u, v) in enumerate(itertools.product((-PUSH, 0, PUSH), repeat=2)):
            lines.append(f"\taction {action}")
            for (i, a, b), (j, c, d) in itertools.product(landing(x, u), landing(y, v)):
                lines.append(f"\t\t{state(i, j)} : [{a * c:.6g}, {b * d:.6g}]")
    lines.append(f"state {crashed} c\n\taction 0\n\t\t{crashed} : [1, 1]\n")
    (folder / "door.drn").write_text("\n".join(lines))
    return folder / "door.drn"


def every_word(folder: Path, formula: str) -> Path:
    """A chain that can make any letter next, so that the whole automaton is built."""
    names = sorted(set(re.findall(r"\b[pqrstz]\b", formula)))
    modules = [f"module m{it} {it}: bool; [go] true -> 0.5:({it}'=true) + 0.5:({it}'=false); endmodule" for it in names]
    (folder / "words.prism").write_text("\n".join(["dtmc", *modules, "init true endinit"]))
    return folder / "words.prism"


def patrols_and_patterns(bench: Bench) -> None:
    """a patrol against reaching its first post, and the specification patterns"""
    lake, rows = HERE / "models/patrol.prism", []
    instances = [
        Instance("lake, constant support", lake, REACH, "N=316,slip=0.1"),
        Instance("lake, changing supports", lake, REACH, "N=316,slip=0"),
        Instance("abstraction of 40 × 40 cells", abstraction(bench.runners.folder), REACH),
    ]
    for instance in bench.chosen(instances):
        reach, patrol = bench.solve(instance), bench.solve(replace(instance, query=PATROL))
        bench.report.require(0 < patrol.lower <= reach.upper < 1, instance.name, "the patrol's value is out of range")
        cost = divide(patrol.solve, reach.solve)
        rows.append([instance.name, value_of(patrol), figure(reach.solve), figure(patrol.solve), times(cost)])
        bench.report.target(f"Patrol / reach, {instance.name}", cost, "≤", 10)
    bench.report.table("Patrolling", ["Model", "Value", "Reach (s)", "Patrol (s)", "Patrol / reach"], rows)

    seconds = {}
    for name, formulas in PATTERNS.items() if bench.only in "patterns" else []:
        for scope, formula in zip(SCOPES, formulas, strict=True):
            instance = Instance(f"{name}, {scope}", every_word(bench.runners.folder, formula), f"P>0 [{formula}]")
            seconds[instance.name] = bench.runners.once().native(instance).solve
    for name in sorted(seconds, key=seconds.__getitem__)[-1:]:
        bench.report.target(f"Translating the slowest pattern ({name})", seconds[name], "<", 0.1, " s")
