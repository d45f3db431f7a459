"""Lists specs that a release accepted, for the test that they still build.

    python -m tools.freeze_specs COMMIT

It draws specs with a fixed seed, asks that commit's own planner, and keeps those nearest each of
its limits. A line of the list is a preset and the keys that were set on it.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.draw_specs import draw

ROOT = Path(__file__).resolve().parents[1]
DRAWN, KEPT = 4000, 40  # kept for each limit, and as many again at random


def accepted() -> list[dict[str, object]]:
    """Runs with the release's pitchgen on the path."""
    from pitchgen import SpecError, load
    from pitchgen import plan as make_plan
    from pitchgen.spec import presets

    rng, names = random.Random(1), presets.names()
    drawn: list[tuple[str, dict[str, object]]]
    drawn = [(name, {"controls.replay_notes": notes}) for name in names for notes in (32, 64)]
    named = len(drawn)
    drawn += [draw(rng, names, published_share=0.15) for _ in range(DRAWN)]

    kept, plans = set(), {}
    for index, (name, changes) in enumerate(drawn):
        try:
            plans[index] = make_plan(load(instrument=name, overrides=changes))
        except SpecError:
            continue
    for cost in ("ram_bytes", "flash_bytes", "cpu_load"):
        kept |= set(sorted(plans, key=lambda index: getattr(plans[index], cost))[-KEPT:])
    kept |= {index for index in plans if index < named} | set(rng.sample(sorted(plans), KEPT))
    return [{"instrument": drawn[index][0], **drawn[index][1]} for index in sorted(kept)]


def freeze(commit: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(
            ["git", "archive", commit, "pitchgen", "specs", "templates"], cwd=ROOT
        )
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        env = os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(ROOT)])}
        lines = subprocess.check_output([sys.executable, __file__, "--ask"], env=env)
    (ROOT / "tests" / "planning" / f"accepted-{commit}.jsonl").write_bytes(lines)


if __name__ == "__main__":
    if sys.argv[1] == "--ask":
        print(*map(json.dumps, accepted()), sep="\n")
    else:
        freeze(sys.argv[1])
