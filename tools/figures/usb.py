"""Measures the USB bridge's size and delay."""

import importlib
import statistics
import sys

from pitchgen.firmware.build import build_bridge_cached
from pitchgen.planning.bridge import plan_bridge
from pitchgen.simulation.usb_script import listen, wait
from pitchgen.spec.loader import load
from tools.figures.pages import ROOT, Figures, table

NOTES = 1000


def figures() -> Figures:
    sys.path.insert(0, str(ROOT / "tests"))
    scripted = importlib.import_module("firmware.bridge.scripted_host")
    rows = []
    for mode in ("composite", "jumper"):
        spec = load(instrument="clarinet", overrides={"usb.mode": mode})
        built = build_bridge_cached(plan_bridge(spec))
        sizes = f"{built.flash_bytes:,} of 12,288 bytes, and {built.ram_bytes} of 512"
        rows.append([f"Flash and static RAM, `{mode}`", sizes])
    sent = [(note % 128, 1 + note // 128) for note in range(NOTES)]
    for poll_s in (50e-6, 1e-3):
        seen = scripted.plug(listen() + wait(2.1), instrument=scripted.player(NOTES), poll_s=poll_s)
        heard = [(note.midi, note.velocity) for note in seen.notes]
        in_order = sum(a == b for a, b in zip(sent, heard, strict=False))
        median, worst = (1000 * of(seen.delays_s) for of in (statistics.median, max))
        delay = f"delay {median:.3f} ms median, {worst:.3f} ms worst"
        host = f"Host polling every {1000 * poll_s:g} ms"
        rows.append([host, f"{in_order:,} of {NOTES:,} in order; {delay}"])
    rows.append(["RAM that nothing touched", f"{seen.untouched_ram} bytes"])
    yield "bridge", table(("Measure", "Result"), rows)
