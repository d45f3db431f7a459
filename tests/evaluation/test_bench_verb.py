from functools import partial

import numpy as np
import pytest
import soundfile
from rig import RATE, melody, plan_for, silence, tone

from pitchgen.evaluation.bench import make_trials
from pitchgen.evaluation.compare import plans_by_detector
from pitchgen.evaluation.datasets.clips import group
from pitchgen.evaluation.datasets.manifest import Recording
from pitchgen.evaluation.datasets.rooms import read_room
from pitchgen.simulation.frontend.signal import BIAS_MV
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
        (["--mic", "sm58"], "is not 'max9814'"),
        (["--room", "hall.wav"], "hall.wav does not exist"),
        (["--room", "."], "is a folder"),
        (["--room", "manifest.csv"], "cannot be read as audio"),
        (["--room", "c.wav", "--report", "c.wav"], "is also an input"),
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


def save_room(path, echo_s, rate=16000):
    """The direct sound, and one echo."""
    response = np.zeros(round(echo_s * rate) + 50)
    response[[0, round(echo_s * rate)]] = 0.9, 0.001
    soundfile.write(path, response, rate, "FLOAT")
    return path


def test_the_clips_take_the_rooms_in_turn_at_10_db_under_the_direct_sound(tmp_path):
    click = np.concatenate([tone(81, 0.02), silence(0.5)])
    for name in "abc":
        soundfile.write(tmp_path / f"{name}.wav", click / 2, RATE)
    clicks = [Recording(tmp_path / f"{name}.wav", "", "", "nonmusic", None, "") for name in "abc"]
    rooms = [read_room(save_room(tmp_path / "room.wav", echo_s, RATE)) for echo_s in (0.1, 0.3)]
    (trial,) = make_trials(plan_for(), group(clicks), rooms=rooms)
    swing = np.abs(np.concatenate(list(trial.layout.signal.blocks())) - BIAS_MV)
    peaks = [
        [swing[round((slot.start_s + at) * RATE) :][: RATE // 20].max() for at in (0, 0.1, 0.3)]
        for slot in trial.layout.slots
    ]
    echo = 800 * 10 ** (-10 / 20)
    assert np.allclose(peaks, [[800, echo, 0], [800, 0, echo], [800, echo, 0]], atol=1)


def test_a_rooms_echo_reaches_the_board_and_the_result_names_the_room(bench, tmp_path):
    soundfile.write("c.wav", np.concatenate([tone(60, 0.2), silence(0.8)]) / 2, RATE)
    one = ("--kind", "note", "--notes", "C4", "--level", "normal", "--json")
    dry, wet = bench(*one), bench(*one, "--room", save_room("hall.wav", 0.6))
    assert (dry["sets"][0]["clean"], wet["sets"][0]["clean"]) == (1, 0)
    assert wet["sets"][0]["misses"][0]["fault"].count("C4 at") == 2
    assert (wet["rooms"], wet["mic"]) == (["hall.wav"], None)
    assert not {"rooms", "mic"} & dry.keys()


def test_the_microphones_gain_lifts_a_soft_note_over_a_fixed_gate(bench):
    """A peak of 200 mV becomes one of 800 mV."""
    one = (
        "--set",
        "input.gate=250",
        "--kind",
        "note",
        "--notes",
        "C4",
        "--level",
        "soft",
        "--json",
    )
    direct, amplified = bench(*one), bench(*one, "--mic", "MAX9814")
    assert (direct["sets"][0]["right_first"], amplified["sets"][0]["right_first"]) == (0, 1)
    assert (amplified["mic"], amplified["rooms"]) == ("max9814", [])


def test_the_text_and_the_page_say_how_the_sound_was_played(bench, tmp_path):
    rooms = ("--room", save_room("a.wav", 0.01), "--room", save_room("b.wav", 0.02))
    text = bench("--kind", "phrase", "--mic", "max9814", *rooms, "--report", "a.html")
    assert "The sound was played in 2 rooms in turn, through the MAX9814." in text
    assert "in 2 rooms in turn, through the MAX9814" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize(
    ("response", "complaint"),
    [
        (silence(0.1, 8000), "holds no sound after its first 3 ms"),
        (np.pad([0.9], (0, 800)), "holds no sound after its first 3 ms"),
        (np.full(31 * 8000, 0.1), "lasts over 30 s"),
    ],
    ids=["silent", "direct sound alone", "a whole take"],
)
def test_a_file_that_cannot_be_a_room_is_refused(bench, response, complaint):
    soundfile.write("room.wav", response, 8000)
    assert f"room.wav {complaint}" in bench("--room", "room.wav", code=2)
