"""Dense abstractions and single sweeps, beside a numba loop and the binary that --baseline names."""

import json
import math
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from kinds import generated
from report import divide, figure, times
from runners import HERE, LEFT_OUT, ROOT, Instance, Run, Runners, run_process
from sections import Bench, lake

STEPS = 30
BOUNDED, UNBOUNDED = f'Pmaxmin=? [F<={STEPS} "terminal"]', 'Pmaxmin=? [F "terminal"]'
SWEEPS = 20
# The numba loop has no error bound.
SCAN_TOLERANCE = 1e-9
# The wasm build refuses a larger file.
WASM_FILE_BYTES = 300_000_000

Contender = Callable[[Runners], Run]


def quickest(bench: Bench, rounds: int, *contenders: Contender) -> list[Run]:
    """Each one's run with the quickest solve. They take turns, so that a slow spell does not fall on one alone."""
    single = bench.runners.once()
    turns = [[contender(single) for contender in contenders] for _ in range(rounds)]
    return [min(runs, key=lambda run: run.solve) for runs in zip(*turns, strict=True)]


def native(instance: Instance, threads: int = 1) -> Contender:
    return lambda runners: runners.native(instance, "--threads", str(threads))


def baseline(instance: Instance) -> Contender:
    return lambda runners: runners.baseline(instance)


def in_wasm(instance: Instance) -> Contender:
    """The page's solver in Node.js, which has Chromium's engine. The page's editor is not made for such a text."""
    command = [
        shutil.which("node") or "node",
        str(HERE / "wasm.mjs"),
        str(ROOT / "www/pkg"),
        str(instance.model),
        instance.query,
    ]
    fits = instance.model.stat().st_size <= WASM_FILE_BYTES
    return lambda runners: run_process(command) if runners.has_page and fits else LEFT_OUT


def scan(script: Path, model: Path, state: int) -> Run:
    """Left out unless this Python has numba and pandas."""
    command = [sys.executable, str(script), str(model), str(STEPS), str(state)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "ModuleNotFoundError" in done.stderr:
        return LEFT_OUT
    done.check_returncode()
    found = json.loads(done.stdout)
    value = found["value"]
    return Run("converged", value - SCAN_TOLERANCE, value + SCAN_TOLERANCE, solve=found["seconds"]["solve"])


def abstraction(bench: Bench, cells: int, noise: float, rounds: int) -> list[list[str]]:
    """Its row in each of the three tables."""
    name, report = f"{cells} × {cells}, noise {noise}", bench.report
    drn, listed = (bench.runners.folder / f"abstraction.{ending}" for ending in ("drn", "txt"))
    generator = [sys.executable, str(bench.published / "abstraction.py"), str(cells), str(noise)]
    for writer in [subprocess.Popen([*generator, str(path)]) for path in (drn, listed)]:
        report.require(writer.wait() == 0, name, "the generator failed")
    with drn.open() as lines:
        transitions = sum(line.startswith("\t\t") for line in lines)

    bounded, unbounded = Instance(name, drn, BOUNDED), Instance(name, drn, UNBOUNDED)
    one, two, wasm, loop, endless, before = quickest(
        bench,
        rounds,
        native(bounded),
        native(bounded, threads=2),
        in_wasm(bounded),
        lambda _: scan(bench.published / "scan.py", listed, cells // 5 * (cells + 1)),
        native(unbounded),
        baseline(unbounded),
    )
    report.check(bounded, one)
    report.check(unbounded, endless)
    report.check_overlap(bounded, one, loop)
    report.check_overlap(unbounded, endless, before)
    for other in (two, wasm):
        is_same = other is LEFT_OUT or (other.lower, other.upper) == (one.lower, one.upper)
        report.require(is_same, name, f"[{other.lower}, {other.upper}] ({other.status}) is not what one thread gives")

    lead, shared, slower = divide(loop.solve, one.solve), divide(one.solve, two.solve), divide(wasm.solve, one.solve)
    solving, loading = divide(before.solve, endless.solve), divide(before.build, endless.build)
    report.target(f"{name}, {STEPS} steps, numba / one core", lead, "≥", 1)
    report.target(f"{name}, {STEPS} steps, one core / two", shared, "≥", 1.6)
    report.target(f"{name}, {STEPS} steps, wasm / one core", slower, "≤", 2)
    report.target(f"{name}, no step bound, baseline / native", solving, "≥", 3)
    report.target(f"{name}, loading, baseline / native", loading, "≥", 2)
    report.target(f"{name}, peak bytes a transition", one.memory / transitions, "≤", 50, "")
    sizes = [size / transitions for size in (drn.stat().st_size, one.memory, endless.memory, before.memory)]
    seconds = [figure(run.solve) for run in (one, two, wasm, loop)]
    return [
        [name, figure(transitions), *seconds, *map(times, (lead, shared, slower))],
        [name, figure(endless.solve), figure(before.solve), times(solving)],
        [name, figure(endless.build), figure(before.build), times(loading), *map(figure, sizes)],
    ]


def abstractions(bench: Bench) -> None:
    """dense interval abstractions: steps on one core, on two and in wasm; no step bound; loading from DRN"""
    if not (bench.published / "abstraction.py").exists():
        return
    sizes = [(40, 1.5, bench.runners.repeat), (60, 3, 1)]
    found = [abstraction(bench, *size) for size in sizes if bench.only in f"{size[0]} × {size[0]}"]
    steps = ["Transitions", "One core (s)", "Two cores (s)", "Wasm (s)", "numba (s)"]
    loading = ["Load (s)", "Baseline (s)", "Baseline / native", "Text (bytes a transition)", "Peak with steps"]
    tables = {
        f"Dense abstractions, {STEPS} steps": [*steps, "numba / one core", "One core / two", "Wasm / one core"],
        "The same with no step bound": ["Solve (s)", "Baseline (s)", "Baseline / native"],
        "Loading them from DRN": [*loading, "Peak with no bound", "The baseline's"],
    }
    for position, (title, header) in enumerate(tables.items()):
        bench.report.table(title, ["Model", *header], [rows[position] for rows in found])


def one_sweep(bench: Bench) -> None:
    """one sweep of the million-state lake and of dense L1 and KL balls, against the binary that --baseline names"""
    instances = [replace(lake(1000), name="lake, reaching home", query='Pmaxmin=? [F<={} "home"]')]
    # With uneven rewards every state changes in every sweep.
    uneven = bench.runners.folder / "uneven-lake.prism"
    uneven.write_text(instances[0].model.read_text() + 'rewards "ice" true : mod(x*x + 3*y, 7) / 10; endrewards\n')
    instances.append(replace(instances[0], name="lake, rewards", model=uneven, query='R{{"ice"}}maxmin=? [C<={}]'))
    if found := generated(bench, "random"):
        for ball in ("l1:0.2", "kl:0.05"):
            instances.append(Instance(f"dense random, `{ball}`", found[0], "Rmaxmin=? [C<={}]", uncertainty=ball))
    rows = []
    for instance in bench.chosen(instances):
        short, long = (replace(instance, query=instance.query.format(steps)) for steps in (1, 1 + SWEEPS))
        rounds = 1 if instance.constants else bench.runners.repeat
        runs = quickest(bench, rounds, native(short), native(long), baseline(short), baseline(long))
        bench.report.check(long, runs[1])
        bench.report.check_overlap(long, runs[1], runs[3])
        own, before = (1e3 * (last.solve - first.solve) / SWEEPS for first, last in (runs[:2], runs[2:]))
        gain = divide(before, own) if own > 0 else math.nan
        rows.append([instance.name, figure(own), figure(before), times(gain)])
        bench.report.target(f"One sweep, {instance.name}, baseline / native", gain, "≥", 3)
    header = ["Model", "One sweep (ms)", "Baseline (ms)", "Baseline / native"]
    bench.report.table("One sweep on one core", header, rows)
