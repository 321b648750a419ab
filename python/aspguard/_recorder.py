"""Writes down what a process gives to clingo. `server/src/ide/replay` makes programs of that.

`aspguard record` has Python start this file as its `sitecustomize`, so it needs nothing but the standard library,
and does not import clingo. A fault in it stops the record of one Control, and never the user's program.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import itertools
import json
import os
import re
import sys
import time
from types import ModuleType, SimpleNamespace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    Wrapper = Callable[..., Any]

#: A process writes no more than this.
MOST_BYTES = 256 << 20
LIBRARIES = ("clingo", "clorm", "contextlib", "importlib", __name__.partition(".")[0])
INCLUDE = re.compile(r'#include\s*"((?:[^"\\]|\\.)*)"')
CALL = re.compile(r"@\s*(_*[a-z]\w*)")
GAPS = {
    "register_propagator": "a propagator",
    "load_aspif": "a ground program from a file",
    "remove_minimize": "the removal of the objective",
}


def origin() -> str:
    """The line of the user's code that has called clingo."""
    frame: Any = sys._getframe(1)
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in LIBRARIES:
        frame = frame.f_back
    return f"{short(frame.f_code.co_filename)}:{frame.f_lineno}"


@functools.lru_cache(maxsize=None)
def short(path: str) -> str:
    here = os.getcwd() + os.sep
    return path[len(here) :] if path.startswith(here) else path


class Log:
    """The file of this process."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.numbers = itertools.count()
        self.room = MOST_BYTES
        #: The options of the application that `clingo_main` runs.
        self.arguments = sys.argv[1:]

    def write(self, control: int, events: list[dict[str, Any]]) -> None:
        if self.room < 0:
            return
        text = "".join(json.dumps([control, event]) + "\n" for event in events)
        self.room -= len(text)
        with open(os.path.join(self.folder, f"{os.getpid()}.log"), "a", encoding="ascii") as file:
            file.write(text if self.room >= 0 else json.dumps([control, {"full": {}}]) + "\n")


class Tape:
    """What one Control has been given. It is written down at each solve call."""

    def __init__(self, log: Log, arguments: Sequence[str]) -> None:
        self.log = log
        self.number = next(log.numbers)
        self.process = os.getpid()
        self.events: list[dict[str, Any]] = []
        self.files: set[str] = set()
        self.functions: set[str] = set()
        #: Each call of the backend, which is spelt out only if a solve call follows.
        self.ground_rules: list[tuple[str, tuple[Any, ...], dict[str, Any], str]] = []
        self.atoms: dict[int, Any] = {}
        self.externals: dict[int, tuple[bool | None, str]] = {}
        #: The statement of each, as far as nothing has changed since the last solve call. None once a rule defines it.
        self.spelt: dict[int, tuple[str, str] | None] = {}
        self.assumed: list[tuple[int, str]] = []
        self.is_broken = False
        log.write(self.number, [{"control": {"arguments": list(arguments)}}])

    def gap(self, what: str) -> None:
        self.events.append({"gap": what})

    def chunk(self, text: str, place: str, folder: str | None = None) -> dict[str, Any]:
        """With the files that it includes, as they are now. `folder` is that of the file that has the text."""
        self.functions.update(CALL.findall(text) if "@" in text else ())
        includes = {}
        for name in INCLUDE.findall(text) if "#include" in text else ():
            folders = ["", folder or "", *os.environ.get("CLINGOPATH", "").split(os.pathsep)]
            found = next((path for path in (os.path.join(f, name) for f in folders) if os.path.isfile(path)), None)
            includes.update({name: chunk for chunk in (self.file(found) if found else ())})
        return {"text": text, "origin": place, "is_file": folder is not None, "includes": includes}

    def file(self, path: str) -> list[dict[str, Any]]:
        """Nothing for a file that has been read before, as in clingo."""
        if not os.path.isfile(path):
            self.gap("a program from standard input or a pipe")
            return []
        if os.path.realpath(path) in self.files:
            return []
        self.files.add(os.path.realpath(path))
        with open(path, encoding="utf-8", errors="replace") as file:
            return [self.chunk(file.read(), short(path), os.path.dirname(path))]

    def add(self, part: str, parameters: Iterable[str], chunks: list[dict[str, Any]]) -> None:
        self.events.append({"add": {"part": part, "parameters": list(parameters), "chunks": chunks}})

    def atom(self, control: Any, number: int) -> str:
        if number not in self.atoms:
            self.atoms.update({atom.literal: atom.symbol for atom in control.symbolic_atoms})
        symbol = self.atoms.setdefault(number, None)
        return f"_unnamed({number})" if symbol is None else str(symbol)

    def literal(self, control: Any, number: int) -> str:
        return ("not " if number < 0 else "") + self.atom(control, abs(number))

    def external(self, control: Any, number: int) -> tuple[str, str] | None:
        atom, (truth, place) = self.atom(control, number), self.externals[number]
        known = control.symbolic_atoms[self.atoms[number]] if self.atoms[number] is not None else None
        forms = {True: f"{atom}.", None: f"{{ {atom} }}.", False: f"#external {atom}. [false]"}
        return (forms[truth], f"{place}, an external") if known is None or known.is_external else None

    def solve(self, control: Any, assumptions: Sequence[Any]) -> None:
        here, spelling = origin(), Spelling(self, control)
        rules = [(getattr(spelling, name)(*given, **named), place) for name, given, named, place in self.ground_rules]
        if rules:
            self.spelt.clear()
        self.spelt.update({number: self.external(control, number) for number in self.externals.keys() - self.spelt})
        lines = [line for line in map(self.spelt.get, self.externals) if line]
        for assumption, place in [*((assumption, here) for assumption in assumptions), *self.assumed]:
            if isinstance(assumption, int):
                denial = self.literal(control, -assumption)
            else:
                denial = ("not " if assumption[1] else "") + str(assumption[0])
            lines.append((f":- {denial}.", f"{place}, an assumption"))
        self.events.append({"backend": [rule for rule in rules if rule[0]]})
        self.events.append({"solve": {"time": time.time(), "origin": here, "lines": lines}})
        self.log.write(self.number, self.events)
        self.events, self.ground_rules, self.assumed = [], [], []

    def finish(self, result: Any) -> None:
        outcome = "satisfiable" if result.satisfiable else "unsatisfiable" if result.unsatisfiable else "unknown"
        self.log.write(self.number, [{"outcome": outcome}])


class Spelling:
    """The methods of the backend, each of which returns its statement."""

    def __init__(self, tape: Tape, control: Any) -> None:
        self.tape = tape
        self.literal = functools.partial(tape.literal, control)

    def rule(self, head: Sequence[int], body: str, choice: bool) -> str:
        atoms = "; ".join(map(self.literal, head))
        atoms = f"{{ {atoms} }}" if choice else atoms
        return f"{atoms} :- {body}.".lstrip() if body else f"{atoms or '#false'}."

    def add_rule(self, head: Sequence[int], body: Sequence[int] = (), choice: bool = False) -> str:
        return self.rule(head, ", ".join(map(self.literal, body)), choice)

    def add_weight_rule(
        self, head: Sequence[int], lower: int, body: Sequence[tuple[int, int]], choice: bool = False
    ) -> str:
        terms = (f"{weight},{n} : {self.literal(literal)}" for n, (literal, weight) in enumerate(body))
        return self.rule(head, f"{lower} <= #sum {{ {'; '.join(terms)} }}", choice)

    def add_minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> str:
        tags = self.tape.log.numbers
        terms = (f"{weight}@{priority},backend({next(tags)}) : {self.literal(literal)}" for literal, weight in literals)
        return f"#minimize {{ {'; '.join(terms)} }}."

    def add_external(self, atom: int, value: Any = None) -> str:
        word = "false" if value is None else value.name.lower().rstrip("_")
        return f"#external {self.literal(atom)}. [{word}]"

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> str:
        return f"#edge (backend({node_u}),backend({node_v})) : {', '.join(map(self.literal, condition)) or '#true'}."


class Context:
    """Stands for the context of a call to `ground`."""

    def __init__(self, inner: Any, returned: list[Any]) -> None:
        self.__dict__["parts"] = inner, returned

    def __getattribute__(self, name: str) -> Any:
        if name == "__dict__":
            return object.__getattribute__(self, name)
        inner, returned = self.__dict__["parts"]
        return watched(name, getattr(inner, name), returned)


def watched(name: str, function: Wrapper, returned: list[Any]) -> Wrapper:
    def call(*arguments: Any, **named: Any) -> Any:
        result = function(*arguments, **named)
        # clingo takes one symbol, or any number of them. A generator can be read only once.
        result = list(result) if hasattr(result, "__next__") else result
        returned.append((name, arguments, result))
        return result

    return call


@contextlib.contextmanager
def watching_scripts(names: Iterable[str], returned: list[Any]) -> Iterator[None]:
    """The functions of a `#script` are those of the main module."""
    main = vars(sys.modules["__main__"])
    originals = {name: main[name] for name in names if callable(main.get(name))}
    main.update({name: watched(name, function, returned) for name, function in originals.items()})
    try:
        yield
    finally:
        main.update(originals)


class Recorder:
    """Wraps the methods of clingo's classes. Each wrapper calls the original first, or last, and changes no outcome."""

    def __init__(self, folder: str) -> None:
        self.log = Log(folder)
        self.originals: list[tuple[Any, str, Any]] = []

    def tape(self, holder: Any) -> Tape | None:
        tape: Tape | None = holder.__dict__.get("_aspguard")
        if tape is None or tape.is_broken or tape.log is not self.log or self.log.room < 0:
            return None
        if tape.process != os.getpid():
            tape.process = os.getpid()
            tape.gap("what the Control was given before its process was forked")
        return tape

    def note(self, holder: Any, work: Callable[[Tape], None]) -> None:
        tape = self.tape(holder)
        if tape:
            try:
                work(tape)
            except Exception as error:
                tape.is_broken = True
                print(f"aspguard: a Control is recorded no further, after {error!r}", file=sys.stderr)

    def wrap(self, owner: Any, name: str, wrapper: Wrapper) -> None:
        original = getattr(owner, name, None)
        if original:
            self.originals.append((owner, name, original))
            setattr(owner, name, functools.wraps(original)(lambda *given, **named: wrapper(original, *given, **named)))

    def after(self, owner: Any, name: str, work: Wrapper) -> None:
        """`work` gets the tape, the result, and the arguments of each call that succeeds."""

        def wrapper(original: Wrapper, this: Any, *given: Any, **named: Any) -> Any:
            result = original(this, *given, **named)
            self.note(this, lambda tape: work(tape, result, *given, **named))
            return result

        self.wrap(owner, name, wrapper)

    def create(self, original: Wrapper, control: Any, *given: Any, **named: Any) -> None:
        original(control, *given, **named)
        arguments = given[0] if given else named.get("arguments", ())
        with contextlib.suppress(OSError):
            # An application gets its Control from clingo, with the options of the command line.
            control._aspguard = Tape(self.log, arguments if isinstance(arguments, (list, tuple)) else self.log.arguments)

    def run_application(self, original: Wrapper, application: Any, arguments: Sequence[str] | None = None) -> Any:
        self.log.arguments = sys.argv[1:] if arguments is None else list(arguments)
        return original(application, arguments)

    def ground(self, original: Wrapper, control: Any, parts: Any = (("base", ()),), context: Any = None) -> None:
        tape = self.tape(control)
        returned: list[Any] = []
        if not tape:
            original(control, parts, context)
            return
        with watching_scripts(() if context else tape.functions, returned):
            original(control, parts, Context(context, returned) if context else context)

        def write(tape: Tape) -> None:
            symbol = sys.modules["clingo"].Symbol
            calls = [
                (name, list(map(str, arguments)), list(map(str, [result] if isinstance(result, symbol) else result)))
                for name, arguments, result in returned
                if isinstance(result, (symbol, list, tuple, set)) and all(isinstance(a, symbol) for a in arguments)
            ]
            grounded = [(name, list(map(str, arguments))) for name, arguments in parts]
            tape.spelt.clear()
            tape.events.append({"ground": {"parts": grounded, "returned": calls}})

        self.note(control, write)

    def solve(self, original: Wrapper, control: Any, *given: Any, **named: Any) -> Any:
        self.note(control, lambda tape: tape.solve(control, given[0] if given else named.get("assumptions") or ()))
        is_positional = len(given) > 4
        own = given[4] if is_positional else named.get("on_finish")
        # clingo keeps the callback, which must not keep the Control alive in turn.
        holder = SimpleNamespace(_aspguard=control.__dict__.get("_aspguard"))

        def on_finish(result: Any) -> None:
            self.note(holder, lambda tape: tape.finish(result))
            if own:
                own(result)

        if is_positional:
            return original(control, *given[:4], on_finish, *given[5:], **named)
        return original(control, *given, **{**named, "on_finish": on_finish})

    def set_external(self, original: Wrapper, control: Any, external: Any, *given: Any, **named: Any) -> None:
        def write(tape: Tape) -> None:
            known = None if isinstance(external, int) else control.symbolic_atoms[external]
            number = external if isinstance(external, int) else known.literal if known else 0
            truth = given[0] if given else named.get("truth", False)
            if number:
                tape.atoms.update({number: external} if known else {})
                tape.spelt.pop(abs(number), None)
                tape.externals[abs(number)] = (truth if truth is None else bool(truth) == (number > 0), origin())

        self.note(control, write)
        original(control, external, *given, **named)

    def wrap_control(self, control: Any) -> None:
        def add(tape: Tape, _: None, *given: Any, **named: Any) -> None:
            names = ["program"] if len(given) + len(named) == 1 else ["name", "parameters", "program"]
            named.update(zip(names, given))
            tape.add(named.get("name", "base"), named.get("parameters", ()), [tape.chunk(named["program"], origin())])

        self.wrap(control, "__init__", self.create)
        self.wrap(control, "ground", self.ground)
        self.wrap(control, "solve", self.solve)
        self.wrap(control, "assign_external", self.set_external)
        self.wrap(control, "release_external", self.set_external)
        self.after(control, "add", add)
        self.after(control, "load", lambda tape, _, path: tape.add("base", (), tape.file(path)))
        self.after(control, "backend", lambda tape, backend: setattr(backend, "_aspguard", tape))
        for name, what in GAPS.items():
            self.after(control, name, lambda tape, *_, what=what, **__: tape.gap(what))

    def wrap_backend(self, backend: Any) -> None:
        def name_atom(original: Wrapper, this: Any, symbol: Any = None) -> Any:
            number = original(this, symbol)
            with contextlib.suppress(AttributeError):
                this._aspguard.atoms[number] = symbol
            return number

        def keep(name: str, original: Wrapper, this: Any, *given: Any, **named: Any) -> None:
            original(this, *given, **named)
            tape = self.tape(this)
            if tape:
                # The caller may fill the same list again.
                copies = tuple(list(part) if isinstance(part, list) else part for part in given)
                tape.ground_rules.append((name, copies, named, origin()))

        self.wrap(backend, "add_atom", name_atom)
        for name in ("add_rule", "add_weight_rule", "add_minimize", "add_external", "add_acyc_edge"):
            self.wrap(backend, name, functools.partial(keep, name))
        self.after(backend, "add_assume", lambda tape, _, literals: tape.assumed.extend((n, origin()) for n in literals))
        for name in ("add_theory_atom", "add_theory_atom_with_guard"):
            self.after(backend, name, lambda tape, *_, **__: tape.gap("theory atoms from the backend"))

    def wrap_builder(self, builder: Any) -> None:
        def create(original: Wrapper, this: Any, control: Any) -> None:
            original(this, control)
            # clorm has a class of its own around the Control.
            this._aspguard = getattr(getattr(control, "control_", control), "_aspguard", None)

        def add(tape: Tape, _: None, statement: Any) -> None:
            begin = statement.location.begin
            place = origin() if begin.filename.startswith("<") else f"{short(begin.filename)}:{begin.line}"
            if "add" not in (tape.events or [{}])[-1] or not tape.events[-1]["add"].get("is_built"):
                tape.add("base", (), [])
                tape.events[-1]["add"]["is_built"] = True
            tape.events[-1]["add"]["chunks"].append(tape.chunk(str(statement), place))

        self.wrap(builder, "__init__", create)
        self.after(builder, "add", add)

    def start(self, clingo: ModuleType) -> None:
        self.wrap_control(clingo.Control)
        self.wrap_backend(clingo.Backend)
        self.wrap_builder(importlib.import_module("clingo.ast").ProgramBuilder)
        for module in (clingo, importlib.import_module("clingo.application")):
            self.wrap(module, "clingo_main", self.run_application)

    def stop(self) -> None:
        while self.originals:
            setattr(*self.originals.pop())


class Watch:
    """Starts a recorder as soon as the user's code has imported clingo."""

    def __init__(self, folder: str) -> None:
        self.folder = folder

    def find_spec(self, name: str, *_: Any) -> Any:
        if name != "clingo":
            return None
        # A module may be looked for and not loaded, as by `python -m`, so the watch goes on.
        sys.meta_path.remove(self)
        try:
            spec: Any = importlib.import_module("importlib.util").find_spec(name)
        finally:
            sys.meta_path.insert(0, self)
        if spec is None or not hasattr(spec.loader, "exec_module"):
            return spec
        load = spec.loader.exec_module

        def load_and_record(module: ModuleType) -> None:
            del spec.loader.exec_module
            sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
            load(module)
            recorder = Recorder(self.folder)
            try:
                recorder.start(module)
            except Exception as error:
                recorder.stop()
                print(f"aspguard: this clingo cannot be recorded, as it gave {error!r}", file=sys.stderr)

        spec.loader.exec_module = load_and_record
        return spec


def start_as_sitecustomize() -> None:
    """Watches for clingo, and then runs the `sitecustomize` that this one has taken the place of."""
    sys.meta_path.insert(0, Watch(os.environ["ASPGUARD_RECORD"]))
    here = os.path.dirname(__file__)
    sys.path[:] = [folder for folder in sys.path if folder != here]
    this = sys.modules.pop(__name__)
    try:
        importlib.import_module("sitecustomize")
    except ModuleNotFoundError as error:
        if error.name != "sitecustomize":
            raise
    finally:
        sys.modules.setdefault(__name__, this)


if __name__ == "sitecustomize" and "ASPGUARD_RECORD" in os.environ:
    start_as_sitecustomize()
