"""Opens the archives around a file. They are known by their content, and not by their name."""

import io
import re
import shutil
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from typing import IO, Any

from sbc.common.read_log import ReadLog
from sbc.errors import InputError, SbcError, listed, quoted, suggestion
from sbc.io.limits import check_expansion
from sbc.io.members import is_hidden, is_wanted, noted_parts

CHUNK = 1 << 20
_START_BYTES = 4096
_MAX_NESTING = 4

_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
}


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
    """The one file inside any nest of archives, or the several that a pattern picks."""

    def __init__(
        self,
        source: IO[bytes],
        name: str,
        member: str | None,
        stack: ExitStack,
        log: ReadLog,
        on_read: Callable[[int], None] = lambda size: None,
    ) -> None:
        self.name, self.member = name, member
        """The innermost name that is known, and a --member that no archive has used up."""
        self.zip_members: list[str] = []
        """Set for a workbook or an npz file, which is a zip archive but is read whole."""
        self.parts: dict[str, Callable[[], IO[bytes]]] = {}
        """How to open each file, if there are several."""
        self._stack, self._log = stack, log
        self._layers: list[str] = []
        self._whole: IO[bytes] | None = None
        with self._explaining_damage():
            self._stream = self._outer = _Reader(source, on_read)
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
                self._whole = _plain_file(self._spooled(self._stream))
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

    def _spooled(self, stream: Any, spool: IO[bytes] | None = None) -> IO[bytes]:
        """Appends it to `spool`, or to a new one."""
        import tempfile

        spool = spool or self._stack.enter_context(tempfile.SpooledTemporaryFile(8 * CHUNK))  # noqa: SIM115
        shutil.copyfileobj(stream, spool, CHUNK)
        spool.seek(0)
        return spool

    def _open_zip(self, stream: _Reader) -> IO[bytes] | None:
        import zipfile

        spool = _plain_file(self._spooled(stream))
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
        if len(wanted := self._wanted(names)) == 1:
            return self._stack.enter_context(archive.open(wanted[0]))
        check_expansion(sum(archive.getinfo(name).file_size for name in wanted), self.packed_size)
        self.parts = {name: partial(archive.open, name) for name in wanted}
        return None

    def _open_tar(self, stream: Any) -> IO[bytes] | None:
        import tarfile

        names: list[str] = []
        spool, spans = None, dict[str, tuple[int, int]]()
        archive = self._stack.enter_context(tarfile.open(fileobj=stream, mode="r|"))  # noqa: SIM115
        for entry in (entry for entry in archive if entry.isfile()):
            names.append(entry.name)
            if is_wanted(entry.name, self.member) and (self.member or not spans):
                spool = self._spooled(archive.extractfile(entry), spool)
                spans[entry.name] = spool.seek(0, io.SEEK_END) - entry.size, entry.size
        # Reading to the end makes the decompressor check its checksum.
        while stream.read(CHUNK):
            pass
        wanted = self._wanted(names)
        assert spool
        if len(wanted) == 1:
            spool.seek(0)
            return spool
        self.parts = {name: partial(_stretch_of, spool, *spans[name]) for name in wanted}
        return None

    def _wanted(self, names: list[str]) -> list[str]:
        """Several files are read only if a pattern asks for them."""
        wanted = [name for name in names if is_wanted(name, self.member)]
        if not names:
            raise InputError("The archive is empty. Get the file again.")
        choice = f"It holds {listed(wanted or names)}. Pick one with --member NAME"
        if self.member and not wanted:
            hint = suggestion(self.member, names)
            raise NoSuchMember(f"The archive has no file {quoted(self.member)}.{hint} {choice}.")
        if len(wanted) > 1 and re.search(r"[*?[]", self.member or ""):
            return noted_parts(wanted, names, self._log)
        if len(wanted) != 1:
            raise InputError(
                f"The archive does not hold just one table. {choice}, or read several as one graph "
                "with a pattern such as --member '*.csv'."
            )
        others = [name for name in names if name not in wanted and not is_hidden(name)]
        if others and not self.member:
            self._log.notes.append(
                f"Read {quoted(wanted[0], 60)}, and passed over {listed(others)}."
            )
        self._log.facts["Member"] = self.name = wanted[0]
        self.member = None
        return wanted


def _plain_file(spool: IO[bytes]) -> IO[bytes]:
    return getattr(spool, "_file", spool)  # the wrapper is only a full file from Python 3.11


def _stretch_of(file: IO[bytes], start: int, size: int) -> IO[bytes]:
    file.seek(start)
    return io.BytesIO(file.read(size))


def unpacked(source: IO[bytes], log: ReadLog) -> Iterator[bytes]:
    with ExitStack() as stack:
        yield from Content(source, "", None, stack, log).chunks()
