"""Whatever is typed, the reader gives a spec or a message, and what it writes it reads back."""

import re
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pitchgen.errors import InputError, SpecError
from pitchgen.spec import presets
from pitchgen.spec.loader import load, read_overrides, with_overrides, written_values
from pitchgen.spec.names import check_name, name_from
from pitchgen.spec.nested import PinActions, Records
from pitchgen.spec.quantities import Number
from pitchgen.spec.settings import settings as spec_settings
from pitchgen.spec.syntax import ListOf
from pitchgen.spec.writer import edited_preset

seeded = settings(
    max_examples=200, derandomize=True, database=None, deadline=None,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip

KEYS = spec_settings()
CLARINET = presets.path("clarinet").read_text()
YAML_SCRAPS = [*"{}[]:,#&*!|>'\"%@`?-\t\n \\", "---", ": ", "<<", "%YAML 9.9\n"]
VALUE_SCRAPS = ["\\U99999999", "\\ud800", "1e308 kHz", "1e-320 Hz", "0x", "-0", "²", "٣", "off"]
VALUE_SCRAPS += ["\u200d", "\u200b", "\ufeff", "\uffff", "\xa0", "\U0001faff", "F#", " minor"]
SCRAPS = st.sampled_from(YAML_SCRAPS + VALUE_SCRAPS)
JUNK = st.lists(SCRAPS | st.text(max_size=3), max_size=6).map("".join)


# Scales, velocities, ids, names and paths.
TEXTS = st.sampled_from(
    ["F# minor", "Bb blues", "off", ["C#"], ["F#", "Bb"], "60%", 90, "1209:0002"]
)


def plausible(syntax):
    """Values that the syntax is likely to take."""
    forms = [st.sampled_from(syntax.choices)] if syntax.choices else []
    if isinstance(syntax, Records):
        keys = {key: plausible(it.syntax) for key, it in spec_settings(syntax.model).items()}
        forms.append(st.lists(st.fixed_dictionaries({}, optional=keys), max_size=syntax.most))
    elif isinstance(syntax, PinActions):
        forms.append(st.dictionaries(plausible(syntax.pin), plausible(syntax.item), max_size=3))
    elif isinstance(syntax, ListOf):
        forms.append(st.lists(plausible(syntax.item), min_size=syntax.least, max_size=syntax.most))
    elif isinstance(syntax, Number):
        forms.append((st.integers if syntax.whole else st.floats)(syntax.low, syntax.high))
    elif len(syntax.choices) < 2:
        forms += [TEXTS, JUNK]
    return st.one_of(forms)


CHANGE = st.one_of([st.tuples(st.just(key), plausible(it.syntax)) for key, it in KEYS.items()])


def assert_loads_or_explains(read, *given):
    try:
        spec = read(*given)
    except SpecError as error:
        assert error.problems
        for problem in error.problems:
            assert re.fullmatch(r"horn\.yaml(:\d+)?|--set", problem.where)
            assert problem.message.endswith((".", "?"))
            assert str(problem).isprintable()
    except InputError as error:
        assert "is not plain text" in str(error)
    else:
        assert spec == type(spec).model_validate(spec.model_dump(exclude_unset=True))


@seeded
@given(st.binary(max_size=60))
def test_any_bytes_load_or_are_explained(read, data):
    assert_loads_or_explains(read, data)


@seeded
@given(st.integers(0, len(CLARINET)), st.integers(0, 8), JUNK)
def test_any_slip_in_a_preset_loads_or_is_explained(read, at, cut, junk):
    assert_loads_or_explains(read, CLARINET[:at] + junk + CLARINET[at + cut :])


@seeded
@given(st.sampled_from(list(KEYS)), JUNK)
def test_any_value_for_any_key_loads_or_is_explained(read, key, junk):
    assert_loads_or_explains(read, CLARINET, f"{key}={junk}")
    assert_loads_or_explains(read, f'range: {{low: 50, high: 60}}\n{key}: "{junk}"')


@seeded
@given(st.sampled_from(presets.names()), st.lists(CHANGE, max_size=8))
def test_a_written_spec_reads_back_the_same(read, name, changes):
    wanted = preset = load(instrument=name)
    for key, value in changes:
        with suppress(SpecError):
            wanted = with_overrides(wanted, {key: value})
    text = edited_preset(presets.path(name).read_text(), preset, wanted)
    assert written_values(read(text)) == written_values(wanted)


@seeded
@given(CHANGE | st.tuples(st.sampled_from(list(KEYS)), JUNK))
def test_a_key_by_itself_is_read_and_refused_as_in_a_spec(change):
    key, value = change
    spec = load(instrument="clarinet")
    try:
        alone = read_overrides({key: value})
    except SpecError as refusal:
        with pytest.raises(SpecError) as whole:
            with_overrides(spec, {key: value})
        if "Upgrade pitchgen" not in str(whole.value):
            assert str(whole.value).replace("override: ", "") == str(refusal)
    else:
        try:
            assert written_values(with_overrides(spec, {key: value}))[key] == alone[key]
        except SpecError as together:
            assert re.search("has no effect|is above range.high", str(together))


@seeded
@given(st.text() | JUNK)
def test_any_text_gives_a_safe_name(text):
    name = name_from(text)
    assert check_name(name) == name
    assert not set(name) & set("/\\\"'`$*<>[]{};:#%&|?!=\n")
    assert name[0] not in ".-"


@pytest.mark.parametrize("key", KEYS)
def test_every_key_is_described(key):
    assert KEYS[key].description.endswith(".")
