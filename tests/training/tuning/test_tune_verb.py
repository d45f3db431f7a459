import json

import numpy as np
import pytest
import soundfile
from rig import RATE, melody, silence

from pitchgen.cli.main import run
from pitchgen.errors import InputError
from pitchgen.spec.loader import load
from pitchgen.training.tuning.writer import check_spec_path

TUNE = [60, 64, 67, 72, 69, 62]


@pytest.fixture
def tune(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def tune(cents, *more, code=0):
        pitches = np.array(TUNE) + np.array(cents) / 100
        soundfile.write("take.wav", np.concatenate([silence(0.1), melody(pitches, 0.25) / 2]), RATE)
        played = ["--recordings", "take.wav", "--notes", " ".join(map(str, TUNE))]
        assert run(["tune", *played, "--out", "mine.yaml", *more]) == code
        return capsys.readouterr()

    return tune


def test_a_flat_player_gets_their_a4_in_a_spec_that_edits_protect(tune, tmp_path):
    printed = tune(-70, "-i", "clarinet", "--json")
    result = json.loads(printed.out)
    assert (result["before"]["clean"], result["after"]["clean"]) == (0, 1)
    assert (result["fitted_notes"], result["after"]["notes"]) == (3, 3)
    assert printed.err.splitlines()[-1] == "Confirming on the AVR image..."

    mine = tmp_path / "mine.yaml"
    assert load(mine).a4 == result["changes"]["a4"] == pytest.approx(422.6, abs=0.3)
    assert "# tuned; was 440" in mine.read_text()
    check_spec_path(mine, [])
    mine.write_text(mine.read_text().replace("Eb3", "D3"))
    with pytest.raises(InputError, match="--force"):
        check_spec_path(mine, [])
    check_spec_path(mine, [], force=True)


def test_what_helps_only_the_fitted_notes_is_not_kept(tmp_path, pitchgen):
    for midi, flat in ((60, 0.7), (64, 0), (67, 0.7), (72, 0)):
        soundfile.write(tmp_path / f"{midi}.wav", melody([midi - flat]) / 2, RATE)
    printed = pitchgen("tune", "-i", "clarinet", "--recordings", ".", "--out", "mine.yaml")
    assert "70 cents flat" in printed
    assert "the starting spec is kept" in printed
    assert load("mine.yaml") == load(instrument="clarinet")


def test_the_users_own_files_are_never_replaced(tune, tmp_path):
    mine = tmp_path / "mine.yaml"
    mine.write_text("range: {low: C4, high: C5}\n")
    assert "--force" in tune(0, "-i", "clarinet", code=2).err
    assert "also an input" in tune(0, "--spec", "mine.yaml", "--force", code=2).err
    assert mine.read_text() == "range: {low: C4, high: C5}\n"
    with pytest.raises(InputError, match="is not a spec"):
        check_spec_path(tmp_path / "take.wav", [], force=True)


def test_a_students_faults_are_halved(recordings, pitchgen):
    played = ["--recordings", recordings, "--only", "vonk/clarinet"]
    result = pitchgen("tune", "-i", "clarinet", *played, "--out", "a.yaml", "--json")
    before, after = result["before"], result["after"]
    assert 2 * after["faults"] <= before["faults"] or after["clean"] >= 0.95
    assert result["changes"]["a4"] == pytest.approx(435, abs=1)
    assert after["clean"] >= 0.88
