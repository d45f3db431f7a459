"""A value means what the person meant, or is refused with its line, cause and fix."""

from operator import attrgetter

import pytest

RANGE = "range: {low: Eb3, high: G6}\n"


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        *(("normalization", word, False) for word in ("off", "Off", "no", "false", "NO", '"off"')),
        *(("normalization", word, True) for word in ("on", "Yes", "TRUE", "1")),
        ("midi.channel", "010", 10),
        ("window", "1e3", 1000),
        ("window", "1,024", 1024),
        ("window", "200.0", 200),
        ("window", "200 samples", 200),
        ("window", "\uff12\uff10\uff10", 200),
        ("window", "Auto", "auto"),
        *(
            ("sample_rate", rate, 9615)
            for rate in ("9,615", "9.615 kHz", "9615Hz", "9 615", "9_615", "9.615", "9,615 kHz")
        ),
        ("a4", "442,5", 442.5),
        ("a4", "415 Hz", 415),
        ("clock_trim", "\u22120.5 %", -0.5),
        ("clock_trim", "+1,250", 1.25),
        ("clock_trim", "500 ppm", 0.05),
        ("input.gate", "0.02 V", 20),
        ("midi.transpose", "-1 octave", -12),
        ("midi.velocity", "0x40", 64),
        ("midi.expression", "false", "off"),
        ("midi.program", "none", None),
        ("display.view", "off", "none"),
        ("display.view", "\u201cstaff\u201d", "staff"),
        ("detector", "YIN", "yin"),
        ("board", "Nano Old", "nano-old"),
        ("controls.led_pin", "7", "D7"),
        ("controls.switch_pins", "[2, d3, A1, 6]", ("D2", "D3", "A1", "D6")),
        ("controls.switch_pins", "off", "none"),
        ("name", "no", "no"),
        ("name", "007", "007"),
        ("usb.id", "1209:0010", "1209:0010"),
    ],
)
def test_value_means_the_same_in_a_file_and_after_set(read, key, typed, value):
    assert attrgetter(key)(read(f"{RANGE}{key}: {typed}\n")) == value
    assert attrgetter(key)(read(RANGE, f"{key}={typed}")) == value


@pytest.mark.parametrize(
    "typed",
    ["Eb3", "eb3", "E♭3", "D#3", "D♯3", "51", "E flat 3", "155.6 Hz", "155,6Hz", "0.156 kHz"],
)
def test_each_spelling_of_a_note_gives_the_same_number(read, typed):
    assert read(f"range:\n  low: {typed}\n  high: G6\n").range.low == 51


@pytest.mark.parametrize(
    ("typed", "midi"),
    [("B3", 59), ("bb3", 58), ("Cb4", 59), ("B#3", 60), ("C-1", 0), ("1,568 Hz", 91)],
)
def test_a_note_at_the_edge_of_an_octave_gets_the_right_number(read, typed, midi):
    assert read(f"range:\n  low: {typed}\n  high: G9\n").range.low == midi


def test_a_frequency_is_reckoned_against_a4_wherever_that_stands(read):
    text = "range: {low: 415 Hz, high: G6}\n"
    assert read(text).range.low == 68
    assert read(f"{text}a4: 415\n").range.low == 69
    assert read(text, "a4=415").range.low == 69


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("window: 8", "8 is out of range. Write auto or a whole number from 16 to 4096."),
        ("window: 200.5", "200.5 is not a whole number."),
        ("window: 1.024", "1.024 is not a whole number."),
        ("window: 20 ms", "'20 ms' is not understood."),
        ("window: 1e999", "is not understood."),
        ("window:", "has no value."),
        ("window: [1, 2]", "takes one value, not a list."),
        ("window: {size: 2}", "has keys or lists under it."),
        ("window: yes", "'yes' is not understood."),
        ("sample_rate: 9600", "Did you mean 9615? Write auto, 9615, 19231 or 38462."),
        ("a4: .nan", "Write a number from 390 to 490."),
        ("a4: inf", "Write a number from 390 to 490."),
        ("clock_trim: 5", "Write a number from -2 to 2."),
        ("response: 11", "from 0 to 10."),
        ("input.gate: 1,000", "can be read two ways. Write 1 or 1000."),
        ("detector: streming", "Did you mean streaming?"),
        ("normalization: maybe", "Write on or off."),
        ("midi.channel: 0", "from 1 to 16."),
        ("controls.led_pin: D54", "Write D0 to D53, A0 to A15 or none."),
        (
            "controls.switch_pins: [D2, D3]",
            "Write none or a list of 4, each D0 to D53 or A0 to A15.",
        ),
        ("usb.id: 12", "as lsusb does"),
        ("version: 0", "Write 1."),
        (f"description: {'x' * 201}", "has 201 characters. Write at most 200."),
        ('description: "a\\e[2J"', "control character"),
    ],
)
def test_a_wrong_value_gets_its_line_key_cause_and_fix(faults, line, words):
    [fault] = faults(f"{RANGE}{line}\n")
    assert fault.startswith(f"horn.yaml:2: {line.partition(':')[0]}: ")
    assert words in fault


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("F #2", "for a comment, which leaves only 'F'. Write F#2."),
        ("F # 2", "Write F#2."),
        ("Eb", "has no octave. Write it as in Eb4"),
        ("H3", "is not a note."),
        ("155.6", 'For a frequency, write "155.6 Hz".'),
        ("0 Hz", "is not a note."),
        ("C10", "outside MIDI's notes"),
        ("C7", "C7 is above range.high, G6."),
    ],
)
def test_a_wrong_note_is_refused_with_its_cause(faults, typed, words):
    [fault] = faults(f"range:\n  low: {typed}\n  high: G6\n")
    assert fault.startswith("horn.yaml:2: range.low: ")
    assert words in fault


@pytest.mark.parametrize(("typed", "share"), [("2/3", 2 / 3), ("80%", 0.8), ("0,8", 0.8)])
def test_a_share_may_be_a_fraction_a_percentage_or_a_decimal(read, typed, share):
    assert read(f"{RANGE}detector: yin\npeak.threshold: {typed}").peak.threshold == share


@pytest.mark.parametrize(("typed", "words"), [("0", "from 1 to 127"), ("C-1", "from C#-1 to G9")])
def test_a_drone_is_refused_with_its_own_limits(faults, typed, words):
    [fault] = faults(f"{RANGE}accompaniment: [{{drone: {typed}}}]")
    assert words in fault


def test_a_comment_after_a_whole_note_is_only_a_comment(read):
    assert read("range:\n  low: E2 #6 string\n  high: G6\n").range.low == 40


def test_a_comma_in_a_number_inside_braces_is_never_half_read(faults):
    assert faults(RANGE + "midi: {transpose: 1,5}\n") == [
        "horn.yaml:2: midi.transpose: a comma ends a value inside { }. Write the number without it."
    ]
