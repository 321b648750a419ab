"""`aspguard record` and the Python package, against the clingo module."""

import json
import textwrap

import clingo
import pytest
from support import ROOT, run, succeed

PRELUDE = """
import json, clingo
from clingo import Function, Number

def solve(control, **options):
    models = []
    control.solve(on_model=lambda model: models.append(sorted(map(str, model.symbols(shown=True)))), **options)
    print("models", json.dumps(sorted(models)))

c = clingo.Control(["0", "-c", "n=2"])
base = [("base", [])]
"""

APPLICATIONS = {
    "strings, files and constants": """
        c.load("rules.lp"); c.add("#const n = 5. item(1..n)."); c.ground(base); solve(c)""",
    "steps, externals and assumptions": """
        c.add("step", ["t"], "#external on(t). { go(t) } :- on(t).")
        for t in (1, 2):
            c.ground([("step", [Number(t)])])
            c.assign_external(Function("on", [Number(t)]), True)
            solve(c)
        solve(c, assumptions=[(Function("go", [Number(1)]), True)])
        c.release_external(Function("on", [Number(1)]))
        solve(c)""",
    "the backend": """
        with c.backend() as b:
            a, hidden = b.add_atom(Function("a")), b.add_atom()
            b.add_rule([hidden], choice=True)
            b.add_weight_rule([a], 2, [(hidden, 2)])
        c.add("b :- not a."); c.ground(base); solve(c)""",
    "functions": """
        class Context:
            def double(self, x): return Number(2 * x.number)
            def upto(self, x): return [Number(i) for i in range(x.number)]
        c.add("p(@upto(3)). { q(@double(X)) : p(X) } 1. r(@double(4)). :- q(X), @double(X) > 6.")
        c.ground(base, context=Context()); solve(c)""",
    "the builder": """
        from clingo import ast
        with ast.ProgramBuilder(c) as builder:
            ast.parse_string("{ a; b } = 1. #program more. c.", builder.add)
        c.ground(base); solve(c)""",
    "clorm": """
        import clorm, clorm.clingo
        class Item(clorm.Predicate):
            number: int
        c = clorm.clingo.Control(["0"], unifier=[Item])
        c.load("rules.lp"); c.add_facts(clorm.FactBase([Item(7)])); c.ground(base); solve(c.control_)""",
}


def models(program):
    control, found = clingo.Control(["0"]), []
    control.load(str(program))
    control.ground([("base", [])])
    control.solve(on_model=lambda model: found.append(sorted(map(str, model.symbols(shown=True)))))
    return sorted(found)


def application(folder, body):
    (folder / "rules.lp").write_text('#include "take.lp".\n#show take/1.\n')
    (folder / "take.lp").write_text("{ take(I) : item(I) } 1.\n")
    (folder / "app.py").write_text(PRELUDE + textwrap.dedent(body))


@pytest.mark.parametrize("name", APPLICATIONS)
def test_each_call_is_replayed_to_the_same_answers(tmp_path, name):
    application(tmp_path, APPLICATIONS[name])
    output = succeed("aspguard record -o out -- python app.py", tmp_path)
    own = [json.loads(line.removeprefix("models ")) for line in output.splitlines() if line.startswith("models ")]
    assert own and all(own) and "not replayed" not in output
    assert [models(program) for program in sorted(tmp_path.glob("out/*/program.lp"))] == own


def test_a_failure_is_explained_a_gap_is_named_and_the_status_passes_through(tmp_path):
    body = """
        c.register_propagator(object())
        c.add("wet. :- wet."); c.ground(base); solve(c)
        raise SystemExit(7)"""
    application(tmp_path, body)
    done = run("aspguard record -o out -- python app.py", tmp_path)
    assert done.returncode == 7
    assert "not replayed: a propagator" in done.stdout and "Call 1, at app.py:7, had no answer set" in done.stdout


def test_it_works_under_pytest_and_for_a_script(tmp_path):
    application(tmp_path, 'def test_it():\n    c.add("a."); c.ground(base); solve(c)')
    succeed("aspguard record -o out -- python -m pytest -q app.py", tmp_path)
    assert models(tmp_path / "out/1/program.lp") == [["a"]]
    (tmp_path / "s.lp").write_text("#script (python)\ndef same(x): return x\n#end.\np(@same(k)).\n")
    run("aspguard record -o out -- python -m clingo --enable-python s.lp -c k=3", tmp_path)
    assert models(tmp_path / "out/1/program.lp") == [["p(3)"]]


def test_the_limit_keeps_failures_first_and_no_other_file_is_lost(tmp_path):
    application(tmp_path, 'solve(c); solve(c); c.add("#false."); c.ground(base); solve(c)')
    assert "there were 3" in succeed("aspguard record -o out --max-calls 2 -- python app.py", tmp_path)
    assert sorted(path.name for path in tmp_path.glob("out/*")) == ["1", "3"]
    assert "never used clingo" in succeed("aspguard record -o out -- python -c pass", tmp_path)
    (tmp_path / "out/1").mkdir()
    (tmp_path / "out/1/program.lp").write_text("mine.")
    assert run("aspguard record -o out -- python app.py", tmp_path).returncode == 2
    assert (tmp_path / "out/1/program.lp").read_text() == "mine."


def test_the_package_gives_findings_as_text_and_as_data(tmp_path):
    body = """
        import aspguard
        solving = clingo.Control.solve
        with aspguard.record() as recording:
            c = clingo.Control()
            c.add("wet. slips :- wet. :- slips."); c.ground(base); c.solve()
        assert clingo.Control.solve is solving
        assert [finding["severity"] for finding in recording.findings()] == ["error"]
        assert "slips" in recording.explain() and "wet.  % app.py:" in recording.program()"""
    application(tmp_path, body)
    succeed("python -B app.py", tmp_path, PYTHONPATH=str(ROOT / "python"))
