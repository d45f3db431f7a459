"""Has PlatformIO download the compiler and avrdude. Nothing else in pitchgen uses the network."""

import re
from collections.abc import Callable

from pitchgen.errors import PitchgenError
from pitchgen.firmware.compiler import run_platformio
from pitchgen.system import advice, files, search

_OFFLINE = re.compile("HTTPClientError|ConnectionError|not connected to the Internet")
_DOWNLOAD_S = 3600


def fetch_missing(on_start: Callable[[str], None] = lambda name: None) -> list[str]:
    """Installs those that cannot be found among PlatformIO's packages, and returns their names."""
    missing = [name for name in search.PACKAGES if not search.find(name)]
    storage = search.platformio_packages()
    for name in missing:
        on_start(name)
        with files.writing(storage):
            storage.mkdir(parents=True, exist_ok=True)
        request = search.PACKAGES[name].request
        # With a core folder of its own, PlatformIO leaves the user's other packages as they are.
        with files.staged({}) as folder:
            arguments = ["pkg", "install", "--storage-dir", str(storage), "--tool", request]
            result = run_platformio(arguments, folder, timeout_s=_DOWNLOAD_S)
        if result.returncode or not search.find(name):
            raise PitchgenError(_explain(name, result.stdout))
    return missing


def _explain(name: str, log: str) -> str:
    other = advice.install_command(name)
    otherwise = "install the Arduino IDE and its AVR boards" if other == advice.FETCH else other
    if _OFFLINE.search(log):
        return (
            f"PlatformIO cannot reach its registry, so {name} was not installed. Connect to the "
            f"Internet, or set HTTPS_PROXY, and repeat. Otherwise: {otherwise}"
        )
    if advice.is_arm("win32"):
        otherwise = f"set {advice.SYSTEM_TYPE} to windows_x86 and repeat, or {otherwise}"
    said = "".join(f"\n{line}" for line in log.strip().splitlines()[-5:])
    return f"PlatformIO could not install {name}. Instead: {otherwise}\nPlatformIO said:{said}"
