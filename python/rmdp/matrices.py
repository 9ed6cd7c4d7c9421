"""Any array of numbers as doubles, and any stack of matrices as the binding reads it."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, warn

Sparse: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]
Matrix: TypeAlias = NDArray[np.float64] | Sparse

LARGEST_EXACT = 2**53


def is_sparse(array: object) -> bool:
    return hasattr(array, "tocsr")


def first_index(marks: NDArray[np.bool_]) -> str:
    return str(np.argwhere(marks)[0].tolist())


def numbers(given: Any, name: str) -> NDArray[np.float64]:
    """Doubles are not copied, whatever their order in memory."""
    if np.ma.is_masked(given):
        raise InputError(f"{name}{first_index(given.mask)} is masked: fill it in")
    try:
        array = np.asarray(given.toarray() if is_sparse(given) else given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        doubles = np.require(array, np.float64, "A")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is no array of real numbers: {error}") from None
    if array.dtype.kind in "iu" and array.size and max(-int(array.min()), int(array.max())) > LARGEST_EXACT:
        warn([f"{name}{first_index(abs(doubles) >= LARGEST_EXACT)} is past 2**53, and is rounded to a double."])
    return doubles


def aligned(content: Any) -> Any:
    """Dask leaves arrays where they lay in its message, but Rust reads them only at a multiple of their entries' size."""
    if isinstance(content, list | tuple):
        return type(content)(map(aligned, content))
    return np.require(content, requirements="A") if isinstance(content, np.ndarray) else content


def compressed(given: Any, name: str) -> Sparse:
    rows = given.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return np.require(rows.indptr, np.int64, "A"), np.require(rows.indices, np.int32, "A"), numbers(rows.data, name)


def dimensions(given: Any) -> int:
    """Also of a list, or an array of objects, that holds sparse matrices."""
    is_list = isinstance(given, Sequence) and not isinstance(given, str)
    if (is_list or getattr(given, "dtype", None) == np.dtype(object) and given.ndim == 1) and len(given):
        return 1 + dimensions(given[0])
    return int(given.ndim if hasattr(given, "ndim") else np.ndim(given))


def stack(given: Any, name: str, shape: tuple[int, int] | None = None) -> tuple[list[Matrix], int]:
    """The matrix of each action, and the number of states. `shape` has the numbers of actions and states, if known."""
    if dimensions(given) not in (2, 3):
        raise InputError(f"{name} has {dimensions(given)} dimensions, but needs 3: [action, state, next]")
    parts = [given] if dimensions(given) == 2 else list(given)
    parts = [it if is_sparse(it) else numbers(it, f"{name}[{action}]") for action, it in enumerate(parts)]
    actions, states = shape or (len(parts), parts[0].shape[-1] if parts else 0)
    if not actions or not states:
        raise InputError(f"{name} has {actions} actions and {states} states, but a model needs a state and an action")
    if len(parts) != actions:
        raise InputError(f"{name} has {len(parts)} actions, but needs {actions}")
    for action, part in enumerate(parts):
        if part.shape != (states, states):
            is_swapped = len(parts) == states and shape is None
            hint = f"; if it is [state, action, next], give {name}.transpose(1, 0, 2)" if is_swapped else ""
            raise InputError(f"{name}[{action}] has the shape {part.shape}, but needs {(states, states)}{hint}")
    return [compressed(it, f"{name}[{at}]") if is_sparse(it) else it for at, it in enumerate(parts)], states
