"""Makes a table of a pandas data frame or of a NumPy array, without turning it into text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbc.table.column import Column, with_text_labels
from sbc.table.labels import ObjectLabels, tidy
from sbc.table.table import Table
from sbc.table.typed_tables import NamedColumns


def table_of_frame(frame: Any) -> Table:
    names = [tidy(str(name)) for name in frame.columns]
    columns = [frame.iloc[:, at] for at in range(len(names))]

    def load(wanted: Sequence[int], most: int) -> list[Column]:
        return [column_of_series(as_whole_numbers(columns[at].iloc[:most])) for at in wanted]

    return NamedColumns(names, len(frame), load)


def column_of_series(series: Any) -> Column:
    import pandas as pd

    rows, distinct = pd.factorize(series, use_na_sentinel=False)
    values = np.asarray(distinct, None if isinstance(distinct.dtype, np.dtype) else object)
    return with_text_labels(Column(ObjectLabels(values), rows.astype(np.uint32)))


def grid_of_array(array: NDArray[Any]) -> Column:
    labels, rows = column_of_series(array.astype(array.dtype.newbyteorder("="), copy=False).ravel())
    return Column(labels, rows.reshape(array.shape))


def as_whole_numbers(values: Any) -> Any:
    """R and Stata keep ids as floats, and show 3.0 as 3."""
    import pandas as pd

    if not isinstance(values.dtype, np.dtype) or values.dtype.kind != "f":
        return values
    known = values[~np.isnan(values)]
    is_whole = (known == np.floor(known)).all() and (abs(known) < 2**53).all()
    return pd.array(np.asarray(values), "Float64").astype("Int64") if is_whole else values
