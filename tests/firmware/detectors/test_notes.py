"""From estimates to notes: the published segmentation, and the consensus's states."""

import numpy as np
import pytest
from firmware.detectors.host_build import DETECTORS, LEAD_S, clarinet, detect, noise, pitches
from rig import melody, plan_for, silence, tone

CLIPPED, OUT_OF_RANGE = 2, 8
NEVER = 5000  # a clarity over 1


@pytest.fixture(scope="module")
def autocorrelation():
    return clarinet("autocorrelation")


@pytest.fixture(scope="module")
def consensus():
    return clarinet("consensus")


def join(*sounds):
    return np.concatenate(sounds)


def start_ms(run, index=0):
    return 1000 * (run.notes[index].start_s - LEAD_S)


@pytest.mark.parametrize("detector", DETECTORS)
class TestEveryDetector:
    def test_ends_of_the_range_sound_even_35_cents_off(self, detector):
        played = [50.65, 51, 51.35, 90.65, 91, 91.35]
        assert pitches(detect(melody(played), clarinet(detector))) == [51, 51, 51, 91, 91, 91]

    def test_slur_gives_each_note_in_turn(self, detector):
        played = np.array([60, 62, 74, 62, 81, 80])
        slur = tone(lambda t: played[(t / 0.15).astype(int)], 0.15 * len(played))
        assert pitches(detect(slur, clarinet(detector))) == list(played)

    def test_note_repeated_eight_times_gives_eight_notes(self, detector):
        assert pitches(detect(melody([67] * 8, 0.15, 0.03), clarinet(detector))) == [67] * 8

    def test_tone_between_two_notes_is_one_note(self, detector):
        wavering = tone(lambda t: 69.5 + 0.04 * np.sin(40 * t), 1)
        assert pitches(detect(wavering, clarinet(detector))) in ([69], [70])

    def test_tone_beyond_the_range_is_not_another_octave(self, detector):
        run = detect(melody([39, 45, 49, 93, 96, 100], partials=(1, 0.3)), clarinet(detector))
        assert pitches(run) == []
        assert (run.readings["flags"] & OUT_OF_RANGE).any()

    def test_noise_burst_then_tone_is_one_note(self, detector):
        assert pitches(detect(join(noise(0.01), tone(64, 0.3)), clarinet(detector))) == [64]

    def test_overdriven_tone_is_right_and_flagged(self, detector):
        run = detect(tone(64, 0.3), clarinet(detector), level_mv=5000)
        assert pitches(run) == [64]
        assert (run.readings["flags"] & CLIPPED).any()

    def test_step_in_bias_is_no_note(self, detector):
        steps = np.repeat([0.5, 1.5, 0, -1], len(silence(0.2)))
        assert pitches(detect(steps, clarinet(detector))) == []


def test_low_note_bends_without_normalization():
    """Its peak is low for want of overlap, and the MIDI side bends only what is clear."""
    run = detect(tone(52.3, 0.3), plan_for("clarinet-classic"))
    assert np.median(run.readings["clarity_q8"][run.readings["note"] == 52]) > 240


@pytest.mark.parametrize("hold_ms", [40, 100, 200])
def test_note_starts_once_its_pitch_has_held(autocorrelation, hold_ms):
    settings = {"segmentation.hold_ms": hold_ms}
    hop_ms = 1000 * autocorrelation.detector.hop_s
    assert start_ms(detect(tone(69, 0.4), autocorrelation, settings)) == pytest.approx(
        hold_ms, abs=hop_ms
    )


def test_another_pitch_must_hold_to_end_a_note(autocorrelation):
    def slip(seconds):
        return tone(lambda t: np.where(abs(t - 0.25) < seconds / 2, 72, 69), 0.5)

    assert pitches(detect(slip(0.02), autocorrelation)) == [69]
    assert pitches(detect(slip(0.07), autocorrelation)) == [69, 72, 69]


@pytest.mark.parametrize("floor", [10, 20, 60])
def test_floor_is_peak_to_peak_on_the_top_eight_bits(autocorrelation, floor):
    peak_mv = floor / 256 * 3300 / 2
    sine, settings = tone(69, 0.3, (1,)), {"segmentation.floor": floor}
    assert pitches(detect(sine, autocorrelation, settings, level_mv=1.1 * peak_mv)) == [69]
    assert pitches(detect(sine, autocorrelation, settings, level_mv=0.75 * peak_mv)) == []


def swell(*levels):
    """A4, stepping through these levels."""
    note = tone(69, 0.15 * len(levels))
    return note * np.repeat(levels, len(note) // len(levels))


@pytest.mark.parametrize(
    ("levels", "rise", "count"),
    [
        ((1, 0.5, 0.75), 40, 2),
        ((1, 0.5, 0.65), 40, 1),
        ((1, 0.5, 0.65), 20, 2),
        ((1, 0.5, 1), None, 1),
        ((0.3, 0.5, 1), 40, 1),  # no decay came first
    ],
)
def test_rise_in_the_decay_starts_the_note_again(autocorrelation, levels, rise, count):
    run = detect(swell(*levels), autocorrelation, {"segmentation.rise_percent": rise})
    assert pitches(run) == [69] * count


@pytest.mark.parametrize(("excitation", "count"), [("struck", 2), ("blown", 2), ("bowed", 1)])
def test_bow_may_waver_further_before_it_is_a_decay(autocorrelation, excitation, count):
    assert (
        pitches(detect(swell(1, 0.5, 1), autocorrelation, {"excitation": excitation}))
        == [69] * count
    )


def test_new_note_over_a_decay_does_not_repeat_the_old_one(autocorrelation):
    assert pitches(detect(join(swell(1, 0.4), tone(72, 0.2)), autocorrelation)) == [69, 72]


def test_gate_applies_as_well_as_the_floor(autocorrelation):
    assert pitches(detect(tone(69, 0.3), autocorrelation, {"input.gate": 600}, level_mv=400)) == []
    assert pitches(detect(tone(69, 0.3), autocorrelation, {"input.gate": 200}, level_mv=400)) == [
        69
    ]


def test_octave_check_keeps_a_high_note_in_its_octave():
    unchecked = plan_for("clarinet-classic", {"detector": "amdf", "amdf.octave_check": False})
    assert pitches(detect(tone(88, 0.3), clarinet("amdf"))) == [88]
    assert 88 not in pitches(detect(tone(88, 0.3), unchecked))


class TestConsensus:
    def waited(self, plan, run, ms):
        first = run.readings[run.readings["pitch_q8"] > 0][0]["sample"] / plan.sample_rate
        return 0 <= run.notes[0].start_s - first - ms / 1000 < plan.detector.hop_s

    @pytest.mark.parametrize("ms", [50, 150])
    def test_agreement_waits_the_short_time(self, consensus, ms):
        sound = tone(69, 0.4, fade_s=0)
        assert self.waited(consensus, detect(sound, consensus, {"consensus.confirm_ms": ms}), ms)

    @pytest.mark.parametrize("ms", [100, 200])
    def test_lone_estimate_waits_the_long_time(self, consensus, ms):
        run = detect(tone(69, 0.4), consensus, {"consensus.lone_confirm_ms": ms}, kClarityQ12=NEVER)
        assert self.waited(consensus, run, ms)

    def test_disagreeing_estimates_send_no_note(self, consensus):
        """With a low threshold, MPM and the autocorrelation take the octave, and YIN does not."""
        sound = tone(57, 0.5, (0.45, 1))
        lax = {"kThresholdQ12": 2048, "kClarityQ12": 2048}
        assert pitches(detect(sound, consensus, **lax)) == []
        assert pitches(detect(sound, consensus, **lax, kTroughQ12=0)) == [69]

    @pytest.mark.parametrize("ms", [100, 250])
    def test_note_lasts_release_ms_into_noise(self, consensus, ms):
        run = detect(join(tone(69, 0.3), noise(0.6)), consensus, {"consensus.release_ms": ms})
        (note,) = run.notes
        assert 1000 * (note.end_s - LEAD_S - 0.3) == pytest.approx(ms + 10, abs=25)

    def test_silence_ends_a_note_at_once(self, consensus):
        (note,) = detect(join(tone(69, 0.3), silence(0.3)), consensus).notes
        assert note.end_s - LEAD_S - 0.3 < 0.05

    def test_noisy_tone_holds_a_note_but_cannot_start_one(self, consensus):
        noisy = 0.5 * tone(69, 0.6, (1,)) + 0.4 * noise(0.6)
        assert pitches(detect(noisy, consensus)) == []
        (note,) = detect(join(0.5 * tone(69, 0.2, (1,)), noisy), consensus).notes
        assert note.end_s > LEAD_S + 0.8
