"""What is asked of a model, in the form that the binding reads."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from .answer import NO_ACTION, Answer
from .errors import InputError
from .matrices import numbers
from .running import Progress
from .tables import is_frame, table_text

if TYPE_CHECKING:
    from pandas import DataFrame

Uncertainty: TypeAlias = str | tuple[str, float | Fraction | str]
Policy: TypeAlias = "Answer | Mapping[Any, Any] | DataFrame | os.PathLike[str] | ArrayLike"


class Posing(TypedDict, total=False):
    """The keywords of every method that takes a query."""

    uncertainty: Uncertainty | None
    """`"l1:0.2"` or `("l1", 0.2)`: a set around every exact distribution. `"l1:0.3,linf:0.1"` is two at once."""
    support: str | None
    """The successors that an action may have, as `--support`. With `"any"`, the uncertainty reaches all states."""
    policy: "Policy | None"
    """What the agent keeps to: an answer's whole policy, an array, a dictionary of names, a DataFrame or a file."""
    epsilon: float | None
    """The largest gap between the bounds. Default: 1e-6."""
    relative: bool
    """Whether that gap is a share of the value."""
    progress: Progress
    """Whether to show a line of progress, or a function that gets it. Default: after a second, if somebody watches."""


class Asking(Posing, total=False):
    """The keywords of `Model.solve`."""

    algorithm: str | None
    """As `--algorithm`."""
    max_iterations: int | None
    """Stop after this many sweeps. The bounds are still true."""
    time_limit: float | None
    """Stop after this many seconds. The bounds are still true."""
    all_states: bool
    """With False, only the initial state must meet the precision, and the answer has no arrays."""
    environment: bool
    """Whether to keep the environment's picks."""
    exact: bool
    """Whether to find the values as fractions too."""
    certificate: bool
    """Whether to find a proof of the bounds, or with `exact` of the values."""
    threads: int
    """How many a step-bounded query may use. No result depends on it. Default: 1."""


@dataclass
class Question:
    query: str | None
    uncertainty: str | None = None
    policy: tuple[str, str] | None = None
    epsilon: float | None = None
    relative: bool = False
    algorithm: str | None = None
    max_iterations: int | None = None
    time_limit: float | None = None
    all_states: bool = True
    environment: bool = False
    exact: bool = False
    certificate: bool = False
    threads: int = 1


def pose(query: str | None, options: Mapping[str, Any], known: frozenset[str], names: _core.Names) -> Question:
    if unknown := options.keys() - known:
        raise TypeError(f"unexpected keyword {min(unknown)!r}; the keywords are {', '.join(sorted(known))}")
    if not isinstance(query, str | None):
        raise InputError(f"a query is a string such as 'Rmaxmin=? [Cdiscount=0.95]', and not {query!r}")
    question = Question(query, **{key: value for key, value in options.items() if key not in ("support", "progress")})
    question.uncertainty = uncertainty_text(options.get("uncertainty"))
    question.policy = policy_file(options.get("policy"), names)
    for name in ("epsilon", "time_limit"):
        if isinstance(options.get(name), str):
            raise InputError(f"{name} is a number, and not the string {options[name]!r}")
    question.threads = count("threads", question.threads, 1)
    if question.max_iterations is not None:
        question.max_iterations = count("max_iterations", question.max_iterations)
    return question


def count(name: str, number: float, least: int = 0) -> int:
    if not least <= number < 2**63 or number != int(number):
        raise InputError(f"{name} is a whole number of at least {least}, and not {number!r}")
    return int(number)


def uncertainty_text(uncertainty: Uncertainty | None) -> str | None:
    match uncertainty:
        case None | str():
            return uncertainty
        case (str(kind), radius):
            return f"{kind}:{radius}"
    raise InputError(f"an uncertainty is written 'l1:0.2' or ('l1', 0.2), and not {uncertainty!r}")


def over_all_states(uncertainty: str) -> str:
    return "any-" + uncertainty.strip().removeprefix("any-")


def policy_file(policy: "Policy | None", names: _core.Names) -> tuple[str, str] | None:
    """A name and a text, for the one reader of policies."""
    if policy is None:
        return None
    if isinstance(policy, Answer):
        return "policy", policy.policy_table
    if isinstance(policy, str) and "\n" in policy:
        return "policy", policy
    if isinstance(policy, str | os.PathLike):
        [(name, text, _), *_] = _core.Files.read([policy], None).texts()
        return name, text
    if isinstance(policy, Mapping) or hasattr(policy, "items") and not is_frame(policy):
        # A Series is indexed by its labels, like a dictionary.
        pairs = [(state, it if isinstance(it, Mapping) else {it: 1}) for state, it in policy.items()]
        rows = [(state, action, p) for state, drawn in pairs for action, p in drawn.items() if action is not None]
        return "policy", table_text([dict(zip(("state", "action", "probability"), it, strict=True)) for it in rows])
    return "policy", table_text(policy) if is_frame(policy) else array_text(numbers(policy, "policy"), names)


def array_text(policy: np.typing.NDArray[np.float64], names: _core.Names) -> str:
    """Of an action for each state, or of a probability for each state and action. Added states may be left out."""
    (states, numbered), actions = names.counts(), len(names.actions())
    if policy.shape[1:] not in ((), (actions,)) or policy.shape[:1] not in ((states,), (numbered or states,)):
        raise InputError(f"a policy has the shape ({states},) or ({states}, {actions}), and not {policy.shape}")
    if policy.ndim == 1:
        wrong = np.flatnonzero(~np.isin(policy, np.arange(NO_ACTION, actions)))
        if len(wrong):
            raise InputError(f"policy[{wrong[0]}] is {policy[wrong[0]]:g}, but the actions are 0 to {actions - 1}")
        rows = np.flatnonzero(policy != NO_ACTION).astype(np.int64)
        return names.policy_text(rows, policy[rows].astype(np.int64), np.ones(len(rows)))
    for row, column in np.argwhere(~((policy >= 0) & (policy <= 1)))[:1]:
        raise InputError(f"policy[{row}, {column}] is {policy[row, column]:g}, which is no probability")
    rows, columns = np.argwhere(policy).T.astype(np.int64)
    return names.policy_text(rows, columns, policy[rows, columns])
