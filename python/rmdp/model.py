"""A model, and all that can be asked of it."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core, display, links
from .answer import Answer, Parts
from .arrays import Layout
from .errors import FileError, InputError, Refused, warn
from .matrices import numbers
from .names import Names
from .question import (
    Asking,
    Policy,
    Posing,
    Question,
    Uncertainty,
    count,
    over_all_states,
    policy_file,
    pose,
    uncertainty_text,
)
from .recipes import Recipe, Texts, build
from .reports import Advice, Comparison, Simulation
from .running import Progress, Step, finish, sweeps
from .sweep import Sweep

if TYPE_CHECKING:
    from typing_extensions import Unpack

LOCAL_SITE = "http://localhost:4173/"


class Model:
    """A robust MDP that has been built, for any number of queries. It never changes, so threads can share it.

    `load`, `parse`, `from_arrays`, `from_table` and `from_gymnasium` make one.
    """

    def __init__(self, recipe: Recipe, progress: Progress = None) -> None:
        self._open(recipe, progress)
        warn(self.warnings)

    def _open(self, recipe: Recipe, progress: Progress = False) -> None:
        self._problem = build(recipe, progress)
        self._recipe = recipe.hollowed() if isinstance(recipe, Layout) else recipe
        self._names = Names(self._problem.names)
        self._by_support: dict[str, Model] = {}

    def __getstate__(self) -> Recipe:
        return self._recipe.refilled(self._problem) if isinstance(self._recipe, Layout) else self._recipe

    def __setstate__(self, recipe: Recipe) -> None:
        self._open(recipe)

    @property
    def states(self) -> list[str]:
        """The name of each row of an answer's arrays. Numbered states keep their numbers, and others follow."""
        return self._names.states

    @property
    def actions(self) -> list[str]:
        """The name of each action's number, likewise."""
        return self._names.actions

    @property
    def initial_states(self) -> list[int]:
        """The rows of the states that a play can start from."""
        return self._problem.initial()

    @property
    def labels(self) -> dict[str, list[int]]:
        """The rows of each label's states."""
        return self._problem.labels()

    @property
    def rewards(self) -> list[str]:
        """The names of the reward structures."""
        return self._problem.rewards()

    @property
    def properties(self) -> list[tuple[str | None, str]]:
        """The name and the text of each property that its files list."""
        return self._problem.properties()

    @property
    def warnings(self) -> list[str]:
        """Sentences on what was read, but perhaps not as it was meant. Every answer repeats them."""
        return self._problem.warnings()

    def solve(self, query: str | None = None, **options: "Unpack[Asking]") -> Answer:
        """Bounds a property's value in every state, and finds the Q-values and a policy.

        Other threads run meanwhile. Ctrl-C raises a `KeyboardInterrupt`, whose `answer` has the true bounds so far,
        or is None if they could not be had at once.

        Args:
            query: In PRISM's syntax, or the name of a listed property. Default: that of an example's first lines.
            **options: `uncertainty`, `support`, `policy`, `epsilon`, `relative`, `algorithm`, `max_iterations`,
                `time_limit`, `all_states`, `environment`, `exact`, `certificate`, `threads` and `progress`.
                `rmdp.question.Asking` describes them.
        """
        model, question = self._pose(query, options, Asking.__optional_keys__)
        job = model._problem.solve(question, False)
        return model._conclude(finish(job, options.get("progress"), lambda parts: Answer(parts, model._names)))

    def solve_all(self, **options: "Unpack[Asking]") -> list[Answer]:
        """Solves each of the listed `properties`."""
        return [self.solve(str(number), **options) for number in range(1, len(self.properties) + 1)]

    def steps(self, query: str | None = None, **options: "Unpack[Asking]") -> Iterator[Step]:
        """Yields the true bounds after each sweep. The solver waits for the loop, and ends with it."""
        model, question = self._pose(query, {"all_states": False, **options}, Asking.__optional_keys__)

        def conclude(parts: Parts) -> Step:
            answer = model._conclude(parts)
            return Step(answer.iterations, answer.lower, answer.upper)

        return sweeps(model._problem.solve(question, True), conclude)

    def sweep(self, query: str, kind: str, radii: Iterable[float | Fraction], **options: "Unpack[Asking]") -> Sweep:
        """Solves the query with a set of this kind, such as `l1`, for each radius. The model is built once."""
        if options.get("uncertainty") is not None:
            raise InputError("a sweep takes its uncertainty from `kind` and `radii`")
        if isinstance(radii, str) or not isinstance(radii, Iterable):
            raise InputError(f"radii is a list of numbers, such as [0, 0.1, 0.2], and not {radii!r}")
        radii = list(radii)
        positions = numbers(radii, "radii").tolist()
        answers = [self.solve(query, **(options | {"uncertainty": (kind, radius)})) for radius in radii]
        return Sweep(positions, answers)

    def check(self, query: str, certificate: str | os.PathLike[str], **options: "Unpack[Posing]") -> Answer:
        """Verifies a certificate's text or file in exact arithmetic. The answer has the bounds that it proves."""
        model, question = self._pose(query, options)
        if not isinstance(certificate, str) or "\n" not in certificate:
            certificate = _core.Files.read([certificate], None).texts()[0][1]
        return model._conclude(finish(model._problem.check(question, certificate), options.get("progress")))

    def compare(self, query: str, **options: "Unpack[Posing]") -> Comparison:
        """Puts the nominal policy beside the robust one, in the worst, the nominal and the best environment."""
        model, question = self._pose(query, options)
        report = Comparison(finish(model._problem.compare(question), options.get("progress")))
        warn(report.warnings)
        return report

    def simulate(
        self,
        query: str,
        *,
        agent: str | None = None,
        environment: str | None = None,
        walks: int = 1000,
        seed: int = 1,
        max_steps: int | None = None,
        log: bool = False,
        **options: "Unpack[Posing]",
    ) -> Simulation:
        """Lets a policy walk against an environment. The same seed gives the same walks.

        Args:
            query: What a walk earns.
            agent: `robust`, `nominal`, `optimistic` or `random`. Default: `policy`, or the optimum for the query.
            environment: `worst`, `nominal` or `best`. Default: the query's.
            walks: How many.
            seed: Of the random numbers.
            max_steps: Where a walk is cut off. Default: after 10,000 steps, or where a discount leaves a millionth.
            log: Whether to keep every step.
            **options: See `Posing`.
        """
        model, question = self._pose(query, options)
        limits = (
            count("walks", walks),
            count("seed", seed),
            None if max_steps is None else count("max_steps", max_steps),
        )
        job = model._problem.simulate(question, (agent, environment), limits, log)
        report = Simulation(*finish(job, options.get("progress")))
        warn(report.warnings)
        return report

    def advise(self, query: str, *, top: int = 8, **options: "Unpack[Posing]") -> Advice:
        """Explains what the uncertainty costs, and ranks `top` actions by what more data would bring."""
        model, question = self._pose(query, options)
        report = Advice(finish(model._problem.advise(question, count("top", top, 1)), options.get("progress")))
        warn(report.warnings)
        return report

    def export(
        self,
        format: str = "rmdp",
        *,
        tool: str | None = None,
        uncertainty: Uncertainty | None = None,
        policy: "Policy | None" = None,
    ) -> bytes:
        """The model as `rmdp`, `json`, `drn`, `umb` or `csv`. A UMB file can be for the `tool` `storm` or `prism`."""
        given = policy_file(policy, self._problem.names)
        content, omissions = self._problem.export(format, tool, uncertainty_text(uncertainty), given)
        warn(omissions)
        return content

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        tool: str | None = None,
        uncertainty: Uncertainty | None = None,
        policy: "Policy | None" = None,
    ) -> None:
        """Writes the model in the format that the extension tells. If that fails, an old file stays as it was."""
        target = Path(path).resolve()
        content = self.export(target.suffix[1:].lower(), tool=tool, uncertainty=uncertainty, policy=policy)
        try:
            with tempfile.TemporaryDirectory(dir=target.parent) as folder:
                Path(folder, target.name).write_bytes(content)
                Path(folder, target.name).replace(target)
        except OSError as error:
            raise FileError(f"cannot write {path}: {error.strerror}") from None

    def link(self, query: str | None = None, *, site: str | None = None, **options: "Unpack[Posing]") -> str:
        """An address that opens this model and query in the playground. The model travels in the address itself.

        `site` is where the playground is. Default: `$RMDP_SITE`, or else where `scripts/serve` serves it.
        """
        model, question = self._pose(query, options)
        texts = model._recipe
        # The page takes a support only for a table.
        if isinstance(texts, Texts) and texts.table.get("support") == "any" and not model._problem.table():
            question.uncertainty = question.uncertainty and over_all_states(question.uncertainty)
        if not isinstance(texts, Texts):
            if model._problem.size()[2] > links.MAX_LENGTH:
                raise Refused("this model is too large for a link: save it, and drop the file on the page")
            texts = Texts(_core.Files([("model.rmdp", model.export().decode(), False)]))
        return links.link(site or os.environ.get("RMDP_SITE", LOCAL_SITE), texts, question)

    def _pose(
        self, query: str | None, options: Mapping[str, Any], known: frozenset[str] = Posing.__optional_keys__
    ) -> tuple["Model", Question]:
        support = options.get("support")
        is_read_with_one = isinstance(self._recipe, Texts) and self._recipe.table.get("support")
        if support in ("any", "listed") and not (self._problem.table() or is_read_with_one):
            question = pose(query, options, known, self._problem.names)
            if support == "any":
                if not question.uncertainty:
                    raise InputError('support="any" needs an uncertainty, such as "l1:0.2"')
                question.uncertainty = over_all_states(question.uncertainty)
            return self, question
        model = self if support is None else self._with_support(support)
        return model, pose(query, options, known, model._problem.names)

    def _with_support(self, support: str) -> "Model":
        if not isinstance(self._recipe, Texts):
            raise Refused(f'a model that is made of arrays has the support "listed" or "any", and not {support!r}')
        if support not in self._by_support:
            model = Model.__new__(Model)
            model._open(replace(self._recipe, table=self._recipe.table | {"support": support}))
            self._by_support[support] = model
        return self._by_support[support]

    def _conclude(self, parts: Parts) -> Answer:
        answer = Answer(parts, self._names)
        warn([*answer.warnings, *filter(None, [answer.reason])])
        return answer

    def _size(self) -> str:
        return "{:,} states, {:,} choices, {:,} transitions".format(*self._problem.size())

    def __repr__(self) -> str:
        return f"<rmdp.Model: {self._size()}>"

    def _repr_html_(self) -> str:
        lists = {"Labels": list(self.labels), "Rewards": [name or "(unnamed)" for name in self.rewards]}
        sentences = [*self._problem.table(), *(f"{noun}: {', '.join(names)}" for noun, names in lists.items() if names)]
        rows = [(state, ", ".join(actions)) for state, actions in self._problem.first_states(display.SHOWN_ROWS)]
        return display.card(self._size(), sentences, self.warnings, ("state", "actions"), rows, self._problem.size()[0])
