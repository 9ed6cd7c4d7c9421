"""Why there is no answer, and what to know about one."""

import sys
import warnings
from collections.abc import Iterable
from typing import NamedTuple


class Mistake(NamedTuple):
    """A mistake in a file, the query or the policy. Lines and columns start at 1."""

    file: str
    line: int | None
    column: int | None
    message: str
    suggestion: str | None


class Error(ValueError):
    """The base of all errors of rmdp. Branch on the class: the words may change."""


class InputError(Error):
    """A text, an array or a setting is wrong. For a text, `mistakes` has the place of each."""

    def __init__(self, message: str, mistakes: Iterable[Mistake] = ()) -> None:
        super().__init__(message)
        self.mistakes = list(mistakes)


class FileError(Error, OSError):
    """A file cannot be read or written."""


class Refused(Error):
    """All was read, but no true answer can be given."""


class Unavailable(Error, AttributeError):
    """This answer does not have what was asked of it."""


class ModelWarning(UserWarning):
    """Something was read, but perhaps not as it was meant; or a run stopped short of its precision."""


def warn(sentences: Iterable[str]) -> None:
    """Blames the caller's line, however deep in the package the sentences arose."""
    for sentence in sentences:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(sentence, ModelWarning, stacklevel=level)
