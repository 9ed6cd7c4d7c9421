"""Two bounds as a band."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def band(
    ax: "Axes | None", x: ArrayLike, bounds: tuple[ArrayLike, ArrayLike], x_label: str, label: str | None
) -> "Axes":
    """Infinite bounds are left out. With a `label`, the band is one entry of the legend, in one colour."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    lower, upper = (np.where(np.isfinite(side), side, np.nan) for side in bounds)
    [line] = ax.plot(x, lower, marker=".", label=label or "lower bound")
    ax.plot(x, upper, marker=".", label=None if label else "upper bound", color=line.get_color() if label else None)
    ax.fill_between(x, lower, upper, alpha=0.15, color=line.get_color())
    ax.set(xlabel=x_label, ylabel="value")
    ax.legend()
    return ax
