"""Turns a table into edges.

What the columns mean is decided by the user's flags, else by a known layout, and else from a profile
of the columns. Where that leaves more than one reading, a Doubt is raised.
"""

from dataclasses import replace

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import Doubt, InputError, listed, plural, quoted
from sbc.table.edges import Edges
from sbc.table.from_list import edges_of_list, first_part_profile
from sbc.table.from_matrix import edges_of_matrix
from sbc.table.options import ReadOptions, SignRules
from sbc.table.roles.column_names import Header
from sbc.table.roles.header import split_titles
from sbc.table.roles.known_layouts import find_layout, with_defaults
from sbc.table.roles.matrix import is_matrix
from sbc.table.signs.values import declared_missing
from sbc.table.signs.words import is_whole
from sbc.table.similar_names import note_doubtful_names
from sbc.table.table import Row, Table
from sbc.table.two_sides import sorted_into_sides


def edges_of(table: Table, options: ReadOptions, log: ReadLog) -> tuple[Edges, ReadOptions]:
    """Also returns the options with what the format and a known layout add to them."""
    rows = split_titles(table)[1]
    options = with_defaults(options, table.declared.rules)
    layout = None if table.declared.sides else find_layout(rows[0].fields, options)
    flags = options
    if layout:
        options = layout.under(options, Header(rows[0].fields, len(rows[0].fields)))
        is_overridden = (
            flags.columns or flags.has_rule or flags.neutral or flags.duplicates or flags.latest
        )
        assumed = "Your flags override a part of that layout." if is_overridden else layout.assumes
        log.note("Layout", layout.title, f"Read this as {layout.title}. {assumed}")
    as_matrix = _is_matrix(table, rows, options)
    edges = (
        edges_of_matrix(table, options, log)
        if as_matrix
        else edges_of_list(table, options, layout, log)
    )
    _refuse_names_that_span_rows(edges, table.separator)
    edges = without_missing_names(edges, options, log)
    if layout and options.has_rule and not flags.has_rule:
        layout.refuse_unknown_values(edges, options)
    if options.format == "networkx" or (table.declared.mixed_sides and not options.format):
        edges = sorted_into_sides(edges, log)
    elif table.declared.kind != "matrix":
        note_doubtful_names(edges, as_matrix or bool(layout), log)
    return edges, _with_usual_decimal(options, edges, table)


def without_missing_names(edges: Edges, options: SignRules, log: ReadLog) -> Edges:
    missing, names = None, list[str]()
    for role, side in zip(("left", "right"), edges[:2], strict=True):
        if options.missing is None:
            if (row := side.first_row_with(blanks := side.labels.blanks())) is not None:
                is_rare = 2 * side.counts()[blanks].sum() <= len(side.rows)
                raise Doubt(
                    f"{edges.place(row).capitalize()} lacks a {role} name. Leave such rows out with "
                    "--missing '', or fill the name in, as for a merged cell.",
                    **({"missing": ""} if is_rare else {}),
                )
        elif (labels := declared_missing(side.labels, options, as_numbers=False)).any():
            names += filter(None, side.labels.as_text().pick(np.flatnonzero(labels)))
            missing = labels[side.rows] if missing is None else missing | labels[side.rows]
    if missing is None or not missing.any():
        return edges
    if missing.all():
        raise InputError("--missing leaves no edge, since every row lacks a name. Check --columns.")
    rows = plural(int(missing.sum()), "cell" if edges.kind == "matrix" else "row")
    which = f": {listed(dict.fromkeys(names))}" if names else ""
    hint = next((f" To leave out only signs, write {n}.0." for n in names if is_whole(n)), "")
    log.note(
        "Dropped", f"{rows} without a name", f"Dropped {rows} with a missing name{which}.{hint}"
    )
    return edges.take(~missing)


def _is_matrix(table: Table, rows: list[Row], options: ReadOptions) -> bool:
    if options.format or options.columns or options.ignore_columns is not None:
        return options.format == "matrix" or options.ignore_columns is not None
    if table.declared.is_matrix is not None:
        return table.declared.is_matrix
    return is_matrix(
        rows,
        lambda first: first_part_profile(table, [first, first + 1], replace(options, header=True)),
    )


def _refuse_names_that_span_rows(edges: Edges, separator: str) -> None:
    """Two stray quotes can make one field of many rows."""
    for column in filter(None, edges[:3]) if separator else ():
        labels = column.labels.as_text()
        if b"\n" in labels.text:
            for at, text in enumerate(labels.all()):
                if "\n" in text and separator in text:
                    place = edges.place(int((column.rows == at).argmax())).capitalize()
                    raise InputError(
                        f"{place} opens a quote that does not close where it should: {quoted(text)}. "
                        "Close or remove it."
                    )


def _with_usual_decimal(options: ReadOptions, edges: Edges, table: Table) -> ReadOptions:
    """Spreadsheets separate with semicolons where the comma is the decimal mark."""
    if table.separator != ";" or options.decimal or edges.values is None:
        return options
    texts = edges.values.labels.as_text()
    is_small = (abs(texts.numbers()) < 100) | texts.blanks()
    return (
        replace(options, decimal="comma") if is_small.all() and b"." not in texts.text else options
    )
