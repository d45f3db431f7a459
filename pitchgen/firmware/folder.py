"""Writes a generated folder without losing anything that is the user's.

A ledger in the folder holds the digest of each file as pitchgen wrote it. A file that matches may
be replaced or removed; any other is the user's.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from pitchgen.errors import InputError, PitchgenError
from pitchgen.system import files

LEDGER = ".pitchgen.json"
_LOCK = ".pitchgen.lock"

Ledger = dict[str, list[str]]


@contextmanager
def claimed(directory: Path, wanted: Mapping[str, bytes | None], *, force: bool) -> Iterator[None]:
    """Keeps other pitchgen processes out of `directory`, once it is clear that writing `wanted`
    there loses nothing. None is content that is not yet known."""
    with files.writing(directory):
        if directory.exists() and not directory.is_dir():
            raise InputError(f"{directory} is a file. Name a folder with --out.")
    try:
        _check(directory, wanted, force=force)
    except PitchgenError:
        # Leave someone else's folder without even a lock file. Where there is one, another
        # process may be half way through, so only the check under the lock counts.
        if not (directory / _LOCK).exists():
            raise
    with files.locked(directory / _LOCK):
        _check(directory, wanted, force=force)
        yield


def _check(directory: Path, wanted: Mapping[str, bytes | None], *, force: bool) -> None:
    ledger = _read_ledger(directory, force=force)
    faults = []
    with files.writing(directory):
        for name in sorted({*wanted, *ledger}):
            path = directory / name
            holders = [directory / parent for parent in PurePath(name).parents[:-1]]
            if path.is_dir() or any(each.is_symlink() or each.is_file() for each in holders):
                raise InputError(
                    f"Something of yours is in the way of {path}. "
                    "Move it, or choose another folder with --out."
                )
            if path.is_symlink():
                faults.append(f"{name} is a link that pitchgen did not make")
            elif path.exists():
                data = path.read_bytes()
                if data != wanted.get(name) and files.digest(data) not in ledger.get(name, ()):
                    fault = "has been edited" if name in ledger else "was not written by pitchgen"
                    faults.append(f"{name} {fault}")
    if faults and not force:
        listing = "".join(f"  {fault}\n" for fault in faults)
        raise InputError(
            f"Nothing was written, because in {directory}:\n{listing}"
            "Choose another folder with --out, or add --force to overwrite."
        )


def sync(directory: Path, wanted: Mapping[str, bytes], *, force: bool) -> None:
    """Makes pitchgen's files in a claimed `directory` be `wanted`, touching only what differs."""
    _check(directory, wanted, force=force)
    before = _read_ledger(directory, force=force)
    after = {name: [files.digest(data)] for name, data in wanted.items()}
    # Until the last file is in place both versions are ours, so a cut-short run can be resumed.
    both = {name: sorted({*before.get(name, ()), *after.get(name, ())}) for name in before | after}
    _update(directory / LEDGER, _encode(both))
    with files.writing(directory):
        for folder in {(directory / name).parent for name in both}:
            for leftover in folder.glob(f".*{files.TEMPORARY_SUFFIX}"):
                leftover.unlink()
        for name in before.keys() - after.keys():
            (directory / name).unlink(missing_ok=True)
            for parent in PurePath(name).parents[:-1]:
                with suppress(OSError):  # not empty
                    (directory / parent).rmdir()
    for name, data in wanted.items():
        _update(directory / name, data)
    _update(directory / LEDGER, _encode(after))


def holds(directory: Path, wanted: Mapping[str, bytes], *, besides: set[str]) -> dict[str, bytes]:
    """The files in `besides`, if the last finished run wrote them together with just `wanted`."""
    ledger = _read_ledger(directory, force=True)
    with suppress(OSError):
        extras = {name: (directory / name).read_bytes() for name in besides}
        if ledger == {name: [files.digest(data)] for name, data in {**wanted, **extras}.items()}:
            return extras
    return {}


def edited(directory: Path) -> list[str]:
    """Those of pitchgen's files that the user has changed."""
    changed = []
    for name, sums in _read_ledger(directory, force=True).items():
        with suppress(OSError):
            if files.digest((directory / name).read_bytes()) not in sums:
                changed.append(name)
    return changed


def _update(path: Path, data: bytes) -> None:
    with files.writing(path):
        if path.is_symlink():
            path.unlink()  # never write through to what it names
        if not path.is_file() or path.read_bytes() != data:
            files.write_atomic(path, data)


def _encode(ledger: Ledger) -> bytes:
    return (json.dumps({"sha256": ledger}, indent=1, sort_keys=True) + "\n").encode()


def _read_ledger(directory: Path, *, force: bool) -> Ledger:
    path = directory / LEDGER
    try:
        entries = json.loads(path.read_bytes())["sha256"]
        return {name: list(map(str, sums)) for name, sums in entries.items() if _inside(name)}
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        if force:
            return {}
        raise InputError(
            f"{path} is damaged, so pitchgen cannot tell its own files from yours. "
            "Choose another folder with --out, or add --force to overwrite."
        ) from error


def _inside(name: str) -> bool:
    path = PurePath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name
