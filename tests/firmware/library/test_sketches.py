"""Ordinary sketches beside the library, on the simulated board."""

import numpy as np
import pytest
from rig import RATE, melody, play, silence, tone

from pitchgen.simulation.frontend.signal import BIAS_MV, Signal
from pitchgen.simulation.sketch import simulate_image
from tools.sketches import blackout

TUNE = [55, 62, 69, 69, 76, 81, 60, 64]


def hear(bench, image, sound, **options):
    signal = Signal.of_samples(sound, RATE, 800, 0)
    run = simulate_image(bench.plan, image, signal, **{"boot_s": 0.5, "tail_s": 0.35, **options})
    assert (run.faults, run.left_on) == ((), ())
    return run


def printed(bench, setup, loop, sound, outside=""):
    text = f"#include <Pitchgen.h>\n{outside}\nvoid setup() {{ Serial.begin(115200); {setup} }}\n"
    return hear(bench, bench.image(f"{text}void loop() {{ {loop} }}"), sound, serial=True)


def test_a_sketch_sends_the_firmwares_notes_within_2_ms(uno):
    ours, firmwares = hear(uno, uno.midi_sketch(), melody(TUNE)), play(melody(TUNE))
    assert (ours.pitches, firmwares.pitches, ours.lost_samples) == (TUNE, TUNE, 0)
    late_s = [a.start_s - b.start_s for a, b in zip(ours.notes, firmwares.notes, strict=True)]
    assert np.median(late_s) < 0.002


@pytest.mark.parametrize(
    "loop",
    ["delay(100);", "for (unsigned long t = millis(); millis() - t < 100;) x = x * 1.1 + 1;"],
    ids=["delay", "work"],
)
def test_a_loop_that_blocks_loses_no_note_and_no_sample(workbench, loop):
    uno = workbench("clarinet", "response=5")  # a quicker one may send a staccato note twice
    check = "if (Pitchgen.lostSamples()) sendMidi(0x90, 1, 1);"
    run = hear(uno, uno.midi_sketch(loop + check, "volatile float x;"), melody(TUNE, 0.07, 0.03))
    assert (run.pitches, run.lost_samples) == (TUNE, 0)


def test_a_full_queue_leaves_no_note_on_and_takes_up_the_note_that_is_playing(workbench):
    bench = workbench("clarinet", "midi.pitch_bend=on", "midi.expression=breath", "midi.program=72")
    sound = np.concatenate([melody(TUNE * 2, 0.07, 0.03), tone(72, 0.8)])
    run = hear(bench, bench.midi_sketch("while (millis() < 2400) {}"), sound)
    *early, last = run.pitches
    assert 2 <= len(early) < 16 and early == (TUNE * 2)[: len(early)] and last == 72
    assert b"\xc0\x47" in [it.data for it in run.messages]


def test_the_parts_reach_onmidi_alone_and_end_with_the_line(workbench):
    parts = "[{channel: 2, chord: triad, key: C major}, {channel: 3, drone: [C2, G2]}]"
    bench = workbench("clarinet", f"accompaniment={parts}")
    count = "uint8_t count; void noteOn(uint8_t, uint8_t) { ++count; }"
    loop = "Pitchgen.onNoteOn(noteOn); delay(100); if (count == 3) Pitchgen.end();"
    run = hear(bench, bench.midi_sketch(loop, count), melody([60, 62, 67, 72], 0.3))
    sent = [it.data for it in run.messages]
    line, chords, drone = ([it[1] for it in sent if it[0] == 0x90 + n] for n in range(3))
    assert (line, sorted(drone)) == ([60, 62, 67], [36, 43])
    assert [sorted(chords[at : at + 3]) for at in (0, 3, 6)] == [
        [60, 64, 67],
        [62, 65, 69],
        [67, 71, 74],
    ]


def test_a_strip_of_leds_costs_no_note(uno):
    run = hear(uno, uno.midi_sketch(blackout(1000, 20)), melody(TUNE))
    assert run.pitches == TUNE


def test_lost_samples_are_counted(uno):
    setup = f"Pitchgen.begin(); for (int i = 0; i < 50; ++i) {{ {blackout(900, 7)} }}"
    run = printed(uno, setup + "Serial.print(Pitchgen.lostSamples());", "", silence(0.2) + 1)
    # The simulator also counts a sample that was read twice in place of the one before it.
    assert int(run.text) == pytest.approx(run.lost_samples, rel=0.02)
    assert run.lost_samples == pytest.approx(50 * (900e-6 * uno.plan.sample_rate - 1), rel=0.1)


def test_eeprom_spi_wire_and_tone_work_beside_the_library(uno):
    outside = """
        #include <EEPROM.h>
        #include <SPI.h>
        #include <Wire.h>
        int weigh, convert, samples, midi, tracker, Reading, port;  // some of our names
        unsigned wrong, turns;
        void noteOn(uint8_t note, uint8_t) {
          Serial.println(bitRead(SREG, SREG_I) && turns ? note : 0);
          tone(8, 440, 50);
          EEPROM.write(900, note);
        }
    """
    setup = """
        for (int i = 0; i < 4; ++i) EEPROM.write(i * 77, i + 1);
        SPI.begin(); Wire.begin(); Pitchgen.onNoteOn(noteOn); Pitchgen.begin();
    """
    loop = """
        Pitchgen.update();
        for (int i = 0; i < 200; ++i) wrong += EEPROM.read(i % 4 * 77) != i % 4 + 1;
        SPI.transfer(weigh + convert + samples + midi + tracker + Reading + port);
        Wire.beginTransmission(0x20);
        wrong += Wire.endTransmission() == 0;  // nobody answers
        analogWrite(5, ++turns * 37);
        if (millis() < 3100) return;
        Serial.println(wrong); Serial.println(Pitchgen.lostSamples()); Serial.println(EEPROM[900]);
        for (;;) delay(1);
    """
    run = printed(uno, setup, loop, melody(TUNE), outside)
    assert [int(it) for it in run.text.split()] == [*TUNE, 0, 0, TUNE[-1]]
    assert run.lost_samples == 0


@pytest.mark.parametrize("board", ["uno", "leonardo", "mega"])
def test_a_borrowed_conversion_is_the_pins_and_disturbs_no_note(workbench, board):
    """In the simulator every other pin is at 0 V, and the microphone's is never."""
    bench = workbench(*(() if board == "uno" else ("clarinet", f"board={board}")))
    loop = """
        static unsigned long lost;
        const uint8_t last = A0 + NUM_ANALOG_INPUTS - 1;
        if (Pitchgen.analogRead(A1) || Pitchgen.analogRead(last) || Pitchgen.analogRead(2) ||
            Pitchgen.analogRead(A0) < 50 || (millis() > 400 && Pitchgen.lostSamples() > lost))
          sendMidi(0x90, 1, 1);
        if (millis() < 300) lost = Pitchgen.lostSamples();  // as a Leonardo meets its host
    """
    assert hear(bench, bench.midi_sketch(loop), melody(TUNE[:5])).pitches == TUNE[:5]


def test_the_plain_analogread_never_shorts_aref_and_works_when_not_listening(uno):
    """The simulator makes a fault of the short."""
    setup = """
        Serial.println(analogRead(A0));
        analogReference(DEFAULT);
        Pitchgen.begin(); Pitchgen.begin(); delay(5); Pitchgen.end();
        Serial.println(analogRead(A0)); Serial.println(Pitchgen.analogRead(A0));
    """
    codes = [int(it) for it in printed(uno, setup, "", tone(69, 0.01)).text.split()]
    assert codes == pytest.approx([1024 * BIAS_MV / 3300] * 3, abs=10)


def test_end_releases_the_note_and_begin_starts_afresh(uno):
    loop = "if (millis() / 100 == 7) { Pitchgen.end(); delay(850); Pitchgen.begin(); }"
    run = hear(uno, uno.midi_sketch(loop), melody([60, 64, 67], 0.4, 0.2))
    assert run.pitches == [60, 67]
    assert run.notes[0].end_s == pytest.approx(0.23, abs=0.02)  # millis() starts 30 ms late


def test_the_note_can_be_polled(uno):
    say = ("note()", "frequency()", "cents()", "level()")
    loop = "delay(800);" + "".join(f"Serial.println(Pitchgen.{it});" for it in say)
    sound = np.concatenate([tone(69.2, 0.6), silence(0.3)])
    numbers = [float(it) for it in printed(uno, "Pitchgen.begin();", loop, sound).text.split()]
    note, hz, cents, level = numbers[:4]
    assert (note, numbers[4:]) == (69, [0] * 4) and level > 100
    assert (hz, cents) == (pytest.approx(445.1, abs=1), pytest.approx(20, abs=4))
