from rig import plan_for

from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.datasets.manifest import LabelledNote
from pitchgen.evaluation.report.bench import write_bench_report
from pitchgen.evaluation.scores import (
    NonmusicResult,
    NonmusicScore,
    NoteResult,
    NoteScore,
    PhraseScore,
    match_phrase,
)
from pitchgen.notes import Note
from pitchgen.simulation.result import Usage

USAGE = Usage(0.5, 0.6, 100, 100, 100, 0, 0, 500)
HOSTILE = "</title></script><script>document.title='x'</script>"


def heard(midi, *notes):
    return NoteResult(HOSTILE, midi, tuple(Note(ms / 1000, 1, it) for it, ms in notes), True)


NOTES = NoteScore(
    (heard(55, (55, 10)), heard(60, (60, 30), (72, 500)), heard(67, (79, 10)), heard(84))
)
LABELS = [LabelledNote(0, 1, 60), LabelledNote(1, 2, 62)]
RESULTS = [
    SetResult(HOSTILE, "note", False, NOTES, USAGE, ()),
    SetResult(
        "tunes",
        "phrase",
        False,
        PhraseScore((match_phrase(LABELS, [Note(0.02, 1, 60)]),)),
        USAGE,
        (),
    ),
    SetResult("claps", "nonmusic", False, NonmusicScore((NonmusicResult("clap", ()),)), USAGE, ()),
]


def test_each_note_is_marked_by_its_pitch_latency_and_outcome(tmp_path, visit):
    write_bench_report(tmp_path / "bench.html", [(plan_for(), RESULTS)])
    page = visit(tmp_path / "bench.html")

    def marks(number):
        found = page.find_elements("css selector", f"#set-{number} [data-midi]")
        return {
            (it.get_attribute("class"), int(it.get_attribute("data-midi"))): it.rect for it in found
        }

    notes = marks(1)
    assert list(notes) == [("clean", 55), ("unclean", 60), ("wrong", 67), ("missed", 84)]
    across = [it["x"] for it in notes.values()]
    assert across == sorted(across)
    assert notes["unclean", 60]["y"] < notes["clean", 55]["y"]
    assert list(marks(2)) == [("clean", 60), ("missed", 62)]
    rows = [it.text for it in page.find_elements("css selector", "tbody tr")]
    assert rows == [
        f"{HOSTILE} 4 50% 25% 20 ms 29 ms 50% 0",
        "tunes 2 100% 50% 0.667 50% 0",
        "claps 1 0 50% 0",
    ]
    assert page.find_elements("tag name", "script") == []


def test_a_comparison_names_each_detector(tmp_path, visit):
    plans = [plan_for(), plan_for("clarinet", {"detector": "yin"})]
    write_bench_report(tmp_path / "bench.html", [(plan, RESULTS[2:]) for plan in plans])
    titles = visit(tmp_path / "bench.html").find_elements("tag name", "h2")
    assert [it.text for it in titles] == ["claps, streaming", "claps, yin"]
