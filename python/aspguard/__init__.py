"""Asks aspguard about the programs that your code gives to clingo.

    with aspguard.record() as recording:
        run_my_solver()
    print(recording.explain())
    assert not recording.findings()
"""

from __future__ import annotations

import importlib
import json
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from ._recorder import Recorder

__all__ = ["Recording", "record"]


def _run(*arguments: str | Path, folder: Path) -> str:
    """The command that was installed with this package, or else the one on PATH."""
    command = shutil.which("aspguard", path=sysconfig.get_path("scripts")) or "aspguard"
    done = subprocess.run([command, *arguments], cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr.strip())
    return done.stdout


class Recording:
    """The solve calls of each Control that is made between `record()` and `stop()`.

    `call` counts those from 1, and is the last one by default.
    """

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="aspguard-")
        self._logs = Path(self._scratch.name, "logs")
        self._logs.mkdir()
        self._recorder = Recorder(str(self._logs))
        self._recorder.start(importlib.import_module("clingo"))

    def __enter__(self) -> Recording:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        """Leaves clingo as it was. What is recorded stays."""
        self._recorder.stop()

    def _folder(self, call: int | None) -> Path:
        calls = self._logs.with_name("calls")
        _run("record", "--output", calls, "--logs", self._logs, "--max-calls=100000", folder=self._logs)
        numbers = [int(path.name) for path in calls.iterdir()]
        if call is not None and call not in numbers:
            raise IndexError(f"there is no call {call}: {len(numbers)} are recorded")
        return calls / str(call or max(numbers))

    def program(self, call: int | None = None) -> str:
        """The call as a plain program, which clingo runs to the same answers."""
        return (self._folder(call) / "program.lp").read_text(encoding="utf-8")

    def explain(self, call: int | None = None) -> str:
        """What `aspguard check --fixes` prints of it."""
        return _run("check", "--fixes", "program.lp", folder=self._folder(call))

    def findings(self, call: int | None = None) -> list[dict[str, Any]]:
        """Its errors and warnings, as in the JSON of `aspguard check`."""
        found = json.loads(_run("check", "--format=json", "program.lp", folder=self._folder(call)))["findings"]
        return [finding for finding in found if finding["severity"] in ("error", "warning")]


def record() -> Recording:
    """Starts to record, until `stop()` or the end of the `with`."""
    return Recording()
