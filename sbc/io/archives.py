"""Opens the archives around a file. They are known by their content, and not by their name."""

import io
import re
import shutil
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import PurePosixPath
from typing import IO, Any

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, SbcError, listed, quoted, suggestion
from sbc.io.limits import check_expansion

CHUNK = 1 << 20
_START_BYTES = 4096
_MAX_NESTING = 4

_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
}
# Files that come with data, and KONECT's descriptions of a graph.
_SIDE_FILE = re.compile(
    r"(readme|licen[cs]e|citation|copying|changelog|_success$)(\W|$)|(meta|ent|rel)\.|.*\.(md|pdf|bib)$"
)
_TABLE_SUFFIX = re.compile(r"\.(csv|tsv|parquet|xlsx|dta|rda|rds|jsonl|mtx|edges)(\.|$)")


class NoSuchMember(InputError):
    pass


class _Reader(io.RawIOBase):
    """A stream whose start can be seen, and which reports how much was read."""

    def __init__(self, inner: Any, on_read: Callable[[int], None]) -> None:
        self._inner, self._on_read, self.size = inner, on_read, 0
        self.head = b""
        while len(self.head) < _START_BYTES and (more := self._read(_START_BYTES)):
            self.head += more
        self._unread = self.head

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            return b"".join(iter(lambda: self.read(CHUNK), b""))
        data, self._unread = self._unread[:size], self._unread[size:]
        return data + self._read(size - len(data)) if len(data) < size else data

    def _read(self, size: int) -> bytes:
        data = self._inner.read(size)
        if not isinstance(data, bytes):
            raise InputError("The file is open as text. Open it in binary mode, with 'rb'.")
        self.size += len(data)
        self._on_read(self.size)
        return data


class _Streams:
    """Unpacks bz2 or xz streams end to end. `bz2.open` would take a damaged one for padding."""

    def __init__(self, packed: _Reader, make_decompressor: Callable[[], Any]) -> None:
        self._packed, self._make = packed, make_decompressor
        self._decompressor = make_decompressor()

    def read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            packed = b""
            if self._decompressor.eof:
                packed = self._decompressor.unused_data.lstrip(b"\0")
                while not packed and (more := self._packed.read(CHUNK)):
                    packed = more.lstrip(b"\0")
                if not packed:
                    break
                self._decompressor = self._make()
            elif self._decompressor.needs_input and not (packed := self._packed.read(CHUNK)):
                raise EOFError
            data += self._decompressor.decompress(packed, size - len(data))
        return data


class Content:
    """The one file inside any nest of archives."""

    def __init__(
        self, source: IO[bytes], name: str, member: str | None, stack: ExitStack, log: ReadLog
    ) -> None:
        self.name, self.member = name, member
        """The innermost name that is known, and a --member that no archive has used up."""
        self.zip_members: list[str] = []
        """Set for a workbook or an npz file, which is a zip archive but is read whole."""
        self._stack, self._log = stack, log
        self._layers: list[str] = []
        self._whole: IO[bytes] | None = None
        with self._explaining_damage():
            self._stream = self._outer = _Reader(source, lambda size: None)
            while inner := self._open(self._stream):
                if len(self._layers) > _MAX_NESTING:
                    raise InputError(
                        f"It nests more than {_MAX_NESTING} archives. Unpack it first."
                    )
                self._stream = _Reader(inner, lambda size: check_expansion(size, self.packed_size))
        log.facts["Container"] = ", ".join(self._layers) or "none"

    @property
    def start(self) -> bytes:
        return self._stream.head

    @property
    def packed_size(self) -> int:
        """The bytes of the outermost file that have been read."""
        return self._outer.size

    def chunks(self) -> Iterator[bytes]:
        with self._explaining_damage():
            yield from iter(lambda: self._stream.read(CHUNK), b"")

    def whole(self) -> IO[bytes]:
        """For formats that cannot be read as a stream."""
        if self._whole is None:
            with self._explaining_damage():
                self._whole = self._spooled(self._stream)
        self._whole.seek(0)
        return self._whole

    def pick(self, names: Sequence[str], what: str) -> str:
        """The sheet, array or other named part that --member chooses, or the only one."""
        chosen = [name for name in names if self.member in (None, name)]
        if len(chosen) != 1:
            hint = suggestion(self.member, names) if self.member else ""
            raise InputError(f"It holds {listed(names)}.{hint} Pick {what} with --member NAME.")
        self._log.facts["Member"], self.member = chosen[0], None
        return chosen[0]

    def refuse_unused_member(self) -> None:
        if self.member:
            raise NoSuchMember("It holds only one table, with no name. Leave out --member.")

    @contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            by_library = type(error).__module__ in ("_lzma", "tarfile", "zipfile")
            is_damage = by_library or isinstance(
                error, OSError | EOFError | zlib.error | RuntimeError
            )
            if isinstance(error, SbcError) or not is_damage:
                raise
            if not self._layers:
                raise InputError(f"It cannot be read: {error}.") from None
            fault = (
                "cut short" if isinstance(error, EOFError) else f"cut short or damaged ({error})"
            )
            raise InputError(
                f"The {self._layers[0]} archive is {fault}. Get the file again."
            ) from None

    def _open(self, stream: _Reader) -> Any:
        for module, magic in _COMPRESSIONS.items():
            if magic.match(stream.head):
                self._layers.append("xz" if module == "lzma" else module)
                self.name = re.sub(r"\.(gz|bz2|xz)$", "", self.name)
                if module == "gzip":
                    return self._stack.enter_context(import_module(module).open(stream))
                maker = "BZ2Decompressor" if module == "bz2" else "LZMADecompressor"
                return _Streams(stream, getattr(import_module(module), maker))
        if stream.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            self._layers.append("zip")
            return self._open_zip(stream)
        if stream.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in stream.head[:257]:
            self._layers.append("tar")
            return self._open_tar(stream)
        return None

    def _spooled(self, stream: Any) -> IO[bytes]:
        import tempfile

        spool = self._stack.enter_context(tempfile.SpooledTemporaryFile(8 * CHUNK))  # noqa: SIM115
        shutil.copyfileobj(stream, spool, CHUNK)
        spool.seek(0)
        return getattr(spool, "_file", spool)  # the wrapper is only a full file from Python 3.11

    def _open_zip(self, stream: _Reader) -> IO[bytes] | None:
        import zipfile

        spool = self._spooled(stream)
        archive = self._stack.enter_context(zipfile.ZipFile(spool))
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        is_document = (
            "[Content_Types].xml" in names or "xl/workbook.xml" in names or "mimetype" in names
        )
        if is_document or (names and all(name.endswith(".npy") for name in names)):
            check_expansion(sum(entry.file_size for entry in archive.infolist()), self.packed_size)
            self._layers.pop()
            self._whole, self.zip_members = spool, names
            return None
        return self._stack.enter_context(archive.open(self._only(names)))

    def _open_tar(self, stream: Any) -> IO[bytes]:
        import tarfile

        names: list[str] = []
        first = None
        archive = self._stack.enter_context(tarfile.open(fileobj=stream, mode="r|"))  # noqa: SIM115
        for entry in archive:
            if entry.isfile():
                names.append(entry.name)
                if first is None and self._is_wanted(entry.name):
                    first = self._spooled(archive.extractfile(entry))
        # Reading to the end makes the decompressor check its checksum.
        while stream.read(CHUNK):
            pass
        self._only(names)
        assert first
        return first

    def _is_wanted(self, name: str) -> bool:
        if self.member:
            return self.member in (name, PurePosixPath(name).name)
        return not is_side_file(name)

    def _only(self, names: list[str]) -> str:
        wanted = [name for name in names if self._is_wanted(name)]
        if not names:
            raise InputError("The archive is empty. Get the file again.")
        choice = f"It holds {listed(wanted or names)}. Pick one with --member NAME."
        if self.member and not wanted:
            hint = suggestion(self.member, names)
            raise NoSuchMember(f"The archive has no file {quoted(self.member)}.{hint} {choice}")
        if len(wanted) != 1:
            raise InputError(
                f"The archive does not hold just one table. {choice} To read all, unpack them into a folder."
            )
        if not self.member and (
            others := [name for name in names if name not in wanted and not _is_hidden(name)]
        ):
            self._log.notes.append(
                f"Read {quoted(wanted[0], 60)}, and passed over {listed(others)}."
            )
        self._log.facts["Member"] = self.name = wanted[0]
        self.member = None
        return wanted[0]


def is_side_file(path: str) -> bool:
    """Whether a file of this name describes data, and does not hold it."""
    name = PurePosixPath(path).name.lower()
    return _is_hidden(path) or bool(_SIDE_FILE.match(name) and not _TABLE_SUFFIX.search(name))


def unpacked(source: IO[bytes], log: ReadLog) -> Iterator[bytes]:
    with ExitStack() as stack:
        yield from Content(source, "", None, stack, log).chunks()


def _is_hidden(path: str) -> bool:
    return PurePosixPath(path).name.startswith(".") or "__MACOSX" in path
