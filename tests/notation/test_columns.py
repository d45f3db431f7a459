"""The headings that people and programs give a table of notes."""

import pytest
from rig import plan_for

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.folders import find_recordings
from pitchgen.evaluation.datasets.manifest import read_notes_csv
from pitchgen.notation.expect import Expected, compare, read_expected
from pitchgen.notes import Note

TABLES = [
    "time,end,midi\n0.5,1,60\n61.25,62,69",
    "Time (s);Duration (s);Note\n0,5;0,5;C4\n61,25;0,75;A4",
    "start_time_s,end_time_s,pitch_midi,velocity,pitch_bend\n.5,1,60,80,1,1,0\n61.25,62,69,80",
    "OnsetTime\tOffsetTime\tMidiPitch\n0.5\t1\t60\n61.25\t62\t69",
    "start_ms,Length [ms],note_name\n500.000,500,C4\n61250,750,A4",
    "Start time in seconds,stop,MIDI note\n500 ms,1 s,60\n61.25sec,62,69",
    "timestamp,end_time,pitch\n0:00.5,0:01,60\n00:01:01.250,1:02,69",
    "t,dur,Frequency (Hz)\n0.5,0.5,261.626\n61.25,0.75,440 Hz",
    ",pitch,note_name,pitch_midi,onset,offset\n0,82.4,low,60,0.5,1\n1,110,high,69,61.25,62",
]


def read(tmp_path, text, name="a.csv"):
    (tmp_path / name).write_text(text)
    warnings = []
    return read_expected(tmp_path / name, warnings.append), warnings


@pytest.mark.parametrize("text", TABLES)
def test_the_usual_headings_are_known_everywhere(tmp_path, text):
    for name in ("a.csv", "a.txt"):
        assert read(tmp_path, text, name) == ([Expected(60, 0.5), Expected(69, 61.25)], [])
    labels = read_notes_csv(tmp_path / "a.csv")
    assert [(it.start_s, it.end_s, round(it.midi, 2)) for it in labels] == [
        (0.5, 1, 60),
        (61.25, 62, 69),
    ]


def test_audacitys_labels_are_read_with_their_times(tmp_path):
    text = "0.500000\t1.000000\tC4\n\\\t100.000000\t900.000000\n2,000000\t2,000000\t69\n"
    assert read(tmp_path, text, "a.txt") == ([Expected(60, 0.5), Expected(69, 2)], [])


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Zeit,midi\n9,60\n10.5,62", "Zeit"),
        ("Time (beats),midi\n1,60", "Time (beats)"),
        ("tick,midi\n480,60", "tick"),
        ("offset,midi\n0,60\n1,62", "offset"),
        ("time,onset,midi\n9,0,60", "time"),
        ("index,midi,velocity,remark,note\n1,60,70,good,C4\n2,62,90,,D4", None),
    ],
)
def test_a_column_that_might_be_a_time_is_pointed_out(tmp_path, text, title):
    _, warnings = read(tmp_path, text)
    assert [it.split("'")[1] for it in warnings] == ([title] if title else [])
    (tmp_path / "a.m4a").touch()
    passed_on = []
    find_recordings(plan_for().spec, tmp_path, warn=passed_on.append)
    assert passed_on == warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('time_ms,midi\n"1,250",60', "time_ms '1,250' could be 1.25 or 1250 ms"),
        ("time_ms;midi\n1.250;60", "time_ms '1.250' could be"),
        ("time,midi\n2 bars,60", "time '2 bars' is not a time"),
        ("time,hz\n1,0", "hz '0' is not a note's frequency"),
        ("time,pitch\n1,261.6", "pitch '261.6' is not a note"),
    ],
)
def test_an_unclear_value_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=f"a.csv:2: {words}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("start_s", "tolerance_ms", "compared"), [(0, 50, True), (0, None, False), (None, 50, False)]
)
def test_the_result_says_whether_timing_was_compared(start_s, tolerance_ms, compared):
    comparison = compare([Expected(60, start_s)], [Note(0, 1, 60)], tolerance_ms)
    assert comparison.summary()["timing_compared"] is compared
    assert ("within 50 ms" if compared else "not compared") in comparison.timing
