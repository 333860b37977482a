"""Exact counts of balanced (p,q)-bicliques in signed bipartite graphs.

The public API is `__all__` and nothing else. Each name is imported when it is first used, so that
the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sbc.version import VERSION as _VERSION

if TYPE_CHECKING:
    from sbc.analysis.balance import balance
    from sbc.analysis.camps import Camps, camps
    from sbc.analysis.dynamic import DynamicCounter
    from sbc.analysis.estimate import estimate, estimate_grid
    from sbc.analysis.groups import Group, count_groups, groups
    from sbc.analysis.intervals import Estimate
    from sbc.analysis.listing import Biclique, bicliques
    from sbc.analysis.local_counts import local_counts
    from sbc.counting.count import count, count_grid
    from sbc.datasets.load import load
    from sbc.errors import InputError, OutOfTime, SbcError
    from sbc.graph.signed_graph import SignedGraph
    from sbc.io.read import read

__version__ = _VERSION

__all__ = [
    "Biclique",
    "Camps",
    "DynamicCounter",
    "Estimate",
    "Group",
    "InputError",
    "OutOfTime",
    "SbcError",
    "SignedGraph",
    "balance",
    "bicliques",
    "camps",
    "count",
    "count_grid",
    "count_groups",
    "estimate",
    "estimate_grid",
    "groups",
    "load",
    "local_counts",
    "read",
]

_HOMES = {
    "analysis.balance": "balance",
    "analysis.camps": "Camps camps",
    "analysis.groups": "Group count_groups groups",
    "analysis.dynamic": "DynamicCounter",
    "analysis.estimate": "estimate estimate_grid",
    "analysis.intervals": "Estimate",
    "analysis.listing": "Biclique bicliques",
    "analysis.local_counts": "local_counts",
    "counting.count": "count count_grid",
    "datasets.load": "load",
    "errors": "InputError OutOfTime SbcError",
    "graph.signed_graph": "SignedGraph",
    "io.read": "read",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            globals()[name] = getattr(import_module(f"sbc.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'sbc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
