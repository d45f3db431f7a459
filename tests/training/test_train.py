"""`pitchgen train`, on a made-up reed whose every note begins a fifth too high."""

import json

import numpy as np
import pytest
import soundfile
from firmware.streaming.sounds import hosted
from rig import RATE, melody, plan_for, silence, tone

from pitchgen.cli.main import run
from pitchgen.network.features import FEATURES
from pitchgen.network.model import Layer, Model
from pitchgen.network.model_file import read_model
from pitchgen.network.shipped import shipped_model
from pitchgen.notes import note_name
from pitchgen.training import sources
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.styles import STYLES
from pitchgen.training.train import Effort, train
from pitchgen.training.user_recordings import gather, split

SPEC = plan_for("clarinet").spec
TAUGHT = range(55, 80, 3)


def squawk(note):
    sound = tone(lambda t: note + 7 * (t < 0.045), 0.9, (1, 0.7, 0.6, 0.4))
    return np.concatenate([silence(0.05), sound, silence(0.3)])


@pytest.fixture(scope="module")
def reed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reed")
    for note in TAUGHT:
        soundfile.write(folder / f"{note_name(note)}.wav", 0.8 * squawk(note), RATE)
    return folder


def test_a_quick_training_teaches_it_notes_that_it_was_not_shown(reed, tmp_path, capsys):
    out = tmp_path / "reed.json"
    options = ["--recordings", str(reed), "--quick", "--out", str(out), "--json"]
    assert run(["train", "-i", "clarinet", *options]) == 0
    said = json.loads(capsys.readouterr().out)
    assert (said["path"], said["sets"]) == (str(out), [reed.name])
    assert said["weights"] == read_model(out).weight_count
    before, after = said["before"]["note"], said["after"]["note"]
    assert (before["notes"], before["clean"], after["clean"]) == (2, 0, 1)

    notes = [note + 1 for note in TAUGHT]
    sound = np.concatenate([squawk(note) for note in notes])
    assert len(hosted(sound, "clarinet")) > 1.5 * len(notes)
    assert hosted(sound, "clarinet", {"tracker.model": str(out)}) == notes


def test_a_model_that_measures_worse_is_advised_against(pitchgen, monkeypatch):
    for note in TAUGHT:
        soundfile.write(f"{note_name(note)}.wav", 0.8 * melody([note], 0.9), RATE)
    deaf = Model((Layer((-100,), ((0,),) * len(FEATURES)),))
    monkeypatch.setattr("pitchgen.training.job.train", lambda *_, **__: deaf)
    said = pitchgen("train", "-i", "clarinet", "--recordings", ".", "--quick")
    assert "measures worse than the shipped model" in said and "To try it" not in said


@pytest.mark.parametrize("start", [None, shipped_model("blown")], ids=["from nothing", "onwards"])
def test_a_seed_gives_one_model_on_any_number_of_cores(reed, start):
    sets = gather(SPEC, [reed], None, (), pytest.fail)
    training_set = sources.training_set_of(sources.training_plan(SPEC), STYLES["blown"], sets)
    first, again, other = (
        train([training_set], Surroundings(), seed, Effort(26, 3, 20), start=start, jobs=jobs)
        for seed, jobs in ((1, 1), (1, 2), (2, 2))
    )
    assert first == again != other


def test_a_take_is_learnt_from_with_its_times_or_with_a_list_of_its_notes(tmp_path):
    for name in ("timed", "listed"):
        soundfile.write(tmp_path / f"{name}.wav", 0.8 * melody([60, 62, 64, 65], 0.4), RATE)
    rows = (f"{at / 2},{at / 2 + 0.4},{note}\n" for at, note in enumerate([60, 62, 64, 65]))
    (tmp_path / "timed.notes.csv").write_text("onset_s,offset_s,midi\n" + "".join(rows))
    (tmp_path / "listed.txt").write_text("C4 D4 E4 F4")
    (played,) = gather(SPEC, [tmp_path], None, (), pytest.fail)
    (told,) = gather(SPEC, [tmp_path / "timed.wav"], "C4 D4 E4 F4", (), pytest.fail)
    takes = played.clips() + told.clips()
    assert len(takes) == 3
    for take in takes:
        assert [it.midi for it in take.notes] == [60, 62, 64, 65]
        assert [it.start_s for it in take.notes] == pytest.approx([0, 0.5, 1, 1.5], abs=0.02)
    parts = split(SPEC, [told])
    assert [[it.midi for it in take.notes] for take in parts.takes + parts.aside] == [
        [60, 62, 64],
        [65],
    ]
    assert sum(len(it.samples) for it in parts.takes + parts.aside) == len(takes[0].samples)
    training_set = sources.training_set_of(
        sources.training_plan(SPEC), STYLES["blown"], parts.training, takes=parts.takes
    )
    start = shipped_model("blown")
    assert train([training_set], Surroundings(), 0, Effort(5, 1, 20), start=start) != start


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-i", "clarinet-classic"], "has no network to train"),
        (["-i", "clarinet", "--recordings", "nowhere"], "nowhere"),
        (["-i", "clarinet", "--only", "anna"], "--only chooses among a manifest's sets"),
        (["-i", "clarinet", "--notes", "C4"], "--notes goes with one take"),
        (["-i", "clarinet", "--out", "mine.txt"], "mine.txt exists and is not a model"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, monkeypatch, capsys, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_text("kept")
    assert run(["train", "--quick", *options]) == 2
    assert cause in capsys.readouterr().err
    assert [(it.name, it.read_text()) for it in tmp_path.iterdir()] == [("mine.txt", "kept")]
