"""Nothing of the user's is lost, and nothing half written is trusted."""

import errno
import json
import os
from pathlib import Path

import pytest

from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware import folder
from pitchgen.system import files

OLD = {"platformio.ini": b"ini", "src/a.h": b"a", "src/old/b.h": b"b"}
NEW = {"platformio.ini": b"ini", "src/a.h": b"A", "src/new/c.h": b"c"}


def write(out, wanted, force=False):
    with folder.claimed(out, wanted, force=force):
        folder.sync(out, wanted, force=force)


def contents(out):
    paths = (path for path in out.rglob("*") if path.is_file())
    found = {path.relative_to(out).as_posix(): path.read_bytes() for path in paths}
    return {name: data for name, data in found.items() if not name.startswith(".pitchgen.")}


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_only_what_changed_is_rewritten(out):
    before = {name: (out / name).stat() for name in OLD}
    write(out, NEW)
    assert contents(out) == NEW
    assert not (out / "src/old").exists()
    ini = (out / "platformio.ini").stat()
    assert (ini.st_ino, ini.st_mtime_ns) == (
        before["platformio.ini"].st_ino,
        before["platformio.ini"].st_mtime_ns,
    )


def test_somebody_elses_project_is_left_whole(tmp_path):
    (tmp_path / "platformio.ini").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"(?s)platformio\.ini was not written by .*--force"):
        write(tmp_path, NEW)
    assert contents(tmp_path) == {"platformio.ini": b"mine"}


@pytest.mark.parametrize("name", OLD, ids=["kept", "replaced", "removed"])
def test_an_edited_file_stops_everything_until_forced(out, name):
    (out / name).write_bytes(b"mine")
    assert folder.edited(out) == [name]
    with pytest.raises(InputError, match=f"{name} has been edited"):
        write(out, NEW)
    assert contents(out) == OLD | {name: b"mine"}
    write(out, NEW, force=True)
    assert contents(out) == NEW


def test_added_files_survive_even_force(out):
    (out / "src/old/mine.h").write_bytes(b"mine")
    write(out, NEW, force=True)
    assert contents(out) == NEW | {"src/old/mine.h": b"mine"}


def test_a_deleted_file_comes_back(out):
    (out / "src/a.h").unlink()
    write(out, OLD)
    assert contents(out) == OLD


def test_a_linked_file_is_never_written_through(out, tmp_path):
    (tmp_path / "elsewhere").write_bytes(b"a")
    (out / "src/a.h").unlink()
    (out / "src/a.h").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match=r"src/a\.h is a link"):
        write(out, NEW)
    write(out, NEW, force=True)
    assert (contents(out), (tmp_path / "elsewhere").read_bytes()) == (NEW, b"a")


@pytest.mark.parametrize(
    "make",
    [
        Path.touch,
        lambda path: path.symlink_to(".."),
        lambda path: (path / "c.h").mkdir(parents=True),
    ],
    ids=["file for a folder", "link for a folder", "folder for a file"],
)
def test_something_in_the_way_is_named_even_with_force(out, make):
    make(out / "src/new")
    with pytest.raises(InputError, match=r"in the way of .*src/new/c\.h"):
        write(out, NEW, force=True)


def test_out_may_not_be_a_file(out):
    with pytest.raises(InputError, match="is a file"):
        write(out / "platformio.ini", NEW)


def test_a_ledger_cannot_point_outside_its_folder(out, tmp_path):
    victim = tmp_path / "victim"
    victim.write_bytes(b"v")
    ledger = json.loads((out / folder.LEDGER).read_text())
    ledger["sha256"] |= {name: [files.digest(b"v")] for name in ("../victim", str(victim))}
    (out / folder.LEDGER).write_text(json.dumps(ledger))
    write(out, NEW, force=True)
    assert victim.read_bytes() == b"v"


@pytest.mark.parametrize("damage", [b"", b"[]", b'{"sha256": 3}', b"\xff"])
def test_a_damaged_ledger_lets_no_file_be_replaced(out, damage):
    (out / folder.LEDGER).write_bytes(damage)
    with pytest.raises(InputError, match="is damaged"):
        write(out, NEW)
    assert contents(out) == OLD


@pytest.mark.parametrize("writes", range(4))
@pytest.mark.parametrize("then", [OLD, NEW], ids=["back", "on"])
def test_the_next_run_completes_a_folder_wherever_the_disk_filled(out, monkeypatch, writes, then):
    budget = iter(range(writes))

    def fsync(descriptor):
        if next(budget, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(PitchgenError, match=r"No space left on device\. Free some space"):
            write(out, NEW)
    assert all(data in (OLD.get(name), NEW.get(name)) for name, data in contents(out).items())
    write(out, then)
    assert contents(out) == then


def test_a_killed_runs_temporary_file_is_swept_up(out):
    (out / "src" / f".0123{files.TEMPORARY_SUFFIX}").write_bytes(b"half")
    write(out, OLD)
    assert contents(out) == OLD
