"""The hooks under pre-commit itself, set up as the manual says."""

import shutil

import pytest
from support import CLASH, ROOT, from_the_manual, run, succeed

NEW_REPOSITORY = "git init -q -b main && git config user.name test && git config user.email test@example.invalid"


@pytest.fixture
def project(tmp_path):
    hooks, project = tmp_path / "aspguard", tmp_path / "project"
    hooks.mkdir()
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", hooks)
    succeed(f"{NEW_REPOSITORY} && git add . && git commit -qm hooks", hooks)
    project.mkdir()
    settings = from_the_manual("repos:").replace("/path/to/aspguard", str(hooks))
    (project / ".pre-commit-config.yaml").write_text(settings)
    succeed(f"{NEW_REPOSITORY} && pre-commit install", project, PRE_COMMIT_HOME=str(tmp_path / "cache"))
    return project


def commit(project):
    return run("git add . && git commit -m change", project, PRE_COMMIT_HOME=str(project.parent / "cache"))


def test_a_commit_waits_until_its_programs_are_formatted(project):
    (project / "my rules.lp").write_text("a:-b,c.\n")
    (project / "notes.txt").write_text("a:-b,c.\n")
    assert "Formatted my rules.lp" in commit(project).stdout
    assert run("git log", project).returncode != 0
    assert [(project / name).read_text() for name in ["my rules.lp", "notes.txt"]] == ["a :- b, c.\n", "a:-b,c.\n"]
    assert commit(project).returncode == 0


def test_a_finding_stops_a_commit(project):
    (project / "rules.lp").write_text(CLASH)
    done = commit(project)
    assert done.returncode == 1
    assert "rule-conflict" in done.stdout


def test_two_programs_of_one_commit_are_not_taken_for_one(project):
    (project / "yes.lp").write_text("a :- x.\n")
    (project / "no.lp").write_text("-a :- y.\n")
    done = commit(project)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(("arguments", "status"), [("--strict", 1), ("--time-limit=60", 0), ("--strict, other", 0)])
def test_a_user_gives_the_check_options_or_a_folder(project, arguments, status):
    settings = project / ".pre-commit-config.yaml"
    settings.write_text(settings.read_text().replace("id: aspguard-check", f"id: aspguard-check, args: [{arguments}]"))
    (project / "rules.lp").write_text("{ go }.\n:- go, rain.\n:- not go, late.\n")
    (project / "other").mkdir()
    (project / "other/fine.lp").write_text("a :- x.\n")
    done = commit(project)
    assert (done.returncode, "unsatisfiable" in done.stdout) == (status, status == 1), done.stdout
