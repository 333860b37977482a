"""Reads rows of `set LEFT RIGHT SIGN` and `remove LEFT RIGHT`, from a file or a live pipe."""

import os
import re
import stat
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO, NamedTuple

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, quoted
from sbc.graph.signed_graph import SignedGraph, read_log_of
from sbc.io import archives
from sbc.io.text import encodings
from sbc.io.text.sample import sample_rows
from sbc.table.column import column_of_texts
from sbc.table.options import ReadOptions
from sbc.table.signs.decide import ONE_AND_ZERO, decide
from sbc.table.signs.values import DROPPED, POSITIVE, Values
from sbc.table.signs.words import is_sign, is_value, plain_sign

_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*"?(set|remove)"?(?: *([\t,;|])| +)', re.IGNORECASE)
_NOTHING = re.compile(rb'(?:\xef\xbb\xbf)?[\s,;|]*(?:$|"?[#%]|"?sep=)')
_HEADINGS = re.compile(rb"\b(action|op|operation|change|command|left|right|source|sign)\b", re.I)
_MOST_REMEMBERED = 4096


class Change(NamedTuple):
    line: int
    action: str
    left: str
    right: str
    sign: int | None
    """0 for positive, 1 for negative, and None where there is no edge afterwards."""


def _not_a_change(
    text: bytes, line: int, remedy: str = "Write set LEFT RIGHT SIGN, or remove LEFT RIGHT"
) -> InputError:
    row = quoted(encodings.decode(text[:200]))
    return InputError(f"Line {line:,} is not a change: {row}. {remedy}.")


class ChangeReader:
    """Reads 0 as negative while the signs are 1 and 0. Once a -1 has been seen, a 0 is an error."""

    def __init__(
        self, graph: SignedGraph, options: ReadOptions, say: Callable[[str], None]
    ) -> None:
        self._options, self._say = replace(options, **read_log_of(graph).value_rules), say
        self._needs_sign = not (
            options.neutral or options.ignores_signs or options.missing is not None
        )
        if self._options.has_rule and not options.has_rule:
            rule = read_log_of(graph).facts.get("Sign rule")
            say(f"The changes follow the graph's own sign rule: {rule}.")
        by_zero = read_log_of(graph).facts.get("Sign rule") == ONE_AND_ZERO
        self._context = ["1", "-1"] if graph.n_negative and not by_zero else ["1"]
        self._signs: dict[str, int] = {}
        self._said: set[str] = set()

    def read(self, file: IO[bytes], on_pause: Callable[[], None]) -> Iterator[Change]:
        """`on_pause` is called before each wait for more input."""
        log, line, any_rows = ReadLog(), 0, False
        chunks = self._chunks(file, log)
        for block in encodings.line_blocks(chunks, self._options.encoding, log):
            for text in block.split(b"\n")[:-1]:
                line += 1
                if _NOTHING.match(text):
                    continue
                if not (any_rows or _START.match(text)) and len(_HEADINGS.findall(text)) > 1:
                    self._say(f"Line {line} of the changes is the header.")
                    continue
                any_rows = True
                yield self._change(text, line)
            on_pause()

    @staticmethod
    def _chunks(file: IO[bytes], log: ReadLog) -> Iterator[bytes]:
        if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            return archives.unpacked(file, log)
        return iter(lambda: os.read(file.fileno(), archives.CHUNK), b"")

    def _change(self, text: bytes, line: int) -> Change:
        start = _START.match(text)
        if not start:
            raise _not_a_change(text, line)
        action, rest = start[1].decode().lower(), text[start.end() :]
        separator = (start[2] or (b"\t" if b"\t" in rest.strip() else b" ")).decode()
        fields = [
            name for row in sample_rows(rest + b"\n", separator, False) for name in row.fields
        ]
        needs_sign = action == "set" and self._needs_sign
        if len(fields) < 2 + needs_sign or not all(fields[:2]):
            raise _not_a_change(text, line)
        if action == "set" and separator == " " and len(fields) > 3 and is_sign(fields[-1]):
            raise _not_a_change(text, line, 'Put a name with spaces in "quotes"')
        sign = self._sign_of([*fields, ""][2], line) if action == "set" else DROPPED
        return Change(line, action, fields[0], fields[1], None if sign == DROPPED else sign)

    def _sign_of(self, text: str, line: int) -> int:
        if plain_sign(text) < 0 and len(self._context) == 1:
            self._context, self._signs = ["1", "-1"], {}
        if text not in self._signs:
            if len(self._signs) > _MOST_REMEMBERED:
                self._signs.clear()
            self._signs[text] = self._decide(text, line)
        return self._signs[text]

    def _decide(self, text: str, line: int) -> int:
        rules = self._options
        texts = [text, *([] if rules.has_rule or not is_value(text) else self._context)]
        values = Values(column_of_texts(texts), lambda _: f"line {line:,}", rules)
        log = ReadLog()
        sign = int(decide(values, "edges", replace(rules, random_signs=None), log)[0])
        for question in log.questions:
            raise InputError(question.text)
        is_assumed = log.notes and not rules.has_rule
        if is_assumed and (rule := log.facts["Sign rule"]) not in self._said:
            self._said.add(rule)
            self._say(f"Line {line:,} of the changes: {log.notes[0]}")
        if sign == DROPPED and "dropped" not in self._said:
            self._said.add("dropped")
            self._say(
                f"Line {line:,} of the changes: {quoted(text)} is no sign, so it removes the edge."
            )
        return POSITIVE if rules.unsigned and sign != DROPPED else sign
