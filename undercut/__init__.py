"""Surrogate models and tolerance optimisation, and what a weld undercut costs in fatigue.

The names listed here are the public API, with those that `designs`, `sampling`, `training` and
`surrogates` list. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.1"
__all__ = [
    "Answer",
    "Answers",
    "Command",
    "DesignSpace",
    "Designs",
    "FailureProbability",
    "InputError",
    "Limits",
    "Model",
    "Optimum",
    "Ranking",
    "Rules",
    "Samples",
    "Study",
    "SurrogateRegressor",
    "allowable",
    "assess",
    "codes",
    "evaluate",
    "fat",
    "flaw",
    "life",
    "load_model",
    "plot",
    "query",
    "run_study",
    "sensitivity",
    "train",
]
_PARTS = ("designs", "sampling", "surrogates", "training")
_HOMES = {
    "Answer": "designs.solver",
    "Answers": "designs.answers",
    "Command": "sampling",
    "DesignSpace": "designs",
    "Designs": "designs",
    "FailureProbability": "studies.failure",
    "InputError": "errors",
    "Limits": "studies.optima",
    "Model": "surrogates",
    "Optimum": "studies.optima",
    "Ranking": "studies.ranking",
    "Rules": "studies.rules",
    "Samples": "sampling",
    "Study": "_api.study",
    "SurrogateRegressor": "training",
    "train": "training",
    **dict.fromkeys(("allowable", "assess", "codes", "fat", "flaw", "life"), "_api.keywords"),
}

if TYPE_CHECKING:
    from undercut import designs as designs
    from undercut import sampling as sampling
    from undercut import surrogates as surrogates
    from undercut import training as training
    from undercut._api.keywords import allowable, assess, codes, fat, flaw, life
    from undercut._api.study import Study
    from undercut._api.work import evaluate, load_model, plot, query, run_study, sensitivity
    from undercut.designs import Designs, DesignSpace
    from undercut.designs.answers import Answers
    from undercut.designs.solver import Answer
    from undercut.errors import InputError
    from undercut.sampling import Command, Samples
    from undercut.studies.failure import FailureProbability
    from undercut.studies.optima import Limits, Optimum
    from undercut.studies.ranking import Ranking
    from undercut.studies.rules import Rules
    from undercut.surrogates import Model
    from undercut.training import SurrogateRegressor, train


def __getattr__(name: str) -> object:
    if name in _PARTS:
        return import_module(f"undercut.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'undercut' has no attribute {name!r}")
    return getattr(import_module(f"undercut.{_HOMES.get(name, '_api.work')}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_PARTS, "__version__"]
