"""Wraps sources in a PlatformIO project that needs nothing from pitchgen."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pitchgen.boards import BOARDS, BRIDGE, Board, Chip
from pitchgen.firmware.render import (
    render_bridge_sources,
    render_recorder_sources,
    render_sources,
    render_tree,
)
from pitchgen.planning.bridge import BridgePlan
from pitchgen.planning.plan import Plan
from pitchgen.system.resources import TEMPLATES

ENVIRONMENT = "firmware"


@dataclass(frozen=True)
class Project:
    """Every file of a generated folder, by its relative path."""

    name: str
    chip: Chip
    files: Mapping[str, bytes]

    def directory(self, out: str | Path | None) -> Path:
        return Path("generated", self.name) if out is None else Path(out)


def firmware_project(plan: Plan) -> Project:
    return _project(plan.spec.name, plan.board, plan.board.chip, render_sources(plan))


def bridge_project(plan: BridgePlan) -> Project:
    return _project("usb-bridge", BOARDS["uno"], BRIDGE, render_bridge_sources(plan))


def recorder_project(plan: Plan) -> Project:
    return _project("recorder", plan.board, plan.board.chip, render_recorder_sources(plan))


def _project(name: str, board: Board, chip: Chip, sources: Mapping[str, bytes]) -> Project:
    scope = {"board": board, "chip": chip, "bridge": chip is BRIDGE, "environment": ENVIRONMENT}
    files = render_tree(TEMPLATES / "project", scope)
    for folder, contents in (
        ("platform", render_tree(TEMPLATES / "platform", {})),
        ("src", sources),
    ):
        files |= {f"{folder}/{path}": data for path, data in contents.items()}
    return Project(name, chip, files)
