"""What the rows and columns of a model's arrays are called."""

from functools import cached_property
from typing import Any

from . import _core


class Names:
    """Worked out when first needed, since a million names take a while. Pickling writes them out."""

    def __init__(self, source: _core.Names) -> None:
        self.source = source

    @cached_property
    def states(self) -> list[str]:
        return self.source.states()

    @cached_property
    def actions(self) -> list[str]:
        return self.source.actions()

    def __getstate__(self) -> dict[str, Any]:
        return {"states": self.states, "actions": self.actions}
