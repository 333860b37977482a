"""Stage 1: opens whatever holds the text. Containers are known by their content, not their name."""

import io
import re
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from pathlib import PurePosixPath
from typing import IO, Any

from sbc.errors import InputError, SbcError, listed, quoted, suggestion
from sbc.graph.read_log import ReadLog

CHUNK = 1 << 20
# Edge lists pack to about a fifth of their size, and an archive built to fill memory to 1/1000.
MAX_EXPANSION, _FREE_BYTES = 200, 32 << 20
_MAX_NESTING = 4

_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook. Save it as xlsx or CSV",
    b"%PDF-": "a PDF document. Save its table as CSV",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive. Unpack it with zstd -d",
    b"7z\xbc\xaf": "a 7z archive. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
}
_HAVE_MEMBERS = {"zip", "tar", "xlsx", "npz"}
_SIDE_FILE = re.compile(r"(readme|licen[cs]e|citation)(\W|$)|(meta|ent|rel)?\.", re.IGNORECASE)


class NoSuchMember(InputError):
    pass


class _Reader(io.RawIOBase):
    """A stream whose start can be seen, and which reports how much was read."""

    def __init__(self, inner: Any, on_read: Callable[[int], None]) -> None:
        self._inner, self._on_read, self.size = inner, on_read, 0
        self.head = b""
        while len(self.head) < 512 and (more := self._read(512)):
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


def unpack(source: IO[bytes], member: str | None, log: ReadLog) -> Iterator[bytes]:
    """The bytes of the one table inside any nest of containers."""
    layers: list[str] = []
    try:
        with ExitStack() as stack:
            stream = _Unpacker(source, member, stack, layers, log).innermost()
            log.facts["Container"] = ", ".join(layers) or "none"
            yield from iter(lambda: stream.read(CHUNK), b"")
    except Exception as error:
        if isinstance(error, SbcError) or not _is_damage(error):
            raise
        if not layers:
            raise InputError(f"It cannot be read: {error}.") from None
        fault = "cut short" if isinstance(error, EOFError) else f"cut short or damaged ({error})"
        raise InputError(f"The {layers[0]} archive is {fault}. Get the file again.") from None


def _is_damage(error: Exception) -> bool:
    by_library = type(error).__module__ in ("_lzma", "tarfile", "zipfile")
    return by_library or isinstance(error, OSError | EOFError | zlib.error | RuntimeError)


class _Unpacker:
    def __init__(
        self,
        source: IO[bytes],
        member: str | None,
        stack: ExitStack,
        layers: list[str],
        log: ReadLog,
    ) -> None:
        self._outer = _Reader(source, lambda size: None)
        self._member, self._stack, self._layers, self._log = member, stack, layers, log

    def innermost(self) -> Any:
        stream = self._outer
        while inner := self._open(stream):
            if len(self._layers) > _MAX_NESTING:
                raise InputError(f"It nests more than {_MAX_NESTING} archives. Unpack it first.")
            stream = _Reader(inner, self._check_expansion)
        if self._member and not _HAVE_MEMBERS & set(self._layers):
            raise NoSuchMember("It holds only one table, with no name. Leave out --member.")
        for magic, advice in _UNREADABLE.items():
            if stream.head.startswith(magic):
                raise InputError(f"This is {advice}.")
        if stream.head.startswith((b"PAR1", b"\x93NUMPY")):
            from sbc.io.formats import binary_tables

            kind = "Parquet" if stream.head.startswith(b"PAR1") else "npy"
            self._layers.append(kind)
            return binary_tables.as_text(kind, self._spooled(stream), self._member, self._log)
        return stream

    def _check_expansion(self, size: int) -> None:
        if size > _FREE_BYTES + MAX_EXPANSION * self._outer.size:
            raise InputError(
                f"It unpacks to over {MAX_EXPANSION} times its size, which is the limit. "
                "If you trust it, unpack it first."
            )

    def _open(self, stream: _Reader) -> Any:
        for module, magic in _COMPRESSIONS.items():
            if magic.match(stream.head):
                self._layers.append("xz" if module == "lzma" else module)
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

    def _open_zip(self, stream: _Reader) -> IO[bytes]:
        import zipfile

        spool = self._spooled(stream)
        archive = self._stack.enter_context(zipfile.ZipFile(spool))
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        if "xl/workbook.xml" in names or (names and all(name.endswith(".npy") for name in names)):
            from sbc.io.formats import binary_tables

            self._check_expansion(sum(entry.file_size for entry in archive.infolist()))
            kind = self._layers[-1] = "xlsx" if "xl/workbook.xml" in names else "npz"
            return binary_tables.as_text(kind, spool, self._member, self._log)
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
        base = PurePosixPath(name).name
        if self._member:
            return self._member in (name, base)
        return not _SIDE_FILE.match(base) and "__MACOSX" not in name

    def _only(self, names: list[str]) -> str:
        wanted = [name for name in names if self._is_wanted(name)]
        if not names:
            raise InputError("The archive is empty. Get the file again.")
        choice = f"It holds {listed(wanted or names)}. Pick one with --member NAME."
        if self._member and not wanted:
            hint = suggestion(self._member, names)
            raise NoSuchMember(f"The archive has no file {quoted(self._member)}.{hint} {choice}")
        if len(wanted) != 1:
            raise InputError(f"The archive does not hold just one table. {choice}")
        self._log.facts["Member"] = wanted[0]
        return wanted[0]
