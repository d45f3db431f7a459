"""An output replaces what pitchgen wrote, and nothing else."""

import sys
import zipfile
from pathlib import Path

import mido
import pytest
import soundfile
from PIL import Image
from rig import RATE, melody, plan_for

from pitchgen.errors import InputError
from pitchgen.firmware.build import build_cached
from pitchgen.notation.midi_file import check_midi_path

SIMULATE = ("simulate", "take.wav", "-i", "clarinet")
# One note, as each release before 0.2.0 wrote it: with no name, with a name, and with a meter.
TRACK = "00ff510307a120{}00903c648f00803c4000ff2f00"
RELEASED = [TRACK.format(""), "00ff030161" + TRACK.format(""), TRACK.format("00ff580403021808")]


@pytest.fixture(autouse=True)
def take(pitchgen):
    soundfile.write("take.wav", 0.5 * melody([60]), RATE)


def song(path, **options):
    notes = [mido.Message("note_on", note=60), mido.Message("note_off", note=60, time=480)]
    track = mido.MidiTrack([mido.MetaMessage("set_tempo"), *notes])
    mido.MidiFile(tracks=[track], **options).save(path)


@pytest.mark.parametrize(
    ("option", "name", "make"),
    [
        ("--report", "mine.html", lambda it: it.write_text("<!doctype html><html>Mine</html>")),
        ("--midi", "song.mid", song),
        ("--midi", "song.mid", lambda it: song(it, ticks_per_beat=960)),
        ("--screenshot", "photo.png", lambda it: Image.new("RGB", (64, 64)).save(it)),
        ("--screenshot", "cat.gif", lambda it: Image.new("P", (64, 64)).save(it)),
        ("--pcap", "bus.pcap", lambda it: it.write_bytes(bytes.fromhex("d4c3b2a1") + bytes(40))),
    ],
)
def test_another_programs_file_is_refused_and_our_own_is_replaced(pitchgen, option, name, make):
    make(path := Path(name))
    before = path.read_bytes()
    assert f"{name} exists and is not" in pitchgen(*SIMULATE, option, name, code=2)
    assert path.read_bytes() == before
    path.unlink()
    for _ in range(2):
        assert f"Wrote {name}" in pitchgen(*SIMULATE, option, name)


def test_force_replaces_any_midi_file_and_no_other_kind(pitchgen):
    song("song.mid")
    assert "add --force" in pitchgen(*SIMULATE, "--midi", "song.mid", code=2)
    pitchgen(*SIMULATE, "--midi", "song.mid", "--force")
    Path("text.mid").write_text("words")
    pitchgen(*SIMULATE, "--midi", "text.mid", "--force", code=2)


def test_a_midi_file_with_parts_is_ours_until_it_is_edited(pitchgen):
    parts = ("--set", "accompaniment=[{transpose: -12}]", "--set", "name=café")
    pitchgen(*SIMULATE, *parts, "--midi", "a.mid", "--meter", "3/4", "--set", "scale=F major")
    check_midi_path(Path("a.mid"))
    edited = mido.MidiFile("a.mid")
    edited.tracks[1].insert(1, mido.MetaMessage("marker", text="chorus"))
    edited.save("a.mid")
    with pytest.raises(InputError, match="not a MIDI file that pitchgen wrote"):
        check_midi_path(Path("a.mid"))


@pytest.mark.parametrize("track", RELEASED)
def test_a_midi_file_of_an_earlier_release_is_replaced(pitchgen, track):
    events = bytes.fromhex(track)
    head = b"MThd" + bytes.fromhex("000000060000000103c0") + b"MTrk"
    Path("old.mid").write_bytes(head + len(events).to_bytes(4) + events)
    assert "Wrote old.mid" in pitchgen(*SIMULATE, "--midi", "old.mid")


def test_the_file_on_standard_input_is_an_input(pitchgen, monkeypatch):
    pitchgen(*SIMULATE, "--render", "mix.wav")
    with Path("mix.wav").open() as mix:
        monkeypatch.setattr(sys, "stdin", mix)
        said = pitchgen("simulate", "-", "-i", "clarinet", "--render", "mix.wav", code=2)
    assert "also an input" in said


@pytest.mark.parametrize("entry", ["Pitchgen/examples/Mine/Mine.ino", "notes.txt"])
def test_a_zip_that_the_user_added_to_is_refused(pitchgen, entry):
    command = ("library", "-i", "flute", "--zip", "a.zip")
    pitchgen(*command)
    with zipfile.ZipFile("a.zip", "a") as archive:
        archive.writestr(entry, "mine")
    assert "add --force" in pitchgen(*command, code=2)
    assert zipfile.ZipFile("a.zip").read(entry) == b"mine"
    pitchgen(*command, "--force")


def test_a_zip_inside_its_own_library_is_refused(pitchgen):
    command = ("library", "-i", "flute", "--out", "o", "--zip", "o/Pitchgen/library.properties")
    assert "inside the library" in pitchgen(*command, code=2)
    assert not Path("o").exists()


@pytest.mark.parametrize("kept", [30, 60, 5000, -10])
def test_a_cut_off_elf_is_bad_input(pitchgen, kept):
    Path("cut.elf").write_bytes(build_cached(plan_for()).elf.read_bytes()[:kept])
    assert "cut.elf is cut off" in pitchgen(*SIMULATE, "--hex", "cut.elf", code=2)
