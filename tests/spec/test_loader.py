"""Presets, overrides, names and versions, and what a detector ignores."""

import pickle

import pytest

from pitchgen.errors import InputError, SpecError
from pitchgen.spec import presets
from pitchgen.spec.loader import load, read_overrides, with_overrides, written_values
from pitchgen.spec.model import Detector
from pitchgen.spec.sections.ensemble import Scene
from pitchgen.spec.settings import settings

RANGE = "range: {low: Eb3, high: G6}\n"


def test_only_range_is_required(read):
    spec = read(RANGE)
    assert (spec.name, spec.detector, spec.a4, spec.response) == ("horn", "streaming", 440, 5)


def test_a_spec_may_spell_out_its_defaults(read):
    spec = read(
        f"version: 1\nname: clarinet\n{RANGE}sample_rate: 9615\nwindow: 200\nnormalization: on\n"
        "detector: streaming\nexcitation: blown\na4: 440\nboard: uno\n"
        "midi: {channel: 1, transpose: 0, velocity: dynamic, pitch_bend: off}\n"
        "display: {view: roll}\n"
    )
    assert (spec.sample_rate, spec.window, spec.midi.pitch_bend) == (9615, 200, False)


def test_all_faults_come_at_once_in_the_order_of_their_lines(faults):
    text = "midi:\n  channel: 17\nwindwo: 1\nname: ../x\nrange: {low: X, high: G6}\na4: 1\n"
    assert [line.split(": ")[:2] for line in faults(text, "board=due")] == [
        ["horn.yaml:2", "midi.channel"],
        ["horn.yaml:3", "windwo"],
        ["horn.yaml:4", "name"],
        ["horn.yaml:5", "range.low"],
        ["horn.yaml:6", "a4"],
        ["--set", "board"],
    ]


def test_a_later_fault_is_placed_where_its_key_was_written(read):
    spec = with_overrides(
        read(f"{RANGE}window: 99\nmidi:\n  channel: 2\n", "a4=442"), {"response": 1}
    )
    spec = pickle.loads(pickle.dumps(spec))
    keys = ("window", "midi.channel", "midi.baud", "a4", "board")
    places = ["horn.yaml:2", "horn.yaml:4", "horn.yaml:3", "--set", "horn.yaml"]
    assert [spec.problem(key, "").where for key in keys] == places


def test_specs_are_equal_wherever_their_lines_are(read):
    assert {read(RANGE)} == {read("\n\n" + RANGE)}


def test_a_newer_version_is_the_only_complaint(faults):
    assert faults(f"version: 2\n{RANGE}sparkle: on\n") == [
        "horn.yaml:1: version: this pitchgen reads version 1, not 2. Upgrade pitchgen."
    ]


def test_set_keeps_a_sections_other_keys_and_the_last_one_wins(read):
    spec = read(RANGE + "midi: {channel: 2, transpose: 5}", "midi.channel=3", "MIDI.Channel = 4")
    assert (spec.midi.channel, spec.midi.transpose) == (4, 5)


def test_set_takes_a_section_in_braces_and_needs_no_quotes_for_a_sharp(read):
    spec = read(RANGE, "range={low: C3, high: C5}", "range.low=F #2")
    assert (spec.range.low, spec.range.high) == (42, 72)


@pytest.mark.parametrize(
    ("override", "fault"),
    [
        ("window", "--set: 'window' is not key=value"),
        ("midi.chanel=1", "--set: midi.chanel: is not a key. Did you mean midi.channel?"),
        ("midi=1", "--set: midi: is a section"),
        ("midi={channel: 1", "--set: midi: the value opens a {"),
        ("a4.x=1", "--set: a4.x: is not a key"),
        ("window=", "--set: window: has no value"),
    ],
)
def test_a_wrong_set_is_one_fault_with_its_cause(faults, override, fault):
    [line] = faults(RANGE, override)
    assert line.startswith(fault)


def test_overrides_may_be_python_values(read):
    changes = {"a4": 441.125, "normalization": False, "midi": {"program": None}, "range.low": 50}
    spec = with_overrides(read(RANGE + "midi.program: 3"), changes)
    assert written_values(spec) == {
        "name": "horn",
        "range.low": 50,
        "range.high": 91,
        "normalization": False,
        "a4": 441.125,
        "midi.program": None,
    }


def test_keys_are_read_without_a_spec():
    changes = ["MIDI.Transpose=-1 octave", "range.low=415 Hz"]
    assert read_overrides(changes, a4=415) == {"midi.transpose": -12, "range.low": 69}
    assert read_overrides(["key=e flat maj"], Scene) == {"key": "Eb major"}
    with pytest.raises(SpecError) as refusal:
        read_overrides(["midi.chanel=2", "midi.transpose=49"])
    assert str(refusal.value).split("\n") == [
        "midi.chanel: is not a key. Did you mean midi.channel?",
        "midi.transpose: 49 is out of range. Write a whole number from -48 to 48.",
    ]


def test_a_key_tells_its_limits_choices_and_description():
    gate = settings()["input.gate"]
    assert (gate.syntax.low, gate.syntax.high, gate.syntax.unit) == (1, 1000, "mv")
    assert gate.syntax.choices == ("auto",)
    assert gate.description.startswith("Peak millivolts")


def test_a_key_in_a_list_is_placed_at_its_own_line(read):
    spec = read(f"{RANGE}scenes:\n- name: a\n- accompaniment:\n  - steps: 2\n    channel: 3\n")
    assert spec.problem("scenes.2.accompaniment.1.channel", "").where == "horn.yaml:6"


def test_slips_in_a_part_are_explained_as_at_the_top(faults):
    assert faults(f"{RANGE}accompaniment:\n- {{transpose: 1,5}}\n- steps: 2\n  Steps: 3\n") == [
        "horn.yaml:3: accompaniment.1.transpose: a comma ends a value inside { }. "
        "Write the number without it.",
        "horn.yaml:5: accompaniment.2.steps: is given twice, first on line 4. Keep one.",
    ]


def test_a_key_that_the_detector_ignores_is_refused_with_the_reason(faults):
    [fault] = faults(RANGE + "response: 2\n", "detector=yin")
    assert fault.startswith("horn.yaml:2: response: has no effect with detector yin: only the")


def test_a_published_detectors_key_is_refused_under_another(faults):
    lines = faults(RANGE + "peak: {interpolation: off}\namdf.octave_check: on\n")
    assert [line.split(": ")[1:3] for line in lines] == [
        ["peak.interpolation", "has no effect with detector streaming"],
        ["amdf.octave_check", "has no effect with detector streaming"],
    ]


def test_a_misspelt_detector_does_not_make_its_keys_look_ignored(faults):
    [fault] = faults(RANGE + "detector: yinn\nresponse: 2\n")
    assert "Did you mean yin?" in fault


@pytest.mark.parametrize("name", presets.names())
def test_any_preset_takes_any_detector(name):
    for detector in Detector.__args__:
        spec = load(instrument=name, overrides=[f"detector={detector}"])
        assert (spec.name, spec.detector) == (name, detector)
        assert spec == with_overrides(load(instrument=name), {"detector": detector})


def test_a_new_detector_drops_old_keys_but_refuses_new_ones(read):
    spec = read(RANGE + "response: 2\n")
    assert "response" not in written_values(with_overrides(spec, {"detector": "yin"}))
    with pytest.raises(SpecError, match="response: has no effect with detector yin"):
        with_overrides(spec, {"detector": "yin", "response": 2})


def test_presets_are_found_in_any_case_and_never_by_path():
    assert load(instrument="Alto Sax").name == "alto-sax"
    with pytest.raises(InputError, match=r"Did you mean clarinet\? The presets are alto-sax"):
        load(instrument="clarinett")
    with pytest.raises(InputError, match="There is no preset"):
        load(instrument="../specs/clarinet")


@pytest.mark.parametrize(
    "name",
    ["../x", "a/b", "a\\b", ".", "..", ".git", "-f", "a*/", "${HOME}", "<script>", 'a"b', "a'b",
     "a\nb", "a;b", "a]b", "a??/", "NUL", "com1.x", "x" * 49, "", "a\u202eb"],
)  # fmt: skip
def test_a_name_that_would_not_stay_text_is_refused(name):
    with pytest.raises(SpecError, match=r"name: .* cannot name a folder"):
        load(instrument="clarinet", overrides={"name": name})


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("Flûte à bec.yaml", "Flûte à bec"),
        ("Flu\u0302te.yaml", "Flûte"),
        ("尺八.yml", "尺八"),
        ("Ann's horn (2).yaml", "Ann-s horn-2"),
        ("${x}.yaml", "x"),
        ("- -.yaml", "instrument"),
        ("aux.yaml", "my-aux"),
    ],
)
def test_the_default_name_is_the_files_made_safe(tmp_path, file, name):
    (tmp_path / file).write_text(RANGE)
    assert load(tmp_path / file).name == name


@pytest.mark.parametrize("board", ["uno-r4", "Uno R4 WiFi", "nano_esp32"])
def test_a_board_that_is_no_avr_is_not_taken_for_an_uno(board):
    with pytest.raises(SpecError, match="no AVR, and is not supported") as refusal:
        load(instrument="clarinet", overrides={"board": board})
    assert "Did you mean" not in str(refusal.value)
