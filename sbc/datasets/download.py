"""Downloads one URL into a partial file, with time limits, retries and resume.

urllib3 checks lengths and reads Retry-After. Its own retries end where a body begins, and
cannot resume one or announce a pause, so the loop here takes their place.
"""

import re
import ssl
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from enum import Enum, auto
from itertools import chain
from pathlib import Path

import requests
import urllib3

from sbc.common.atomic_files import cannot_write, write_text
from sbc.common.plain_text import without_secrets
from sbc.common.units import show_duration
from sbc.errors import SbcError, quoted
from sbc.version import VERSION

CONNECT_SECONDS, SILENCE_SECONDS = 10.0, 30.0
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 60.0
TRIES = 3
"""In a row, without the file getting any longer."""
MAX_BYTES = 50 * 10**9

_SETTLED_SECONDS = 60
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
# An archive may be labelled gzip. It keeps its bytes, and so its checksum, and the reader unpacks it.
_KEPT_ENCODINGS = {"", "identity", "gzip", "x-gzip"}
_QUERY = re.compile(r"\?\S*")

OnBytes = Callable[[int, int | None], None]


class DownloadFailed(Exception):
    """This URL gave nothing usable. The text says why."""


class _TryAgain(DownloadFailed):
    def __init__(self, reason: str, pause: float = 0.0) -> None:
        super().__init__(reason)
        self.pause = pause


class _Ending(Enum):
    WHOLE = auto()
    UNSTATED = auto()
    """The server hung up, and had given no length."""
    PART = auto()
    """It sent a range, and did not say that this was the last."""


def download(
    url: str, partial: Path, has_checksum: bool, on_bytes: OnBytes, say: Callable[[str], None]
) -> bool:
    """Complete `partial`. What a broken transfer leaves there is the start of the next.

    Returns False if nothing shows that the file is whole, but that it came twice at one length.
    """
    failures, longest, ending = 0, _size(partial), None
    unstated: list[int] = []
    while True:
        if not (ending or has_checksum or _validator(partial)):
            discard(partial)  # nothing could show that the rest is of the same file
        try:
            ending = _attempt(url, partial, has_checksum, bool(ending), on_bytes)
            if ending is _Ending.WHOLE or (ending is _Ending.UNSTATED and has_checksum):
                return True
            if ending is _Ending.PART and _size(partial) <= longest:
                raise _TryAgain("the server sent only a part")
            longest = max(longest, _size(partial)) if ending is _Ending.PART else longest
            if ending is _Ending.UNSTATED:
                if _size(partial) == max(unstated, default=None):
                    return False
                unstated.append(_size(partial))
                if len(unstated) > TRIES:
                    raise DownloadFailed("the file has another length each time")
        except _TryAgain as failure:
            failures, ending = 1 if _size(partial) > longest else failures + 1, None
            longest = max(longest, _size(partial))
            pause = _pause_after(failure, failures)
            say(f"{without_secrets(url)}: {failure}. Trying again in {pause:g}s.")
            time.sleep(pause)


def _pause_after(failure: _TryAgain, failures: int) -> float:
    if failures >= TRIES:
        raise DownloadFailed(f"{failure}, after {TRIES} tries") from None
    if failure.pause > LONGEST_PAUSE_SECONDS:
        wait = show_duration(failure.pause)
        raise DownloadFailed(f"{failure}, and it asks for a wait of {wait}") from None
    return max(failure.pause, FIRST_PAUSE_SECONDS * 2.0 ** (failures - 1))


def discard(partial: Path) -> None:
    partial.unlink(missing_ok=True)
    _validator_path(partial).unlink(missing_ok=True)


def _attempt(
    url: str, partial: Path, has_checksum: bool, may_be_whole: bool, on_bytes: OnBytes
) -> _Ending:
    headers = {"Accept-Encoding": "identity", "User-Agent": f"sbc/{VERSION}"}
    if offset := _size(partial):
        headers["Range"] = f"bytes={offset}-"
        if validator := _validator(partial):
            headers["If-Range"] = validator
    try:
        limits = (CONNECT_SECONDS, SILENCE_SECONDS)
        with requests.get(url, headers=headers, stream=True, timeout=limits) as response:
            if may_be_whole and _is_past_the_end(response, offset):
                return _Ending.WHOLE
            may_join = has_checksum or bool(_validator(partial)) or not offset
            try:
                return _save(
                    response, partial, _start_of(response, partial, offset, may_join), on_bytes
                )
            except OSError as error:  # urllib3 has its own errors for the connection
                discard(partial)
                raise SbcError(cannot_write(partial, error) + " SBC_CACHE moves it.") from None
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise _TryAgain("no answer in time") from None
    except requests.exceptions.SSLError as error:
        if _is_hang_up(error):
            raise _TryAgain("no connection") from None
        raise DownloadFailed("its certificate or encryption is not valid") from None
    except requests.ConnectionError:
        raise _TryAgain("no connection") from None
    except urllib3.exceptions.HTTPError:
        raise _TryAgain("the transfer was cut") from None
    except (OSError, ValueError) as error:  # such as a bad redirect, or missing certificates
        raise DownloadFailed(quoted(_QUERY.sub("", without_secrets(str(error))), 120)) from None


def _is_hang_up(error: BaseException | None) -> bool:
    """Requests reports a line that drops during the handshake as it does a bad certificate."""
    while error and not isinstance(error, ssl.SSLError):
        error = error.__cause__ or error.__context__
    return isinstance(error, ssl.SSLEOFError | ssl.SSLZeroReturnError)


def _is_past_the_end(response: requests.Response, offset: int) -> bool:
    stated = response.headers.get("Content-Range", "").rpartition("/")[2]
    return response.status_code == 416 and stated in ("", "*", str(offset))


def _start_of(response: requests.Response, partial: Path, offset: int, may_join: bool) -> int:
    """Where in the file this response's body belongs."""
    status = response.status_code
    if status == 200:
        return 0
    if status == 206 and may_join and _continues(response, partial, offset):
        return offset
    if status in (206, 416):
        discard(partial)
        raise _TryAgain("the server could not resume")
    if status in _PASSING_STATUSES:
        raise _TryAgain(f"HTTP {status}", _pause_asked(response))
    raise DownloadFailed(f"HTTP {status}")


def _continues(response: requests.Response, partial: Path, offset: int) -> bool:
    """Some servers ignore If-Range, and send a part of a file that has changed."""
    validator = _validator(partial)
    header = "ETag" if validator.startswith('"') or "ETag" in response.headers else "Last-Modified"
    if validator and response.headers.get(header, validator) != validator:
        return False
    return response.headers.get("Content-Range", "").startswith(f"bytes {offset}-")


def _pause_asked(response: requests.Response) -> float:
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _save(response: requests.Response, partial: Path, start: int, on_bytes: OnBytes) -> _Ending:
    headers, done = response.headers, start
    encoding = headers.get("Content-Encoding", "").strip().lower()
    decodes = encoding not in _KEPT_ENCODINGS
    if decodes and (start or encoding != "deflate"):
        discard(partial)
        raise DownloadFailed(f"it is sent in the encoding {quoted(encoding)}, which cannot be read")
    length = headers.get("Content-Length", "")
    if is_part := "Content-Range" in headers:
        length = headers.get("Content-Range", "").rpartition("/")[2]
    total = int(length) if length.isdecimal() and not decodes else None
    if not done:
        discard(partial)
        if (validator := _strong_validator(response)) and not decodes:
            write_text(_validator_path(partial), validator)
    with open(partial, "ab", buffering=0) as file:
        chunks = response.raw.stream(1 << 16, decode_content=False)
        for chunk in _inflated(chunks) if decodes else chunks:
            while chunk:  # an unbuffered write may be short
                chunk = chunk[(written := file.write(chunk)) :]
                done += written
            if done > MAX_BYTES:
                discard(partial)
                raise DownloadFailed(f"it is larger than the limit of {MAX_BYTES:,} bytes")
            on_bytes(done, total)
    if is_part and done != total:
        if done == start:
            raise _TryAgain("the transfer was cut")
        return _Ending.PART
    return (
        _Ending.WHOLE if length.isdecimal() or decodes or response.raw.chunked else _Ending.UNSTATED
    )


def _inflated(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Unlike urllib3, this notices a stream that ends early. Servers may leave zlib's header out."""
    first = next(chunks, b"")
    has_header = first[:1] and first[0] & 15 == 8 and int.from_bytes(first[:2], "big") % 31 == 0
    stream = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    with suppress(zlib.error):
        yield from map(stream.decompress, chain([first], chunks))
    if not stream.eof:
        raise _TryAgain("the transfer was cut")


def _strong_validator(response: requests.Response) -> str:
    """A weak tag or a recent date may stay the same while the bytes change (RFC 9110, 8.8)."""
    if "ETag" in response.headers:
        return response.headers["ETag"] if response.headers["ETag"].startswith('"') else ""
    dates = [response.headers.get(name, "") for name in ("Last-Modified", "Date")]
    modified, now = map(parsedate_tz, dates)
    is_settled = modified and now and mktime_tz(now) - mktime_tz(modified) >= _SETTLED_SECONDS
    return dates[0] if is_settled else ""


def _validator_path(partial: Path) -> Path:
    """Holds the ETag or date by which the server can tell that its file has changed."""
    return partial.with_suffix(".validator")


def _validator(partial: Path) -> str:
    path = _validator_path(partial)
    return path.read_text() if path.exists() else ""


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
