"""A value against the radius."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from . import display, plots
from .answer import Answer, Reals
from .running import interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class Sweep:
    """One answer for each radius. `Model.sweep` makes it, or make it of answers that were solved elsewhere."""

    radii: list[float]
    answers: list[Answer]

    @property
    def lower(self) -> Reals:
        """For each radius."""
        return np.array([answer.lower for answer in self.answers])

    @property
    def upper(self) -> Reals:
        """For each radius."""
        return np.array([answer.upper for answer in self.answers])

    def to_frame(self) -> "DataFrame":
        """A row for each radius."""
        import pandas

        columns = {"lower": self.lower, "upper": self.upper, "status": [answer.status for answer in self.answers]}
        return pandas.DataFrame(columns, index=pandas.Index(self.radii, name="radius"))

    def plot(self, ax: "Axes | None" = None, label: str | None = None) -> "Axes":
        """Draws the value against the radius."""
        return plots.band(ax, self.radii, (self.lower, self.upper), "radius", label or "value")

    def _repr_html_(self) -> str:
        pairs = list(zip(self.radii, self.answers, strict=True))
        rows = [(f"{radius:g}", interval(it.lower, it.upper), it.status) for radius, it in pairs]
        warnings = dict.fromkeys(warning for answer in self.answers for warning in answer.warnings)
        sentences = [it.guarantee for it in self.answers[:1]]
        title = self.answers[0].query if self.answers else "No radii"
        return display.card(title, sentences, warnings, ("radius", "value", "status"), rows)
