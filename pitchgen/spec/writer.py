"""Writes the text of a user's own spec, starting from a preset and keeping its comments."""

from collections.abc import Mapping

from pitchgen.spec.document import parse
from pitchgen.spec.ignored import why_ignored
from pitchgen.spec.loader import written_values
from pitchgen.spec.model import Spec
from pitchgen.spec.settings import settings

# What people change first.
_SUGGESTED = (
    "scale",
    "a4",
    "response",
    "board",
    "midi.channel",
    "midi.transpose",
    "midi.pitch_bend",
    "display.view",
)


def yaml_value(key: str, value: object) -> str:
    """A value as YAML that the loader reads back unchanged."""
    return settings()[key].syntax.write(value)


def edited_preset(text: str, preset: Spec, wanted: Spec) -> str:
    """The preset's `text`, with only those blocks rewritten in which `wanted` differs."""
    before, after = _by_block(written_values(preset)), _by_block(written_values(wanted))
    root = parse(text)
    assert root is not None and root.pairs is not None
    lines = text.splitlines()
    starts = [name.line - 1 for name, _ in root.pairs]

    result = [f"# Started from the {preset.name} preset. `pitchgen list --keys` shows every key."]
    result += lines[: starts[0]]
    for (name, _), start, end in zip(root.pairs, starts, [*starts[1:], len(lines)], strict=True):
        block = str(name.text)
        if before.get(block) == after.get(block):
            result += lines[start:end]
        else:
            result += _block(block, after.get(block, {}))
    present = {name.text for name, _ in root.pairs}
    for block, values in after.items():
        if block not in present:
            result += _block(block, values)
    return "\n".join(result + _suggestions(wanted)) + "\n"


def _by_block(values: Mapping[str, object]) -> dict[str, dict[str, object]]:
    blocks: dict[str, dict[str, object]] = {}
    for key, value in values.items():
        blocks.setdefault(key.partition(".")[0], {})[key] = value
    return blocks


def _block(block: str, values: Mapping[str, object]) -> list[str]:
    if block in values:
        return [f"{block}: {yaml_value(block, values[block])}"]
    keys = [f"  {key.partition('.')[2]}: {yaml_value(key, it)}" for key, it in values.items()]
    return [f"{block}:", *keys] if keys else []


def _suggestions(spec: Spec) -> list[str]:
    """Dotted keys, so that any one line can be uncommented by itself."""
    written = written_values(spec)
    lines = [
        f"# {key}: {yaml_value(key, settings()[key].default)}  # {settings()[key].description}"
        for key in _SUGGESTED
        if key not in written and not why_ignored(key, spec.detector)
    ]
    return ["", "# Some defaults. To change one, remove its leading `# `.", *lines] if lines else []
