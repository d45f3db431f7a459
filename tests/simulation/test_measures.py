from pathlib import Path

import pytest
from rig import play, silence

from pitchgen.errors import PitchgenError
from pitchgen.simulation import harness
from pitchgen.simulation.frontend.signal import Signal

TICK = "OCR1A = 15999; TCCR1B = _BV(WGM12) | 1; TIMSK1 = _BV(OCIE1A); sei()"  # every millisecond


def test_cpu_load_is_the_share_of_cycles_awake_after_boot(run_c):
    handler = "ISR(TIMER1_COMPA_vect) { _delay_us(250); }"
    run = run_c(f"_delay_ms(90); {TICK}", outside=handler, boot_s=0.1, seconds=0.3)
    assert run.cpu_load == pytest.approx(0.25, abs=0.005)


def test_peak_load_finds_the_busiest_stretch(run_c):
    usage = run_c("_delay_ms(50)", seconds=1).usage
    assert (usage.cpu_load, usage.peak_cpu_load) == pytest.approx((0.05, 0.5), abs=0.001)


def test_sleep_does_nothing_unless_it_is_enabled(run_c):
    assert run_c("for (;;) sleep_cpu()").cpu_load == 1


def test_an_interrupt_costs_the_datasheets_cycles(run_c):
    """Four to enter, three for the vector's jump and four to return."""
    body = f"{TICK}; timed(); __builtin_avr_delay_cycles(165000); done()"
    hop = run_c(body, outside="EMPTY_INTERRUPT(TIMER1_COMPA_vect);").usage.worst_hop_cycles
    assert hop == pytest.approx(165000 + 10 * 11, abs=3)


def test_untouched_ram_lies_between_the_data_and_the_deepest_stack(run_c):
    outside = """
        volatile uint8_t table[1000];
        __attribute__((noinline)) void deep(void) { volatile uint8_t frame[300]; frame[0] = 0; }"""
    run = run_c("table[0] = 1; deep()", outside=outside)
    assert 2048 - 1300 - 10 <= run.ram_untouched <= 2048 - 1300


def test_readings_and_the_start_of_listening_are_timed(run_c):
    body = "_delay_ms(10); GPIOR0 = 5; _delay_ms(20);"
    body += "for (uint8_t i = 1; i <= 8; ++i) GPIOR1 = i; GPIOR0 = 4"
    run = run_c(body, readings=True, boot_s=0.025)
    assert run.listening_after_s == pytest.approx(0.010, abs=1e-5)
    assert run.readings.tolist() == [(pytest.approx(0.005, abs=1e-5), 0x0201, 3, 4, 5, 6, 7, 8)]


def test_a_note_that_never_ends_is_named_and_an_endless_loop_is_cut_off(run_c):
    run = run_c("send(0x90); send(60); send(99); for (;;)")
    assert run.left_on == run.notes and run.pitches == [60]
    assert run.notes[0].end_s == pytest.approx(0.05, abs=1e-4)


def test_a_crash_is_an_error(run_c):
    with pytest.raises(PitchgenError, match=r"atmega328 crashed at 0\.010"):
        run_c("_delay_ms(10); *(volatile uint8_t*)0x900 = 1")


def test_a_file_that_is_no_image_is_refused():
    with pytest.raises(PitchgenError, match="not a whole AVR executable"):
        play(silence(0.01), firmware=Path(__file__))


def test_a_source_that_fails_midway_fails_the_run():
    def blocks():
        yield silence(0.01)
        raise PitchgenError("the disk went away")

    arguments = [("end_s", 0.001)]
    with pytest.raises(PitchgenError, match="the disk went away"):
        list(harness.run_harness(arguments, Signal(44100, 10_000, blocks)))


def test_a_missing_simavr_names_its_package(monkeypatch, tmp_path):
    (tmp_path / "main.cpp").write_text("#include <simavr/absent.h>\n")
    monkeypatch.setattr(harness.resources, "SIM", tmp_path)
    with pytest.raises(PitchgenError, match=r"not installed\. Install it: .*simavr"):
        harness.harness_path.__wrapped__()
