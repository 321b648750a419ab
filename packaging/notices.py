"""Writes NOTICES.txt: the licences of all that is linked into the binary on this platform."""

from __future__ import annotations

import hashlib
import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
NOTICES = ROOT / "NOTICES.txt"
LICENCE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense", re.IGNORECASE)

# The parts of clingo's source that are compiled or included.
CLINGO_LICENCES = {
    "clingo": "LICENSE.md",
    "clasp": "clasp/LICENSE",
    "libpotassco": "clasp/libpotassco/LICENSE",
    "hopscotch-map": "third_party/hopscotch-map/LICENSE",
    "optional": "third_party/optional/COPYING",
    "ordered-map": "third_party/ordered-map/LICENSE",
    "sparse-map": "third_party/sparse-map/LICENSE",
    "variant": "third_party/variant/LICENSE.md",
    "wide-integer": "third_party/wide-integer/LICENSE_1_0.txt",
}


def is_of_the_outer_pip(name: str) -> bool:
    """As in clingo/build/source.rs: these keep a pip within `pip install` from working."""
    return name in ("PYTHONPATH", "PYTHONNOUSERSITE") or "_BACKEND_PATH" in name


def run(*command: str) -> str:
    env = {name: value for name, value in os.environ.items() if not is_of_the_outer_pip(name)}
    return subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def build_constant(name: str) -> str:
    """A constant of the build script, which is the one place that says which clingo is inside."""
    script = (ROOT / "clingo/build/source.rs").read_text(encoding="utf-8")
    return str(re.findall(rf'const {name}: &str = "(.*)";', script)[0])


def clingo_archive(cache: Path) -> Path:
    version, digest = build_constant("VERSION"), build_constant("SHA256")
    archive = Path(os.environ.get(build_constant("COPY"), cache / f"clingo-{version}.tar.gz"))
    if not archive.exists():
        with tempfile.TemporaryDirectory() as folder:
            requirements = Path(folder, "requirements.txt")
            requirements.write_text(f"clingo=={version} --hash=sha256:{digest}\n", encoding="utf-8")
            options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-binary=clingo"]
            run(sys.executable, "-m", "pip", "download", *options, "--dest", str(cache), "-r", str(requirements))
    if hashlib.sha256(archive.read_bytes()).hexdigest() != digest:
        sys.exit(f"{archive} must have the SHA-256 {digest}")
    return archive


def clingo_licences(cache: Path) -> dict[str, str]:
    licences = {}
    with tarfile.open(clingo_archive(cache)) as archive:
        for name, path in CLINGO_LICENCES.items():
            member = archive.extractfile(f"clingo-{build_constant('VERSION')}/{path}")
            if member is None:
                sys.exit(f"clingo's {path} is no file")
            licences[name] = member.read().decode()
    return licences


def linked_crates(metadata: dict[str, Any]) -> list[dict[str, Any]]:
    """The crates of others that the binary depends on, but for those that only build or test it."""
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    waiting, reached = list(metadata["workspace_members"]), set()
    while waiting:
        for dependency in nodes[waiting.pop()]["deps"]:
            is_linked = any(use["kind"] is None for use in dependency["dep_kinds"])
            if is_linked and dependency["pkg"] not in reached:
                reached.add(dependency["pkg"])
                waiting.append(dependency["pkg"])
    return [package for package in metadata["packages"] if package["id"] in reached and package["source"]]


def crate_licence(package: dict[str, Any]) -> str:
    """Its licence files, with those of the code that it has taken in. Some crates only name their licence."""
    files = sorted(Path(package["manifest_path"]).parent.rglob("*"))
    licences = [file for file in files if file.is_file() and file.suffix != ".rs" and LICENCE_NAME.match(file.name)]
    texts = [file.read_text(encoding="utf-8", errors="replace").strip() for file in licences]
    authors = ", ".join(package["authors"]) or f"the authors of {package['name']}"
    return "\n\n".join(texts) or f"By {authors}, under the licence {package['license']}."


def write() -> None:
    host = re.findall(r"^host: (.*)$", run("rustc", "-vV"), re.MULTILINE)[0]
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host))
    licences = clingo_licences(Path(metadata["target_directory"]))
    licences["Rust's standard library"] = "By the Rust Project Developers, under the licence MIT OR Apache-2.0."
    for package in linked_crates(metadata):
        licences[f"{package['name']} {package['version']}"] = crate_licence(package)

    names_by_text: dict[str, list[str]] = {}
    for name, text in licences.items():
        names_by_text.setdefault(text.strip(), []).append(name)
    sections = [f"{'=' * 80}\n{', '.join(names)}\n\n{text}\n" for text, names in names_by_text.items()]
    NOTICES.write_text("\n".join(["aspguard contains this work of others.\n", *sections]), encoding="utf-8")


if __name__ == "__main__":
    write()
