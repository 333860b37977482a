"""Downloads one URL into a partial file, with time limits, retries and resume."""

import re
import ssl
import time
from collections.abc import Callable
from pathlib import Path

import requests
import urllib3

from sbc.common.atomic_files import cannot_write, write_text
from sbc.errors import SbcError, quoted
from sbc.version import VERSION

CONNECT_SECONDS, SILENCE_SECONDS = 10.0, 30.0
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1.0, 60.0
TRIES = 3
"""In a row, without the file getting any longer."""
MAX_BYTES = 50 * 10**9

_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}

OnBytes = Callable[[int, int | None], None]


class DownloadFailed(Exception):
    """This URL gave nothing usable. The text says why."""


class _TryAgain(DownloadFailed):
    def __init__(self, reason: str, pause: float = 0.0) -> None:
        super().__init__(reason)
        self.pause = pause


def download(
    url: str, partial: Path, has_checksum: bool, on_bytes: OnBytes, say: Callable[[str], None]
) -> None:
    """Complete `partial`. What a broken transfer leaves there is the start of the next."""
    failures, longest = 0, _size(partial)
    while True:
        if not (has_checksum or _validator(partial)):
            discard(partial)  # nothing could show that the rest is of the same file
        try:
            return _attempt(url, partial, on_bytes)
        except _TryAgain as failure:
            failures = 1 if _size(partial) > longest else failures + 1
            longest = max(longest, _size(partial))
            if failures >= TRIES:
                raise DownloadFailed(f"{failure}, after {TRIES} tries") from None
            pause = max(failure.pause, FIRST_PAUSE_SECONDS * 2 ** (failures - 1))
            pause = min(pause, LONGEST_PAUSE_SECONDS)
            say(f"{url}: {failure}. Trying again in {pause:g}s.")
            time.sleep(pause)


def discard(partial: Path) -> None:
    partial.unlink(missing_ok=True)
    _validator_path(partial).unlink(missing_ok=True)


def _attempt(url: str, partial: Path, on_bytes: OnBytes) -> None:
    # Asking for no compression, and reading raw bytes, keeps an archive's checksum as it is.
    headers = {"Accept-Encoding": "identity", "User-Agent": f"sbc/{VERSION}"}
    if offset := _size(partial):
        headers["Range"] = f"bytes={offset}-"
        if validator := _validator(partial):
            headers["If-Range"] = validator
    try:
        limits = (CONNECT_SECONDS, SILENCE_SECONDS)
        with requests.get(url, headers=headers, stream=True, timeout=limits) as response:
            try:
                _save(response, partial, _start_of(response, partial, offset), on_bytes)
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
        raise DownloadFailed(quoted(error, 120)) from None


def _is_hang_up(error: BaseException | None) -> bool:
    """Requests reports a line that drops during the handshake as it does a bad certificate."""
    while error and not isinstance(error, ssl.SSLError):
        error = error.__cause__ or error.__context__
    return isinstance(error, ssl.SSLEOFError | ssl.SSLZeroReturnError)


def _start_of(response: requests.Response, partial: Path, offset: int) -> int:
    """Where in the file this response's body belongs."""
    status = response.status_code
    if status == 200:
        return 0
    if status == 206 and _continues(response, partial, offset):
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
    header = "ETag" if validator.startswith('"') else "Last-Modified"
    if validator and response.headers.get(header, validator) != validator:
        return False
    return response.headers.get("Content-Range", "").startswith(f"bytes {offset}-")


def _pause_asked(response: requests.Response) -> float:
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _save(response: requests.Response, partial: Path, done: int, on_bytes: OnBytes) -> None:
    length = response.headers.get("Content-Length", "")
    total = done + int(length) if length.isdecimal() else None
    if whole := re.search(r"/(\d+)$", response.headers.get("Content-Range", "")):
        total = int(whole[1])
    if not done:
        discard(partial)
        tag = response.headers.get("ETag", "")
        if validator := tag if tag.startswith('"') else response.headers.get("Last-Modified"):
            write_text(_validator_path(partial), validator)
    with open(partial, "ab", buffering=0) as file:
        for chunk in response.raw.stream(1 << 16, decode_content=False):
            while chunk:  # an unbuffered write may be short
                chunk = chunk[(written := file.write(chunk)) :]
                done += written
            if done > MAX_BYTES:
                discard(partial)
                raise DownloadFailed(f"it is larger than the limit of {MAX_BYTES:,} bytes")
            on_bytes(done, total)
    if total is not None and done < total:
        raise _TryAgain("the transfer was cut")


def _validator_path(partial: Path) -> Path:
    """Holds the ETag or date by which the server can tell that its file has changed."""
    return partial.with_suffix(".validator")


def _validator(partial: Path) -> str:
    path = _validator_path(partial)
    return path.read_text() if path.exists() else ""


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
