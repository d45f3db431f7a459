import contextlib

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchgen.errors import InputError
from pitchgen.midi.pairing import INFER_CHANNEL
from pitchgen.midi.stream import Message
from pitchgen.notation import midi_file
from pitchgen.notation.bars import Notation
from pitchgen.notes import Note

SONG = midi_file.midi_file_bytes(
    midi_file.note_messages([Note(0.1, 0.5, 60), Note(0.5, 1, 62)]), "song"
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("smf") / "take.mid"


def test_an_hour_of_notes_comes_back_without_drift(path):
    notes = [Note(n * 1.2003, n * 1.2003 + 1, 40 + n % 50, 1 + n % 127) for n in range(3000)]
    midi_file.write_midi(path, midi_file.note_messages(notes, channel=3))
    back = midi_file.read_midi_notes(path)
    assert [(it.midi, it.velocity) for it in back] == [(it.midi, it.velocity) for it in notes]
    assert [it.start_s for it in back] == pytest.approx([it.start_s for it in notes], abs=3e-4)


def test_boot_messages_move_to_the_start_and_a_note_left_on_is_released(path):
    sent = [(-2, "c147"), (0.5, "913c40"), (0.6, "f8"), (1, "e10050")]
    midi_file.write_midi(
        path, [Message(time_s, bytes.fromhex(text)) for time_s, text in sent], "フルート"
    )
    back = [(round(it.time_s, 6), it.data.hex()) for it in midi_file.read_midi(path)]
    assert back == [(0, "c147"), (0.5, "913c40"), (1, "e10050"), (1, "813c40")]


def test_a_tempo_track_times_the_other_tracks(path):
    tempo = [mido.MetaMessage("set_tempo", tempo=t, time=d) for t, d in ((10**6, 0), (250000, 96))]
    tune = [mido.Message("note_on", note=60, velocity=v, time=96) for v in (90, 0)]
    mido.MidiFile(ticks_per_beat=96, tracks=[tempo, tune]).save(path)
    assert midi_file.read_midi_notes(path) == [Note(1.0, 1.25, 60, 90)]


def test_time_may_be_in_frames(path):
    tune = [mido.Message("note_on", note=60, velocity=v, time=500) for v in (90, 0)]
    mido.MidiFile(ticks_per_beat=-25 * 256 + 40, tracks=[tune]).save(path)
    assert midi_file.read_midi_notes(path) == [Note(0.5, 1.0, 60, 90)]


def chunk(name, body):
    return name + len(body).to_bytes(4) + body


def song(*tracks, between=b""):
    header = chunk(b"MThd", bytes([0, 1, 0, len(tracks), 0, 96]))
    return header + b"".join(between + chunk(b"MTrk", bytes.fromhex(it)) for it in tracks)


TUNE, END = "00903c50 603c00", "00ff2f00"
CLICK = "00994c50 10894c00"
ODD = {
    "eight sharps": song("00ff59020800" + TUNE + END),
    "mode 255": song("00ff5902feff" + TUNE + END),
    "short and unknown meta events": song("00ff580103 00ff5405ffffffffff 00ff6000" + TUNE + END),
    "exclusive data with its top bit set": song("00f003ff80f7" + TUNE + END),
    "a clock and running status across it": song("00903c50 00f8 603c00" + END),
    "no end of track": song(TUNE),
    "padding": song(TUNE + END + "000000") + bytes(99),
    "unknown chunks": song(END, TUNE + END, between=chunk(b"XFIH", b"MTrk!")),
    "rmid": b"RIFF\0\1\0\0RMIDdata\x30\0\0\0" + song(TUNE + END) + b"LIST\4\0\0\0INFO",
    "a click track": song(CLICK + END, TUNE + END),
    "the drum channel alone": song("00c005" + END, TUNE.replace("90", "99") + END),
}


@pytest.mark.parametrize("how", ODD)
def test_an_odd_file_gives_its_tune(path, how):
    path.write_bytes(ODD[how])
    assert midi_file.read_midi_notes(path) == [Note(0, pytest.approx(0.5), 60, 80)]


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"", "ends too soon"),
        (SONG[:-6], "ends too soon"),
        (b"onset_s,offset_s,midi\n", "not a whole Standard MIDI File"),
        (SONG + bytes(midi_file.MAX_FILE_BYTES), "over the limit"),
    ],
    ids=["empty", "cut", "text", "huge"],
)
def test_a_bad_file_is_refused_with_its_cause(path, data, complaint):
    path.write_bytes(data)
    with pytest.raises(InputError, match=complaint):
        midi_file.read_midi(path)


@given(st.dictionaries(st.integers(0, len(SONG) - 1), st.integers(0, 255), max_size=4))
def test_a_damaged_file_gives_sound_notes_or_a_message(path, damage):
    path.write_bytes(bytes(damage.get(at, byte) for at, byte in enumerate(SONG)))
    with contextlib.suppress(InputError):
        for note in midi_file.read_midi_notes(path):
            assert 0 <= note.start_s <= note.end_s and 0 <= note.midi < 128


def test_the_tracks_name_is_in_utf_8():
    assert "Flûte 笛".encode() in midi_file.midi_file_bytes([], "Flûte 笛")


def test_with_no_spec_a_part_is_a_channel_that_joins_the_players_note(path):
    sent = ["923c40", "933040", "823c40", "833040", "904040", "804040"]
    messages = [Message(n / 10, bytes.fromhex(text)) for n, text in enumerate(sent)]
    midi_file.write_midi(path, messages, notation=Notation(line=INFER_CHANNEL))
    names = [track.name for track in mido.MidiFile(path).tracks[1:]]
    assert names == ["channel 1", "channel 3", "Accompaniment: channel 4"]
    assert [it.midi for it in midi_file.read_midi_notes(path)] == [60, 64]


def test_a_take_whose_notes_are_all_too_short_replaces_nothing(path):
    path.write_bytes(SONG)
    said, blip = [], midi_file.note_messages([Note(0, 0.1, 60)])
    assert not midi_file.write_midi(path, blip, "", Notation(min_note_s=5), said.append)
    assert path.read_bytes() == SONG and "Every note was left out" in said[0]
