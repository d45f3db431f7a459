"""Words a few of the presets' results for the README."""

from collections.abc import Mapping, Sequence

from pitchgen.evaluation.bench import SetResult
from pitchgen.evaluation.scores import NoteScore, PhraseScore, Score
from tools.figures.pages import table

Results = Mapping[str, Sequence[SetResult]]

# By preset and set.
SHOWN = {
    ("clarinet", "vsco/clarinet"): "Clarinet, single notes",
    ("alto-sax", "fuga_m11/sax"): "Alto saxophone, folk tunes",
    ("trumpet", "fuga_m12/trumpet"): "Trumpet, folk tunes",
    ("violin", "fuga_m8/violin"): "Violin, folk tunes",
    ("violin", "bachviolin_colbentson/violin"): "Violin, solo Bach",
    ("voice", "bainter/voice"): "Voice, hummed notes",
    ("clarinet", "vonk/clarinet"): "Clarinet, a student's flat notes",
    ("guitar", "allan764/guitar"): "Guitar, single notes",
    ("guitar", "guitarset/guitar"): "Guitar, a solo",
    ("piano", "freepats_oldfb/piano"): "Piano, single notes",
    ("voice", "vocadito/voice"): "Voice, one song",
    ("voice", "pjs/voice"): "Voice, Japanese songs",
}


def worded(score: Score) -> str:
    if isinstance(score, NoteScore):
        delay = f", typically after {score.median_ms:.0f} ms" if score.median_ms else ""
        return f"{score.clean:.0%} of {len(score.results)} notes right{delay}"
    assert isinstance(score, PhraseScore)
    return (
        f"{score.recall:.0%} of the notes found; "
        f"{1 - score.precision:.0%} of those sent were wrong or late"
    )


def headline(test: Results, development: Results) -> str:
    cells = {
        (preset, it.name): (worded(it.score), used)
        for results, used in ((test, "No"), (development, "Yes"))
        for preset, sets in results.items()
        for it in sets
        if (preset, it.name) in SHOWN and not it.soft
    }
    rows = ([title, *cells[key]] for key, title in SHOWN.items())
    return table(("Recording", "Result", "Used to choose pitchgen's settings"), rows)
