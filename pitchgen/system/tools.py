"""The outside programs that pitchgen runs: finding them, running them, leaving none behind."""

import logging
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from pitchgen.errors import PitchgenError
from pitchgen.system import advice, files, search

Command = Sequence[str | Path]

_log = logging.getLogger(__name__)

_COMPILED = (".c", ".cc", ".cpp")
# Static on Windows, where the first libstdc++ on PATH may be another compiler's.
_SUFFIX, _LINKING = (".exe", ["-static"]) if sys.platform == "win32" else ("", [])


def locate(name: str) -> search.Program:
    """The program `name` and where it comes from, or an error that says how to install it."""
    if found := search.find(name):
        return found
    fix = advice.install_command(name)
    if search.package_of(name) and fix != advice.FETCH:
        fix += f" (or: {advice.FETCH})"
    raise PitchgenError(f"{name} is not installed. Install it: {fix}")


def require(name: str) -> Path:
    return locate(name).path


def identity(program: Path) -> str:
    """Changes when the program is replaced, without the cost of running it."""
    status = program.stat()
    return f"{program.resolve()} {status.st_size} {status.st_mtime_ns}"


@contextmanager
def spawn(command: Command, **options: Any) -> Iterator["subprocess.Popen[Any]"]:
    """`subprocess.Popen`, but the program and all its children end with the block.

    They share a process group with a shell that kills the group once its pipe from us ends, which
    happens even if pitchgen is killed outright. Ctrl-C reaches pitchgen alone.
    """
    _log.debug("$ %s", shlex.join(map(str, command)))
    options.setdefault("stdin", subprocess.DEVNULL)
    with ExitStack() as stack:
        guard = None
        if os.name == "posix":
            watch = ["/bin/sh", "-c", "read line; kill -s KILL 0"]
            guard = stack.enter_context(
                subprocess.Popen(watch, stdin=subprocess.PIPE, process_group=0)
            )
            options["process_group"] = guard.pid
        elif sys.platform == "win32":
            options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
        try:
            process = stack.enter_context(subprocess.Popen(command, **options))
        except OSError as error:
            fix = f" {advice.ROSETTA}" if advice.BAD_CPU in str(error) else ""
            raise PitchgenError(f"Cannot run {command[0]}: {error.strerror}.{fix}") from error
        try:
            yield process
        finally:
            if guard:
                guard.communicate(b"\n")  # a fork of ours may hold the pipe open
            process.kill()
    if os.name == "posix" and process.returncode == -signal.SIGXFSZ:
        raise _too_large(command, options.get("cwd"))


def _too_large(command: Command, folder: Path | None) -> PitchgenError:
    return PitchgenError(
        f"{Path(command[0]).name} cannot write in {folder or tempfile.gettempdir()}: "
        f"File too large. {advice.SIZE_LIMIT}"
    )


def run(
    command: Command,
    *,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    timeout_s: float = 600,
) -> "subprocess.CompletedProcess[str]":
    """Runs a program to its end. `stdout` holds both streams; the caller judges the exit code."""
    merged = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with spawn(command, cwd=cwd, env=env, **merged) as process:
        try:
            output = process.communicate(timeout=timeout_s)[0].decode(errors="replace")
        except subprocess.TimeoutExpired as error:
            raise PitchgenError(
                f"{Path(command[0]).name} did not finish in {timeout_s:g} s and was stopped."
            ) from error
    if output.strip():
        _log.debug("%s", output.rstrip())
    if process.returncode and "File size limit exceeded" in output:  # said of a child of its own
        raise _too_large(command, cwd)
    return subprocess.CompletedProcess(command, process.returncode, output)


def compile_cached(
    name: str, sources: Mapping[str, bytes] | Iterable[Path], flags: Sequence[str] = ()
) -> Path:
    """Builds a C++ program for this machine, once for each content, and returns its path.

    `sources` are relative names with their content, or paths; list the headers too. Their common
    folder is on the include path. `flags` come last, so they may name libraries.
    """
    contents = sources if isinstance(sources, Mapping) else _read_tree(list(sources))
    compiler = require("g++")
    key = files.content_key(contents, identity(compiler), *flags)
    program = files.cache_dir() / "programs" / f"{name}-{key}{_SUFFIX}"
    if program.exists():
        return program
    with files.locked(program.with_name(f"{program.name}.lock")):
        if not program.exists():
            with files.staged(contents) as folder:
                units = sorted(unit for unit in contents if unit.endswith(_COMPILED))
                built = f"a.out{_SUFFIX}"
                result = run([compiler, "-I.", *units, "-o", built, *_LINKING, *flags], cwd=folder)
                if result.returncode:
                    raise PitchgenError(f"{name} does not compile:\n{result.stdout.rstrip()}")
                with files.replacing(program) as temporary:
                    shutil.copy(folder / built, temporary)
    return program


def _read_tree(paths: Sequence[Path]) -> dict[str, bytes]:
    root = os.path.commonpath([path.parent for path in paths])
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
