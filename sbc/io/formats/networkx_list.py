"""The edge lists of NetworkX's `write_edgelist`, with rows such as `a x {'weight': 1}`."""

import re

from sbc.common.read_log import ReadLog
from sbc.errors import InputError
from sbc.io.formats.networks import table_of_edges
from sbc.io.limits import check_cells
from sbc.io.text.text_table import TextTable
from sbc.table.column import (
    relabelled,
)
from sbc.table.options import ReadOptions
from sbc.table.shape.header import edge_list_body
from sbc.table.shape.hidden_edges import refuse_edges_as_comments
from sbc.table.table import Table

# One item of a printed dictionary. NumPy prints its numbers as calls: np.int64(1).
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]:\s*(?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|([^,})]*))""")


def read(table: TextTable, options: ReadOptions, log: ReadLog) -> Table:
    if options.picked_columns[:2] not in ([], ["1", "2"]):
        raise InputError("In a NetworkX list, --columns names the sign alone. Write 1,2,NAME.")
    log.facts["Format"] = "NetworkX edge list"
    rows = TextTable(table.text, table.separator, options, most_fields=3)
    contents = rows.read(edge_list_body(rows, options, log), [0, 1, 2], None, log)
    source, target, printed = contents.columns.values()
    if options.comments is None:
        refuse_edges_as_comments(contents.comments, (0, 1), slice(2, 3), printed, True)
    dictionaries = [
        {name: "".join(value) for name, *value in _ATTRIBUTE.findall(text)}
        for text in printed.labels.all()
    ]
    names = list(dict.fromkeys(name for dictionary in dictionaries for name in dictionary))
    check_cells(contents.size, len(names), contents.size)
    attributes = {
        name: relabelled(printed.rows, (each.get(name, "") for each in dictionaries))
        for name in names
    }
    return table_of_edges(source, target, attributes, contents.place, mixed_sides=True)
