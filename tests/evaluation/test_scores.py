import numpy as np
import pytest
from rig import silence, tone

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.evaluation.datasets.clips import Clip
from pitchgen.evaluation.datasets.manifest import LabelledNote
from pitchgen.evaluation.layout import lay_out
from pitchgen.evaluation.scores import match_phrase, score
from pitchgen.notes import Note
from pitchgen.simulation.frontend.signal import BIAS_MV, SOFT_MV


def note_clip(midi, seconds=1.5, rate=22050):
    sound = np.concatenate([silence(0.05, rate), 0.3 * tone(midi, seconds, rate=rate, fade_s=0)])
    return Clip(str(midi), "note", sound.astype(np.float32), rate, midi)


def test_a_note_gets_one_second_with_a_fade_then_silence():
    layout = lay_out([note_clip(60), note_clip(62, 0.4, 9615), note_clip(64)], SOFT_MV)
    assert [slot.start_s for slot in layout.slots] == pytest.approx([0, 1.3, 2.6])
    assert [slot.onset_s for slot in layout.slots] == pytest.approx([0.048, 1.348, 2.648], abs=1e-3)

    swing = np.concatenate(list(layout.signal.blocks())) - BIAS_MV
    times = layout.signal.start_s + np.arange(len(swing)) / layout.signal.rate

    def peak(start_s, end_s):
        return np.abs(swing[(times >= start_s) & (times < end_s)]).max()

    assert [peak(0.98, 0.99), peak(1.4, 1.7)] == pytest.approx([200, 200], rel=0.02)
    assert 0 < peak(0.998, 1) < 40
    assert peak(1, 1.34) == peak(1.76, 2.6) == peak(3.6, 4) == 0


def test_the_onset_is_at_a_tenth_of_the_greatest_rms():
    assert onset_of(np.linspace(0, 1, 10_000), 10_000) == pytest.approx(0.1, abs=1e-3)


def test_single_notes_are_right_first_clean_or_neither():
    layout = lay_out([note_clip(midi) for midi in range(60, 66)])

    def heard(slot, midi, late_s, lasts_s):
        start_s = layout.slots[slot].onset_s + late_s
        return Note(start_s, start_s + lasts_s, midi)

    notes = [
        heard(0, 60, 0.010, 1),
        *(heard(1, 61, 0.020, 0.4), heard(1, 61, 0.5, 0.4)),
        *(heard(2, 74, 0.001, 0.1), heard(2, 62, 0.2, 0.7)),
        heard(3, 63, 0.030, 1.25),
        heard(5, 65, 0.100, 1),
    ]
    scored = score(layout, notes)
    assert scored.figures() == pytest.approx(
        {"notes": 6, "right_first": 4 / 6, "clean": 2 / 6, "median_ms": 25, "p95_ms": 89.5}
    )
    assert [result.fault for result in scored.results] == [
        "",
        "played C#4, heard C#4 at 0.020 s, C#4 at 0.500 s",
        "played D4, heard D5 at 0.001 s, D4 at 0.200 s",
        "played Eb4, heard Eb4 at 0.030 s, not released",
        "played E4, heard nothing",
        "",
    ]
    assert scored.within(64, 65).clean == 0.5
    assert scored.within(64, 64).median_ms is None


def test_a_note_during_boot_spoils_the_first_clip():
    scored = score(lay_out([note_clip(60)]), [Note(-1, -0.9, 40), Note(0.06, 1, 60)])
    assert scored.right_first == 0


def test_a_transposing_firmware_is_scored_at_sounding_pitch():
    assert score(lay_out([note_clip(60)]), [Note(0.06, 1, 62)], transpose=2).clean == 1


@pytest.mark.parametrize(
    ("late_s", "label", "matches"),
    [
        (-0.024, 60, 1),
        (-0.026, 60, 0),
        (0.124, 60, 1),
        (0.126, 60, 0),
        (0, 60.49, 1),
        (0, 59.49, 0),
    ],
)
def test_a_phrases_note_matches_within_its_window_and_fifty_cents(late_s, label, matches):
    result = match_phrase([LabelledNote(1, 2, label)], [Note(1 + late_s, 1.2, 60)])
    assert len(result.matched) == matches


def test_phrases_match_one_to_one_and_are_counted_together():
    labels = tuple(LabelledNote(n / 4, n / 4 + 0.2, 60 + n) for n in range(4))
    phrase = Clip("scale", "phrase", tone(60, 1, rate=8000), 8000, notes=labels)
    notes = [Note(0.01, 0.04, 60), Note(0.05, 0.2, 60), Note(0.3, 0.4, 61), Note(1.35, 1.5, 60)]
    scored = score(lay_out([phrase, phrase]), notes)
    assert scored.figures() == {"notes": 8, "precision": 3 / 4, "recall": 3 / 8, "f1": 0.5}
    assert scored.results[0].fault.startswith("missed D4 at 0.500 s, Eb4 at 0.750 s; extra C4")


def test_non_music_counts_every_note_on():
    clip = Clip("clap", "nonmusic", np.ones(16000, np.float32), 8000)
    assert score(lay_out([clip, clip]), [Note(t, t + 0.1, 60) for t in (1.9, 2.2, 3)]).note_ons == 3
