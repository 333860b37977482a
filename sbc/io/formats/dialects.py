"""What some formats need once all their rows are split: size checks, mirrors and attributes."""

import re

import numpy as np

from sbc.errors import InputError, quoted
from sbc.graph.build import Column, Edges, check_has_signs
from sbc.graph.convert import as_column, oriented, sign_attribute
from sbc.graph.labels import TextLabels
from sbc.graph.read_log import ReadLog
from sbc.graph.signs import Mask, is_sign_or_missing, number_in
from sbc.io.detect.sample import Announced, TextLayout
from sbc.io.formats.banners import announced
from sbc.io.options import ReadOptions
from sbc.io.similar_names import note_doubtful_names

# One item of a printed dictionary. NumPy prints its numbers as calls: np.int64(1).
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]:\s*(?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|([^,})]*))""")


def finish(edges: Edges, layout: TextLayout, options: ReadOptions, log: ReadLog) -> Edges:
    sizes = layout.sizes
    if layout.may_open_with_sizes:
        edges, sizes = _without_size_row(edges, layout, log)
    if sizes and sizes.rows != len(edges.left.rows):
        raise InputError(
            f"Line {sizes.line} announces {sizes.rows} edges, but {len(edges.left.rows)} follow. "
            "Get the whole file again, or mend or remove the size row."
        )
    if layout.dialect in ("coordinate", "array"):
        assert sizes
        return _market_edges(edges, sizes, layout)
    if layout.attributes:
        edges = _with_attribute(edges, options, log)
    if layout.dialect == "networkx":
        return oriented(edges, log)
    is_matrix = layout.headings is not None
    note_doubtful_names(edges, is_matrix, log)
    if is_matrix:
        _refuse_totals(edges)
    return edges


def _without_size_row(
    edges: Edges, layout: TextLayout, log: ReadLog
) -> tuple[Edges, Announced | None]:
    """An unmarked first row gives the sizes if all ids fit them, and its third number is no edge's."""
    assert layout.first
    *bounds, announced_rows = layout.first.whole_numbers()
    left, right = bounds if layout.columns[0] == 0 else bounds[::-1]
    following = len(edges.left.rows) - 1
    odd = _odd_values(edges.values)
    alone_no_sign = announced_rows > 1 and odd == []
    if announced_rows != following and not alone_no_sign:
        if edges.values and odd and _announces_the_rest(edges.values, odd, announced_rows):
            raise InputError(
                f"Line {layout.first.line} is a size row, and there is another at "
                f"{edges.place(announced_rows + 1)}. Remove the size rows from the joined files."
            )
        return edges, None
    if not (_fitting(edges.left, 0, left).all() and _fitting(edges.right, 0, right).all()):
        if announced_rows == following and alone_no_sign:
            raise InputError(
                f"Line {layout.first.line} looks like a size row, but not all ids fit its sizes "
                f"{left} and {right}. Skip it with --header, or keep it with --no-header."
            )
        return edges, None
    sizes = announced(left, right, announced_rows, layout.first.line, log)
    log.notes.append(f"Line {sizes.line} is a size row, not an edge.")
    place, values = edges.place, edges.values and _without_first_row(edges.values)
    sides = _without_first_row(edges.left), _without_first_row(edges.right)
    return Edges(*sides, values, lambda row: place(row + 1), edges.kind), sizes


def _odd_values(values: Column | None) -> list[int] | None:
    """The values below the first row that are no signs, or None where there are no values, or very many."""
    if values is None or len(values.labels) > 100:
        return None
    texts = [*enumerate(values.labels.all())][int(values.rows[1:].all()) :]
    return [at for at, text in texts if not is_sign_or_missing(text)]


def _announces_the_rest(values: Column, odd: list[int], first: int) -> bool:
    if first + 1 >= len(values.rows) or values.rows[first + 1] not in odd:
        return False
    rows = values.rows[1:][np.isin(values.rows[1:], odd)]
    announced_rows = first + values.labels.as_text().numbers()[rows].sum()
    return bool(announced_rows == len(values.rows) - len(rows) - 1)


def _without_first_row(column: Column) -> Column:
    labels, rows = column.labels.as_text(), column.rows[1:]
    if not rows.all():  # the first row's name is number 0, and others use it too
        return Column(labels, rows)
    first = int(labels.ends[1])
    rows -= 1  # in place, since there may be many millions
    return Column(TextLabels(labels.text[first:], labels.ends[1:] - np.uint64(first)), rows)


def _fitting(column: Column, lowest: int, highest: int) -> Mask:
    ids = column.labels.as_text().numbers()
    fitting: Mask = (ids >= lowest) & (ids <= highest) & (ids == np.floor(ids))
    return fitting


def _refuse_first(edges: Edges, column: Column, wrong: Mask, complaint: str) -> None:
    for label in np.flatnonzero(wrong)[:1]:
        place = edges.place(int((column.rows == label).argmax()))
        text = quoted(column.labels.pick([label])[0])
        raise InputError(f"{text} at {place} {complaint}. Mend that row, or get the file again.")


def _market_edges(edges: Edges, sizes: Announced, layout: TextLayout) -> Edges:
    """Matrix Market names vertices by their index, and may store half of the matrix."""
    assert sizes.left is not None
    assert sizes.right is not None
    if edges.values:
        wrong = np.isnan(edges.values.labels.as_text().numbers())
        wrong[wrong] = [
            text.lower() != "nan" for text in edges.values.labels.pick(np.flatnonzero(wrong))
        ]
        _refuse_first(edges, edges.values, wrong, "is not a number")
    if layout.dialect == "coordinate":
        for column, size in ((edges.left, sizes.left), (edges.right, sizes.right)):
            complaint = f"is no index from 1 to {size}, as line {sizes.line} announces"
            _refuse_first(edges, column, ~_fitting(column, 1, size), complaint)
        indices = [side.labels.as_text().numbers() for side in edges[:2]]
        # An index may be spelt in several ways, such as 1 and 01.
        if layout.symmetry == "general" and all(len(np.unique(own)) == len(own) for own in indices):
            return edges
        left, right = (side.labels.as_text().numbers().astype(int)[side.rows] for side in edges[:2])
    elif layout.symmetry == "general":
        right, left = np.indices((sizes.right, sizes.left)).reshape(2, -1) + 1
    else:
        right, left = np.array(np.triu_indices(sizes.left, layout.symmetry != "symmetric")) + 1
    mirrored = np.flatnonzero((left != right) & (layout.symmetry != "general"))
    values = edges.values
    if values:
        labels, twins = values.labels, values.rows[mirrored]
        if layout.symmetry == "skew-symmetric":
            texts = labels.all()
            twins = twins + len(texts)
            labels = TextLabels.of([*texts, *(f"{0 - number_in(text):.17g}" for text in texts)])
        values = _used(Column(labels, np.concatenate([values.rows, twins])))
    sides = [
        as_column(np.concatenate([own, other[mirrored]]), "indices")
        for own, other in ((left, right), (right, left))
    ]
    sides = [Column(side.labels.as_text(), side.rows) for side in sides]
    place, stored = edges.place, len(left)
    return Edges(
        sides[0],
        sides[1],
        values,
        lambda row: place(row if row < stored else mirrored[row - stored]),
        "matrix",
    )


def _used(column: Column) -> Column:
    used, rows = np.unique(column.rows, return_inverse=True)
    return Column(column.labels.select(used), rows.astype(np.uint32))


def _with_attribute(edges: Edges, options: ReadOptions, log: ReadLog) -> Edges:
    """Take the sign out of each NetworkX dictionary."""
    assert edges.values
    dictionaries = [
        {name: "".join(value) for name, *value in _ATTRIBUTE.findall(text)}
        for text in edges.values.labels.all()
    ]
    name = next(iter(options.picked_columns[2:]), None) or sign_attribute(dictionaries)
    if name is None:
        names = {name for dictionary in dictionaries for name in dictionary}
        if len(names) != 1:
            check_has_signs(options, "no edge attribute is named as one by --columns 1,2,NAME")
            return edges._replace(values=None)
        name = names.pop()
    log.facts["Columns"] = f"left 1, right 2, sign in the attribute {quoted(name)}"
    texts = TextLabels.of(dictionary.get(name, "") for dictionary in dictionaries)
    return edges._replace(values=Column(texts, edges.values.rows))


def _refuse_totals(edges: Edges) -> None:
    for labels, rows in edges[:2]:
        (name,) = labels.pick([len(labels) - 1]) if len(labels) else [""]
        if name.casefold().rstrip("s:") in ("total", "sum", "grand total") and len(rows):
            raise InputError(
                f"The matrix ends with {quoted(name)}, which looks like totals and not a vertex. "
                "Remove or rename that row or column."
            )
