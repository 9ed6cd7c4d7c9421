"""What comparing, simulating and advising find."""

import io
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import display
from .errors import Unavailable
from .running import interval

if TYPE_CHECKING:
    from pandas import DataFrame

Bounds = tuple[float, float]


def bounds(pair: Sequence[float | str]) -> Bounds:
    return float(pair[0]), float(pair[1])


class Report:
    """What the three reports share."""

    def __init__(self, text: str) -> None:
        self._keys: dict[str, Any] = json.loads(text)
        self.warnings: list[str] = self._keys["warnings"]
        """Sentences on what was read, but perhaps not as it was meant."""
        self.guarantee: str | None = self._keys.get("guarantee")
        """For a table of observations: what the bounds say about the system that was observed."""
        self.initial: str = self._keys["initial"]
        """What all values and walks start from."""

    def to_dict(self) -> dict[str, Any]:
        """What the command line prints with `--json`."""
        return dict(self._keys)

    def _shown(self) -> tuple[str, list[str], Sequence[str], list[Sequence[object]]]:
        """A title, sentences, and the header and the rows of a table."""
        raise NotImplementedError

    def __repr__(self) -> str:
        title, sentences, _, rows = self._shown()
        lines = [*sentences, *(", ".join(map(str, row)) for row in rows), *(f"Warning: {it}" for it in self.warnings)]
        return "\n  ".join([f"<rmdp.{type(self).__name__}: {title}", *lines]) + ">"

    def _repr_html_(self) -> str:
        title, sentences, header, rows = self._shown()
        return display.card(title, [*sentences, self.guarantee], self.warnings, header, rows)


class Comparison(Report):
    """The nominal policy beside the robust one, and beside a given one."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.policies: dict[str, dict[str, Bounds]] = {
            policy: {environment: bounds(found[environment]) for environment in ("worst", "nominal", "best")}
            for policy, found in self._keys["policies"].items()
        }
        """What each policy earns in the `worst`, the `nominal` and the `best` environment."""
        self.differences: dict[str, dict[str, Any]] = self._keys["differences"]
        """The `robust` and the `nominal` action, in the states where they differ."""
        self.verdict: str = self._keys["verdict"]
        """The outcome in words."""

    def _shown(self) -> tuple[str, list[str], Sequence[str], list[Sequence[object]]]:
        rows: list[Sequence[object]] = [
            (policy, *(interval(*it) for it in found.values())) for policy, found in self.policies.items()
        ]
        return self.verdict, [], ("policy", "worst case", "nominal", "best case"), rows


class Simulation(Report):
    """Many seeded walks, and what they earn."""

    def __init__(self, text: str, log: str | None) -> None:
        super().__init__(text)
        keys = self._keys
        self.mean: float = float(keys["mean"])
        """The mean payoff: an estimate, with no guarantee."""
        self.standard_error: float | None = None if keys["standard_error"] is None else float(keys["standard_error"])
        """Of that mean."""
        self.value: Bounds | None = bounds(keys["value"]) if keys["value"] else None
        """True bounds on this policy's value in this environment."""
        self.cut_off: int = keys["cut_off"]
        """How many walks were cut off before their end."""
        self.log: str | None = log
        """With `log=True`, the walks as CSV with a row for each step."""

    def to_frame(self) -> "DataFrame":
        """The log, which `rmdp.from_table` reads back."""
        import pandas

        if self.log is None:
            raise Unavailable("the walks are kept only with `log=True`")
        names = dict.fromkeys(("state", "action", "next"), str)
        return pandas.read_csv(io.StringIO(self.log), dtype=names, keep_default_na=False)

    def _shown(self) -> tuple[str, list[str], Sequence[str], list[Sequence[object]]]:
        keys = self._keys
        sentences = [f"{keys['walks']:,} walks of the {keys['agent']} policy in the {keys['environment']} environment."]
        sentences += [f"Its value lies in {interval(*self.value)}."] if self.value else []
        sentences += [f"{self.cut_off:,} walks were cut off."] if self.cut_off else []
        error = "" if self.standard_error is None else f", standard error {self.standard_error:.2g}"
        return f"mean {self.mean:.4g}{error}", sentences, (), []


class Advice(Report):
    """What the uncertainty costs, and where more data would help."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.worst: Bounds = bounds(self._keys["worst"])
        """The optimal value against the worst environment."""
        self.nominal: Bounds = bounds(self._keys["nominal"])
        """The optimal value in the nominal environment."""
        self.reasons: list[str] = self._keys["reasons"]
        """Why the two differ."""
        self.ranking: list[dict[str, Any]] = self._keys["ranking"]
        """The `state`, the `action` and the `estimated_gain` of knowing it, the greatest first."""

    def _shown(self) -> tuple[str, list[str], Sequence[str], list[Sequence[object]]]:
        rows: list[Sequence[object]] = [
            (it["state"], it["action"], f"{float(it['estimated_gain']):.3g}") for it in self.ranking
        ]
        title = f"worst case {interval(*self.worst)}, nominal {interval(*self.nominal)}"
        return title, self.reasons, ("state", "action", "estimated gain"), rows
