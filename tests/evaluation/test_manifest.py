"""Manifests and notes files as spreadsheets save them."""

import pytest

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.manifest import (
    LabelledNote,
    Recording,
    read_manifest,
    read_notes_csv,
)

CLEAN = """\
path,source,instrument,kind,midi,dynamic
takes/mi bémol.wav,mine,clarinet,note,51,pp
takes/tune.wav,mine,voice,phrase,,
takes/clap.wav,mine,claps,nonmusic,,
"""
NOTES = "onset_s,offset_s,midi\n0.5,1.250,49.63\n1.5,2,60\n"

SAVED = {
    "clean": lambda text: text,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "unmarked utf-16 under a title": lambda text: f"Ноты\n{text}".encode("utf-16-le"),
    "the same, big-endian": lambda text: f"一月の音\n{text}".encode("utf-16-be"),
    "windows code page": lambda text: text.encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode("mac_roman"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301"),
    "backslashes and crlf": lambda text: text.replace("/", "\\").replace("\n", "\r\n"),
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";").replace("0.5;1.", "0,5;1,"),
    "upper case": str.upper,
    "padded": lambda text: text.replace(",", " , "),
    "quoted": lambda text: '"' + text.strip().replace(",", '" ,"').replace("\n", '"\n"') + '"',
    "title and gaps": lambda text: "My takes, May\n\n" + text.replace("\n", ",,\n,,\n# good\n"),
    "another column": lambda text: text.replace("\n", ",remark\n"),
    "note names": lambda text: text.replace("51", "E♭3").replace("60", "c4"),
    "numbers as floats": lambda text: text.replace("51", "51.0"),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "takes").mkdir()
    for name in ("mi bémol.wav", "tune.wav", "tune.notes.csv", "clap.wav"):
        (tmp_path / "takes" / name).touch()
    return tmp_path


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("how", SAVED)
def test_a_manifest_reads_the_same_however_it_is_saved(folder, how):
    write(folder / "Manifest.CSV", SAVED[how](CLEAN))
    assert read_manifest(folder) == [
        Recording(folder / "takes/mi bémol.wav", "mine", "clarinet", "note", 51, "pp"),
        Recording(folder / "takes/tune.wav", "mine", "voice", "phrase", None, ""),
        Recording(folder / "takes/clap.wav", "mine", "claps", "nonmusic", None, ""),
    ]


@pytest.mark.parametrize("how", SAVED)
def test_a_notes_file_reads_the_same_however_it_is_saved(tmp_path, how):
    assert read_notes_csv(write(tmp_path / "a.csv", SAVED[how](NOTES))) == [
        LabelledNote(0.5, 1.25, 49.63),
        LabelledNote(1.5, 2, 60),
    ]


def test_an_absolute_path_is_matched_as_loosely_as_a_relative_one(folder):
    path = write(folder / "m.csv", f"path,pitch\n{folder}/Takes/mi be\u0301mol.wav,51\n")
    assert [it.path for it in read_manifest(path)] == [folder / "takes/mi bémol.wav"]


def test_a_short_manifest_infers_each_kind(folder):
    path = write(folder / "short.csv", "Note,File\nC4,takes/clap.wav\n,takes/tune.wav\n")
    note, phrase = read_manifest(path)
    assert (note.kind, note.midi, phrase.kind) == ("note", 60, "phrase")
    assert phrase.notes_path == folder / "takes/tune.notes.csv"


def test_a_column_of_remarks_is_not_taken_for_the_pitch(folder):
    path = write(folder / "m.csv", "path,midi,note,dynamics\ntakes/clap.wav,60,a bit flat,ff\n")
    [recording] = read_manifest(path)
    assert (recording.midi, recording.dynamic) == (60, "ff")


def test_all_faulty_rows_are_named_at_once(folder):
    text = CLEAN.replace("51", "128").replace("phrase", "frase").replace("clap.wav", "gone.wav")
    path = write(folder / "manifest.csv", text)
    with pytest.raises(InputError) as refusal:
        read_manifest(folder)
    first, second, third = str(refusal.value).split("\n")
    assert first.startswith(f"{path}:2: midi '128' is not a note.")
    assert second.startswith(f"{path}:3: kind 'frase'") and second.endswith("Did you mean phrase?")
    assert third.startswith(f"{path}:4: 'takes/gone.wav' is not a file")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty. Start the file with a header"),
        ("path,midi\n", "lists no recordings"),
        (CLEAN.partition("\n")[2], ":1: no column is headed path"),
        ("path,midi,MIDI\n", ":1: two columns both give midi"),
        (
            CLEAN.replace("instrument", "instrumnet"),
            ":1: column 'instrumnet' looks like instrument",
        ),
        (CLEAN.replace("51", "51.5"), ":2: midi 51.5 is not whole"),
        (CLEAN.replace("voice", '"voice'), ":3: cannot be read as CSV"),
        (CLEAN.replace("voice", "flûte").encode("cp1252"), ":3: instrument holds a character"),
    ],
)
def test_a_faulty_manifest_is_refused_with_its_cause(folder, content, words):
    write(folder / "manifest.csv", content)
    with pytest.raises(InputError, match=words):
        read_manifest(folder)


def test_a_folder_without_a_manifest_is_refused(folder):
    with pytest.raises(InputError, match=r"has no manifest\.csv"):
        read_manifest(folder)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("0,5,1,5,60", "has 5 cells under 3 columns"),
        ("NaN,1,60", "onset_s 'NaN' is not a time"),
        ("-1,1,60", "onset_s '-1' is not a time"),
        ("2,1,60", "offset_s 1 is not after onset_s 2"),
        ("1,2", "midi '' is not a note"),
        ("1,2,440", "midi '440' is not a note"),
    ],
)
def test_a_faulty_note_is_refused_with_its_line(tmp_path, row, words):
    with pytest.raises(InputError, match=f":4: {words}"):
        read_notes_csv(write(tmp_path / "a.csv", NOTES + row))


def test_a_note_that_an_alignment_left_no_length_is_kept(tmp_path):
    note = read_notes_csv(write(tmp_path / "a.csv", NOTES + "2,2,61"))[-1]
    assert (note.start_s, note.midi) == (2, 61) and 2 < note.end_s < 2.01
