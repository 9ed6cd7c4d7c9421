"""The sets of operations research and reinforcement learning, each against a plain L1 ball."""

import json
import subprocess
import sys
from dataclasses import dataclass, replace
from operator import methodcaller
from pathlib import Path

from kinds import DISCOUNTED, generated
from report import divide, figure, times, value_of
from runners import Instance, Run, native_command
from sections import Bench

PLAIN = "l1:0.2"
SHARED = "s-l1:0.2"


@dataclass(frozen=True)
class Contender:
    uncertainty: str
    # As multiples of the plain ball's.
    most_time: float
    most_memory: float | None
    # Whether it has all the plain ball's members, or else only such members.
    is_wider: bool | None


CONTENDERS = [
    Contender("any-l1:0.2", 2, 2, is_wider=True),
    Contender("any-contamination:0.1", 2, 2, is_wider=None),
    Contender("l1:0.2,linf:0.05", 2, 2, is_wider=False),
    Contender("l1:0.2,linf:0.007", 2, 2, is_wider=False),
    Contender(SHARED, 4, None, is_wider=False),
]


def against_highs(bench: Bench, instance: Instance, run: Run) -> None:
    """Left out unless this Python has SciPy."""
    values, label = bench.runners.folder / "values.json", f"Dense {instance.name} model, HiGHS / `{SHARED}`"
    with values.open("w") as out:
        subprocess.run([*native_command("solve", instance), "--all-states"], stdout=out, check=True)
    script, radius = Path(__file__).with_name("highs.py"), SHARED.partition(":")[2]
    command = [sys.executable, str(script), str(instance.model), radius, str(values)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "ModuleNotFoundError" not in done.stderr:
        done.check_returncode()
        found = json.loads(done.stdout)
        bench.report.require(found["miss"] < 1e-5, label, "the values are no fixpoint of the linear programs")
        bench.report.target(label, divide(found["seconds"], run.whole), "≥", 100)


def against_plain_balls(bench: Bench) -> None:
    """dense discounted models with sets over all states, two balls at once and a shared budget, against a plain L1 ball"""
    rows = []
    for name in ("inventory", "random"):
        if not (found := generated(bench, name)):
            continue
        plain = Instance(name, found[0], DISCOUNTED, uncertainty=PLAIN)
        instances = [plain, *(replace(plain, uncertainty=it.uncertainty) for it in CONTENDERS)]
        base, *runs = bench.runners.in_turns(*(methodcaller("native", it) for it in instances))
        bench.checked(plain, base)
        rows.append([name, f"`{PLAIN}`", value_of(base), figure(base.build), figure(base.solve), "", "", ""])
        for contender, instance, run in zip(CONTENDERS, instances[1:], runs, strict=True):
            label = f"Dense {name} model, `{contender.uncertainty}` / `{PLAIN}`"
            bench.checked(instance, run)
            if contender.is_wider is not None:
                wider, narrower = (run, base) if contender.is_wider else (base, run)
                bench.report.require(wider.lower <= narrower.upper, label, "the wider set has the better value")
            whole, memory = divide(run.whole, base.whole), divide(run.memory, base.memory)
            shares = [times(divide(run.solve, base.solve)), times(whole), times(memory)]
            seconds = [figure(run.build), figure(run.solve)]
            rows.append([name, f"`{contender.uncertainty}`", value_of(run), *seconds, *shares])
            bench.report.target(f"{label}, time", whole, "≤", contender.most_time)
            if contender.uncertainty == SHARED:
                against_highs(bench, instance, run)
            if contender.most_memory is not None:
                bench.report.target(f"{label}, memory", memory, "≤", contender.most_memory)
    header = ["Model", "Set", "Value", "Build (s)", "Solve (s)", "Solve / plain", "Whole / plain", "Memory / plain"]
    bench.report.table("Other sets against a plain L1 ball", header, rows)
