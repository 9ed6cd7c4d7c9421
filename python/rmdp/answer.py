"""What is proved of a property."""

import json
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import display, plots
from .errors import Unavailable
from .names import Names
from .running import interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Reals = NDArray[np.float64]
Wholes = NDArray[np.int64]

NO_ACTION = -1


class Parts(TypedDict, total=False):
    """What the binding gives. Arrays are flat."""

    summary: str
    query: str
    words: str
    name: str
    certificate: str
    policy_table: str
    history: Reals
    values: Reals
    truths: Reals
    rows: Wholes
    exact: list[tuple[int, str]]
    moves: Wholes
    move_probabilities: Reals
    q_places: Wholes
    q_values: Reals
    pick_places: Wholes
    picks: Reals


def fraction(text: str) -> Fraction | float:
    return float(text) if text.endswith("inf") else Fraction(text)


class Answer:
    """Bounds that are true whatever the `status`, and what else was asked for.

    Arrays are indexed as `states` and `actions` are. What an answer does not have raises `Unavailable`.
    """

    def __init__(self, parts: Parts, names: Names) -> None:
        self._parts, self._names = parts, names
        summary = json.loads(parts["summary"])
        self.query: str = parts["query"]
        """The property as written."""
        self.words: str = parts["words"]
        """The property in plain words."""
        self.name: str | None = parts.get("name")
        """The property's name, if a file gives it one."""
        self.lower: float = float(summary.get("lower", "-inf"))
        """At most the value; for a threshold, at most what is compared with it."""
        self.upper: float = float(summary.get("upper", "inf"))
        """At least that."""
        self.status: str = summary["status"]
        """`converged`, or why the run stopped short, such as `time-limit`."""
        self.reason: str | None = summary.get("reason")
        """The status in sentences, unless the precision was met."""
        self.holds: bool | None = summary.get("holds")
        """For a property that is true or false: which, if that is decided."""
        self.exact: Fraction | float | None = fraction(summary["exact"]) if "exact" in summary else None
        """With `exact=True`, the value as a fraction, or an infinity."""
        self.warnings: list[str] = summary["warnings"]
        """Sentences on what was read, but perhaps not as it was meant."""
        self.guarantee: str | None = summary.get("guarantee")
        """For a table of observations: what the bounds say about the system that was observed."""
        self.iterations: int = summary["iterations"]
        """The number of sweeps."""
        self.policy_earns: float | None = float(summary["policy_earns"]) if "policy_earns" in summary else None
        """A proved bound on what the policy earns: at least this if the agent maximises, or else at most this."""
        self.certificate: str | None = parts.get("certificate")
        """With `certificate=True`, a proof for `Model.check` or `rmdp check`."""
        self._is_truth = "holds" in summary

    @property
    def states(self) -> list[str]:
        """The name of each row of the arrays."""
        return self._names.states

    @property
    def actions(self) -> list[str]:
        """The name of each action's number."""
        return self._names.actions

    @property
    def values(self) -> Reals:
        """`[state, 2]`: the lower and the upper bound of each state. NaN for a number that is no state of the model."""
        self._need("values", "values")
        if self._is_truth:
            raise Unavailable("this property is true or false in each state: see `truths`")
        return self._parts["values"].reshape(-1, 2)

    @property
    def truths(self) -> Reals:
        """`[state]`: 1 where the property holds, 0 where it does not, and NaN where that is undecided."""
        self._need("truths", "truths")
        if not self._is_truth:
            raise Unavailable("this property is a number in each state: see `values`")
        return self._parts["truths"]

    @cached_property
    def exact_values(self) -> dict[int, Fraction | float]:
        """With `exact=True`, the value of each state as a fraction."""
        return {row: fraction(text) for row, text in self._parts["exact"]}

    @cached_property
    def q(self) -> Reals:
        """`[state, action, 2]`: bounds on what each action is worth if optimal play follows.

        NaN where the state lacks the action, or a given policy rules it out.
        """
        self._need("q_values", "Q-values")
        q = np.full((self._row_count, len(self.actions), 2), np.nan)
        q[tuple(self._parts["q_places"].reshape(-1, 2).T)] = self._parts["q_values"].reshape(-1, 2)
        return q

    @cached_property
    def policy(self) -> Wholes:
        """`[state]`: the agent's action, or -1 where there is none. It is never cut down to fit this form."""
        rows, columns, _, _ = self._moves(may_draw=False, may_change=False)
        policy = np.full(self._row_count, NO_ACTION, dtype=np.int64)
        policy[rows] = columns
        return policy

    @cached_property
    def schedule(self) -> Wholes:
        """`[steps left, state]`: the agent's action under a step bound. Row 0 is all -1."""
        moves = self._moves(may_draw=False, may_change=True)
        schedule = np.full((moves[3].max(initial=0) + 1, self._row_count), NO_ACTION, dtype=np.int64)
        for row, column, least, most in moves.T:
            schedule[least : most + 1, row] = column
        return schedule

    @cached_property
    def probabilities(self) -> Reals:
        """`[state, action]`: how likely the agent is to take each action."""
        rows, columns, _, _ = self._moves(may_draw=True, may_change=False)
        probabilities, is_real = np.zeros((self._row_count, len(self.actions))), columns != NO_ACTION
        probabilities[rows[is_real], columns[is_real]] = self._parts["move_probabilities"][is_real]
        return probabilities

    @property
    def policy_table(self) -> str:
        """The whole policy as CSV, with its schedule, memory and probabilities, as `--policy-out` writes it."""
        self._need("policy_table", "policy")
        return self._parts["policy_table"]

    @cached_property
    def environment(self) -> Reals:
        """`[action, state, next]`: the environment's picks, at the first step. It needs `environment=True`."""
        if "picks" not in self._parts:
            raise Unavailable("the environment's picks need `environment=True`, and a query without a memory")
        picks = np.zeros((len(self.actions), self._row_count, self._row_count))
        picks[tuple(self._parts["pick_places"].reshape(-1, 3).T)] = self._parts["picks"]
        return picks

    @property
    def history(self) -> Reals:
        """Rows of a sweep's number and the two bounds after it. A long run keeps fewer and fewer of its sweeps."""
        rows = self._parts["history"].reshape(-1, 3)
        return np.vstack([rows[rows[:, 0] < self.iterations], [self.iterations, self.lower, self.upper]])

    def to_dict(self) -> dict[str, Any]:
        """What `rmdp solve --json` prints, without the keys that list every state."""
        return dict(json.loads(self._parts["summary"]))

    def to_frame(self) -> "DataFrame":
        """A row for each state, with its bounds or its truth, and its action if the policy has one for each state."""
        import pandas

        self._need("rows", "values")
        frame = pandas.DataFrame(self._columns(np.sort(self._parts["rows"]))).set_index("state")
        return frame.astype({"holds": "boolean"}) if self._is_truth else frame

    def plot(self, ax: "Axes | None" = None, label: str | None = None) -> "Axes":
        """Draws the bounds as they close."""
        sweeps, lower, upper = self.history.T
        return plots.band(ax, sweeps, (lower, upper), "sweep", label)

    @property
    def _row_count(self) -> int:
        return len(self._parts["truths"])

    def _need(self, key: str, noun: str) -> None:
        if key in self._parts:
            return
        if "policy_table" in self._parts:
            raise Unavailable(f"this query needs a memory, so it has no {noun} by state alone: see `policy_table`")
        cause = "the property has no operator to play" if "values" in self._parts else self.reason
        raise Unavailable(f"this answer has no {noun}: {cause or 'they need `all_states=True`'}")

    def _moves(self, may_draw: bool, may_change: bool) -> Wholes:
        self._need("moves", "policy")
        moves = self._parts["moves"].reshape(-1, 4).T
        if not may_change and (moves[2] > 1).any():
            raise Unavailable("this policy depends on the steps left: see `schedule` or `policy_table`")
        if not may_draw and (self._parts["move_probabilities"] < 1).any():
            raise Unavailable("this policy draws its actions: see `probabilities` or `policy_table`")
        return moves

    def _columns(self, rows: Wholes) -> dict[str, Any]:
        columns: dict[str, Any] = {"state": [self.states[row] for row in rows]}
        if self._is_truth:
            columns["holds"] = [None if np.isnan(truth) else bool(truth) for truth in self.truths[rows]]
        else:
            columns["lower"], columns["upper"] = self.values[rows].T
        if (policy := getattr(self, "policy", None)) is not None:
            columns["action"] = [None if action == NO_ACTION else self.actions[action] for action in policy[rows]]
        return columns

    def _result(self) -> str:
        if self._is_truth:
            return {True: "true", False: "false", None: "undecided"}[self.holds]
        return interval(self.lower, self.upper) + ("" if self.exact is None else f", exactly {self.exact}")

    def __repr__(self) -> str:
        notes = [f"\n  {sentence}" for sentence in (self.reason, self.guarantee) if sentence]
        notes += [f"\n  Warning: {warning}" for warning in self.warnings]
        return f"<rmdp.Answer {self.query}: {self._result()}{''.join(notes)}>"

    def _repr_html_(self) -> str:
        rows = np.sort(self._parts.get("rows", np.zeros(0, dtype=np.int64)))
        columns = self._columns(rows[: display.SHOWN_ROWS]) if len(rows) else {}
        if "lower" in columns:
            bounds = list(map(interval, columns.pop("lower"), columns.pop("upper")))
            columns = {"state": columns["state"], "value": bounds} | columns
        cells = [["–" if cell is None else cell for cell in row] for row in zip(*columns.values(), strict=True)]
        title, sentences = f"{self.query}: {self._result()}", (self.words, self.reason, self.guarantee)
        return display.card(title, sentences, self.warnings, list(columns), cells, len(rows))
