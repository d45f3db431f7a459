import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchgen.errors import InputError
from pitchgen.notation.expect import Expected, compare, read_expected
from pitchgen.notation.midi_file import note_messages, write_midi
from pitchgen.notes import Note

SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


def wanted(pitches, step_s=0.5):
    return [Expected(midi, step_s * index) for index, midi in enumerate(pitches)]


def heard(pitches, step_s=0.5, delay_s=0.02):
    starts = (step_s * index + delay_s for index in range(len(pitches)))
    return [Note(at, at + 0.1, midi) for at, midi in zip(starts, pitches, strict=True) if midi]


def faults(comparison):
    return [pair.remark for pair in comparison.pairs if pair.remark]


def test_the_same_notes_a_little_late_agree():
    comparison = compare(wanted(SCALE), heard(SCALE))
    assert comparison.same
    assert comparison.text() == "The notes are as expected: 8 of 8."


def test_each_kind_of_difference_is_shown_among_its_neighbours():
    sent = heard([60, 74, 64, 65, 67, 69, 71, 72, 74, None, 77])
    sent.append(Note(5.4, 5.5, 78))
    assert compare(wanted([*SCALE, 74, 76, 77]), sent).text().splitlines() == [
        "The notes differ: 9 of 11 as expected, 1 wrong, 1 missing, 1 extra.",
        "  expected            heard",
        "  C4  at 0.000 s      C4  at 0.020 s",
        "! D4  at 0.500 s      D5  at 0.520 s      wrong note, an octave high",
        "  E4  at 1.000 s      E4  at 1.020 s",
        "  F4  at 1.500 s      F4  at 1.520 s",
        "  ...",
        "  C5  at 3.500 s      C5  at 3.520 s",
        "  D5  at 4.000 s      D5  at 4.020 s",
        "- E5  at 4.500 s                          missing",
        "  F5  at 5.000 s      F5  at 5.020 s",
        "+                     F#5 at 5.400 s      extra",
    ]


def test_timing_counts_unless_it_is_waived():
    late = heard(SCALE, delay_s=0.2)
    assert faults(compare(wanted(SCALE), late)) == ["200 ms late"] * 8
    assert "--any-timing" in compare(wanted(SCALE), late).text()
    assert compare(wanted(SCALE), late, 250).same
    assert compare(wanted(SCALE), late, None).same


def test_fast_notes_in_the_wrong_order_differ():
    assert not compare(wanted([60, 62], 0.05), heard([62, 60], 0.05)).same


def test_the_missing_one_of_repeated_notes_is_named():
    differences = compare(wanted([60] * 4), heard([60, None, 60, 60])).summary()["differences"]
    assert differences == [
        {"verdict": "missing", "expected": {"midi": 60, "start_s": 0.5}, "heard": None}
    ]


def test_one_slip_in_a_repeated_scale_is_one_difference():
    played = SCALE * 4
    played[13] = 40
    assert faults(compare(wanted(SCALE * 4), heard(played), None)) == [
        "wrong note, 29 semitones low"
    ]


def test_written_pitch_is_pointed_out():
    text = compare(wanted([midi + 2 for midi in SCALE]), heard(SCALE)).text()
    assert "Every note is 2 semitones low" in text


def test_a_long_difference_is_cut():
    assert len(compare(wanted(SCALE * 100), []).text().splitlines()) < 70


_PITCHES = st.lists(st.integers(60, 62), max_size=8)


@given(_PITCHES, _PITCHES, st.sampled_from([None, 10, 125]))
def test_every_note_is_accounted_for_once(first, second, tolerance_ms):
    expected, sent = wanted(first, 0.1), heard(second, 0.1)
    comparison = compare(expected, sent, tolerance_ms)
    assert [it.expected for it in comparison.pairs if it.expected] == expected
    assert [it.heard for it in comparison.pairs if it.heard] == sent
    assert comparison.same == (first == second and (tolerance_ms != 10 or not first))


@pytest.mark.parametrize(
    ("name", "text", "notes"),
    [
        ("a.csv", "onset_s,offset_s,midi\n1,2,61.8\n0.5,1,C4\n", [(60, 0.5), (62, 1)]),
        ("a.CSV", "Start;Note\r\n0,5;Eb3\r\n", [(51, 0.5)]),
        ("a.csv", "midi\n62\n60\n", [(62, None), (60, None)]),
        ("a.txt", "# a tune\nF#4, 60 | e♭3  # twice\n", [(66, None), (60, None), (51, None)]),
    ],
)
def test_notes_are_read_from_text(tmp_path, name, text, notes):
    (tmp_path / name).write_text(text)
    assert read_expected(tmp_path / name) == [Expected(*note) for note in notes]


def test_notes_are_read_from_a_midi_file(tmp_path):
    write_midi(tmp_path / "a.mid", note_messages(heard(SCALE)))
    assert compare(read_expected(tmp_path / "a.mid"), heard(SCALE), 1).same


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "onset_s,midi\n0,60\n,62\n", r"a.csv:3: onset_s '' is not a time"),
        ("a.csv", "onset_s,midi\n0,H4\n", r"a.csv:2: midi 'H4' is not a note"),
        ("a.txt", "C4\nF #2\n", r"a.txt:2: 'F' is not a note"),
        ("a.wav", "RIFF", r"Name a \.mid, \.csv or \.txt"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_expected(tmp_path / name)
