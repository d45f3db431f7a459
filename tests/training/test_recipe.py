"""The shipped models' recipe, against the pages that speak of it."""

import hashlib
import json
from fnmatch import fnmatch
from pathlib import Path

from pitchgen.evaluation.datasets.clips import group
from pitchgen.evaluation.datasets.manifest import read_manifest
from pitchgen.evaluation.datasets.selection import named
from pitchgen.system.resources import MODELS
from tools.players import DEVELOPMENT, FONT, QUOTED, RECIPE, ROOMS

TRAINING = [it for model in RECIPE["models"].values() for it in model["training"].values()]
TRAINED = sorted({name for it in TRAINING for name in it.get("sets", ())} | {*RECIPE["noises"]})


def test_the_three_groups_of_players_share_nobody_and_no_room(recordings, corpus):
    sets = group(read_manifest(recordings) + read_manifest(corpus))
    scored = ({it for names in each.values() for it in names} for each in (DEVELOPMENT, QUOTED))
    groups = [{it.name for it in named(sets, [*{*each} - {FONT}])} for each in (TRAINED, *scored)]
    assert all(groups) and len(set.union(*groups)) == sum(map(len, groups))
    training, kept = (set(corpus.glob(it)) for it in (RECIPE["rooms"], ROOMS))
    assert training and kept and not training & kept


def test_the_shipped_models_are_from_one_commit_this_recipe_and_seed_1():
    made = [json.loads((MODELS / f"{it}.json").read_text())["about"] for it in RECIPE["models"]]
    recipe = hashlib.sha256((MODELS / "recipe.yaml").read_text().encode()).hexdigest()
    assert [it.pop("excitation") for it in made] == list(RECIPE["models"])
    assert all(it == made[0] for it in made)
    assert (made[0]["seed"], len(made[0]["commit"])) == (1, 40) and recipe in made[0]["recipe"]


def test_every_source_is_credited():
    page = (Path(__file__).parents[2] / "docs/contributing/models.md").read_text(encoding="utf-8")
    activations = [line.split("|")[1] for line in page.splitlines() if line.startswith("|")]
    credited = [name.strip() for cell in activations for name in cell.split(",")]
    sources = {name.partition("/")[0] for name in TRAINED}
    assert [it for it in sources if not any(fnmatch(it, name) for name in credited)] == []
