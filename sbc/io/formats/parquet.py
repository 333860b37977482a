"""Parquet. Only the columns that are needed are unpacked, a batch at a time."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.archives import Content
from sbc.io.formats.frames import column_of_series
from sbc.io.formats.refused import library_errors
from sbc.io.limits import check_cells, check_expansion
from sbc.table.column import (
    Column,
    column_of_texts,
    with_text_labels,
)
from sbc.table.labels import ObjectLabels, tidy
from sbc.table.table import Table
from sbc.table.typed_tables import NamedColumns

_BATCH_ROWS = 1 << 18
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def read(content: Content, log: ReadLog) -> Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    plain = pq.ParquetFile(content.whole())
    schema, about = plain.schema_arrow, plain.metadata
    # As dictionaries, a long text that every row repeats is held only once.
    texts = [
        field.name
        for field in schema
        if pa.types.is_string(field.type)
        or pa.types.is_large_string(field.type)
        or pa.types.is_binary(field.type)
    ]
    file = pq.ParquetFile(
        content.whole(), read_dictionary=[name for name in texts if _allows_dictionary(about, name)]
    )
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    fields = [name for name in index if isinstance(name, str)]
    fields += [name for name in schema.names if name not in fields]
    fields = [
        name
        for name in fields
        if not (_UNNAMED_INDEX.fullmatch(name) and pa.types.is_integer(schema.field(name).type))
    ]
    # pandas stores an index of evenly spaced numbers as its ends alone.
    ranges = [each for each in index if isinstance(each, dict) and each["name"] is not None]
    names = [str(each["name"]) for each in ranges] + [
        "" if _UNNAMED_INDEX.fullmatch(name) else tidy(name) for name in fields
    ]
    check_cells(about.num_rows, min(len(names), 3), content.packed_size)

    def load(columns: Sequence[int], most: int) -> list[Column]:
        check_cells(most, len(columns), content.packed_size)
        stored = [fields[at - len(ranges)] for at in columns if at >= len(ranges)]
        with library_errors("Parquet"):
            _check_sizes(about, stored, content)
            loaded = _load(file, stored, most, content)
        return [
            loaded[fields[at - len(ranges)]]
            if at >= len(ranges)
            else column_of_series(ranges[at]["start"] + ranges[at]["step"] * np.arange(most))
            for at in columns
        ]

    return NamedColumns(names, about.num_rows, load)


def _chunks_of(about: Any, names: Sequence[str]) -> Iterator[Any]:
    wanted = set(names)
    for group in map(about.row_group, range(about.num_row_groups)):
        for chunk in map(group.column, range(group.num_columns)):
            if not wanted.isdisjoint(
                (chunk.path_in_schema, chunk.path_in_schema.partition(".")[0])
            ):
                yield chunk


def _allows_dictionary(about: Any, name: str) -> bool:
    return not any(
        "DELTA" in encoding for chunk in _chunks_of(about, [name]) for encoding in chunk.encodings
    )


def _check_sizes(about: Any, names: Sequence[str], content: Content) -> None:
    """A column of lists can have far more values than the table has rows."""
    chunks = list(_chunks_of(about, names))
    check_expansion(
        sum(chunk.total_uncompressed_size for chunk in chunks) // 4, content.packed_size
    )
    check_cells(max((chunk.num_values for chunk in chunks), default=0), 1, content.packed_size)


def _load(file: Any, names: list[str], most: int, content: Content) -> dict[str, Column]:
    import pyarrow as pa

    batches, rows, size = [], 0, 0
    for batch in file.iter_batches(min(most, _BATCH_ROWS) or 1, columns=names, use_threads=False):
        batches.append(batch)
        rows, size = rows + batch.num_rows, size + batch.nbytes
        check_expansion(size // 16, content.packed_size)
        if rows >= most:
            break
    if rows < most:
        raise InputError("The Parquet file has fewer rows than it announces. Get the file again.")
    table = pa.Table.from_batches(batches).slice(0, most)
    return {name: _column_of(table[name]) for name in names}


def _column_of(array: Any) -> Column:
    import pyarrow as pa

    if pa.types.is_nested(array.type) or pa.types.is_null(array.type):
        values = array.to_pylist()
        return column_of_texts(
            "|".join(map(str, each)) if isinstance(each, list) else str(each or "")
            for each in values
        )
    encoded = array.dictionary_encode().unify_dictionaries().combine_chunks()
    distinct = encoded.dictionary
    is_number = pa.types.is_integer(distinct.type) or pa.types.is_floating(distinct.type)
    labels = (
        ObjectLabels(distinct.to_numpy()) if is_number else ObjectLabels.of(distinct.to_pylist())
    )
    rows = encoded.indices.cast(pa.uint32()).fill_null(len(distinct)).to_numpy()
    if not encoded.null_count:
        return with_text_labels(Column(labels, rows)).take(slice(None))
    return with_text_labels(Column(ObjectLabels.of([*labels.values, None]), rows)).take(slice(None))
