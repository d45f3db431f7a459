import shutil
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import soundfile

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets import soundfonts
from pitchgen.evaluation.datasets.clips import group
from pitchgen.evaluation.datasets.instruments import instrument_of
from pitchgen.evaluation.datasets.manifest import Recording
from pitchgen.evaluation.datasets.phrases import CONDITIONS, compose
from pitchgen.evaluation.datasets.selection import recorded_sets
from pitchgen.notes import to_hz
from pitchgen.simulation.frontend.rooms import reverberate
from pitchgen.spec.loader import load

needs_fluidsynth = pytest.mark.skipif(not shutil.which("fluidsynth"), reason="needs fluidsynth")


@pytest.fixture
def folder(tmp_path):
    rows = [
        "a,hall,clarinet,note,50",
        "a,hall,clarinet,note,60",
        "a,shed,claps,nonmusic,",
        "a,shed,electric_guitar,note,40",
        "a,shed,electric_guitar,note,64",
        "a,shed,sax,note,60",
    ]
    (tmp_path / "a").touch()
    (tmp_path / "manifest.csv").write_text("\n".join(["path,source,instrument,kind,midi", *rows]))
    return tmp_path


@pytest.mark.parametrize(
    ("preset", "only", "chosen"),
    [
        ("clarinet", [], {"hall/clarinet": 1, "shed/claps": 1}),
        ("clarinet-full", [], {"hall/clarinet": 2, "shed/claps": 1}),
        ("bass", [], {"shed/electric_guitar": 2, "shed/claps": 1}),
        ("alto-sax", [], {"shed/sax": 1, "shed/claps": 1}),
        ("flute", [], {"hall/clarinet": 1, "shed/electric_guitar": 1, "shed/sax": 1,
                       "shed/claps": 1}),
        ("clarinet", ["SAX", "*/elec*"], {"shed/electric_guitar": 1, "shed/sax": 1}),
    ],
)  # fmt: skip
def test_sets_fit_the_instrument_and_its_range(folder, preset, only, chosen):
    sets = recorded_sets(load(instrument=preset), folder, only)
    assert [(it.name, len(it.recordings)) for it in sets] == list(chosen.items())


def test_a_choice_that_scores_nothing_is_refused(folder):
    with pytest.raises(InputError, match=r"No set is called oboe\. Choose from hall/clarinet, "):
        recorded_sets(load(instrument="clarinet"), folder, ["oboe"])
    with pytest.raises(InputError, match="No recorded note lies from C5 to G6"):
        recorded_sets(load(instrument="clarinet", overrides=["range.low=C5"]), folder)


@pytest.mark.parametrize(
    ("name", "program"),
    [("my-bass-clarinet", 72), ("alto-sax", 66), ("tenor_sax2", 67), ("bass", 34), ("erhu", 41)],
)
def test_the_sound_comes_from_the_name_or_else_the_excitation(name, program):
    assert instrument_of(load(instrument="violin", overrides={"name": name})).program == program


@pytest.mark.parametrize(("low", "high"), [(21, 108), (51, 91), (60, 67), (60, 60)])
def test_phrases_are_seeded_and_keep_to_the_range(low, high):
    phrases = compose(low, high)
    assert phrases == compose(low, high) != compose(low, high, seed=1)
    assert len(phrases) == (12 if high - low >= 12 else 9)
    for phrase in phrases:
        assert all(low <= note.midi <= high for note in phrase.notes)
        assert all(a.end_s <= b.start_s + 1e-9 for a, b in pairwise(phrase.notes))


def test_each_style_is_what_its_name_says():
    notes = {phrase.name: phrase.notes for phrase in compose(51, 91)}

    def steps(name, field):
        return np.diff([getattr(note, field) for note in notes[name]])

    assert steps("sixteenths-dry", "start_s") == pytest.approx(60 / 140 / 4)
    assert list(steps("octaves-room", "midi")[:2]) == [12, -12]
    assert np.count_nonzero(steps("tongued-hall", "midi") == 0) == 9
    assert notes["legato-dry"][0].end_s == notes["legato-dry"][1].start_s


def test_a_room_is_as_far_under_the_direct_sound_as_stated():
    click = np.zeros(8000, np.float32)
    click[0] = 1
    wet = reverberate(click, 8000, CONDITIONS[2].reverb_s, CONDITIONS[2].direct_db)
    assert 20 * np.log10(wet[0] / np.linalg.norm(wet[1:])) == pytest.approx(15, abs=0.01)


@needs_fluidsynth
def test_rendered_notes_have_their_pitch_and_time_and_are_cached(monkeypatch):
    spec = load(instrument="clarinet", overrides={"range.low": 68, "range.high": 70, "a4": 400})
    sets = soundfonts.soundfont_sets(spec, kinds=["note"])
    for clip in (clip for it in sets for clip in it.clips()):
        strongest_hz = np.abs(np.fft.rfft(clip.samples[: clip.rate])[:550]).argmax()
        assert strongest_hz == pytest.approx(to_hz(clip.midi, 400), rel=0.01)
        assert 0.045 < onset_of(clip.samples, clip.rate) < 0.1
    assert [len(it.recordings) for it in sets] == [3] * len(soundfonts.installed_fonts())

    monkeypatch.delattr(soundfonts, "synthesized")
    assert soundfonts.soundfont_sets(spec, kinds=["note"]) == sets


def test_a_file_that_is_no_soundfont_is_refused():
    with pytest.raises(InputError, match="is not a soundfont"):
        soundfonts.Soundfont.of_file(Path(__file__))


def test_single_notes_are_played_in_one_random_order(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.ones(800) / 2, 8000)
    (notes,) = group(Recording(tmp_path / "a.wav", "", "", "note", n, "") for n in range(60, 72))
    order = [clip.midi for clip in notes.clips()]
    assert order == [61, 69, 68, 65, 70, 62, 63, 67, 64, 60, 71, 66]
