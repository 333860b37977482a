"""Takes a table through its stops, each once: shape, roles, names and signs.

What the columns mean comes from the user's flags, else from a known layout, and else from checks on
the whole table. A stop that is in doubt leaves a question in the log, and the later stops go on as
far as they can, so that all questions are asked at once.
"""

from dataclasses import replace

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.table.column_names import Header
from sbc.table.edges import Edges
from sbc.table.from_list import edges_of_list
from sbc.table.from_matrix import edges_of_matrix
from sbc.table.labels import UNSAVED_FORMULA
from sbc.table.options import ReadOptions
from sbc.table.roles.known_layouts import find_layout, with_defaults
from sbc.table.shape.header import split_titles
from sbc.table.shape.matrix import Shape, shape_of
from sbc.table.signed_edges import SignedEdges, signed, without_missing_names
from sbc.table.similar_names import note_doubtful_names
from sbc.table.table import Row, Table
from sbc.table.two_sides import sorted_into_sides


def edges_of(table: Table, flags: ReadOptions, log: ReadLog) -> tuple[SignedEdges, ReadOptions]:
    """Also returns the options with what the format and a known layout add to them."""
    rows = split_titles(table, flags)[1]
    options = with_defaults(flags, table.declared.rules)
    layout = None if table.declared.sides else find_layout(rows, options)
    if layout:
        options = layout.under(
            options, Header(rows[0].fields, len(rows[0].fields), table.has_parts)
        )
        log.note("Layout", layout.title, layout.explained(flags))
    shape = _shape(table, rows, options)
    if shape is Shape.LIST:
        edges = edges_of_list(table, options, layout, log)
    else:
        edges = edges_of_matrix(table, options, shape, log)
    _refuse_unsaved_formulas(edges)
    if edges.has_sides:
        edges = without_missing_names(edges, options, log)
        if options.format == "networkx" or (table.declared.mixed_sides and not options.format):
            edges = sorted_into_sides(edges, log)
        elif table.declared.kind != "matrix":
            note_doubtful_names(edges, edges.is_grid or bool(layout), log)
    if layout and options.has_rule and not flags.has_rule:
        layout.refuse_unknown_values(edges, options)
    options = _with_usual_decimal(options, edges, table)
    return signed(edges, options, log), options


def _shape(table: Table, rows: list[Row], options: ReadOptions) -> Shape:
    is_matrix = table.declared.is_matrix
    if options.format or options.columns or options.is_for_matrix:
        is_matrix = options.is_for_matrix
    return shape_of(rows) if is_matrix is None else Shape.MATRIX if is_matrix else Shape.LIST


def _refuse_unsaved_formulas(edges: Edges) -> None:
    for texts in (column.labels.as_text() for column in edges[:3] if column):
        if UNSAVED_FORMULA.encode() in texts.text:
            cell = next(text for text in texts.all() if UNSAVED_FORMULA in text)
            raise InputError(
                f"There is an {cell[cell.index(UNSAVED_FORMULA) :]}, whose value the workbook lacks. "
                "Open the workbook in a spreadsheet program, and save it."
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
