"""Tables as a dict of columns, in which vertices get their labels only when they are shown."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbc.table.labels import Labels, series_of

if TYPE_CHECKING:
    import pandas as pd


class Names(NamedTuple):
    """A column of vertices."""

    labels: Labels
    vertices: NDArray[Any]

    def series(self) -> "pd.Series[Any]":
        used = np.bincount(self.vertices) > 0
        names = series_of(self.labels.pick(np.flatnonzero(used)))
        return names.take((np.cumsum(used) - 1)[self.vertices]).reset_index(drop=True)

    def tolist(self) -> list[Any]:
        return self.labels.pick(self.vertices)


def frame_of(columns: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        {
            name: each.series() if isinstance(each, Names) else pd.Series(each, dtype=each.dtype)
            for name, each in columns.items()
        }
    )
