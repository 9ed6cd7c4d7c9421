"""Waiting for a job: Ctrl-C, and progress."""

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from . import _core

# Python hears of a signal only between two waits.
WAIT_SECONDS = 0.03
# How long a stopped job may take to hand over what it has.
GRACE_SECONDS = 0.08
QUIET_SECONDS = 1.0

Progress = bool | Callable[[str], object] | None


class Step(NamedTuple):
    """True bounds after so many sweeps."""

    iterations: int
    lower: float
    upper: float


def interval(lower: float, upper: float) -> str:
    """Rounded outward, so that it still holds the value."""
    return "[{}, {}]".format(*_core.outward(lower, upper))


def describe(kind: str, content: tuple[Any, ...]) -> str:
    if kind == "building":
        return "building: {:,} states, {:,} transitions".format(*content)
    if kind == "sweep":
        return f"sweep {content[0]:,}: {interval(*content[1:])}"
    return "{}: {:.0%}".format(*content)


class ProgressLine:
    """Redraws one line on standard error. By default only where somebody watches, and only for long work."""

    def __init__(self, wanted: Progress) -> None:
        self.wanted, self.started, self.width = wanted, time.monotonic(), 0

    def show(self, text: str) -> None:
        if callable(self.wanted):
            self.wanted(text)
        elif self.wanted or (self.wanted is None and self.is_awaited()):
            print(f"\r{text:<{self.width}}", end="", file=sys.stderr, flush=True)
            self.width = len(text)

    def is_awaited(self) -> bool:
        is_watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        return is_watched and time.monotonic() - self.started > QUIET_SECONDS

    def wipe(self) -> None:
        if self.width:
            print(f"\r{'':<{self.width}}\r", end="", file=sys.stderr, flush=True)


def finish(job: _core.Job, progress: Progress = None, salvage: Callable[[Any], object] | None = None) -> Any:
    """The job's outcome. After Ctrl-C, `salvage` makes the exception's `answer` of what the job has found."""
    line = ProgressLine(progress)
    try:
        while True:
            kind, content = job.wait(WAIT_SECONDS)
            if kind == "done":
                return content
            if kind != "waiting":
                line.show(describe(kind, content))
    except KeyboardInterrupt as interrupt:
        job.stop()
        if salvage:
            interrupt.answer = last_words(job, salvage)  # type: ignore[attr-defined]
        raise
    finally:
        # A traceback keeps the job alive, so dropping it is not enough.
        job.stop()
        line.wipe()


def last_words(job: _core.Job, salvage: Callable[[Any], object]) -> object:
    deadline = time.monotonic() + GRACE_SECONDS
    try:
        while (left := deadline - time.monotonic()) > 0:
            kind, content = job.wait(left)
            if kind == "done":
                return salvage(content)
    except (ValueError, RuntimeError):
        # It had nothing yet, or had ended just before the signal.
        pass
    return None


def sweeps(job: _core.Job, conclude: Callable[[Any], Step]) -> Iterator[Step]:
    """The bounds after each sweep, and then those of the outcome if they say more."""
    last = None
    while True:
        kind, content = job.wait(WAIT_SECONDS)
        if kind == "sweep":
            last = Step(*content)
            yield last
        elif kind == "done":
            if (final := conclude(content)) != last:
                yield final
            return
