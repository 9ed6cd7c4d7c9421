"""Tables in memory as CSV, for the one reader of tables."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .errors import InputError
from .matrices import LARGEST_EXACT


def is_frame(table: object) -> bool:
    return hasattr(table, "columns") and (hasattr(table, "to_csv") or hasattr(table, "write_csv"))


def table_text(table: Any) -> str:
    """Of a DataFrame of pandas or Polars, a dictionary of columns, a list of dictionaries, or an array of records."""
    if is_frame(table):
        return frame_text(table) if hasattr(table, "to_csv") else str(table.write_csv())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return rows_text(table.dtype.names, table.tolist())
    if isinstance(table, Mapping):
        if len(lengths := {len(column) for column in table.values()}) > 1:
            raise InputError(f"the columns differ in length, from {min(lengths)} to {max(lengths)}")
        return rows_text(list(table), zip(*table.values(), strict=True))
    rows: list[Any] = list(table) if isinstance(table, Iterable) and not isinstance(table, str) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(
            "a table is a DataFrame, a dictionary of columns or a list of dictionaries; `load` reads files"
        )
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return rows_text(header, ([row.get(heading) for heading in header] for row in rows))


def frame_text(frame: Any) -> str:
    if frame.columns.nlevels > 1:
        raise InputError("the columns have several levels: flatten them")
    # An index without a name only counts the rows, unless it names the states of a matrix.
    is_named = any(name is not None for name in frame.index.names)
    if not is_named and len(frame) <= len(frame.columns) and frame.index.isin(frame.columns).all():
        frame, is_named = frame.rename_axis("state"), True
    if is_named and set(frame.index.names).isdisjoint(frame.columns):
        frame = frame.reset_index()
    # A gap makes pandas hold whole numbers as floats, but the state 3.0 is the state 3.
    floats = frame.select_dtypes("floating")
    is_whole = (floats.isna() | (floats.round() == floats) & (floats.abs() < LARGEST_EXACT)).all()
    return str(frame.astype(dict.fromkeys(floats.columns[is_whole], "Int64")).to_csv(index=False))


def cell(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(cell, value))
    if isinstance(value, np.generic):
        value = value.item()
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < LARGEST_EXACT else value


def rows_text(header: Sequence[object], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(cell, row) for row in rows)
    return text.getvalue()


def gymnasium_text(transitions: Mapping[Any, Mapping[Any, Sequence[Sequence[Any]]]]) -> str:
    """Of `P[state][action]`, a list of the probability, the next state, the reward, and whether the episode ends."""

    def items(all_of_them: Any) -> Iterable[tuple[Any, Any]]:
        return all_of_them.items() if isinstance(all_of_them, Mapping) else enumerate(all_of_them)

    rows = (
        (state, action, following, probability, reward, bool(is_over))
        for state, actions in items(transitions)
        for action, outcomes in items(actions)
        for probability, following, reward, is_over, *_ in outcomes
    )
    return rows_text(("state", "action", "next", "probability", "reward", "terminated"), rows)
