"""`pitchgen flash`."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from pitchgen.boards import BOARDS, BRIDGE
from pitchgen.cli.common import (
    PATH,
    emit,
    json_option,
    load_plan,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.generate import bridge_option, load_bridge_plan
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware import folder, recent
from pitchgen.firmware.recent import Recipe
from pitchgen.system import tools
from pitchgen.system.text import printable

_ERASE = """\
The next step erases the USB chip's firmware. To get Arduino's back later, give its
Arduino-usbserial-atmega16u2-Uno-Rev3.hex (or Mega2560-Rev3) to `pitchgen flash --bridge --hex`.
Is the board in DFU mode, and shall its USB chip be erased?"""

port_option = click.option(
    "--port", metavar="P", help="A serial port.  [default: the board that is plugged in]"
)


@click.command()
@spec_options
@port_option
@click.option(
    "--board",
    type=click.Choice(list(BOARDS), case_sensitive=False),
    help="Short for --set board=...",
)
@bridge_option
@click.option(
    "--hex",
    "hex_file",
    metavar="FILE",
    type=PATH,
    help="Upload this image instead of building one.",
)
@click.option("--dry-run", is_flag=True, help="Print the commands, and touch no board.")
@click.option(
    "--yes",
    "-y",
    is_flag=True,
    help="With --bridge, erase without asking.",
)
@json_option
@verbose_option
def command(
    recipe: Recipe,
    port: str | None,
    board: str | None,
    bridge: bool,
    hex_file: Path | None,
    dry_run: bool,
    yes: bool,
    as_json: bool,
) -> None:
    """Build if needed, upload and verify. With no spec named, this folder's last build."""
    if hex_file and recipe != Recipe():
        raise InputError("--hex uploads a finished image, which no spec can change. Give only one.")
    if not (hex_file or recipe.instrument or recipe.spec_file):
        recipe = last_build(recipe.overrides, bridge=bridge)
    if board:
        recipe = replace(recipe, overrides=(*recipe.overrides, f"board={board}"))
    if bridge:
        _flash_bridge(recipe, hex_file, port, dry_run=dry_run, yes=yes, as_json=as_json)
    else:
        _flash_main(recipe, hex_file, port, board or "uno", dry_run=dry_run, as_json=as_json)


def last_build(overrides: tuple[str, ...], *, bridge: bool) -> Recipe:
    last = recent.recall()
    if last is None:
        if bridge:
            return Recipe(overrides=overrides)
        raise InputError(
            "No instrument has been built from this folder. "
            "Name one, with --instrument NAME or --spec FILE."
        )
    if not bridge and last.out and (edited := folder.edited(last.out)):
        raise InputError(
            f"You have changed {', '.join(edited)} in {last.out} since the last build. To upload "
            "your changes, run `pio run` there and give its firmware.hex to --hex. To upload "
            "without them, name the spec."
        )
    return replace(last, overrides=(*last.overrides, *overrides))


def _flash_main(
    recipe: Recipe,
    image: Path | None,
    port: str | None,
    board: str,
    *,
    dry_run: bool,
    as_json: bool,
) -> None:
    from pitchgen.devices import serial_ports, usb_ids
    from pitchgen.devices.flash import flash, flash_plan, upload_command
    from pitchgen.firmware.build import build_cached
    from pitchgen.firmware.image import check_image

    plan, name, usb_id = None, str(image), recipe.usb_id
    if image is None:
        plan = load_plan(recipe)
        image = build_cached(plan).hex
        name, board, usb_id = plan.spec.name, plan.spec.board, plan.spec.usb.id

    if dry_run:
        check_image(image, BOARDS[board].chip)
        try:
            port = port or serial_ports.choose_port(usb_ids.scan(usb_id), board)
        except PitchgenError as error:
            warn(str(error))
        if BOARDS[board].chip.has_usb:
            click.echo("First the port is opened at 1200 baud, to start the bootloader.", err=True)
        _show([upload_command(image, board, port or "PORT")], image, as_json)
        return

    if plan:
        upload = flash_plan(plan, port)
        recent.remember(recipe, plan.spec)
    else:
        upload = flash(image, board=board, port=port)
    if upload.doubt:
        warn(upload.doubt)
    if upload.board != board:
        outcome = (
            f"so the firmware was built for {upload.board}. "
            f"Set board to {upload.board} to save the wait."
            if plan
            else f"as on a {upload.board}. Set board to {upload.board} when you build this image: "
            "the old bootloader hangs if firmware for another restarts itself."
        )
        warn(f"The bootloader answered only at {BOARDS[upload.board].upload_baud} baud, {outcome}")
    result = {"port": upload.port, "board": upload.board, "verified_bytes": upload.verified_bytes}
    emit(
        as_json,
        {"dry_run": False, "hex": upload.image, "commands": [upload.command], **result},
        f"Flashed {name} to {upload.port} and verified {upload.verified_bytes} bytes.",
    )


def _flash_bridge(
    recipe: Recipe, image: Path | None, port: str | None, *, dry_run: bool, yes: bool, as_json: bool
) -> None:
    from pitchgen.devices import dfu, usb_ids
    from pitchgen.firmware.build import build_bridge_cached
    from pitchgen.firmware.image import check_image

    plan = load_bridge_plan(recipe)
    usb_id = f"{plan.vendor_id:04x}:{plan.product_id:04x}"
    dfu.check_target(usb_ids.scan(usb_id), port)
    if image is None:
        image = build_bridge_cached(plan).hex
        if plan.test_id:
            warn(f"The USB id {usb_id} is for private testing. Set usb.id before you pass it on.")
    check_image(image, BRIDGE)
    commands = dfu.dfu_commands(image)

    if not dry_run:
        tools.require("dfu-programmer")
    click.echo(dfu.HOW_TO_ENTER, err=True)
    if dry_run:
        _show(commands, image, as_json)
        return
    if not (yes or agrees(_ERASE)):
        raise PitchgenError("Nothing was erased. To go ahead, answer y, or add --yes.")
    size = dfu.flash_bridge(image, bridge_id=usb_id)
    emit(
        as_json,
        {"dry_run": False, "hex": image, "commands": commands, "verified_bytes": size},
        f"Flashed the USB chip and verified {size} bytes. Unplug the board and plug it in again.",
    )


def agrees(question: str) -> bool:
    click.echo(printable(f"{question} [y/N] "), err=True, nl=False)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _show(commands: Sequence[Sequence[str]], image: Path, as_json: bool) -> None:
    data = {"dry_run": True, "hex": image, "commands": commands}
    emit(as_json, data, [shlex.join(each) for each in commands])
