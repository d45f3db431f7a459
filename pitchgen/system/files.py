"""Writing files so that a crash, a full disk or a second process leaves nothing half done."""

import errno
import hashlib
import os
import re
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from pitchgen.errors import InputError, PitchgenError
from pitchgen.system import advice

STANDARD_INPUT = Path("-")
TEMPORARY_SUFFIX = ".pitchgen-tmp"

_PLAIN = re.compile(r"[\w/\\:.~+-]+", re.ASCII)
_FIXES = {
    errno.ENOSPC: "Free some space on that disk.",
    errno.EDQUOT: "Free some space on that disk.",
    errno.EFBIG: advice.SIZE_LIMIT,
    errno.EACCES: "Choose a folder that you may write to.",
    errno.EPERM: "Choose a folder that you may write to.",
    errno.EROFS: "Choose a folder that you may write to.",
}


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's refusal to write `path` into a message with the fix."""
    try:
        yield
    except OSError as error:
        fix = _FIXES.get(error.errno or 0, "Choose another place.")
        raise PitchgenError(f"Cannot write {path}: {error.strerror or error}. {fix}") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary name to write, which becomes `path` only if the block succeeds."""
    with writing(path):
        if path.exists() and not path.is_file():  # /dev/null or a pipe: feed it, never replace it
            yield path
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{secrets.token_hex(6)}{TEMPORARY_SUFFIX}")
        try:
            yield temporary
            with temporary.open("rb+") as stream:
                os.fsync(stream.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            with suppress(OSError):
                temporary.unlink()


def write_atomic(path: str | os.PathLike[str], data: bytes | str) -> None:
    """Writes all of `data` (text as UTF-8), or leaves `path` as it was. Makes missing folders."""
    with replacing(Path(path)) as temporary:
        temporary.write_bytes(data.encode() if isinstance(data, str) else data)


def write_new(path: Path, text: str) -> None:
    """As `write_atomic`, but refuses a name that is taken."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)  # claims the name, even against a second pitchgen
        except FileExistsError:
            raise InputError(f"{path} exists already. Choose another name, or remove it.") from None
    try:
        write_atomic(path, text)
    except BaseException:
        path.unlink()
        raise


def check_output(
    path: Path,
    kind: str,
    is_ours: Callable[[Path], bool],
    inputs: Iterable[Path | None] = (),
    fix: str = "Choose another name.",
) -> None:
    """Refuses, before any work, an output that would destroy an input or someone else's file.

    `kind` completes "it is not ...". An input of `-` is whatever standard input reads.
    """
    with writing(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        if path.is_file():
            if any(other and _is_same(path, other) for other in inputs):
                raise InputError(f"{path} is also an input. Choose another name for the output.")
            if path.stat().st_size and not is_ours(path):
                raise InputError(f"{path} exists and is not {kind}. {fix}")
        elif path.exists():
            return
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"{folder} is a file, so it cannot hold {path}. Choose another name.")
        if not os.access(folder, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def starts_with(*marks: bytes) -> Callable[[Path], bool]:
    """For `check_output`."""
    return lambda path: head_of(path, max(map(len, marks))).startswith(marks)


def any_file(path: Path) -> bool:
    """For `check_output`, where the user insists or the caller makes a check of its own."""
    return True


def head_of(path: Path, size: int) -> bytes:
    with path.open("rb") as stream:
        return stream.read(size)


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError, ValueError, AttributeError):  # it is missing, or stdin is closed
        status = os.fstat(sys.stdin.fileno()) if other == STANDARD_INPUT else other.stat()
        return os.path.samestat(path.stat(), status)
    return False


def cache_dir() -> Path:
    """$PITCHGEN_CACHE, or pitchgen's folder in the user's cache. All of it can be deleted."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "pitchgen")
    folder = Path(os.environ.get("PITCHGEN_CACHE") or usual)
    try:
        folder = folder.expanduser().absolute()
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError) as error:  # the second is for a user with no home
        raise PitchgenError(
            f"Cannot make the cache {folder}: {getattr(error, 'strerror', 'no home folder')}. "
            "Set PITCHGEN_CACHE to a folder that you may write to."
        ) from error
    return folder


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Holds the lock file `path`. The system releases it when its holder dies."""
    from filelock import FileLock  # here, since it loads asyncio, and `check` takes no lock

    lock = FileLock(path)
    with writing(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def staged(contents: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder holding `contents`, at a path that no build tool can misread.

    SCons, for one, expands `$` in a path, however it is quoted.
    """
    places = [Path(place).resolve() for place in (tempfile.gettempdir(), "/tmp", "/var/tmp")]
    plain = (place for place in places if place.is_dir() and _PLAIN.fullmatch(str(place)))
    place = next(plain, places[0])
    with writing(place):
        folder = tempfile.TemporaryDirectory("", "pitchgen-", place, ignore_cleanup_errors=True)
    with folder:
        with writing(place):
            for name, data in contents.items():
                path = Path(folder.name, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
        yield Path(folder.name)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def content_key(files: Mapping[str, bytes], *extras: str) -> str:
    """A short name that changes when any file's name or content, or any extra, does."""
    listing = [(name, digest(data)) for name, data in sorted(files.items())]
    return digest(ascii((listing, extras)).encode())[:24]
