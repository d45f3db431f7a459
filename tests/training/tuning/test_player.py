import numpy as np
import pytest
import soundfile
from rig import RATE, melody, plan_for, silence, tone

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.folders import find_recordings, note_in_name
from pitchgen.notation.midi_file import note_messages, write_midi
from pitchgen.notes import Note
from pitchgen.training.tuning.passages import passages, split
from pitchgen.training.tuning.player import offsets_cents, profile_player

TUNE = [60, 62, 62, 64, 72, 67]
LIST = "C4 D4 D4 E4 C5 G4"
ONSETS_S = [0.2 + 0.3 * n for n in range(6)]


def save(path, *pieces):
    soundfile.write(path, 0.5 * np.concatenate(pieces), RATE, "PCM_24")
    return path


def heard(path, notes=None, transpose=0, only=()):
    spec = plan_for().spec
    return profile_player(spec, find_recordings(spec, path, notes, only), transpose)


def placed(player):
    return [it.midi for it in player.notes], [it.start_s for it in player.notes]


@pytest.mark.parametrize(
    ("stem", "midi"),
    [
        *(("Eb4", 63), ("d#4", 63), ("E♭4", 63), ("Ds4", 63), ("e-flat-4", 63), ("b3", 59)),
        *(("Bb3", 58), ("BbClarinet.pp.C5", 72), ("03 A4 take2", 69), ("063_na", 63)),
        *(("60_take2", 60), ("2024 note 61", 61), ("take5", None), ("C4-G4", None), ("01", None)),
    ],
)
def test_a_file_name_gives_its_note(stem, midi):
    assert note_in_name(stem) == midi


def test_named_files_give_the_tuning_and_the_noise_floor(tmp_path):
    hiss = 0.01 * np.random.default_rng(0).standard_normal(round(1.5 * RATE))
    for name, midi in (("C4", 60), ("064", 64), ("g4 loud", 67), ("C5", 72), ("C2", 36)):
        save(tmp_path / f"{name}.wav", np.concatenate([silence(1.2), tone(midi - 0.7, 0.3)]) + hiss)
    save(tmp_path / "warm-up.wav", hiss)
    warnings = []
    find_recordings(plan_for().spec, tmp_path, warn=warnings.append)
    assert "warm-up.wav is left out" in warnings[0]
    player = heard(tmp_path)
    assert player.warnings == ("Left out, as beyond the spec's range: C2.",)
    assert offsets_cents(player.notes) == pytest.approx([-70] * 4, abs=2)
    assert player.noise == pytest.approx(0.01 * (12_000 / 22_050) ** 0.5, rel=0.15)  # to 12 kHz
    assert [it.start_s for it in player.notes] == [0.15] * 4  # the long wait is cut
    assert [[it.midi for it in half] for half in split(player)] == [[60, 67], [64, 72]]


def test_a_manifest_gives_the_instruments_sets(tmp_path):
    rows = ["path,source,instrument,kind,midi"]
    for instrument in ("clarinet", "flute"):
        for midi in (60, 62, 64, 65):
            save(tmp_path / f"{instrument}{midi}.wav", tone(midi, 0.2))
            rows.append(f"{instrument}{midi}.wav,me,{instrument},note,{midi}")
    save(tmp_path / "tune.wav", silence(0.2), melody(TUNE))
    (tmp_path / "tune.notes.csv").write_text("onset_s,offset_s,midi\n0.2,0.4,60\n0.5,0.7,62\n")
    (tmp_path / "manifest.csv").write_text("\n".join([*rows, "tune.wav,me,clarinet,phrase,"]))
    names = [it.name for it in heard(tmp_path).notes]
    assert names[3:] == ["clarinet65.wav", "tune.wav at 0.20 s", "tune.wav at 0.50 s"]
    assert {it.name[:5] for it in heard(tmp_path, only=["flute"]).notes} == {"flute"}


@pytest.mark.parametrize("flat", [0, 0.5, 1.01])
def test_a_take_is_aligned_with_a_score_at_another_tempo(tmp_path, flat):
    take = save(tmp_path / "take.wav", silence(0.2), melody(np.array(TUNE) - flat))
    score = [Note(n, n + 1, midi) for n, midi in enumerate(TUNE)]
    write_midi(tmp_path / "take.mid", note_messages(score))
    for player in (heard(take), heard(take, LIST), heard(tmp_path)):
        assert placed(player) == (TUNE, pytest.approx(ONSETS_S, abs=0.003))
        assert np.median(offsets_cents(player.notes)) == pytest.approx(-100 * flat, abs=2)


def test_a_midi_file_in_time_with_the_take_places_a_repeat_that_has_no_dip(tmp_path):
    pieces = (silence(0.2), melody([60]), tone(62, 0.5), silence(0.1), melody([64, 72, 67]))
    take = save(tmp_path / "take.wav", *pieces)
    late = [Note(at + 0.04, at + 0.2, midi) for at, midi in zip(ONSETS_S, TUNE, strict=True)]
    write_midi(tmp_path / "take.mid", note_messages(late))
    assert placed(heard(take)) == (TUNE, pytest.approx(ONSETS_S, abs=0.003))
    assert len(heard(take, LIST).notes) < len(TUNE)


def test_a_squeak_belongs_to_its_note_and_a_slip_is_not_scored(tmp_path):
    squeaked = tone(lambda t: np.where(t < 0.1, 83, 64), 0.4)
    pieces = (silence(0.2), melody([60, 62, 62]), squeaked, silence(0.1), melody([71, 67]))
    player = heard(save(tmp_path / "take.wav", *pieces), LIST)
    assert placed(player) == (
        [60, 62, 62, 64, 67],
        pytest.approx([0.2, 0.5, 0.8, 1.1, 1.9], abs=0.003),
    )
    assert "1 of the 6 notes were not found" in player.warnings[0]
    slot = passages(player, player.notes[3:4], 51)[0].layout.slots[0]
    assert (slot.start_s, slot.end_s) == pytest.approx((1.075, 1.575), abs=0.003)


def test_written_pitch_is_refused_until_it_is_transposed(tmp_path):
    take = save(tmp_path / "take.wav", melody(np.array(TUNE) - 2))
    with pytest.raises(InputError, match=r"2 semitones under their labels.*--transpose -2"):
        heard(take, LIST)
    assert placed(heard(take, LIST, transpose=-2))[0] == [midi - 2 for midi in TUNE]


@pytest.mark.parametrize(
    ("name", "notes", "message"),
    [
        ("take.wav", None, "Say what was played"),
        ("take.wav", "C4 H4", "--notes: 'H4' is not a note"),
        ("take.wav", "C4 D4 D4", "at least 4 notes"),
        ("take.wav", "C4 C#4 " * 10, r"Only \d of the 20 notes were found"),
        ("take.wav", "other.mid", "Cannot read other.mid"),
        ("tak.wav", LIST, "Did you mean take.wav"),
        (".", None, "no audio file named by its note"),
        (".", LIST, "--notes goes with one take"),
    ],
)
def test_bad_input_names_its_fix(tmp_path, name, notes, message):
    save(tmp_path / "take.wav", melody(TUNE))
    with pytest.raises(InputError, match=message):
        heard(tmp_path / name, notes)
