import numpy as np
import pytest
from rig import RATE, melody, silence, tone

from pitchgen.audio.analysis import take as takes
from pitchgen.audio.analysis.pitch import pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds, tuning_cents
from pitchgen.audio.analysis.take import Take

TIMBRES = {
    "sine": (1,),
    "odd harmonics": (1, 0.02, 0.8, 0.02, 0.5),
    "no fundamental": (0, 0.4, 1, 1, 0.3),
    "swamped by its octave": (0.15, 1, 0.15, 0.4),
}


def take_of(*pieces):
    return Take.of_samples(np.concatenate(pieces).astype(np.float32), RATE)


def sounds_in(*pieces):
    take = take_of(silence(0.1), *pieces, silence(0.1))
    return find_sounds(take, pitch_curve(take))


@pytest.mark.parametrize("timbre", TIMBRES)
@pytest.mark.parametrize("midi", [21, 40.3, 60, 78.6, 93])
def test_the_pitch_is_within_five_cents_and_in_its_octave(midi, timbre):
    curve = pitch_curve(take_of(tone(midi, 0.4, TIMBRES[timbre])))
    assert curve.midi[10:-10] == pytest.approx(midi, abs=0.05)


def test_the_top_of_the_piano_is_reached():
    assert pitch_curve(take_of(tone(108, 0.2, (1,)))).midi[10] == pytest.approx(108, abs=0.05)


def test_noise_and_silence_have_no_pitch():
    noise = np.random.default_rng(0).standard_normal(RATE // 2)
    assert np.isnan(pitch_curve(take_of(noise, silence(0.2))).midi).all()
    assert sounds_in(silence(0.5)) == []


def test_repeats_and_slurs_are_separate_sounds_with_their_onsets():
    slur = tone(lambda t: np.where(t < 0.2, 67, 69), 0.4)
    sounds = sounds_in(melody([60, 60], 0.17, 0.03), slur)
    assert [(round(it.midi), it.attacked) for it in sounds] == [
        (60, True), (60, True), (67, True), (69, False),
    ]  # fmt: skip
    assert [it.start_s for it in sounds[:3]] == pytest.approx([0.1, 0.3, 0.5], abs=0.003)
    assert sounds[3].start_s == pytest.approx(0.7, abs=0.011)


def test_vibrato_is_one_sound():
    (sound,) = sounds_in(tone(lambda t: 69 + 0.6 * np.sin(2 * np.pi * 6 * t), 1))
    assert sound.midi == pytest.approx(69, abs=0.15)


@pytest.mark.parametrize("cents", [-50, -30, 0, 25])
def test_the_tuning_is_that_of_the_notes_together(cents):
    pitches = np.array([60.1, 63.9, 67, 72]) + cents / 100
    assert tuning_cents(sounds_in(melody(pitches))) == pytest.approx(cents, abs=2)


def test_a_long_take_is_resampled_without_a_seam():
    wave = np.sin(2 * np.pi * 100 * np.arange(45 * 9615) / 9615).astype(np.float32)
    take = Take.of_samples(wave, 9615)
    ideal = np.sin(2 * np.pi * 100 * np.arange(45 * takes.RATE) / takes.RATE)
    assert np.abs(take.samples - ideal)[100:-100].max() < 0.003


def test_flat_tops_are_found_only_where_the_recorder_clipped():
    tops_s = take_of(tone(45, 0.3, (1,)), (3 * tone(45, 0.3, (1,))).clip(-1, 1)).flat_tops_s
    assert (tops_s.min(), tops_s.max()) == pytest.approx((0.31, 0.59), abs=0.02)
