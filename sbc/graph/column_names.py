"""What the names of columns say, in a file's header or in a data frame."""

from collections.abc import Sequence

from sbc.errors import InputError, listed, quoted
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import fold

SIGN_NAMES = ("sign", "weight", "rating", "vote", "value")
UNNAMED = {"", "unnamed: 0", "unnamed: 0.1", "...1"}
"""What pandas and R call a column of row numbers that was saved without a name."""
ROW_NUMBER_NAMES = {"id", "index", "level_0", "row", "no", "no.", "#", "x", "edge", "edge_id"}
_TIME_NAMES = {"date", "time", "timestamp", "datetime", "year"}

_SIDE_NAMES = [
    ("left", "right"),
    ("drug", "target"),
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("user", "item"),
    ("user_id", "item_id"),
    ("userid", "itemid"),
    ("userid", "movieid"),
    ("member", "bill"),
    ("buyer", "seller"),
    ("node1", "node2"),
    ("u", "v"),
]
COMMON_NAMES = {
    *SIGN_NAMES,
    *(name for pair in _SIDE_NAMES for name in pair),
    *("gene", "voter", "effect", "action", "score", "time", "timestamp"),
}


def find_sign_column(names: Sequence[object]) -> int | None:
    """The column that a header names as the sign. `sign` wins, and any other tie is an error."""
    folded = [fold(str(name)) for name in names]
    wanted = ("sign",) if "sign" in folded else SIGN_NAMES
    found = [column for column, name in enumerate(folded) if name in wanted]
    if len(found) > 1:
        raise InputError(
            f"Columns {found[0] + 1} and {found[1] + 1}, {quoted(names[found[0]])} and "
            f"{quoted(names[found[1]])}, could both be the sign. Pick with --columns "
            "LEFT,RIGHT,SIGN, or use --format matrix."
        )
    return found[0] if found else None


def note_sides(left: object, right: object, log: ReadLog) -> None:
    log.notes.append(f"Took the column {quoted(left)} as left, and {quoted(right)} as right.")


def note_sign(sign: object, spare: Sequence[object], log: ReadLog) -> None:
    """For a column that is the sign only by its place, while others could have been."""
    ignored = listed(map(str, spare))
    log.notes.append(f"Took the column {quoted(sign)} as the sign, and ignored {ignored}.")


def refuse_doubtful_side(name: object, sample: Sequence[object]) -> None:
    """With columns to spare before the sign, a date or an id that never repeats may be the row's."""
    folded = fold(str(name))
    is_id = folded.endswith("id") or folded in ROW_NUMBER_NAMES
    if folded in _TIME_NAMES or (is_id and len(set(map(str, sample))) == len(sample) > 5):
        raise InputError(
            f"There are columns to spare, and {quoted(name)} may describe the row or be one of its "
            "sides. Choose with --columns LEFT,RIGHT,SIGN, or name them in from_pandas."
        )


def find_side_columns(
    names: Sequence[object], usable: list[int], sign: int | None
) -> tuple[int, int] | None:
    """The left and right columns, where their names show that they are not simply the first two."""
    folded = [fold(str(name)) for name in names]
    others = [column for column in usable if column != sign]
    # In drug,gene,sign,source the first three stand as they are, whatever follows them.
    displaced = (sign is not None and usable[2:3] != [sign]) or folded[0] in ROW_NUMBER_NAMES
    for left, right in _SIDE_NAMES:
        if left in folded and right in folded:
            pair = folded.index(left), folded.index(right)
            if left == "left" or (displaced and set(pair) != set(others[:2])):
                return None if [*pair] == others[:2] else pair
            return None
    return None
