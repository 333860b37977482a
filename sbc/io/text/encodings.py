"""Turns bytes into blocks of whole lines, and later, raw names into tidy text.

Only UTF-16, UTF-32 and a named encoding are converted up front. In anything else the separators
are ASCII and equal bytes are one name, so only the distinct names need decoding.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

import numpy as np

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, plural
from sbc.io.limits import MAX_LINE_BYTES
from sbc.table.column import Column, relabelled
from sbc.table.labels import BLANKS, TextLabels, tidy

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
# Windows-1252, with its five unused bytes kept apart as Latin-1 keeps them.
_LEGACY = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_ODD_BLANK = f"[{BLANKS.strip(' ' + chr(9) + chr(10))}]"
_UNTIDY = re.compile(f"\0{_ODD_BLANK}|{_ODD_BLANK}\0")


def line_blocks(chunks: Iterator[bytes], encoding: str | None, log: ReadLog) -> Iterator[bytes]:
    """Blocks that end with a line end, and in which that is always LF."""
    first = next(chunks, b"")
    chunks = chain([first], chunks)
    encoding = encoding or _wide_encoding(first)
    log.facts["Encoding"] = (encoding or "utf-8").upper()
    if encoding:
        chunks = _as_utf8(chunks, encoding)
    rest, line = b"", 1
    for chunk in filter(None, chunks):
        _refuse_binary(chunk, line)
        held = b"\r" if chunk.endswith(b"\r") else b""  # its LF may open the next chunk
        if b"\r" in chunk or rest.endswith(b"\r"):
            text = (rest + chunk).removesuffix(held)
            rest, chunk = b"", text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = chunk.rfind(b"\n") + 1
        if len(rest) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE_BYTES:
            raise InputError(
                f"Line {line:,} is longer than the limit of {MAX_LINE_BYTES >> 20} MiB. "
                "Check that this is a table with one row to a line."
            )
        if end:
            line += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
            yield rest + memoryview(chunk)[:end]
        rest = (b"" if end else rest) + chunk[end:] + held
    if rest := rest.rstrip(b"\r\x1a"):
        yield rest + b"\n"


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, separators and line ends give UTF-16 away: each has a zero beside it.
    sample = head[: min(len(head), 4096) // 2 * 2]
    if b"\0" not in sample:
        return None
    texts = {name: sample.decode(name, "replace") for name in ("utf-16-le", "utf-16-be")}
    encoding = max(texts, key=lambda name: sum(map(str.isascii, texts[name])))
    plain = [letter for letter in texts[encoding] if letter.isascii()]
    is_text = not set(plain) & set(_CONTROLS.decode()) and 8 * len(plain) > len(texts[encoding])
    return encoding if is_text else None


def _as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        raise InputError(
            f"The text is not valid {encoding.upper()}: {getattr(error, 'reason', error)}. "
            "Get the file again, or name its encoding with --encoding."
        ) from None


def _refuse_binary(chunk: bytes, line: int) -> None:
    start = chunk[:4096] if line == 1 else b""
    if b"\0" in chunk or 20 * (len(start) - len(start.translate(None, _CONTROLS))) > len(start):
        line += chunk.count(b"\n", 0, max(chunk.find(b"\0"), 0))
        raise InputError(
            f"It holds binary data at line {line:,}, not a graph. Save its table as CSV."
        )


def decode(name: bytes) -> str:
    try:
        return tidy(name.decode())
    except UnicodeDecodeError:
        return tidy(codecs.charmap_decode(name, "strict", _LEGACY)[0])


def decode_column(raw: TextLabels, rows: np.ndarray, log: ReadLog) -> Column:
    """Decode, trim and normalize the distinct names, and merge those that then are equal."""
    if raw.text.isascii():
        return Column(raw, rows)
    apart = np.insert(np.frombuffer(raw.text, np.uint8), raw.ends.astype(np.intp), 0)
    try:
        text = apart.tobytes().decode()
        if unicodedata.is_normalized("NFC", text) and not _UNTIDY.search(text):
            return Column(raw, rows)
    except UnicodeDecodeError:
        if log.facts.get("Encoding") != "Windows-1252":
            log.facts["Encoding"] = "Windows-1252"
            log.notes.append(
                "Read text that is not UTF-8 as Windows-1252. If names look wrong, use --encoding."
            )
    column = relabelled(rows, map(decode, raw.raw(range(len(raw)))))
    if len(column.labels) < len(raw):
        names = plural(len(raw) - len(column.labels), "name")
        log.note(
            "Names", f"{names} merged", f"Merged {names} with an equal one in another Unicode form."
        )
    return column
