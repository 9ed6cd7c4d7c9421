"""Robust Markov decision processes, with true lower and upper bounds.

>>> import rmdp
>>> coin = rmdp.parse("state toss\\n flip -> heads [0.4, 0.6], tails [0.4, 0.6]\\nstate heads\\nstate tails")
>>> answer = coin.solve("Pmaxmin=? [F heads]")
>>> answer.lower <= 0.4 <= answer.upper
True
"""

from ._core import VERSION as __version__
from .answer import Answer
from .errors import Error, FileError, InputError, Mistake, ModelWarning, Refused, Unavailable
from .model import Model
from .reading import from_arrays, from_gymnasium, from_table, load, parse
from .reports import Advice, Comparison, Simulation
from .running import Step
from .sweep import Sweep

__all__ = [
    "Advice",
    "Answer",
    "Comparison",
    "Error",
    "FileError",
    "InputError",
    "Mistake",
    "Model",
    "ModelWarning",
    "Refused",
    "Simulation",
    "Step",
    "Sweep",
    "Unavailable",
    "__version__",
    "from_arrays",
    "from_gymnasium",
    "from_table",
    "load",
    "parse",
]
