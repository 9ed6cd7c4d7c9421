"""What is measured, and against which target."""

import json
import math
from dataclasses import dataclass, replace
from operator import methodcaller
from pathlib import Path

import generate
from report import NOT_MEASURED, Report, divide, extreme, figure, geometric_mean, megabytes, times, value_of
from runners import HERE, Instance, Run, Runners

AIMS = ("maxmin", "minmax", "maxmax", "minmin")
AVERAGE = "Rmaxmin=? [S]"
# What the release d066ea8 took for csma in the page.
BASELINE_WASM_MB = 159
WORKSHOP = Instance("workshop", HERE / "models/workshop.prism", 'R{"steps"}minmax=? [F "done"]', "N=99", states=100**3)


def lake(size: int) -> Instance:
    model, query = HERE / "models/lake-interval.prism", 'R{"steps"}minmax=? [F "home"]'
    return Instance("lake", model, query, f"N={size}", value=1021.8847583 if size == 150 else None, states=size * size)


def chain(states: int) -> Instance:
    model, query = HERE / "models/chain.prism", 'R{"steps"}minmax=? [F "end"]'
    return Instance("chain", model, query, f"N={states - 1}", value=2.5 * (states - 1), states=states)


def drift(length: int) -> Instance:
    model, query = HERE / "models/slow-drift.prism", 'Pmaxmin=? [F "goal"]'
    return Instance(f"slow drift, N = {length}", model, query, f"N={length}", value=0.69, states=2 * length + 1)


@dataclass(frozen=True)
class Bench:
    runners: Runners
    report: Report
    published: Path
    only: str

    def chosen(self, instances: list[Instance]) -> list[Instance]:
        return [instance for instance in instances if self.only in instance.name]

    def with_intervals(self) -> list[Instance]:
        listing = self.published / "instances.json"
        if not listing.exists():
            return [lake(150), chain(1_000_000)]
        return [
            Instance(
                row["name"], self.published / row["model"], row["prop"], row["const"], "", row["value"], row["states"]
            )
            for row in json.loads(listing.read_text())
        ]

    def without_sets(self) -> list[tuple[Instance, float]]:
        """Smallest first, each with the paper's solve time in seconds. In all of them the environment maximises."""
        models = self.published / "models"
        if not models.exists():
            return [(WORKSHOP, math.nan)]
        return [
            (Instance("philosophers", models / "philosophers.prism", 'Rminmax=? [F "eat"]', states=93_068), 7),
            (Instance("rabin", models / "rabin.prism", 'Rminmax=? [F "one_critical"]', states=668_836), 45),
            (Instance("csma", models / "csma.prism", 'R{"time"}minmax=? [F "all_delivered"]', states=1_460_287), 32),
        ]

    def solve(self, instance: Instance, *second_opinion: str) -> Run:
        """A checked native run. `second_opinion` holds the options of another run, which must agree with it."""
        return self.checked(instance, self.runners.native(instance), *second_opinion)

    def checked(self, instance: Instance, run: Run, *second_opinion: str) -> Run:
        self.report.check(instance, run)
        if second_opinion:
            self.report.check_overlap(instance, run, self.runners.once().native(instance, *second_opinion))
        return run

    def in_turns(self, instance: Instance, *runners: str) -> list[Run]:
        """`runners` names methods of `Runners`."""
        return self.runners.in_turns(*(methodcaller(name, instance) for name in runners))

    def solve_in_page(self, instance: Instance, native: Run) -> Run:
        return self.checked_in_page(instance, self.runners.page(instance), native)

    def checked_in_page(self, instance: Instance, run: Run, native: Run) -> Run:
        # The page builds nothing after the target of a large model.
        self.report.check(replace(instance, states=None) if run.states < native.states else instance, run)
        self.report.check_overlap(instance, run, native)
        return run


def storm_error(instance: Instance, storm: Run) -> str:
    return (
        NOT_MEASURED
        if math.isnan(storm.lower) or not instance.value
        else f"{abs(storm.lower / instance.value - 1):.0e}"
    )


def interval_instances(bench: Bench) -> None:
    """solve time, build time and memory on the interval instances: native, page and Storm"""
    report, rows, cold_runs = bench.report, [], []
    for instance in bench.chosen(bench.with_intervals()):
        native, page, cold, storm = bench.in_turns(instance, "native", "page", "cold_page", "storm")
        cold_runs.append(bench.checked_in_page(instance, cold, native))
        rows.append((instance, bench.checked(instance, native), bench.checked_in_page(instance, page, native), storm))
    for instance, _, _, storm in rows:
        # A larger error would mean that Storm was asked something else.
        is_far = bool(instance.value) and abs(storm.lower - instance.value) > 1e-2 * abs(instance.value)
        report.require(not is_far, instance.name, f"Storm answers {storm.lower}")

    def timings(phase: str, runs: list[Run]) -> list[str]:
        native, page, storm = (getattr(run, phase) for run in runs)
        return [*map(figure, (native, page, storm)), times(divide(storm, native)), times(divide(storm, page))]

    header = ["Native (s)", "Page (s)", "Storm (s)", "Storm / native", "Storm / page"]
    report.table(
        "Solving the interval instances",
        ["Instance", "Value", *header, "Page / native", "Storm's relative error"],
        [
            [i.name, value_of(n), *timings("solve", [n, p, s]), times(divide(p.solve, n.solve)), storm_error(i, s)]
            for i, n, p, s in rows
        ],
    )
    report.table(
        "The page before it has warmed up",
        ["Instance", "Build (s)", "Solve (s)", "Page / native", "Text to answer, cold / warm"],
        [
            [i.name, figure(c.build), figure(c.solve), times(divide(c.solve, n.solve)), times(divide(c.whole, p.whole))]
            for (i, n, p, _), c in zip(rows, cold_runs)
        ],
    )
    report.table(
        "Building them, and peak memory",
        ["Instance", "States", *header, "Native (MB)", "Wasm (MB)", "Storm (MB)"],
        [
            [i.name, figure(runs[0].states), *timings("build", runs), *(megabytes(r.memory) for r in runs)]
            for i, *runs in rows
        ],
    )
    native_solve = [divide(storm.solve, native.solve) for _, native, _, storm in rows]
    page_solve = [divide(storm.solve, page.solve) for _, _, page, storm in rows]
    page_cost = [divide(page.solve, native.solve) for _, native, page, _ in rows]
    native_build = [divide(storm.build, native.build) for _, native, _, storm in rows]
    page_build = [divide(storm.build, page.build) for _, _, page, storm in rows]
    report.target("Solve, Storm / native, geometric mean", geometric_mean(native_solve), "≥", 5)
    report.target("Solve, Storm / native, worst instance", extreme(native_solve, -1), ">", 1)
    report.target("Solve, Storm / page, geometric mean", geometric_mean(page_solve), "≥", 2.5)
    report.target("Solve, Storm / page, worst instance", extreme(page_solve, -1), ">", 1)
    report.target("Solve, page / native, geometric mean", geometric_mean(page_cost), "≤", 2)
    cold_cost = [divide(cold.solve, row[1].solve) for row, cold in zip(rows, cold_runs)]
    report.target("The same before it has warmed up", geometric_mean(cold_cost), "≤", 2)
    report.target("Build, Storm / native, worst instance", extreme(native_build, -1), "≥", 5)
    report.target("Build, Storm / page, worst instance", extreme(page_build, -1), ">", 1)
    most = extreme((page.memory / 1e6 for _, _, page, _ in rows), 1)
    report.target("Wasm memory, largest interval instance", most, "≤", BASELINE_WASM_MB, " MB")


def norm_balls(bench: Bench) -> None:
    """L1 and L2 balls against L∞"""
    rows, costs = [], []
    for instance, paper in bench.without_sets():
        if bench.only not in instance.name:
            continue
        l1, l2, linf = (bench.solve(replace(instance, uncertainty=f"{kind}:0.01")) for kind in ("l1", "l2", "linf"))
        # At one radius, each ball lies inside the next.
        bench.report.require(
            l1.lower <= l2.upper and l2.lower <= linf.upper, instance.name, "a larger ball helps the agent"
        )
        costs += [divide(run.solve, linf.solve) for run in (l1, l2)]
        seconds = [figure(run.solve) for run in (linf, l1, l2)]
        rows.append(
            [instance.name, figure(linf.states), value_of(l2), *seconds, *map(times, costs[-2:]), figure(paper)]
        )
    header = ["Model", "States", "Value with L2", "L∞ (s)", "L1 (s)", "L2 (s)", "L1 / L∞", "L2 / L∞", "The paper (s)"]
    bench.report.table("Norm balls of radius 0.01", header, rows)
    bench.report.target("Solve, L1 or L2 / L∞, worst model", extreme(costs, 1), "≤", 3)


def responsiveness(bench: Bench) -> None:
    """the page on the largest model (memory, long tasks, Cancel), and the delay after an edit or a gesture"""
    if not bench.runners.has_page:
        return
    report, largest = bench.report, bench.without_sets()[-1][0]
    instances = [replace(largest, uncertainty=f"{kind}:0.01") for kind in ("l1", "l2")]
    runs = [bench.solve_in_page(instance, bench.runners.once().native(instance)) for instance in instances]
    report.table(
        f"From text to answer in the page: {largest.name}",
        ["Uncertainty", "Build (s)", "Solve (s)", "Wasm (MB)", "Longest main-thread task (ms)"],
        [
            [
                i.uncertainty,
                figure(r.build),
                figure(r.solve),
                megabytes(r.memory),
                figure(r.longest_task) if r.longest_task else "under 50",
            ]
            for i, r in zip(instances, runs)
        ],
    )
    report.target(f"Wasm memory for {largest.name}", extreme((run.memory / 1e6 for run in runs), 1), "≤", 500, " MB")
    longest = extreme((run.longest_task for run in runs), 1)
    report.target("Longest main-thread task meanwhile (0 for under 50 ms)", longest, "≤", 100, " ms")

    cancelled, edits = bench.runners.in_page("cancel", largest), bench.runners.in_page("edit")
    for task, answer in (("Cancel", cancelled), ("editing", edits)):
        report.require("status" not in answer, task, answer.get("status", ""))
    report.target("Cancel, pressed once the build shows progress", cancelled.get("delay", math.nan), "≤", 100, " ms")
    rows, examples = [], edits.get("delays", {}).values()
    for start, key in (("the keystroke", "fromKey"), ("the end of the typing pause", "fromPause")):
        delays = sorted(example[key] for example in examples) or [math.nan]
        rows.append([start, *(figure(delays[rank]) for rank in (0, len(delays) // 2, -1))])
    header = ["From", "Quickest example (ms)", "Median (ms)", "Slowest (ms)"]
    report.table("From an edit to the new result", header, rows)
    report.target("From the typing pause to the new result, worst example", delays[-1], "≤", 100, " ms")

    drawn = bench.runners.in_page("draw")
    report.require("status" not in drawn, "drawing", drawn.get("status", ""))
    gestures = drawn.get("delays", {})
    rows = [[gesture, figure(delay)] for gesture, delay in gestures.items()]
    report.table("From a gesture on 50 states to the new bounds", ["Gesture", "Median (ms)"], rows)
    slowest = max(gestures.values(), default=math.nan)
    report.target("From a gesture on 50 states to the new bounds, slowest kind", slowest, "≤", 100, " ms")


def long_run_average(bench: Bench) -> None:
    """the paper's long-run average families"""
    folder, rows = bench.runners.folder, []

    def add(instance: Instance, paper: int, *second_opinion: str) -> None:
        run = bench.solve(instance, *second_opinion)
        figures = [figure(run.build), figure(run.solve), megabytes(run.memory), str(paper)]
        rows.append([instance.name, figure(run.states), value_of(run), *figures])

    for instance in bench.chosen([Instance("contamination, n = 125", folder / "contamination.rmdp", AVERAGE)]):
        add(replace(instance, value=generate.contamination(instance.model, 125)), 1)
    for kind, holes_absorb, paper in (("unichain", False, 6), ("multichain", True, 12)):
        for instance in bench.chosen(
            [Instance(f"{kind} lake, n = 100", folder / "lake.rmdp", AVERAGE, "", "linf:0.2")]
        ):
            generate.frozen_lake(instance.model, 100, holes_absorb)
            add(instance, paper, "--algorithm", "game")
    header = ["Model", "States", "Value", "Build (s)", "Solve (s)", "Memory (MB)", "The paper (s)"]
    bench.report.table("Long-run average", header, rows)


def scaling(bench: Bench) -> None:
    """memory, build, graph analysis and one sweep, with ten times the states"""
    sweeps, rows, growths = 20, [], []

    def costs(instance: Instance) -> list[float]:
        reach = replace(instance, query=instance.query.replace('R{"steps"}minmax', "Pmaxmin"), value=1)
        # The target is reached for sure, which the graph alone shows.
        analysed = bench.solve(reach)
        # Under a step bound, each step is one sweep and nothing else.
        bounded = replace(reach, query=reach.query.replace("[F", "[F<=100000000"))
        first, last = (bench.runners.native(bounded, "--max-iterations", str(steps)) for steps in (1, 1 + sweeps))
        bench.report.require(last.status == "iteration-limit", instance.name, f"the sweeps ended as {last.status}")
        bench.report.check_overlap(instance, last, analysed)
        sweep = (last.solve - first.solve) / sweeps
        measured = [analysed.memory / 1e6, 1e3 * analysed.build, 1e3 * analysed.solve, 1e3 * sweep]
        rows.append([instance.name, figure(analysed.states), *map(figure, measured)])
        return measured

    for small, large in ((lake(316), lake(1000)), (chain(100_000), chain(1_000_000))):
        if bench.only in small.name:
            growth = [divide(after, before) for before, after in zip(costs(small), costs(large))]
            rows.append(["growth", times(10), *map(times, growth)])
            growths += growth
    header = ["Model", "States", "Memory (MB)", "Build (ms)", "Graph analysis (ms)", "One sweep (ms)"]
    bench.report.table("Ten times the states", header, rows)
    bench.report.target("Growth with ten times the states, worst figure", extreme(growths, 1), "≤", 15)


def slow_drift(bench: Bench) -> None:
    """a slowly mixing chain against Storm, and longer ones that need more than doubles"""
    native, storm = bench.solve(drift(20)), bench.runners.storm(drift(20))
    rows = [
        ["Storm", "20", figure(storm.lower), figure(storm.solve)],
        ["rmdp", "20", value_of(native), figure(native.solve)],
    ]
    for length in (300, 3000):
        run = bench.solve(drift(length))
        rows.append(["rmdp", figure(length), value_of(run), figure(run.solve)])
    bench.report.table("Slow drift, whose value is 0.69", ["Solver", "N", "Answer", "Solve (s)"], rows)
    bench.report.target("Slow drift at N = 20, Storm / native", divide(storm.solve, native.solve), ">", 10)


def wide_sets(bench: Bench) -> None:
    """sets with too many corners to list, and a large lake whose supports change"""
    folder, rows, runs = bench.runners.folder, [], []
    queries = ['P{}=? [F "won"]', 'P{}=? [G !"won"]', 'R{{"prize"}}{}=? [C]', 'R{{"prize"}}{}=? [Fc "won"]']
    queries += ['R{{"time"}}{}=? ' + path for path in ('[F "over"]', "[S]", "[Cdiscount=0.99]", "[C<=1000]")]
    interval = Instance("interval, 200 successors", folder / "interval.rmdp", "")
    polytope = Instance("polytope, 50 successors, 100 constraints", folder / "polytope.rmdp", "")
    generate.wide_interval(interval.model, 200)
    generate.wide_polytope(polytope.model, 50, 100)
    cases = [(interval, queries), (polytope, queries)]
    for kind, holes_absorb in (("unichain", False), ("multichain", True)):
        generate.frozen_lake(folder / f"{kind}.rmdp", 100, holes_absorb)
        cases.append(
            (
                Instance(f"{kind} lake, 100 × 100, `linf:0.4`", folder / f"{kind}.rmdp", "", "", "linf:0.4"),
                ["R{}=? [S]"],
            )
        )
    for holes, query in ((250, "Rmaxmin=? [S]"), (500, 'Pmaxmin=? [F "goal"]')):
        generate.slippery_lake(folder / f"{holes}.rmdp", 100, holes)
        name = f"lake with {holes} holes, 100 × 100, `linf:0.4`"
        cases.append((Instance(name, folder / f"{holes}.rmdp", "", "", "linf:0.4"), [query]))

    for instance, templates in cases:
        if bench.only not in instance.name:
            continue
        asked = list(dict.fromkeys(template.format(aims) for template in templates for aims in AIMS))
        second_opinion = ("--algorithm", "bounded", "--max-iterations", "300")
        solved = {
            q: bench.solve(replace(instance, name=f"{instance.name}, {q}", query=q), *second_opinion) for q in asked
        }
        slowest = max(solved, key=lambda query: math.inf if math.isnan(solved[query].solve) else solved[query].solve)
        seconds, memory = solved[slowest].build + solved[slowest].solve, extreme((r.memory for r in solved.values()), 1)
        rows.append([instance.name, str(len(asked)), f"`{slowest}`", figure(seconds), megabytes(memory)])
        runs += solved.values()
    header = ["Model", "Queries", "The slowest", "Its build and solve (s)", "Most memory (MB)"]
    bench.report.table("Wide sets and changing supports", header, rows)
    seconds = (run.build + run.solve if run.status == "converged" else math.inf for run in runs)
    bench.report.target("Wide sets and changing supports, slowest run", extreme(seconds, 1), "<", 60, " s")
    bench.report.target(
        "Wide sets and changing supports, most memory", extreme((r.memory / 1e6 for r in runs), 1), "<", 1000, " MB"
    )


def certificates(bench: Bench) -> None:
    """writing and checking a certificate for the interval instances"""
    rows, costs, file = [], [], bench.runners.folder / "certificate"
    for instance in bench.chosen(bench.with_intervals()):
        plain = bench.runners.whole_command("solve", instance, "--relative")
        written = bench.runners.whole_command("solve", instance, "--relative", "--certificate", str(file))
        checked = bench.runners.whole_command("check", instance, "--certificate", str(file))
        bench.report.check(instance, checked)
        ratios = [divide(run.solve, plain.solve) for run in (written, checked)]
        seconds = [figure(run.solve) for run in (plain, written, checked)]
        rows.append([instance.name, *seconds, *map(times, ratios), megabytes(file.stat().st_size)])
        costs += ratios
    header = ["Instance", "Solve (s)", "With a certificate (s)", "Check (s)", "Writing", "Checking", "File (MB)"]
    bench.report.table("Certificates", header, rows)
    bench.report.target("Writing or checking a certificate / solving, worst", extreme(costs, 1), "≤", 10)
