"""Programs that pitchgen did not build: Arduino sketches, and some that go wrong."""

import subprocess
from pathlib import Path

import pytest
from rig import arduino_file, plan_for

from pitchgen.errors import InputError
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.sketch import simulate_image

CORE = Path("/usr/share/arduino/hardware")
TALKER = """
#include <EEPROM.h>
#include <SPI.h>
#include <Wire.h>
void setup() {
  Serial.begin(9600);
  while (!Serial) {}
  SPI.begin();
  SPI.transfer(1);
  Wire.begin();
  Wire.beginTransmission(0x20);
  EEPROM.write(3, 42);
  tone(8, 440);
  analogReference(EXTERNAL);
  Serial.println(Wire.endTransmission() ? "nobody" : "somebody");
  Serial.println(EEPROM.read(3));
  Serial.println(analogRead(A0));
}
void loop() {}
"""
USB_PLAYER = """
#include <MIDIUSB.h>
void setup() {
  delay(300);
  for (uint8_t key = 60; key < 90; ++key) MidiUSB.sendMIDI({9, 0x92, key, 100});
  MidiUSB.flush();
}
void loop() { delay(10); }
"""


def build_sketch(folder, text, board, *options):
    (folder / "build").mkdir()
    (folder / "a.ino").write_text(text)
    command = [
        *("arduino-builder", "-compile", "-hardware", CORE, "-tools", "/usr/bin"),
        *("-hardware", "/usr/share/arduino-builder", "-core-api-version", "10819"),
        *("-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=9", "-fqbn", f"arduino:avr:{board}"),
        *("-build-path", folder / "build", *options, folder / "a.ino"),
    ]
    subprocess.run(command, check=True, capture_output=True)
    return folder / "build" / "a.ino.hex"


def build_c(folder, body, outside="", mcu="atmega328p"):
    headers = "".join(f"#include <{it}.h>\n" for it in ("avr/interrupt", "avr/wdt", "util/delay"))
    send = "void send(char c) { while (!(UCSR0A & _BV(UDRE0))); UDR0 = c; }"
    main = f"int main(void) {{ UBRR0 = 31; UCSR0B = _BV(TXEN0); {body}; }}"
    (folder / "a.c").write_text("\n".join([headers, send, outside, main]))
    flags = [f"-mmcu={mcu}", "-Os", "-DF_CPU=16000000UL"]
    subprocess.run(["avr-gcc", *flags, "a.c", "-o", "a.elf"], cwd=folder, check=True)
    return folder / "a.elf"


def run(image, board="uno", **options):
    plan = plan_for("clarinet", {"board": board})
    rest = Signal.of_millivolts([1651], 1000, noise_mv=0)
    return simulate_image(plan, image, rest, boot_s=0, tail_s=1, **options)


@pytest.mark.parametrize(
    ("board", "fqbn"), [("uno", "uno"), ("mega", "mega:cpu=atmega2560"), ("leonardo", "leonardo")]
)
def test_a_sketch_that_uses_the_whole_core_prints_its_text(tmp_path, board, fqbn):
    result = run(build_sketch(tmp_path, TALKER, fqbn), board, serial=True)
    assert (result.text, result.faults, result.messages) == ("nobody\n42\n512\n", (), ())
    assert result.ram_untouched > 1000


def test_a_sketch_with_midiusb_is_heard_by_the_host(tmp_path):
    image = build_sketch(tmp_path, USB_PLAYER, "leonardo", "-libraries", arduino_file("libraries"))
    result = run(image, "leonardo")
    assert (result.pitches, result.faults) == (list(range(60, 90)), ())


def test_any_midi_is_taken_running_status_and_chords_too(tmp_path):
    body = 'for (const char* c = "\\x95<d@d<"; *c; ++c) send(*c); send(0); _delay_ms(5000)'
    result = run(build_c(tmp_path, body))
    assert (result.pitches, len(result.left_on), result.faults) == ([60, 64], 1, ())


@pytest.mark.parametrize(
    ("body", "outside", "words"),
    [
        ("sei(); for (;;)", "", "hung, in a loop at 0x"),
        ("sei(); ADCSRA = 0xE7; while (ADCSRA & _BV(ADSC))", "", "hung, in a loop"),
        ("sei(); _delay_ms(9); cli(); _delay_ms(5000)", "", "hung with interrupts off"),
        ("none()", "void (*volatile none)(void);", "crashed: it jumped to its start"),
        ("TIMSK0 = TCCR0B = 1; sei(); for (;;)", "", "an interrupt with no handler"),
        ("deep()", "volatile char n[9]; void deep(void) { deep(); ++n[0]; }", "stack ran into"),
        ("*(volatile char*)0x4000 = 1; for (;;)", "", "outside the chip's memory"),
        ("wdt_enable(WDTO_500MS); _delay_ms(5000)", "", "the watchdog reset the program"),
    ],
)
def test_a_hang_or_a_crash_is_named_and_what_came_before_is_kept(tmp_path, body, outside, words):
    result = run(build_c(tmp_path, f"send('!'); _delay_ms(2); {body}", outside), serial=True)
    (fault,) = result.faults
    assert words in fault and result.text.startswith("!")


def test_an_image_for_another_board_or_none_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"built for an ATmega2560.*Add --set board=mega"):
        run(build_c(tmp_path, "", mcu="atmega2560"))
    with pytest.raises(InputError, match=r"Name the \.hex or \.elf"):
        run(tmp_path / "a.c")
    with pytest.raises(InputError, match="is no AVR program"):
        run("/bin/sh")
