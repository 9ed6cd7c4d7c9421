"""Solving one instance with the native binary, the page or Storm."""

from __future__ import annotations

import copy
import functools
import importlib.metadata
import json
import math
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/rmdp"
TIME_LIMIT_SECONDS = 300
# A run that takes longer is steady enough not to be repeated.
LONG_RUN_SECONDS = 10
# A shared machine is slow for seconds at a time, which would hit all of a few short runs.
LEAST_SECONDS = 5


@dataclass(frozen=True)
class Instance:
    name: str
    model: Path
    query: str
    constants: str = ""
    uncertainty: str = ""
    value: float | None = None
    states: int | None = None


@dataclass(frozen=True)
class Run:
    """A run that failed, or was left out, has NaN for its figures."""

    status: str
    lower: float = math.nan
    upper: float = math.nan
    states: float = math.nan
    build: float = math.nan
    solve: float = math.nan
    memory: float = math.nan
    longest_task: float = math.nan

    @property
    def whole(self) -> float:
        """From text to answer."""
        return self.build + self.solve

    @staticmethod
    def of(output: dict[str, Any]) -> Run:
        if "seconds" not in output:
            return Run(output["status"])
        figures = [output.get(key, math.nan) for key in ("lower", "upper", "states")]
        figures += [output["seconds"]["build"], output["seconds"]["solve"]]
        figures += [output.get(key, math.nan) for key in ("memory", "longestTask")]
        return Run(output["status"], *map(float, figures))


LEFT_OUT = Run("left out")


def median_of(runs: list[Run]) -> Run:
    if math.isnan(runs[-1].solve):
        return runs[-1]
    return replace(
        runs[0],
        build=statistics.median(run.build for run in runs),
        solve=statistics.median(run.solve for run in runs),
        longest_task=max(run.longest_task for run in runs),
    )


@functools.cache
def announce(label: str) -> None:
    print(f"  {label}", file=sys.stderr, flush=True)


def run_process(command: list[str], time_limit: int = TIME_LIMIT_SECONDS) -> Run:
    start = time.monotonic()
    wrapped = [sys.executable, "-S", str(HERE / "peak.py"), str(time_limit), *command]
    done = subprocess.run(wrapped, capture_output=True, text=True, check=False)
    message, _, peak = done.stderr.strip().rpartition("\n")
    if time.monotonic() - start >= time_limit:
        return Run(f"no answer in {time_limit} s")
    # Storm prints warnings before its result.
    output = re.search(r"^\{.*", done.stdout, re.MULTILINE | re.DOTALL)
    if not output:
        return Run("failed: " + " ".join((message or peak).split())[:200])
    return Run.of({"status": "failed", **json.loads(output[0]), "memory": peak})


def with_constants(instance: Instance) -> str:
    """The model's text, with its open constants filled in."""
    text = instance.model.read_text()
    for definition in filter(None, instance.constants.split(",")):
        name, value = definition.split("=")
        text = re.sub(rf"(\bconst\s+(?:\w+\s+)?{name})\s*;", rf"\1 = {value};", text)
    return text


def native_command(name: str, instance: Instance) -> list[str]:
    command = [str(BINARY), name, str(instance.model), "--prop", instance.query, "--json"]
    command += ["--const", instance.constants] if instance.constants else []
    return command + (["--uncertainty", instance.uncertainty] if instance.uncertainty else [])


class Runners:
    def __init__(self, folder: Path, repeat: int, has_page: bool, has_storm: bool) -> None:
        if not BINARY.exists():
            sys.exit(f"there is no binary at {BINARY}; run without --no-build")
        self.folder, self.repeat, self.has_page = folder, repeat, has_page
        self.baseline_binary: Path | None = None
        try:
            self.storm_version = importlib.metadata.version("stormpy") if has_storm else None
        except importlib.metadata.PackageNotFoundError:
            self.storm_version = None

    def once(self) -> Runners:
        """For runs whose time is not reported."""
        single = copy.copy(self)
        single.repeat = 1
        return single

    def median(self, label: str, measure: Callable[[], Run]) -> Run:
        announce(label)
        return self.in_turns(lambda _: measure())[0]

    def in_turns(self, *contenders: Callable[[Runners], Run]) -> list[Run]:
        """Each one's median. They take turns, so that a slow spell of the machine does not fall on one alone."""
        single = self.once()
        runs: list[list[Run]] = [[] for _ in contenders]
        for _ in range(self.repeat):
            for contender, own in zip(contenders, runs):
                end = time.monotonic() + (LEAST_SECONDS / self.repeat if self.repeat > 1 else 0)
                while not own or own[-1].build + own[-1].solve < LONG_RUN_SECONDS:
                    own.append(contender(single))
                    if time.monotonic() >= end:
                        break
        return [median_of(own) for own in runs]

    def native(self, instance: Instance, *options: str, time_limit: int = TIME_LIMIT_SECONDS) -> Run:
        command = [*native_command("solve", instance), "--relative"]
        label = " ".join([f"native: {instance.name}", instance.uncertainty, *options])
        return self.median(label, lambda: run_process([*command, *options], time_limit))

    def baseline(self, instance: Instance) -> Run:
        if not self.baseline_binary:
            return LEFT_OUT
        command = [str(self.baseline_binary), *native_command("solve", instance)[1:], "--relative"]
        return self.median(f"baseline: {instance.name}", lambda: run_process(command))

    def whole_command(self, name: str, instance: Instance, *options: str) -> Run:
        """Its `solve` is the time from start to exit."""

        def measure() -> Run:
            start = time.monotonic()
            done = subprocess.run([*native_command(name, instance), *options], capture_output=True, text=True, check=False)
            if not done.stdout:
                return Run("failed: " + " ".join(done.stderr.split())[:200])
            seconds = {"build": 0, "solve": time.monotonic() - start}
            return Run.of({**json.loads(done.stdout), "status": "converged", "seconds": seconds})

        return self.median(f"rmdp {name}: {instance.name}", measure)

    def storm(self, instance: Instance) -> Run:
        if not self.storm_version:
            return LEFT_OUT
        command = [sys.executable, str(HERE / "storm.py"), str(instance.model), instance.constants, instance.query]
        return self.median(f"Storm: {instance.name}", lambda: run_process(command))

    def in_page(self, task: str, instance: Instance | None = None, is_cold: bool = False) -> dict[str, Any]:
        """Does one of the tasks of www/benchmark/measure.spec.ts, in a fresh browser."""
        job, answer = self.folder / "job.json", self.folder / "answer.json"
        # A table opens in no editor.
        examples = sorted(path.stem for path in (ROOT / "models").glob("*.*") if path.suffix != ".csv")
        asked = {"answer": str(answer), "examples": examples}
        if instance:
            asked |= {"text": with_constants(instance), "query": instance.query, "uncertainty": instance.uncertainty}
        job.write_text(json.dumps(asked | {"isCold": is_cold}))
        answer.unlink(missing_ok=True)
        command = ["npx", "playwright", "test", "--config", "benchmark", "--grep", f"@{task}"]
        environment = {**os.environ, "RMDP_JOB": str(job)}
        done = subprocess.run(command, cwd=ROOT / "www", env=environment, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            print(done.stdout, done.stderr, file=sys.stderr)
            return {"status": "failed in the browser"}
        return json.loads(answer.read_text())

    def page(self, instance: Instance, is_cold: bool = False) -> Run:
        if not self.has_page:
            return LEFT_OUT
        return self.median(f"page: {instance.name}", lambda: Run.of(self.in_page("solve", instance, is_cold)))

    def cold_page(self, instance: Instance) -> Run:
        """Before the page has warmed its solver up."""
        return self.page(instance, is_cold=True)
