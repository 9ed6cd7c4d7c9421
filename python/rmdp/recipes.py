"""What a model was made of, so that it can be made again: after pickling, or with other options."""

import json
from dataclasses import dataclass, field
from typing import Any

from . import _core
from .arrays import Layout
from .running import Progress, finish


@dataclass(frozen=True)
class Texts:
    files: _core.Files
    constants: dict[str, str] = field(default_factory=dict)
    # As the JavaScript package and the page's links have them.
    table: dict[str, Any] = field(default_factory=dict)
    target: str | None = None


Recipe = Texts | Layout


def build(recipe: Recipe, progress: Progress = None) -> _core.Problem:
    if isinstance(recipe, Layout):
        return _core.open_arrays(recipe)
    job = recipe.files.open(list(recipe.constants.items()), json.dumps(recipe.table), recipe.target)
    problem: _core.Problem = finish(job, progress)
    return problem
