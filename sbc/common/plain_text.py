"""Keeps users' text from acting on a terminal or a spreadsheet, and their secrets out of messages."""

import re

# Control characters, the marks that reorder what a terminal shows, and the stand-ins that Python
# uses for the bytes of a file name that is not UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")
_URL = re.compile(r"(?i)(https?://)(?:[^/\s]*@)?([^\s?#]*)([?#]\S*)?")


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def starts_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def without_secrets(text: str) -> str:
    """Takes the user, the password and the query out of each URL, since any may be a token."""
    return _URL.sub(lambda url: url[1] + url[2] + ("?..." if url[3] else ""), text)
