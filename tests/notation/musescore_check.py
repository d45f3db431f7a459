"""Sound becomes a score: through the simulated Uno, a MIDI file and MuseScore 3.

pytest collects this file only by name. `make notation-test` installs MuseScore and runs it.
"""

import os
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from melodies import JIG, TRIPLETS, WALTZ, played, written
from rig import RATE, tone

from pitchgen.cli.main import run
from pitchgen.notes import Note
from pitchgen.system.text import note_from_name

# MuseScore's "Simplify durations", on by default, gives a note the rest that ends its beat.
LITERAL = "<MidiOptions><SimplifyDurations>false</SimplifyDurations></MidiOptions>"
REST_ENDS_BEAT = written("E4:3/2 r:1/2 C#4:1 | D4:3")


def score_of(notes, folder, *options, importing="<MidiOptions/>"):
    samples = np.zeros(round((max(it.end_s for it in notes) + 0.2) * RATE))
    for note in notes:
        sound = tone(note.midi, note.end_s - note.start_s - 0.03)  # the tongue takes 30 ms
        samples[round(note.start_s * RATE) :][: len(sound)] = sound
    audio, midi, xml = (folder / f"take.{suffix}" for suffix in ("wav", "mid", "musicxml"))
    soundfile.write(audio, 0.5 * samples, RATE)
    assert run(["simulate", "-i", "clarinet", str(audio), "--midi", str(midi), *options]) == 0
    private = {"HOME": folder, "XDG_RUNTIME_DIR": folder, "PATH": os.environ["PATH"]}
    environment = private | {"QT_QPA_PLATFORM": "offscreen"}
    (folder / "import.xml").write_text(importing)
    command = ["mscore3", "-M", folder / "import.xml", "-o", xml, midi]
    subprocess.run(command, env=environment, check=True, timeout=120)
    return ElementTree.parse(xml)


def notes_in(score):
    """Each note's pitch, start and value in quarter notes, with tied notes as one."""
    divisions, at, notes = int(score.findtext(".//divisions")), Fraction(0), []
    for element in score.iterfind(".//measure/*[duration]"):
        value = Fraction(int(element.findtext("duration")), divisions)
        if element.find("pitch") is not None:
            natural = note_from_name(element.findtext(".//step") + element.findtext(".//octave"))
            midi = natural + int(element.findtext(".//alter", "0"))
            if element.find("tie[@type='stop']") is None:
                notes.append((midi, at, value))
            else:
                notes[-1] = (midi, notes[-1][1], notes[-1][2] + value)
        at += -value if element.tag == "backup" else value
    return notes


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("melody", "meter", "grid", "scale", "sharps"),
    [
        (WALTZ, "3/4", "1/8", "D major", 2),
        (TRIPLETS, "4/4", "1/8,1/8t", "F major", -1),
        (JIG, "6/8", "1/16", "E minor", 1),
    ],
    ids=["waltz", "triplets", "jig"],
)
def test_a_melody_at_96_is_read_as_written(tmp_path, melody, meter, grid, scale, sharps, seed):
    notes = [*played(melody, 96, seed, error_s=0.03), Note(0.2, 0.28, 76)]  # and a squeak
    options = ("--tempo", "96", "--meter", meter, "--quantize", grid, "--min-note", "75")
    score = score_of(notes, tmp_path, *options, "--set", f"scale={scale}")
    assert notes_in(score) == melody
    assert f"{score.findtext('.//beats')}/{score.findtext('.//beat-type')}" == meter
    assert int(score.findtext(".//fifths")) == sharps
    assert float(score.find(".//sound[@tempo]").get("tempo")) == pytest.approx(96, abs=0.01)


@pytest.mark.parametrize("tempo", [72, 120])
def test_a_melody_is_read_as_written_with_no_tempo_given(tmp_path, tempo):
    options = ("--tempo=auto", "--meter=3/4", "--quantize=1/8", "--min-note=75")
    score = score_of(played(WALTZ, tempo, 0, error_s=0.03), tmp_path, *options)
    assert notes_in(score) == WALTZ
    assert float(score.find(".//sound[@tempo]").get("tempo")) == pytest.approx(tempo, abs=1)


def test_a_rest_that_ends_a_beat_needs_the_import_to_be_literal(tmp_path):
    take = (played(REST_ENDS_BEAT, 96, 0), tmp_path, "--tempo=96", "--meter=3/4", "--quantize=1/8")
    assert notes_in(score_of(*take, importing=LITERAL)) == REST_ENDS_BEAT
    assert notes_in(score_of(*take)) == written("E4:2 C#4:1 | D4:3")


def test_without_the_options_the_pitches_are_right_but_not_the_values(tmp_path):
    found = notes_in(score_of(played(WALTZ, 96, 0), tmp_path))
    assert [it[0] for it in found] == [it[0] for it in WALTZ]
    assert [it[2] for it in found] != [it[2] for it in WALTZ]
