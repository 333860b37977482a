"""Exact counts of balanced (p,q)-bicliques in signed bipartite graphs.

The public API is `__all__` and nothing else. Each name is imported when it is first used, so that
the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sbc.counting import count, count_grid
    from sbc.datasets import load
    from sbc.errors import InputError, OutOfTime, SbcError
    from sbc.graph import SignedGraph
    from sbc.reading import read

__version__ = "1.0.0"

__all__ = [
    "InputError",
    "OutOfTime",
    "SbcError",
    "SignedGraph",
    "count",
    "count_grid",
    "load",
    "read",
]

_HOMES = ("errors", "graph", "reading", "counting", "datasets")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if found := vars(import_module(f"sbc.{home}")).get(name):
                return found
    raise AttributeError(f"module 'sbc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
