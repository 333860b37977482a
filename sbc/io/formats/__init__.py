"""The file formats that sbc reads, one to a file. Any other text is taken as a delimited table.

To add a format, write a module here with a function `read`, and give it a line in this file:

- In `BINARY`, if the first bytes give it away. Then it is `read(content, log)`.
- In `TEXT`, if it is text in any encoding. Then it is `read(text, content, options, log)`.

`read` returns a `Table`, mostly a `NamedColumns`, and leaves it to others what the columns mean.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple

from sbc.common.read_log import ReadLog
from sbc.io.archives import Content
from sbc.io.formats.refused import library_errors, refuse_binary, refuse_text
from sbc.io.text.encodings import line_blocks
from sbc.io.text.sample import text_of
from sbc.io.text.text_table import delimited_table
from sbc.table.options import ReadOptions
from sbc.table.table import Table


class Format(NamedTuple):
    title: str
    module: str
    start: bytes = b"(?!)"
    """A pattern for how such a file starts."""
    name: str = "(?!)"
    """Or one for the file's name, or for a name in its zip archive."""

    def matches(self, start: bytes, names: list[str]) -> bool:
        by_name = any(re.search(self.name, name, re.IGNORECASE) for name in names)
        return by_name or re.match(self.start, start, re.DOTALL) is not None


_XML = rb"(\xef\xbb\xbf)?\s*(?:<\?[^>]*>\s*|<!--(?:(?!-->).)*-->\s*|<!(?!--)[^<]*)*<"
_COMMENTS = rb"(?:[ \t]*(?:[#%][^\n]*)?\n)*[ \t]*"

BINARY = [
    Format("Parquet", "parquet", rb"PAR1"),
    Format("xlsx", "xlsx", name=r"^xl/workbook\.xml$"),
    Format("NumPy", "numpy_arrays", rb"\x93NUMPY", name=r"\.npy$"),
    Format("Stata", "stata", rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01.{7}"),
    Format("SPSS", "spss", rb"\$FL[23]"),
    Format("old Excel", "xls", rb"\xd0\xcf\x11\xe0"),
    Format("R", "r_data", rb"RD[XAB][23]\r?\n|[XB]\n[\0\x02\x03]\0\0|A\r?\n[23]\r?\n\d{6}\r?\n"),
    Format("GraphML", "xml_networks", _XML + rb"graphml"),
    Format("GEXF", "xml_networks", _XML + rb"gexf"),
]
TEXT = [
    Format("Matrix Market", "matrix_market", rb"(?i)%{1,2}\s*matrixmarket\b"),
    Format(
        "KONECT",
        "konect",
        rb"(?i)%\s*(bip|sym|asym)[ \t]+\w[\w #\t]*\n" + _COMMENTS + rb"[^\s#%]+[ \t]+\S",
    ),
    Format(
        "UCI Bag of Words",
        "bag_of_words",
        _COMMENTS + rb"(\d+\s*\n){3}[ \t]*\S+([ \t]+\S+){2}[ \t]*\n",
    ),
    Format("JSON", "json_records", rb'\{\s*"[^\n]*?"\s*:|\[\s*[\[{]|\[\s*\]\s*$'),
    Format("Pajek", "pajek", rb"(?i)" + _COMMENTS + rb"\*(vertices\s+\d|network\b)"),
    Format("GML", "gml", _COMMENTS + rb"((Creator|Version)\s[^\n]*\n\s*)*graph\s*\["),
    Format(
        "Poole's .ord",
        "poole_ord",
        rb"(?=[ \d]{2}\d[ \d]{4}\d[ \d]{4}[^\t,;\n]{24}\d+ *\n).{12}[A-Z ]{8}[ \d]{3}",
    ),
    Format("SIF", "sif", name=r"\.sif$"),
]


def open_table(content: Content, options: ReadOptions, log: ReadLog) -> Table:
    if found := _first_match(BINARY, content.start, content.zip_members):
        with _reading(found, log):
            table: Table = import_module(f"{__name__}.{found.module}").read(content, log)
    else:
        refuse_binary(content)
        table = _text_table(content, options, log)
    content.refuse_unused_member()
    return table


def _text_table(content: Content, options: ReadOptions, log: ReadLog) -> Table:
    text = text_of(line_blocks(content.chunks(), options.encoding, log))
    start = text.head[: 1 << 16].removeprefix(b"\xef\xbb\xbf").lstrip(b"\n")
    names = [f".{options.format}" if options.format else content.name]
    if found := _first_match(TEXT, start, names) or _first_match(TEXT, start.lstrip(), []):
        with _reading(found, log):
            table: Table = import_module(f"{__name__}.{found.module}").read(
                text, content, options, log
            )
        return table
    refuse_text(start)
    table = delimited_table(text, options, log)
    if any(re.match(r"\{(\}|['\"])", row.field(2)) for row in table.sample[:2]):
        from sbc.io.formats import networkx_list

        return networkx_list.read(table, options, log)
    return table


def _first_match(formats: list[Format], start: bytes, names: list[str]) -> Format | None:
    return next((each for each in formats if each.matches(start, names)), None)


@contextmanager
def _reading(found: Format, log: ReadLog) -> Iterator[None]:
    log.facts["Format"] = found.title
    with library_errors(found.title):
        yield
