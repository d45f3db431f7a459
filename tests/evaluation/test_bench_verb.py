from functools import partial

import numpy as np
import pytest
import soundfile
from rig import RATE, melody, tone

from pitchgen.evaluation.compare import plans_by_detector
from pitchgen.spec.loader import load


@pytest.fixture
def bench(tmp_path, pitchgen):
    """The second note is labelled a semitone too high."""
    sounds = {"c": tone(60, 0.3), "e": tone(64, 0.3), "tune": melody([62, 67])}
    sounds["hiss"] = np.random.default_rng(0).uniform(-1, 1, RATE // 10)
    for name, samples in sounds.items():
        soundfile.write(tmp_path / f"{name}.wav", samples / 2, RATE)
    (tmp_path / "tune.notes.csv").write_text("onset_s,offset_s,midi\n0,.2,62\n.3,.5,67\n")
    (tmp_path / "manifest.csv").write_text(
        "path,source,instrument,kind,midi\nc.wav,me,clarinet,note,60\ne.wav,me,clarinet,note,65\n"
        "tune.wav,me,clarinet,phrase,\nhiss.wav,me,room,nonmusic,\n"
    )
    return partial(pitchgen, "bench", "-i", "clarinet", "--recordings", tmp_path)


def test_every_kind_is_scored_and_the_miss_is_listed(bench):
    result = bench("--json", "--min-clean", "50", "--min-f1", "1", "--max-note-ons", "0")
    normal, soft, phrases, noise = result["sets"]
    assert (normal["clean"], soft["clean"], phrases["f1"], noise["note_ons"]) == (0.5, 0.5, 1, 0)
    assert (normal["soft"], soft["soft"], result["passed"]) == (False, True, True)
    assert 2 < normal["median_ms"] < 50
    (miss,) = normal["misses"]
    assert miss["clip"] == "e.wav" and miss["fault"].startswith("played F4, heard E4 at")


def test_a_threshold_that_is_missed_exits_1(bench):
    one = ("--kind", "note", "--notes", "F4", "--level", "soft")
    text = bench(*one, "--min-clean", "97%", "--max-median", "15", code=1)
    assert "Failed: me/clarinet, soft: clean is 0, under 0.97." in text
    assert "no note was right" in text
    assert "e.wav: played F4, heard E4" in text


def test_compare_sets_every_detector_side_by_side(bench):
    result = bench("--compare", "--json", "--kind", "note", "--notes", "60-60")
    rows = {row["detector"]: row for row in result["detectors"]}
    assert list(rows) == ["streaming", "autocorrelation", "amdf", "yin", "mpm", "consensus"]
    assert all(row["sets"][0]["clean"] == 1 for row in rows.values())
    assert len({row["flash_bytes"] for row in rows.values()}) > 3
    assert rows["streaming"]["sets"][0]["median_ms"] < rows["yin"]["sets"][0]["median_ms"]


def test_compare_says_why_a_detector_cannot_serve_a_range():
    plans, refused = plans_by_detector(load(instrument="piano"))
    assert [plan.spec.detector for plan in plans] == ["streaming"]
    assert len(refused) == 5 and all(refused.values())


@pytest.mark.parametrize(
    ("args", "complaint"),
    [
        (["--min-clean", "0.97"], "is in percent. Write 97"),
        (["--min-f1", "97"], "from 0 to 1"),
        (["--max-median", "nan"], "not a number"),
        (["--kind", "note", "--min-f1", "0.9"], "would check nothing"),
        (["--notes", "G6-G2"], "is not a range"),
        (["--kind", "note", "--notes", "C6..C7"], "No recorded note lies from C6 to C7"),
        (["--only", "room", "--kind", "note"], "No set is of the kind note"),
        (["--program", "3"], "Drop --recordings"),
    ],
)
def test_bad_input_is_refused(bench, args, complaint):
    assert complaint in bench(*args, code=2)


def test_dynamics_are_measured_when_asked_for(bench):
    assert bench("--json", "--kind", "note", "--level", "normal", "--dynamics")["dynamics"] == {
        "me/clarinet": pytest.approx(1, abs=0.03)
    }
    assert "no set of them" in bench("--kind", "phrase", "--dynamics", code=2)


def test_notes_outside_the_scale_are_left_out_and_counted_apart(bench):
    """The scale lacks F, of the single notes, and G, of the phrase's."""
    args = ("--set", "scale=C D E A", "--level", "normal", "--only", "clarinet")
    notes, phrases = bench("--json", *args)["sets"]
    assert (notes["notes"], notes["clean"], notes["outside_scale"]) == (1, 1, 1)
    assert (phrases["notes"], phrases["f1"], phrases["outside_scale"]) == (1, 1, 1)
    assert "No recorded note is in" in bench(*args, "--kind", "note", "--notes", "F4", code=2)


def test_a_folder_is_taken_as_tune_and_train_take_it(bench, tmp_path):
    (tmp_path / "manifest.csv").unlink()
    (tmp_path / "c.wav").rename(tmp_path / "C4.wav")
    (tmp_path / "e.wav").rename(tmp_path / "064.wav")
    (tmp_path / "tune.notes.csv").unlink()
    (tmp_path / "tune.txt").write_text("D4 G4")
    notes, phrases = bench("--json", "--level", "normal")["sets"]
    assert (notes["notes"], notes["clean"], phrases["notes"], phrases["f1"]) == (2, 1, 2, 1)
