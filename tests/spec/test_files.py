"""Spec files as people save them, and files that are not specs."""

import codecs
from pathlib import Path

import pytest

from pitchgen.errors import InputError
from pitchgen.spec.document import MAX_BYTES
from pitchgen.spec.loader import load

RANGE = "range: {low: Eb3, high: G6}\n"
CLEAN = """\
# Clarinette en si bémol
range:
  low: Eb3
  high: G6
sample_rate: 9615
normalization: off
midi:
  channel: 2
  pitch_bend: on
"""

SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page in a comment": CLEAN.encode("cp1252"),
    "japanese code page in a comment": CLEAN.replace("bémol", "変ロ調").encode("cp932"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "crlf converted twice": CLEAN.replace("\n", "\r\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "dos end mark": CLEAN + "\x1a",
    "tabs": CLEAN.replace("  ", "\t").replace(": ", ":\t"),
    "one tab among spaces": CLEAN.replace("  high", "\thigh"),
    "hard spaces": CLEAN.replace(" ", "\u00a0"),
    "upper case": CLEAN.upper(),
    "hyphens and spaces": CLEAN.replace("sample_", "sample-").replace("pitch_", "Pitch "),
    "camel case": CLEAN.replace("_r", "R").replace("_b", "B"),
    "british": CLEAN.replace("ization", "isation"),
    "document marks": f"%YAML 1.1\n---\n{CLEAN}...\n---\n",
    "code fence": f"```yaml\n{CLEAN}```\n",
    "empty section": CLEAN + "display:\n  # view: staff\n",
    "dotted": CLEAN.replace("  channel: 2\n", "") + "midi.channel: 2",
    "alias": CLEAN.replace("9615", "9615\nmidi.bend_range: &two 2").replace("l: 2", "l: *two"),
    "json": '{"range":{"low":51,"high":91},"sample_rate":9615,"normalization":false,'
    '"midi":{"channel":2,"pitch_bend":true}}',
}


@pytest.mark.parametrize("how", SAVED)
def test_a_spec_is_the_same_however_it_is_saved(read, how):
    clean = read(CLEAN)
    assert (clean.range.low, clean.normalization, clean.midi.channel) == (51, False, 2)
    assert read(SAVED[how]).model_dump() == clean.model_dump()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_are_counted_as_an_editor_counts_them(faults, ending):
    [fault] = faults((CLEAN + "\n\nwindow: 1\n").replace("\n", ending).encode("utf-16"))
    assert fault.startswith("horn.yaml:12: window:")


@pytest.mark.parametrize(
    ("text", "start", "words"),
    [
        ("", "1: the spec is empty", "range: {low: Eb3, high: G6}"),
        ("# later\n", "1: the spec is empty", "range:"),
        ("- a\n- b\n", "1: a spec is lines", "key: value"),
        ("a4: 440\n", " range: is missing", "range: {low: Eb3, high: G6}"),
        ("a4: 440\nrange: {low: C3}\n", "2: range.high: is missing", "Add a note name"),
        ("range: Eb3-G6\n", "1: range: is a section", "{low: Eb3, high: G6}"),
        ("rnage: {low: C3, high: C4}\n", "1: rnage: is not a key", "Did you mean range?"),
        ("range: {low:C3, high: C4}\n", "1: range.'low:C3'", "space after the colon"),
        ("a4: 440\nrange: {low: F #2, high: G6}\nboard: uno\n", "2: this line has a #", "F#2"),
        (RANGE + "a4: 440\nA4: 442\n", "3: a4: is given twice", "first on line 2"),
        (RANGE + "range.low: C3\n", "2: range.low: is given twice", "first on line 1"),
        (RANGE + "windwo: 200\n", "2: windwo: is not a key", "Did you mean window?"),
        (RANGE + "midi:\n  chanel: 2\n", "3: midi.chanel:", "Did you mean midi.channel?"),
        (RANGE + "midi:\nchannel: 2\n", "3: channel:", "It belongs under midi."),
        (RANGE + "midi:\n  a4: 442\n", "3: midi.a4:", "It belongs at the top."),
        (RANGE + "midi_channel: 2\n", "2: midi_channel:", "Did you mean midi.channel?"),
        (RANGE + "midi: {zzz: 1}\n", "2: midi.zzz:", "The keys here are channel, "),
        (RANGE + "display: none\n", "2: display: is a section", "display: {view: none}"),
        (RANGE + "window = 200\na4: 440\n", "2: this line has =", "key: value"),
        (RANGE + "window:200\na4: 440\n", "2: this line has no space", "key: value"),
        (RANGE + "window 200\n\na4: 440\n", "2: this line has no colon", "key: value"),
        (RANGE + "midi: {channel: 2\na4: 440\n", "2: this line opens a {", "Add the }"),
        (RANGE + 'name: "horn\na4: 440\n', "2: this line opens a quote", "Close it"),
        (RANGE + "description: a: b\n", "2: this line has a second colon", "quotes"),
        (RANGE + "a4: 440\n  board: uno\n", "3: this line is not valid YAML", "Indent"),
        (RANGE + "---\n" + RANGE, "2: this line starts a second document", "remove"),
        (RANGE + "name: *me\n", "2: this line *me names no anchor", "quote it"),
        (RANGE + "name: &a [*a]\n", "2: this line *a names no anchor", "quote it"),
        (RANGE + "name: !!python/name:os.getcwd x\n", "2: this line has a YAML tag", "Remove"),
        (RANGE + "name: a\x07\n", "2: this line holds the control character", "Delete"),
        ((RANGE + "name: flûte\n").encode("cp1252"), "2: name: holds a character", "as UTF-8"),
    ],
)
def test_a_slip_is_one_fault_with_its_line_cause_and_fix(faults, text, start, words):
    [fault] = faults(text)
    assert fault.startswith(f"horn.yaml:{start}")
    assert words in fault


def test_aliases_are_counted_and_not_expanded(faults):
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 30)]
    [fault] = faults("\n".join(["k0: &k0 x", *levels]))
    assert fault.startswith("horn.yaml:5: this line passes the limit of 2000 keys and values")


@pytest.mark.parametrize("opening", ["[", "{a: ", "- ", "? ", "[\n"])
def test_deep_nesting_is_refused(faults, opening):
    [fault] = faults("name:\n  " + opening * 15_000)
    assert "nests over 8 levels deep" in fault


def test_a_flood_of_faults_is_cut_short(faults):
    lines = faults(RANGE + "".join(f"key{n}: 1\n" for n in range(300)))
    assert len(lines) == 51
    assert lines[-1].startswith("and 250 more.")


def test_a_spec_may_fill_its_size_limit_and_no_more(read):
    padded = RANGE + "#" * (MAX_BYTES - len(RANGE))
    assert read(padded).range.high == 91
    with pytest.raises(InputError, match="over 64 KiB, the limit for a spec"):
        read(padded + "#")


def test_a_path_that_is_no_spec_is_refused_with_what_it_is(read):
    with pytest.raises(InputError, match=r"horn\.yaml is not plain text"):
        read(b"RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0\x01\0" + bytes(range(256)))
    with pytest.raises(InputError, match=r"does not exist\. Did you mean horn\.yaml\?"):
        load("horn.yml")
    with pytest.raises(InputError, match="is a folder"):
        load(Path.cwd())
    with pytest.raises(InputError, match="clarinet is a preset, not a file"):
        load("clarinet")
