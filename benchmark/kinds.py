"""Kinds of model besides the five interval instances, and the speed of a sweep beside that of the memory."""

import json
import math
import re
import subprocess
import sys
import time
from dataclasses import replace
from operator import methodcaller
from pathlib import Path

import rings
from report import divide, extreme, figure, geometric_mean, megabytes, times, value_of
from runners import Instance, Run
from sections import Bench, lake

DISCOUNTED = "Rmaxmin=? [Cdiscount=0.99]"
# The model, its constants and the query.
OTHER_INTERVALS = [
    ("firewire", "delay=36,deadline=0", 'R{"time"}minmax=? [F "done"]'),
    ("firewire", "delay=18,deadline=0", 'R{"time_sending"}maxmax=? [F "done"]'),
    ("consensus", "K=4", 'Pminmax=? [F "finished" & "all_coins_equal_1"]'),
    ("consensus", "K=8", 'R{"steps"}maxmin=? [F "finished"]'),
    ("lake", "N=100", 'R{"steps"}minmin=? [F "home"]'),
    ("brp", "N=1000,MAX=8", "Pmaxmin=? [F s=5 & srep=2]"),
    ("csma", "", 'Pmaxmin=? [!"collision_max_backoff" U "all_delivered"]'),
]
# The same, for the models without uncertainty.
OTHER_PLAIN = [
    ("zeroconf", "N=1000,K=4,reset=false", "Pmin=? [F l=4 & ip=1]"),
    ("csma.4-2", "", 'R{"time"}max=? [F "all_delivered"]'),
    ("pnueli-zuck.5", "", "Pmin=? [F p1=10]"),
]


def check_storm(bench: Bench, instance: Instance, native: Run, storm: Run) -> None:
    """A large error would mean that Storm was asked something else."""
    is_far = abs(storm.lower - native.lower) > 1e-2 * abs(native.lower)
    bench.report.require(not is_far, instance.name, f"Storm answers {storm.lower}")


def published_plain(bench: Bench) -> list[Instance]:
    listing, instances = bench.published / "plain.json", []
    for row in json.loads(listing.read_text()) if listing.exists() else []:
        model, properties = bench.published / row["model"], (bench.published / row["props"]).read_text()
        [query] = re.findall(rf'^"{row["prop"]}":\s*(.*?)\s*;', properties, re.MULTILINE)
        instances.append(Instance(model.stem, model, query, row["const"], value=row["value"]))
    return instances


def plain_models(bench: Bench) -> None:
    """published models without uncertainty, then other queries and two rings, from text to answer, against Storm"""
    published = published_plain(bench)
    models = {instance.name: instance.model for instance in published}
    others = [Instance(f"{name}, `{q}`", models[name], q, given) for name, given, q in OTHER_PLAIN if name in models]
    others += [rings.herman(bench.runners.folder, 13), rings.israeli_jalfon(bench.runners.folder, 16)]
    from_text_to_answer(bench, "Models without uncertainty", published)
    from_text_to_answer(bench, "Other models without uncertainty", others)


def from_text_to_answer(bench: Bench, title: str, instances: list[Instance]) -> None:
    rows, leads = [], []
    for instance in bench.chosen(instances):
        ours, theirs = methodcaller("native", instance, "--stop-at-target"), methodcaller("storm", instance)
        native, storm = bench.runners.in_turns(ours, theirs)
        bench.report.check(instance, native)
        check_storm(bench, instance, native, storm)
        leads.append(divide(storm.whole, native.whole))
        seconds = map(figure, (native.build, native.solve, storm.build, storm.solve))
        ratios = map(times, (divide(storm.solve, native.solve), leads[-1]))
        rows.append([instance.name, figure(native.states), *seconds, *ratios])
    header = ["Instance", "States", "Build (s)", "Solve (s)", "Storm's build (s)", "Storm's solve (s)"]
    header += ["Storm / native, solving", "Storm / native, text to answer"]
    bench.report.table(title, header, rows)
    bench.report.target(f"{title}, text to answer, Storm / native, geometric mean", geometric_mean(leads), "≥", 8)
    bench.report.target(f"{title}, text to answer, Storm / native, worst instance", extreme(leads, -1), "≥", 3)


def other_intervals(bench: Bench) -> None:
    """the interval models with other sizes and queries, against Storm"""
    models, rows, leads = {instance.name: instance.model for instance in bench.with_intervals()}, [], []
    instances = [Instance(name, models[name], q, given) for name, given, q in OTHER_INTERVALS if name in models]
    for instance in bench.chosen(instances):
        native, storm = bench.in_turns(instance, "native", "storm")
        bench.checked(instance, native, "--algorithm", "bounded", "--max-iterations", "100")
        check_storm(bench, instance, native, storm)
        leads.append(divide(storm.solve, native.solve))
        asked = [f"{instance.name} {instance.constants}".strip(), f"`{instance.query}`"]
        rows.append([*asked, value_of(native), figure(native.solve), figure(storm.solve), times(leads[-1])])
    header = ["Instance", "Query", "Value", "Native (s)", "Storm (s)", "Storm / native"]
    bench.report.table("Solving other interval instances", header, rows)
    bench.report.target("Other interval instances, Storm / native, geometric mean", geometric_mean(leads), "≥", 12)
    bench.report.target("Other interval instances, Storm / native, worst instance", extreme(leads, -1), "≥", 2)


def generated(bench: Bench, name: str) -> tuple[Path, int] | None:
    """A dense model from the published generator, and the number of its transitions."""
    generator, model = bench.published / "dense.py", bench.runners.folder / f"{name}.json"
    if bench.only not in name or not generator.exists():
        return None
    subprocess.run([sys.executable, generator, name, model], check=True)
    states = json.loads(model.read_text())["states"]
    return model, sum(len(action["to"]) for state in states for action in state["actions"])


def dense_models(bench: Bench) -> None:
    """dense discounted models with L1, L2 and KL balls"""
    rows = []
    for name, wanted in (("inventory", 40), ("random", 5)):
        if not (found := generated(bench, name)):
            continue
        model, transitions = found
        instance = Instance(name, model, DISCOUNTED, uncertainty="l1:0.2")
        l1, l2, kl = (
            bench.solve(replace(instance, uncertainty=ball), "--algorithm", "bounded", "--max-iterations", "10")
            for ball in ("l1:0.2", "l2:0.05", "kl:0.05")
        )
        baseline = bench.runners.baseline(instance)
        bench.report.check_overlap(instance, l1, baseline)
        gain, cost = divide(baseline.solve, l1.solve), divide(kl.solve, l1.solve)
        seconds = [figure(run.solve) for run in (l1, l2, kl, baseline)]
        rows.append([name, figure(transitions), value_of(l1), *seconds, times(gain), times(cost)])
        bench.report.target(f"Dense {name} model with L1, baseline / native", gain, "≥", wanted)
        bench.report.target(f"Dense {name} model, KL / L1", cost, "≤", 6)
    header = ["Model", "Transitions", "Value with L1", "`l1:0.2` (s)", "`l2:0.05` (s)", "`kl:0.05` (s)"]
    header += ["Baseline with L1 (s)", "Baseline / native", "KL / L1"]
    bench.report.table("Solving dense discounted models", header, rows)


def against_baseline(bench: Bench) -> None:
    """the five interval instances against the binary that --baseline names"""
    rows, costs, peaks = [], [], []
    for instance in bench.chosen(bench.with_intervals()) if bench.runners.baseline_binary else []:
        native, baseline = bench.in_turns(instance, "native", "baseline")
        bench.report.check(instance, native)
        bench.report.check_overlap(instance, native, baseline)
        costs.append(divide(native.solve, baseline.solve))
        peaks.append((native.states, divide(native.memory, baseline.memory)))
        seconds = [figure(native.solve), figure(baseline.solve), times(costs[-1])]
        rows.append([instance.name, *seconds, megabytes(native.memory), megabytes(baseline.memory)])
    header = ["Instance", "Solve (s)", "Baseline (s)", "Native / baseline", "Memory (MB)", "Baseline (MB)"]
    bench.report.table("Against the baseline", header, rows)
    bench.report.target("Solve, native / baseline, worst instance", extreme(costs, 1), "≤", 1.1)
    bench.report.target(
        "Peak memory, native / baseline, largest instance", max(peaks, default=(0, math.nan))[1], "≤", 1
    )


def bytes_read_per_second() -> float:
    """By one core, in the C library's search through a block far larger than the caches. The best of five."""
    block, best = b"\1" * 2**30, math.inf
    for _ in range(5):
        start = time.perf_counter()
        block.find(0)
        best = min(best, time.perf_counter() - start)
    return len(block) / best


def bandwidth(bench: Bench) -> None:
    """the bytes per second of one sweep, beside what the memory delivers"""
    sweeps, rows, limit = 20, [], bytes_read_per_second()

    def add(name: str, instance: Instance, choices: int, transitions: int, bytes_per_transition: int) -> None:
        first, last = (bench.runners.native(instance, "--max-iterations", str(steps)) for steps in (1, 1 + sweeps))
        bench.report.require(last.status == "iteration-limit", name, f"the sweeps ended as {last.status}")
        seconds = (last.solve - first.solve) / sweeps
        # A state has its place, and two bounds to read and to write. A choice has its place and its set.
        of_rewards = 8 * choices if instance.query.startswith("R") else 0
        size = 36 * last.states + 8 * choices + of_rewards + bytes_per_transition * transitions
        rate = divide(size, seconds)
        speeds = [figure(rate / 1e9), figure(limit / 1e9), figure(100 * rate / limit, "%")]
        rows.append([name, megabytes(size), figure(1e3 * seconds), figure(1e9 * seconds / transitions), *speeds])

    if bench.only in "lake":
        instance = replace(lake(1000), query='Pmaxmin=? [F<=100000000 "home"]')
        add("lake of 1,000,000 states", instance, 4 * 10**6, 12 * 10**6, 4)
    if found := generated(bench, "random"):
        instance, transitions = Instance("random", found[0], "Rmaxmin=? [C<=100000000]"), found[1]
        # Each action has a set of its own here, so a transition has a probability besides its successor.
        add("dense random, no uncertainty", instance, 20_000, transitions, 12)
        add("dense random, `l1:0.2`", replace(instance, uncertainty="l1:0.2"), 20_000, transitions, 12)
    header = ["Model", "Data (MB)", "One sweep (ms)", "Per transition (ns)", "Sweep (GB/s)", "Memory (GB/s)", "Share"]
    bench.report.table("One sweep and the memory's bandwidth", header, rows)
