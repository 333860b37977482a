"""Writing files so that a reader, or a crash, never meets half of one."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sbc.errors import InputError, SbcError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write to a file beside `path`, which takes its place once it is whole and on disk."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            with open(partial, "wb") as file:
                _keep_rights(target, file.fileno())
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except OSError as error:
        if isinstance(error, SbcError):
            raise
        raise SbcError(cannot_write(path, error)) from None


def _keep_rights(old: Path, new: int) -> None:
    with suppress(FileNotFoundError):
        rights = old.stat()
        for owner in (-1, rights.st_uid):  # only root may give a file away
            with suppress(PermissionError):
                os.fchown(new, owner, rights.st_gid)
        with suppress(PermissionError):  # some file systems have no modes
            os.fchmod(new, rights.st_mode & 0o777)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def cannot_write(path: Path, error: OSError) -> str:
    return f"Cannot write {path}: {error.strerror or error}. Make room, or choose another place."


def check_writable(path: Path) -> None:
    """Fail now, rather than after the long work whose result goes there."""
    if str(path) == "-":
        raise InputError("This cannot go to standard output. Give the name of a file.")
    try:
        with suppress(FileNotFoundError):
            if stat.S_ISDIR(path.stat().st_mode):
                raise InputError(f"{path} is a folder. Give the name of a file.")
    except OSError as error:  # such as a loop of links, or a name that is too long
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another name.") from None
    folder = Path(os.path.realpath(path)).parent
    if (path.is_file() or not path.exists()) and not (
        folder.is_dir() and os.access(folder, os.W_OK)
    ):
        raise InputError(f"Cannot write {path}: its folder is missing or read-only.")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {path}: {error.strerror}. Choose another place."
        ) from None


def data_path(name: str) -> Path:
    """A data file that ships with the package. In a checkout it lies beside the package."""
    package = Path(__file__).parents[1]
    installed = package / "_data" / name
    return installed if installed.exists() else package.parent / name


@contextmanager
def locked(path: Path, on_busy: Callable[[], None]) -> Iterator[None]:
    """Hold a lock that ends with the process, however that ends. `on_busy` precedes any wait."""
    import fcntl

    try:
        file = open(path, "ab")  # noqa: SIM115
    except OSError as error:
        raise SbcError(cannot_write(path, error)) from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            on_busy()
            fcntl.flock(file, fcntl.LOCK_EX)
        except OSError:
            pass  # some network file systems have no locks; writes are atomic all the same
        yield
