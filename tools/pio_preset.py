"""PlatformIO runs this before each environment of the root platformio.ini, to make its sources."""

import subprocess
import sys
from pathlib import Path

from SCons.Script import DefaultEnvironment

env = DefaultEnvironment()
name = env["PIOENV"]
out = Path(env["PROJECT_WORKSPACE_DIR"], "presets", name)

# `pio` may belong to a Python that lacks pitchgen's libraries.
venv = Path(".venv", "bin", "python")
python = venv if venv.exists() else Path(sys.executable)
what = ["--bridge"] if name == "usb-bridge" else ["--instrument", name]
command = [str(python), "-m", "pitchgen", "generate", *what, "--out", str(out)]
if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode:
    print("The sources could not be generated. Run `make setup` first.", file=sys.stderr)
    env.Exit(1)

env.Replace(PROJECT_SRC_DIR=str(out / "src"))
