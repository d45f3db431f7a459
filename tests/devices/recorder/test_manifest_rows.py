"""A manifest that a spreadsheet saved is added to, and loses nothing."""

import pytest

from pitchgen.devices.recorder.manifest import add_to_manifest, check_manifest
from pitchgen.evaluation.datasets.manifest import read_manifest

ROW = {"path": "b.wav", "source": "board", "instrument": "flûte", "kind": "note", "midi": "62"}
EXCEL = "path,source,instrument,kind,midi,dynamic\r\na.wav,board,alto-sax,note,69,\r\n"


@pytest.mark.parametrize(
    ("saved", "added"),
    [
        (EXCEL.encode("utf-8-sig"), "b.wav,board,flûte,note,62,\r\n"),
        (b"My takes\nNote;Who;File\n69;Ren\xe9;a.wav", "\n62;;b.wav\n"),
        (b'"path"\t"midi"\n# the first\n"a.wav"\t69\n', "b.wav\t62\n"),
    ],
    ids=["excel", "semicolons", "tabs"],
)
def test_the_new_row_is_written_as_the_old_ones_are(tmp_path, saved, added):
    for name, content in (("Manifest.csv", saved), ("a.wav", b""), ("b.wav", b"")):
        (tmp_path / name).write_bytes(content)
    check_manifest(tmp_path)
    for _ in range(2):
        add_to_manifest(tmp_path, ROW)
    assert (tmp_path / "Manifest.csv").read_bytes() == saved + added.encode()
    assert [recording.midi for recording in read_manifest(tmp_path)] == [69, 62]


def test_unicode_text_keeps_its_rows(tmp_path):
    (tmp_path / "manifest.csv").write_bytes(EXCEL.encode("utf-16"))
    add_to_manifest(tmp_path, ROW)
    after = (tmp_path / "manifest.csv").read_bytes().decode("utf-8-sig")
    assert after == EXCEL + "b.wav,board,flûte,note,62,\r\n"
