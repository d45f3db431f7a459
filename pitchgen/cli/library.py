"""`pitchgen library`."""

import shlex
from pathlib import Path

import click

from pitchgen.cli.common import PATH, board_option, emit, json_option, load_spec, spec_options, warn
from pitchgen.cli.generate import force_option
from pitchgen.firmware.recent import Recipe

_TIGHT_RAM = 300  # bytes, of which Serial takes 175


@click.command()
@spec_options
@board_option
@click.option(
    "--out",
    metavar="DIR",
    type=PATH,
    default="generated",
    show_default=True,
    help="Where to put the folder Pitchgen: your sketchbook's libraries, or PlatformIO's lib.",
)
@click.option(
    "--zip",
    "zip_name",
    metavar="[FILE]",
    is_flag=False,
    flag_value="",
    help="Also write a file for the IDE's Add .ZIP Library.  [default: DIR/Pitchgen.zip]",
)
@force_option
@json_option
def command(recipe: Recipe, out: Path, zip_name: str | None, force: bool, as_json: bool) -> None:
    """Write an Arduino library, so that a sketch of your own can hear notes."""
    from pitchgen.firmware.library.budget import NO_CONTROLS, headroom, plan_library
    from pitchgen.firmware.library.package import NAME, write_library
    from pitchgen.firmware.library.sources import library_files

    plan, spec_file = plan_library(load_spec(recipe, *NO_CONTROLS)), recipe.spec_file
    words = ["--spec", spec_file.as_posix()] if spec_file else ["-i", str(recipe.instrument)]
    kept = (it for it in recipe.overrides if not it.startswith("board="))
    words += [word for it in kept for word in ("--set", it)]
    words += ["--out", out.as_posix()]
    directory = out / NAME
    archive = None if zip_name is None else Path(zip_name or out / f"{NAME}.zip")
    if archive:
        words += ["--zip", archive.as_posix()]
    again = shlex.join(["pitchgen", "library", *words])
    write_library(library_files(plan, again), directory, archive, force=force, inputs=[spec_file])

    room, chip, warnings = headroom(plan), plan.board.chip, list(plan.warnings)
    if room.ram_bytes < _TIGHT_RAM:
        warnings.append("That leaves a sketch little RAM. Narrow the range, or use a Mega.")
    warn(*warnings)
    emit(
        as_json,
        {
            "directory": directory,
            "zip": archive,
            "flash_left_bytes": room.flash_bytes,
            "ram_left_bytes": room.ram_bytes,
            "cpu_left": room.cpu_share,
            "warnings": warnings,
        },
        [
            f"Wrote {directory}{f' and {archive}' if archive else ''}, for the {plan.board.title}.",
            "Left for your sketch, about:",
            f"  Flash {room.flash_bytes:>6} of {chip.flash_bytes:>6} bytes",
            f"  RAM   {room.ram_bytes:>6} of {chip.ram_bytes:>6} bytes",
            f"  CPU   {room.cpu_share:>6.0%}",
        ],
    )
