import errno
import os
import tempfile
from pathlib import Path

import pytest

from pitchgen.errors import InputError, PitchgenError
from pitchgen.system import files


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "take.mid"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), files.replacing(path) as temporary:
        temporary.write_bytes(b"ha")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    path, link = tmp_path / "a", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    files.write_atomic(link, "é")
    assert link.is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"\xc3\xa9", 0o600)


def test_a_pipe_is_fed_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    files.write_atomic(tmp_path / "pipe", b"notes")
    assert os.read(reader, 10) == b"notes"
    os.close(reader)


def test_a_read_only_folder_is_named(tmp_path, monkeypatch):
    def refuse(*_):  # permissions do not bind root, so the refusal is staged
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    with pytest.raises(PitchgenError, match=r"Cannot write .*a: Read-only .* you may write to"):
        files.write_atomic(tmp_path / "a", b"")


def test_an_output_may_replace_only_its_own_kind(tmp_path):
    def check(name, inputs=()):
        files.check_output(tmp_path / name, "a MIDI file", files.starts_with(b"MThd"), inputs)

    (tmp_path / "old.mid").write_bytes(b"MThd...")
    (tmp_path / "take.wav").write_bytes(b"RIFF...")
    (tmp_path / "alias.mid").symlink_to("old.mid")
    check("old.mid")
    check("new/folder/take.mid")
    with pytest.raises(InputError, match="exists and is not a MIDI file"):
        check("take.wav")
    with pytest.raises(InputError, match="is also an input"):
        check("alias.mid", [None, tmp_path / "old.mid"])
    with pytest.raises(InputError, match="is a folder"):
        check(".")
    with pytest.raises(InputError, match="is a file, so it cannot hold"):
        check("take.wav/take.mid")


def test_an_unusable_cache_names_the_variable(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PITCHGEN_CACHE", str(tmp_path / "file" / "cache"))
    with pytest.raises(PitchgenError, match="Set PITCHGEN_CACHE"):
        files.cache_dir()


def test_staging_avoids_a_temporary_folder_that_scons_would_expand(tmp_path, monkeypatch):
    (tmp_path / "$HOME").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "$HOME"))
    with files.staged({"a/b": b"c"}) as folder:
        assert "$" not in str(folder)
        assert (folder / "a/b").read_bytes() == b"c"
    assert not folder.exists()
