"""The wheel, and the release workflow as far as it runs without GitHub."""

import os
import shutil
import zipfile

import pytest
import yaml
from support import ROOT, check_workflow, succeed

WORKFLOW = ROOT / ".github/workflows/release.yml"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built as `pip install .` builds it, but unoptimised and unstripped, so that the binary is not compiled again."""
    dist = tmp_path_factory.mktemp("release") / "dist"
    (ROOT / "NOTICES.txt").unlink(missing_ok=True)
    # As in a fresh clone, pip must then fetch clingo's source from within pip.
    for archive in (ROOT / os.environ.get("CARGO_TARGET_DIR", "target")).glob("clingo-*.tar.gz"):
        archive.unlink()
    build = 'python -m pip wheel --no-build-isolation --no-deps --no-index --wheel-dir "$DIST" .'
    succeed(build, ROOT, DIST=str(dist), MATURIN_PEP517_ARGS="--profile dev --strip false")
    [wheel] = dist.iterdir()
    return wheel


def test_the_wheel_has_the_notices_of_the_solver_and_of_each_linked_crate(wheel):
    with zipfile.ZipFile(wheel) as archive:
        [name] = [name for name in archive.namelist() if name.endswith("/NOTICES.txt")]
        sections = archive.read(name).decode().split("\n" + "=" * 80 + "\n")[1:]
    named = {work for section in sections for work in section.splitlines()[0].split(", ")}
    tree = succeed("cargo tree --locked --quiet --edges normal --prefix none -p aspguard", ROOT)
    crates = [line.split() for line in tree.splitlines() if str(ROOT) not in line]
    linked = {f"{name} {version.removeprefix('v')}" for name, version, *_ in crates}
    assert len(linked) > 100
    assert linked | {"clingo", "clasp", "libpotassco"} <= named


def test_the_workflows_trial_of_the_wheel_passes(wheel):
    steps = yaml.safe_load(WORKFLOW.read_text())["jobs"]["build"]["steps"]
    [trial] = [step["run"] for step in steps if step.get("name") == "Try the wheel"]
    folder = wheel.parent.parent
    shutil.copytree(ROOT / "examples", folder / "examples")
    succeed("python -m venv new", folder)
    succeed(trial, folder, binaries=folder / "new/bin")
    assert "(clingo 5." in succeed("new/bin/aspguard --version", folder)
    succeed("new/bin/python -c 'from aspguard import record'", folder)


def test_the_workflow_is_valid():
    check_workflow(WORKFLOW)
