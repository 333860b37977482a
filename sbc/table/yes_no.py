"""Makes one column of signs from two of yes and no, such as is_stimulation and is_inhibition."""

import numpy as np

from sbc.errors import InputError, quoted
from sbc.table.column import Column
from sbc.table.edges import Place
from sbc.table.labels import Mask, TextLabels
from sbc.table.signs.words import fold, is_missing, plain_sign


def signs_of_two(
    yes: Column, no: Column, place: Place, words: tuple[str, str] = ("yes", "no")
) -> Column:
    rows = _ticked(yes, place).astype(np.uint32) + 2 * _ticked(no, place).astype(np.uint32)
    return Column(TextLabels.of(["neither", *words, "both"]), rows).take(slice(None))


def _ticked(column: Column, place: Place) -> Mask:
    texts = column.labels.as_text().all()
    signs = np.array(
        [1 if fold(text) == "x" else 0 if is_missing(text) else plain_sign(text) for text in texts]
    )
    if (row := column.first_row_with(~np.isin(signs, (1, 0, -1)))) is not None:
        raise InputError(
            f"{quoted(column.text_at(row))} at {place(row)} is neither yes nor no. "
            "In --columns, YES/NO takes two columns of 1 and 0, true and false, or yes and no."
        )
    ticked: Mask = (signs == 1)[column.rows]
    return ticked
