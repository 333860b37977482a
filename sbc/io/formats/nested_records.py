"""Makes flat rows of JSON records. A record of a roll call makes a row for each vote in it.

The votes may be a list, as in {"votes": [{"name": "Ada", "option": "yes"}]}, or be sorted by their
word, as in {"votes": {"Yea": [{"id": "S1"}]}}. Then that word is in a column called `vote`.
"""

import re
from collections import Counter
from collections.abc import Iterator
from math import isnan
from typing import Any

from sbc.errors import InputError, quoted
from sbc.table.column_names import SIGN_NAMES
from sbc.table.options import ReadOptions
from sbc.table.signs.words import fold, means_not_voting, sign_of_word

Record = dict[str, Any]
Row = dict[str, str]
Path = tuple[str, ...]

_NAMES_OF_VOTES = ("votes", "ballots", "voters")
_NAMES_OF_SIGNS = (*SIGN_NAMES, "overall", "stars")
_AFFIX = re.compile(r"^votes?_|_votes?$|_voters$")
_TALLIES = {"value", "count"}  # as in {"option": "yes", "value": 78}


def path_of_votes(first: list[Record], options: ReadOptions) -> Path | None:
    """Where the first records keep their votes, unless they are edges themselves."""
    named = {part for text in options.picked_columns for part in re.split("[+/]", text)}
    own = {
        fold(name)
        for record in first[:100]
        for name in flattened(record)
        if name not in _NAMES_OF_VOTES
    }
    if {*map(fold, named)} <= own if named else not own.isdisjoint(_NAMES_OF_SIGNS):
        return None
    found = Counter(path for record in first for path in _vote_paths(record, named))
    paths = [
        p for p in found if not p or p[-1] in _NAMES_OF_VOTES or named or 2 * found[p] > len(first)
    ]
    return next((path for path in paths if path[-1:] == ("votes",)), paths[0] if paths else None)


def entries_of(record: Any, path: Path) -> list[Record]:
    found = _at(record, path)
    return found if is_list_of(dict, found) else []


def rows_of(record: Any, path: Path | None) -> list[Row]:
    """A roll call without votes still gives a row, so that the receipt accounts for it."""
    if not isinstance(record, dict):
        raise InputError(f"{quoted(record)} stands among the records, and is none. Remove it.")
    return (path is not None and list(_votes_in(record, path))) or [flattened(record)]


def has_votes(record: Record) -> bool:
    """Whether a lone record is a roll call, and not a wrapper around a list of whole edges."""
    has_id = any(key == "id" or key.endswith("_id") for key in record)
    found = (_at(record, path) for path in _vote_paths(record, set()))
    return any(
        isinstance(votes, dict) or (has_id and (len(votes[0]) < 3 or "option" in votes[0]))
        for votes in found
    )


def flattened(record: Record, prefix: str = "") -> Row:
    row = {}
    for key, value in record.items():
        if isinstance(value, str):
            row[prefix + key] = value
        elif isinstance(value, dict):
            row |= flattened(value, f"{prefix}{key}.")
        else:
            row[prefix + key] = text_of(value)
    return row


def text_of(value: Any) -> str:
    if isinstance(value, list):
        return "|".join(map(text_of, value))
    return str(value).lower() if isinstance(value, bool) else "" if value is None else str(value)


def is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(each, kind) for each in value)


def _vote_paths(record: Record, named: set[str], path: Path = ()) -> Iterator[Path]:
    words = _lists_by_word(record, path)
    if (words and path and path[-1] in _NAMES_OF_VOTES) or {1, -1} <= {
        *map(sign_of_word, words.values())
    }:
        yield path
        return
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _vote_paths(value, named, (*path, key))
        elif is_list_of(dict, value):
            is_named = not named.isdisjoint(flattened(value[0], ".".join([*path, key, ""])))
            has_word = any(
                not isnan(sign_of_word(v)) for v in value[0].values() if isinstance(v, str)
            )
            if is_named or key in _NAMES_OF_VOTES or (has_word and _TALLIES.isdisjoint(value[0])):
                yield (*path, key)


def _lists_by_word(record: Record, path: Path) -> dict[str, str]:
    """The keys of the lists of voters, each with its word."""
    words = {key: _AFFIX.sub("", key) for key, value in record.items() if isinstance(value, list)}
    if (
        path
        and path[-1] in _NAMES_OF_VOTES
        and all(v is None or k in words for k, v in record.items())
    ):
        return words
    return {
        key: word
        for key, word in words.items()
        if len(word) > 1
        and (not isnan(sign_of_word(word)) or means_not_voting(word) or word != key)
    }


def _votes_in(record: Record, path: Path) -> Iterator[Row]:
    found, prefix = _at(record, path), ".".join(path or ["voter"]) + "."
    words = _lists_by_word(found, path) if isinstance(found, dict) else {}
    own = flattened(_without(record, [(*path, key) for key in words] or [path]))
    groups = [({"vote": word}, found[key]) for key, word in words.items()]
    for word, votes in groups or [({}, found if isinstance(found, list) else [])]:
        for vote in votes:
            yield own | flattened(vote if isinstance(vote, dict) else {"name": vote}, prefix) | word


def _at(record: Any, path: Path) -> Any:
    for key in path:
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _without(record: Record, paths: list[Path]) -> Record:
    return {
        key: _without(value, [path[1:] for path in paths if path[:1] == (key,)])
        if isinstance(value, dict)
        else value
        for key, value in record.items()
        if (key,) not in paths
    }
