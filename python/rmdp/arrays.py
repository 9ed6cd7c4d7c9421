"""The arguments of `from_arrays`, with their shapes checked. The binding checks the numbers."""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .errors import InputError
from .matrices import Matrix, aligned, dimensions, numbers, stack

Reward = NDArray[np.float64] | list[Matrix]


@dataclass
class Layout:
    size: int
    lower: list[Matrix]
    upper: list[Matrix] | None
    rewards: list[tuple[str, Reward]]
    initial: list[int]
    weights: list[float] | None
    labels: list[tuple[str, NDArray[np.bool_]]]
    states: list[str] | None
    actions: list[str]

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update({name: aligned(content) for name, content in fields.items()})

    def hollowed(self) -> "Layout":
        """Without the matrices, which are large, and the caller's to change."""
        rewards: list[tuple[str, Reward]] = [(name, [] if isinstance(it, list) else it) for name, it in self.rewards]
        return replace(self, lower=[], upper=None if self.upper is None else [], rewards=rewards)

    def refilled(self, problem: _core.Problem) -> "Layout":
        """With the matrices of the model that was made of it."""

        def matrices(part: str, structure: int = 0) -> list[Matrix]:
            return list(problem.matrices(len(self.actions), part, structure))

        rewards = [
            (name, matrices("rewards", structure) if isinstance(it, list) else it)
            for structure, (name, it) in enumerate(self.rewards)
        ]
        return replace(
            self, lower=matrices("lower"), upper=None if self.upper is None else matrices("upper"), rewards=rewards
        )


def reward(given: Any, name: str, actions: int, states: int) -> Reward:
    if dimensions(given) == 3:
        return stack(given, name, (actions, states))[0]
    array = numbers(given, name)
    if array.shape == (states, actions):
        return array.flatten()
    if array.shape == (states,):
        return array.repeat(actions)
    if actions == 1 and array.shape == (states, states):
        return [array]
    hint = f"; if it is [action, state], give {name}.T" if array.shape == (actions, states) else ""
    wanted = f"{(states, actions)}, {(states,)} or {(actions, states, states)}"
    raise InputError(f"{name} has the shape {array.shape}, but needs {wanted}{hint}")


class States:
    """Finds states by their numbers or their names."""

    def __init__(self, count: int, names: Sequence[str] | None) -> None:
        self.count, self.numbers = count, {name: number for number, name in enumerate(names or ())}

    def find(self, state: object, subject: str) -> int:
        if isinstance(state, int | np.integer) and not isinstance(state, bool) and 0 <= state < self.count:
            return int(state)
        if not isinstance(state, int | np.integer) and str(state) in self.numbers:
            return self.numbers[str(state)]
        raise InputError(f"{subject} has {state!r}, but the states are 0 to {self.count - 1}")

    def marks(self, given: Any, subject: str) -> NDArray[np.bool_]:
        members = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        if members and all(isinstance(it, bool | np.bool_) for it in members):
            if len(members) != self.count:
                raise InputError(f"{subject} has {len(members)} truth values, but there are {self.count} states")
            return np.array(members)
        found, marks = [self.find(it, subject) for it in members], np.zeros(self.count, dtype=np.bool_)
        if len(set(found)) < len(found):
            raise InputError(f"{subject} names a state twice; if it is a mask, give it the type bool")
        marks[found] = True
        return marks

    def initial(self, given: Any) -> tuple[list[int], list[float] | None]:
        """The initial states, with their probabilities if they have any."""
        if isinstance(given, Mapping):
            return [self.find(state, "initial") for state in given], numbers(list(given.values()), "initial").tolist()
        if isinstance(given, AbstractSet):
            return sorted(self.find(state, "initial") for state in given), None
        if dimensions(given) == 0:
            return [self.find(given.item() if isinstance(given, np.ndarray) else given, "initial")], None
        weights = numbers(given, "initial")
        if weights.shape != (self.count,):
            remedy = "give a probability for each state, one state, or a set of states"
            raise InputError(f"initial has the shape {weights.shape}, but there are {self.count} states: {remedy}")
        return np.flatnonzero(weights).tolist(), weights[weights != 0].tolist()


def lay_out(
    transitions: Mapping[str, Any], R: Any, initial: Any, labels: Mapping[str, Any], names: tuple[Any, Any]
) -> Layout:
    given = [name for name, array in transitions.items() if array is not None]
    if given not in (["P"], ["lower", "upper"]):
        raise InputError("give either P, or both lower and upper")
    lower, size = stack(transitions[given[0]], given[0])
    upper = stack(transitions["upper"], "upper", (len(lower), size))[0] if "upper" in given else None
    states, actions = (None if it is None else [str(name) for name in it] for it in names)
    if actions is not None and len(actions) != len(lower):
        raise InputError(f"there are {len(actions)} names for {len(lower)} actions")
    structures = R.items() if isinstance(R, Mapping) else [] if R is None else [("", R)]
    rewards = [(str(name), reward(it, f'R["{name}"]' if name else "R", len(lower), size)) for name, it in structures]
    finder = States(size, states)
    marks = [(str(name), finder.marks(it, f"the label {name!r}")) for name, it in labels.items()]
    actions = actions or [str(action) for action in range(len(lower))]
    return Layout(size, lower, upper, rewards, *finder.initial(initial), marks, states, actions)
