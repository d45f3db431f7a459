import numpy as np
import pytest
from rig import plan_for

from pitchgen.simulation.frontend.signal import adc_codes

FETCH = "ISR(ADC_vect) { ADC; }"


def free_running(prescaler_bits=7):
    return f"ADCSRA = 0xE8 | {prescaler_bits}; sei()"


@pytest.mark.parametrize(("bits", "prescaler"), [(5, 32), (6, 64), (7, 128)])
def test_a_tone_above_nyquist_is_held_at_the_datasheets_instants(run_c, bits, prescaler):
    """8 kHz turns a quarter of a cycle in 31 us, so any filter or slip in time would show."""

    def wave(times):
        return 1650 + 1000 * np.sin(2 * np.pi * 8000 * times)

    source = wave(np.arange(2205) / 22050)
    run = run_c(free_running(bits), source, rate=22050, outside=FETCH, codes=True, seconds=0)

    assert run.first_code_s == pytest.approx(13.5 * prescaler / 16e6, abs=3e-6)
    times = run.first_code_s + np.arange(len(run.codes)) * 13 * prescaler / 16e6
    assert times[-1] == pytest.approx(0.1, abs=3e-4)
    inside = (times > 0.002) & (times < 0.098)
    assert np.abs(run.codes + 0.5 - wave(times) * 1024 / 3300)[inside].max() < 2
    assert run.lost_samples == 0


@pytest.mark.parametrize(
    ("millivolts", "code"), [(-500, 0), (1651, 512), (3297.5, 1023), (3295, 1022), (9000, 1023)]
)
def test_codes_are_1024ths_of_aref(run_c, millivolts, code):
    run = run_c("ADCSRA = 0xC7; while (ADCSRA & _BV(ADSC)); tell(ADC)", [millivolts])
    assert [it.bend + 8192 for it in run.messages] == [code]


def test_the_microphone_is_on_the_specs_pin_alone(run_c):
    body = """
        for (uint8_t pin = 0; pin < 2; ++pin) {
          ADMUX = _BV(ADLAR) | pin; ADCSRA = 0xC7; while (ADCSRA & _BV(ADSC)); tell(ADCH);
        }"""
    run = run_c(body, [1651], overrides={"input.pin": "A1"})
    assert [it.bend + 8192 for it in run.messages] == [0, 128]


def test_conversions_that_are_never_read_are_lost(run_c):
    body = f"{free_running()}; _delay_ms(5); cli(); _delay_us(1040); sei()"
    assert run_c(body, outside=FETCH).lost_samples in (9, 10)


def test_a_sample_that_the_firmware_drops_counts_once(run_c):
    handler = "ISR(ADC_vect) { static uint8_t n; if (n < 3) { ++n; GPIOR0 = 3; } else ADC; }"
    usage = run_c(free_running(), outside=handler).usage
    assert (usage.ring_overruns, usage.unread_conversions) == (3, 0)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("ADMUX = _BV(REFS0)", "shorted to the AREF wire"),
        ("ADCSRB = 5; ADCSRA = 0xE7", "only the free-running ADC trigger"),
    ],
)
def test_shorting_aref_or_an_unsimulated_trigger_is_a_fault(run_c, body, complaint):
    (fault,) = run_c(body, strict=False).faults
    assert complaint in fault


def test_a_fast_clock_takes_more_samples_in_a_true_second(run_c):
    counts = [
        len(run_c(free_running(), outside=FETCH, codes=True, seconds=1, **clock).codes)
        for clock in ({}, {"clock_error": 2}, {"overrides": {"clock_trim": -0.5}})
    ]
    assert counts == pytest.approx([9615, 9615 * 1.02, 9615 * 0.995], abs=2)


def test_noise_is_seeded_and_as_strong_as_asked(run_c):
    first, again, other = (
        run_c(free_running(), outside=FETCH, codes=True, seconds=1, noise_mv=20, seed=seed).codes
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert first.std() * 3300 / 1024 == pytest.approx(20, rel=0.03)


def test_the_host_builds_codes_are_the_simulators(run_c):
    source = 1250 + 200 * np.random.default_rng(0).standard_normal(4000)
    first_s = run_c(free_running(), outside=FETCH, codes=True).first_code_s
    run = run_c(free_running(), source, start_s=first_s, outside=FETCH, codes=True)
    codes = adc_codes(source, 44100, plan_for(), noise_mv=0)
    assert np.abs(codes.astype(int) - run.codes[: len(codes)]).max() <= 1
