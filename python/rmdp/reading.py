"""The ways to get a model."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from . import _core
from .arrays import lay_out
from .errors import InputError
from .model import Model
from .recipes import Texts
from .running import Progress
from .tables import gymnasium_text, table_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    """The keywords that say how to read a model. Each is the command line's flag of that name."""

    constants: Mapping[str, object]
    """Values for the constants, such as `{"N": 20, "p": "1/3"}`."""
    initial: object
    """The initial state, or a dictionary of states and their probabilities."""
    columns: Mapping[str, str | list[str] | None]
    """A table's headings, such as `{"next": "s2"}`. None leaves a column out, and `reward` can have a list."""
    sheet: str
    """The sheet of a workbook that holds the model."""
    sets: str
    """What observations become: `interval`, `l1` or `point`."""
    confidence: float
    """The probability that all those sets hold the true distributions. Default: 0.95."""
    support: str
    """The successors that an observed action may have: `listed`, `any` or `unseen`."""
    stop_at_target: str
    """A query: in a PRISM or JANI model, no successors of the states that decide it are built."""
    progress: Progress
    """As for `Model.solve`."""


def written(value: object) -> str:
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def headings(given: object) -> str | list[str]:
    return list(map(str, given)) if isinstance(given, list | tuple) else "" if given is None else str(given)


def initial_text(initial: object) -> str:
    if not isinstance(initial, Mapping):
        return str(initial)
    return ", ".join(f"{json.dumps(str(state), ensure_ascii=False)} {weight}" for state, weight in initial.items())


def opened(files: _core.Files, options: Reading) -> Model:
    if unknown := options.keys() - Reading.__optional_keys__:
        raise TypeError(f"unexpected keyword {min(unknown)!r}; the keywords are {', '.join(Reading.__annotations__)}")
    table: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    constants = {name: written(value) for name, value in table.pop("constants", {}).items()}
    target, progress = table.pop("stop_at_target", None), table.pop("progress", None)
    if "columns" in table:
        table["columns"] = {key: headings(given) for key, given in table["columns"].items()}
    if "initial" in table:
        table["initial"] = initial_text(table["initial"])
    return Model(Texts(files, constants, table, target), progress)


def load(path: Path, *companions: Path, properties: Path | None = None, **options: "Unpack[Reading]") -> Model:
    """Reads a model in any format that the command line reads, with the files that go with it."""
    return opened(_core.Files.read([path, *companions], properties), options)


def parse(text: str, *, name: str = "", properties: str | None = None, **options: "Unpack[Reading]") -> Model:
    """Reads a model's text in any format. The extension of `name` tells which, or else the text does."""
    listed = [] if properties is None else [("properties.props", properties, True)]
    return opened(_core.Files([(name, text, False), *listed]), options)


def from_table(table: object, *more: object, **options: "Unpack[Reading]") -> Model:
    """Reads a log, counts, probabilities or a matrix, as `load` reads them from CSV. A second table has rewards.

    A table is a DataFrame, a dictionary of columns or a list of dictionaries. In errors, its first row is line 2.
    """
    names = ["table.csv", *(f"table-{number}.csv" for number in range(2, 2 + len(more)))]
    texts = [(name, table_text(it), False) for name, it in zip(names, (table, *more), strict=True)]
    return opened(_core.Files(texts), options)


def from_gymnasium(env: object, *, initial: object = None) -> Model:
    """Reads `env.unwrapped.P`, with its episodes and its initial distribution. A limit on steps is left to the query."""
    inner = getattr(env, "unwrapped", env)
    if not hasattr(inner, "P"):
        raise InputError(f"{type(inner).__name__} has no table `P`: log some episodes, and give them to `from_table`")
    if initial is None and (weights := getattr(inner, "initial_state_distrib", None)) is not None:
        initial = {state: weight for state, weight in enumerate(weights) if weight}
    return opened(_core.Files([("gymnasium.csv", gymnasium_text(inner.P), False)]), {"initial": initial})


def from_arrays(
    P: object = None,
    R: object = None,
    *,
    lower: object = None,
    upper: object = None,
    initial: object = 0,
    labels: Mapping[str, object] | None = None,
    states: Iterable[object] | None = None,
    actions: Iterable[object] | None = None,
) -> Model:
    """Makes a model of arrays, laid out as in MDPtoolbox. They are copied, so later changes to them do nothing.

    Args:
        P: `[action, state, next]`, dense or a list of SciPy matrices. A 0 is no successor, and a row of them is an
            action that its state lacks.
        R: `[state, action]`, `[state]`, or as `P`; or a dictionary of several. An infinite `R[state, action]` bars
            that action.
        lower: With `upper` in place of `P`, an interval for each probability.
        upper: See `lower`.
        initial: A state, a probability for each state, a dictionary of some, or a set of states.
        labels: For each name, a list of states or a boolean mask.
        states: Their names. Default: their numbers.
        actions: Their names. Default: their numbers.
    """
    return Model(lay_out({"P": P, "lower": lower, "upper": upper}, R, initial, labels or {}, (states, actions)))
