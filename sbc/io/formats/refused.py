"""Files that sbc knows but does not read. Each is refused by name, with what to do about it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sbc.errors import InputError, SbcError, quoted
from sbc.io.archives import Content

_SAVE = "Save its table as CSV"
_BINARY = {
    rb"%PDF-": f"a PDF document. {_SAVE}",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive. Unpack it with zstd -d",
    rb"7z\xbc\xaf": "a 7z archive. Unpack it first",
    rb"Rar!\x1a": "a RAR archive. Unpack it first",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": f"a SAS file. {_SAVE}",
    rb"MATLAB \d": f"a MATLAB file. {_SAVE}",
    rb"\x89HDF": f"an HDF5 file. {_SAVE}",
    rb"ARROW1|FEA1": "an Arrow or Feather file. Save it as Parquet or CSV",
    rb"Obj\x01": f"an Avro file. {_SAVE}",
    rb"SQLite format 3\0": "an SQLite database. Export the table as CSV",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code if it were opened. {_SAVE}",
    rb"PK\x03\x04": f"an OpenDocument or Office file, and not an xlsx workbook. {_SAVE}",
}
_EXPORT = "Export the edges as CSV or GraphML"
_TEXT = {
    rb"<!doctype\s+html|<(html|head|body|title|meta|script|h1|div)[\s>]|<\?xml.{0,400}<html": (
        "an HTML page, not a graph. A download may have failed: get the file again"
    ),
    rb"<\?xml|<graphml|<gexf": f"XML, but not GraphML or GEXF in UTF-8. {_EXPORT}",
    rb"dl[\s,]+(n[rcm]?\s*[= ]\s*\d|format\s*=)": f"UCINET's DL format. {_EXPORT}",
    rb"(strict\s+)?(di)?graph(\s+[^\s{,]+)?\s*\{": f"Graphviz's DOT format. {_EXPORT}",
    rb"```\w*\s*[\[{]": "JSON inside a Markdown fence. Remove the lines with ```",
    rb"nodedef>": f"the GDF format. {_EXPORT}",
    rb"\*(node|tie) data": f"the VNA format. {_EXPORT}",
    rb"\(tlp ": f"Tulip's format. {_EXPORT}",
    rb"(%[^\n]*\n|\s)*@relation\s": f"Weka's ARFF format. {_SAVE}",
    rb"version https://git-lfs": "a Git LFS pointer, not a graph. Run git lfs pull",
}


def refuse_binary(content: Content) -> None:
    _refuse(_BINARY, content.start, re.DOTALL)


def refuse_text(start: bytes) -> None:
    _refuse(_TEXT, start[:4096].lstrip(), re.DOTALL | re.IGNORECASE)


@contextmanager
def library_errors(title: str) -> Iterator[None]:
    """Each library has errors of its own for a damaged file."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f'Reading {title} needs the package {error.name or error}. Run pip install ".[formats]" '
            "in the clone of sbc."
        ) from None
    except (SbcError, MemoryError):
        raise
    except Exception as error:
        reason = quoted(str(error) or type(error).__name__, 100)
        raise InputError(
            f"The {title} file cannot be read: {reason}. Get it again, or save it as CSV."
        ) from None


def _refuse(verdicts: dict[bytes, str], start: bytes, flags: int) -> None:
    for pattern, verdict in verdicts.items():
        if re.match(pattern, start, flags):
            raise InputError(f"This is {verdict}.")
