"""The manual's steps for GitHub's code scanning, as far as they run without GitHub."""

import json

import pytest
import yaml
from support import CLASH, check_workflow, from_the_manual, run, succeed

CHECK, UPLOAD = yaml.safe_load(from_the_manual("upload-sarif"))


def test_the_steps_make_a_valid_workflow(tmp_path):
    job = {"runs-on": "ubuntu-latest", "permissions": {"security-events": "write"}, "steps": [CHECK, UPLOAD]}
    (tmp_path / "scan.yml").write_text(json.dumps({"on": "push", "jobs": {"scan": job}}))
    check_workflow(tmp_path / "scan.yml")


@pytest.mark.parametrize(("text", "expected"), [(CLASH, [("rule-conflict", "asp/rules.lp")]), ("a :- x.\n", [])])
def test_the_check_passes_and_leaves_what_is_uploaded(tmp_path, text, expected):
    (tmp_path / "asp").mkdir()
    (tmp_path / "asp/rules.lp").write_text(text)
    succeed(CHECK["run"], tmp_path)
    [log] = json.loads((tmp_path / UPLOAD["with"]["sarif_file"]).read_text())["runs"]
    found = [(own["ruleId"], own["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]) for own in log["results"]]
    assert found == expected


def test_the_check_fails_where_it_could_not_run(tmp_path):
    (tmp_path / "rules.lp").write_text(CLASH)
    (tmp_path / "aspguard.toml").write_text("strict = 3\n")
    done = run(CHECK["run"], tmp_path)
    assert done.returncode != 0
    assert "aspguard.toml:1" in done.stdout
