"""Runs avrdude, of any version from 6.3 on, and reads what it says."""

import logging
import re
import subprocess
import threading
from collections.abc import Sequence
from pathlib import Path

from pitchgen.system import search, tools

_log = logging.getLogger(__name__)

_ATTEMPTS = 3
_LONGEST_S = 300.0
_NO_ANSWER_SIGNS = ("not in sync", "not responding", "timeout")
_NOT_OPENED = re.compile(r"(can't|cannot|unable to) open (device|port)", re.IGNORECASE)
_WRONG_CHIP = re.compile("expected signature|invalid device signature", re.IGNORECASE)
# Up to version 7 it is 0x1e9514, and always printed. From 8 it is 1E 95 14, and only if wrong.
_SIGNATURE = re.compile(r"signature = ((?:0x\w{6}|\w\w \w\w \w\w)(?: \([^)]*\))?)", re.IGNORECASE)
_ANSWERED = re.compile(r"signature =|(reading|writing) (\||\d+ bytes)|mismatch", re.IGNORECASE)


def program() -> tuple[str, ...]:
    """PlatformIO's and Arduino's copies have to be told where their avrdude.conf is."""
    found = search.find("avrdude")
    if not found or found.origin == search.ON_PATH:
        return ("avrdude",)
    folder = found.path.parent
    configs = (place / "avrdude.conf" for place in (folder, folder.parent, folder.parent / "etc"))
    config = next(filter(Path.is_file, configs), None)
    return (str(found.path), *(("-C", str(config)) if config else ()))


def failure(command: Sequence[str]) -> str | None:
    """Runs an upload, and gives its log if it failed.

    The attempts are counted here. Version 6.3 ignores `-x attempts`, and makes ten of 5 s each.
    """
    log = ""
    with tools.spawn(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        deadline = threading.Timer(_LONGEST_S, process.kill)
        deadline.start()
        try:
            for line in process.stdout:
                log += bytes(line).decode(errors="replace")
                if max(map(log.count, _NO_ANSWER_SIGNS)) >= _ATTEMPTS and unanswered(log):
                    return log
            return log if process.wait() else None
        finally:
            deadline.cancel()
            _log.debug("%s", log.rstrip())


def could_not_open(log: str) -> bool:
    return bool(_NOT_OPENED.search(log))


def unanswered(log: str) -> bool:
    """A first attempt often fails, and leaves its complaint in the log of a good connection."""
    return any(words in log for words in _NO_ANSWER_SIGNS) and not _ANSWERED.search(log)


def explain(log: str, port: str, chip: str, if_silent: str) -> str:
    if _WRONG_CHIP.search(log):
        signature = _SIGNATURE.search(log)
        return (
            f"The chip on {port} is not an {chip}"
            f"{f': its signature is {signature[1]}' if signature else ''}. Nothing was written. "
            "Check that it is the right board, or name another with --port."
        )
    if unanswered(log):
        return f"No bootloader answers on {port}. {if_silent}"
    if "mismatch" in log:
        return (
            f"What was read back from {port} differs from what was written, so the board may not "
            "run. Flash it again, with another cable and no hub."
        )
    # A pseudo-terminal has no DTR to set, which is no fault.
    said = [line for line in log.splitlines() if line.strip() and "TIOCM" not in line]
    advice = f"The upload to {port} did not finish. Replug the board and flash it again."
    return "\n".join([f"{advice} avrdude said:", *said[-5:]])
