"""What the tests of the packages share. ASPGUARD_BIN names a built binary."""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARIES = Path(os.environ["ASPGUARD_BIN"]).parent
CLASH = "a :- x.\n-a :- y.\n"


def run(command, folder, binaries=BINARIES, **variables):
    """Runs shell commands as a step of a GitHub workflow does, with `binaries` first on PATH."""
    # Git sets these for its own hooks, and they would lead a test's git to this repository.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env = {**inherited, "PATH": f"{binaries}{os.pathsep}{os.environ['PATH']}", **variables}
    shell = ["bash", "-eo", "pipefail", "-c", command]
    return subprocess.run(shell, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def succeed(command, folder, **options):
    done = run(command, folder, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def from_the_manual(word):
    """The one YAML example of the command line's page that has this word."""
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    [example] = [block for block in re.findall(r"```yaml\n(.*?)```", page, re.DOTALL) if word in block]
    return example


def check_workflow(path):
    succeed(f"check-jsonschema --builtin-schema vendor.github-workflows {path.name}", path.parent)
