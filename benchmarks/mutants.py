"""Plant small faults in the source, one at a time, and list those that no test notices.

    python -m benchmarks.mutants log.jsonl postproc/_hole.py --tests tests/postproc --sample 30

The faults come from cosmic-ray's operators. The tests run once, to learn which lines each reaches.
Then a fork of that warm process takes each mutant, swaps the code in memory, and runs the tests
that reach it, quickest first, until one fails. No source file is written. Methods, properties,
Numba kernels and a module's constants are all mutated; default values and messages are not.

The log has a line for each mutant. Run again with the same log, and only its survivors are tried.
This needs `fork`, so it does not run on Windows.
"""

import argparse
import ast
import copy
import dataclasses
import functools
import gc
import hashlib
import json
import os
import pickle
import random
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from types import CodeType, FunctionType

import cosmic_ray.plugins
import numba
import numpy as np
import parso
import pytest
from _pytest.runner import runtestprotocol

import pinlug._run.run  # noqa: F401  (loads every module that calls what is remembered)

# One replacement for each operator: most of cosmic-ray's others, as `+` to `<<`, only crash.
OPERATORS = [
    *(f"ReplaceBinaryOperator_{x}" for x in ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul")),
    *(f"ReplaceBinaryOperator_{x}" for x in ("Pow_Mul", "FloorDiv_Mul", "Mod_Mul")),
    *(f"ReplaceBinaryOperator_{x}" for x in ("BitAnd_BitOr", "BitOr_BitAnd")),
    *(f"ReplaceComparisonOperator_{x}" for x in ("Lt_GtE", "LtE_Gt", "Gt_LtE", "GtE_Lt")),
    *(f"ReplaceComparisonOperator_{x}" for x in ("Eq_NotEq", "NotEq_Eq")),
    *(f"ReplaceUnaryOperator_Delete_{x}" for x in ("USub", "Invert", "Not")),
    *("ReplaceAndWithOr", "ReplaceOrWithAnd", "ReplaceTrueWithFalse", "ReplaceFalseWithTrue"),
    "NumberReplacer",
]
# Slips of numerical code that cosmic-ray has no operator for.
PAIRS = [("max", "min"), ("maximum", "minimum"), ("argmax", "argmin"), ("sin", "cos"), ("+=", "-=")]
SWAPS = {**dict(PAIRS), **{second: first for first, second in PAIRS}, "*=": "/=", "/=": "*="}
PACKAGES = ("contact", "fe", "meshing", "pinlug", "postproc")
WORDS = ("str", "list[str]", "Iterator[str]")  # what the functions that make messages return
# These take most of a joint's time, so a fork reuses their answers unless its mutant is in them.
REMEMBERED = ("mesh_joint", "condense", "settle", "locate")
KILLED, OUT_OF_TIME = 1, 2


def replacements(node, operators):
    """Yield each token of a parso tree that can be mutated, with the text to put in its place."""
    for operator in operators:
        for index, _ in enumerate(operator.mutation_positions(node)):
            mutated = operator.mutate(duplicate(node), index)
            if node.type == "number" and index:
                break  # one more is enough, without one less
            if node.type == "number" and abs(number := ast.literal_eval(node.value)) >= 100:
                mutated.value = str(2 * number)  # one more would be next to nothing
            for old, new in zip(tokens(node), tokens(mutated), strict=True):
                if old.value != new.value:
                    yield old, new.value.strip()
    if getattr(node, "value", None) in SWAPS:
        yield node, SWAPS[node.value]
    for child in getattr(node, "children", ()):
        yield from replacements(child, operators)


def duplicate(node):
    """Return a copy of a node and of its children, for an operator to change."""
    twin = copy.copy(node)
    if hasattr(node, "children"):
        twin.children = [copy.copy(child) for child in node.children]
    return twin


def tokens(node):
    if hasattr(node, "children"):
        return [token for child in node.children for token in tokens(child)]
    return [node] if node.value or node.type not in ("endmarker", "error_leaf") else []


def left_out(tree):
    """Yield what computes no number: messages, checks of input, annotations and defaults."""
    for node in ast.walk(tree):
        match node:
            case ast.Raise() | ast.JoinedStr() | ast.Assert() | ast.keyword(arg="strict"):
                yield node
            case ast.Subscript(value=ast.Name(id="Annotated")):
                yield node
            case ast.If(body=[ast.Raise()]):
                yield node.test
            case ast.ClassDef():
                yield from (x for x in node.body if not isinstance(x, ast.FunctionDef))
                yield from node.decorator_list
            case ast.FunctionDef():
                yield from (*ast.iter_child_nodes(node.args), *node.decorator_list)
                returns = node.returns and ast.unparse(node.returns)
                decorators = "".join(map(ast.unparse, node.decorator_list))
                if returns in WORDS or "validator" in decorators:
                    yield node
        yield from filter(None, (getattr(node, x, None) for x in ("annotation", "returns")))


def mutants_of(file):
    """Return the mutants of a file. Each is one token replaced."""
    source = Path(file).read_text(encoding="utf-8")
    operators = [cosmic_ray.plugins.get_operator(f"core/{name}")() for name in OPERATORS]
    spans = [
        ((x.lineno, x.col_offset), (x.end_lineno, x.end_col_offset))
        for x in left_out(ast.parse(source))
    ]
    lines = source.splitlines()
    return [
        {"file": file, "line": token.line, "column": token.column, "old": token.value, "new": new}
        | {"text": lines[token.line - 1]}
        for token, new in replacements(parso.parse(source), operators)
        if not any(start <= token.start_pos < end for start, end in spans)
    ]


def changed_line(mutant):
    text, column = mutant["text"], mutant["column"]
    return text[:column] + mutant["new"] + text[column + len(mutant["old"]) :]


def holder(tree, line):
    """Return the function, method or module-level statement that a line belongs to."""
    node = next(x for x in tree.body if x.lineno <= line <= x.end_lineno)
    return holder(node, line) if isinstance(node, ast.ClassDef) else node


def names_set(statement):
    names = (x for x in ast.walk(statement) if isinstance(x, ast.Name))
    return {x.id for x in names if isinstance(x.ctx, ast.Store)}


def our_names():
    """Return each global of the five packages, as its module's dictionary, name and value."""
    modules = [vars(x) for name, x in sys.modules.items() if name.split(".")[0] in PACKAGES]
    return [(module, name, value) for module in modules for name, value in module.items()]


def codes_in(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def plant(mutant, functions):
    """Put a mutant in place of the code that this process has loaded."""
    path, known = Path(mutant["file"]).resolve(), our_names()
    lines = path.read_text(encoding="utf-8").splitlines()
    lines[mutant["line"] - 1] = changed_line(mutant)
    tree = ast.parse("\n".join(lines))
    node = holder(tree, mutant["line"])
    if isinstance(node, ast.FunctionDef):
        changed = {node.name}
        codes = {
            (x.co_qualname, x.co_firstlineno): x for x in codes_in(compile(tree, path, "exec"))
        }
        for function in functions[str(path)]:
            if function.__code__.co_name == node.name:
                code = function.__code__
                function.__code__ = codes[code.co_qualname, code.co_firstlineno]
    else:
        changed = names_set(node)
        home = next(module for module, name, x in known if name == "__file__" and x == str(path))
        before = dict(home)
        exec(compile(ast.Module([node], []), path, "exec"), home)
        for module, name, value in known:
            if name in changed and value is before.get(name):
                module[name] = home[name]
    for _, _, value in known:
        if hasattr(type(value), "cache_clear") and value.__module__.startswith("postproc"):
            value.cache_clear()
    recompile(changed, known)


def recompile(changed, known):
    """Replace the kernels that use a changed name with new ones, which never touch the cache."""
    kernels = {x for _, _, x in known if isinstance(x, numba.core.dispatcher.Dispatcher)}
    new = {}
    while stale := [x for x in kernels - set(new) if changed & {x.__name__, *x.__code__.co_names}]:
        for kernel in stale:
            changed.add(kernel.__name__)
            kernel.py_func.__qualname__ += "_mutant"
            new[id(kernel)] = new[kernel] = numba.jit(**kernel.targetoptions)(kernel.py_func)
    for module, name, value in known:
        if id(value) in new:
            module[name] = new[id(value)]
    for kernel in kernels.intersection(new):
        for signature in kernel.signatures:
            new[kernel].compile(signature)


def fingerprint(value):
    """Return what is equal for equal arguments."""
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha1(
            value.ravel()[:: 1 + value.size // 50_000].tobytes()
        ).digest()
    if dataclasses.is_dataclass(value):
        names = (x.name for x in dataclasses.fields(value) if x.name != "factor_cache")
        return tuple(fingerprint(getattr(value, name)) for name in names)
    if isinstance(value, Mapping | list | tuple):
        return tuple(map(fingerprint, value.items() if isinstance(value, Mapping) else value))
    return None if callable(value) else repr(value)


class Runner:
    """A pytest plugin that takes the place of its loop over the tests."""

    def __init__(self, mutants, log, seconds):
        self.mutants, self.log, self.seconds = mutants, log, seconds
        self.paths = {str(Path(x["file"]).resolve()): x["file"] for x in mutants}
        self.reached = defaultdict(set)  # the lines of each test, and of each shared fixture
        self.cost, self.shared, self.killers = Counter(), {}, defaultdict(list)
        self.lines, self.planted, self.saved = set(), None, 0.0
        known = our_names()
        slow = {x for _, name, x in known if name in REMEMBERED and type(x) is FunctionType}
        slow = {id(x): self.remembering(x) for x in slow}
        for module, name, value in known:
            if id(value) in slow:
                module[name] = slow[id(value)]

    def remembering(self, function):
        answers = {}

        @functools.wraps(function)
        def remembered(*arguments, **keywords):
            key = fingerprint([arguments, keywords])
            if self.planted:
                answer, files = answers.get(key, (None, {self.planted}))
                if self.planted in files:
                    return function(*arguments, **keywords)
                return pickle.loads(answer)
            outer, self.lines, start = self.lines, set(), time.process_time()
            try:
                answer = function(*arguments, **keywords)
                answers[key] = pickle.dumps(answer), {file for file, _ in self.lines}
                return answer
            finally:
                outer |= self.lines
                self.lines, self.saved = outer, self.saved + time.process_time() - start

        return remembered

    def clock(self):
        """Return the processor's time, without that which a fork will be spared."""
        return time.process_time() - 0.9 * self.saved

    def trace(self, frame, event, argument):
        if file := self.paths.get(frame.f_code.co_filename):
            self.lines.add((file, frame.f_lineno))
            return self.trace

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef):
        if fixturedef.scope == "function":
            return (yield)
        outer, self.lines, start = self.lines, self.reached[fixturedef], self.clock()
        try:
            return (yield)
        finally:
            self.lines, self.cost[fixturedef] = outer, self.clock() - start

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if self.planted and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(KILLED)
        if call.when == "call":
            used = item._request._fixture_defs.values()
            self.shared[item] = [x for x in used if x.scope != "function"]

    def pytest_runtestloop(self, session):
        self.tests = []
        for test, following in zip(session.items, [*session.items[1:], None], strict=True):
            self.lines, start, known = self.reached[test], self.clock(), self.cost.total()
            sys.settrace(self.trace)
            reports = runtestprotocol(test, log=False, nextitem=following)
            sys.settrace(None)
            self.cost[test] = self.clock() - start - (self.cost.total() - known)
            if all(report.passed for report in reports):
                self.tests.append(test)
            else:
                print(f"left out, as it does not pass: {test.nodeid}")
        self.functions = defaultdict(list)
        for function in gc.get_objects():
            if type(function) is FunctionType:
                self.functions[function.__code__.co_filename].append(function)
        gc.freeze()
        for mutant in self.mutants:
            start = sum(os.times()[:4])
            mutant |= self.judge(mutant) | {"seconds": round(sum(os.times()[:4]) - start, 2)}
            with self.log.open("a", encoding="utf-8") as log:
                print(json.dumps(mutant), file=log)
        return True

    def tests_for(self, mutant):
        """Return the tests that reach a mutant: its neighbours' killers, and then the quickest."""
        file, line = mutant["file"], mutant["line"]
        tree = ast.parse(Path(file).read_text(encoding="utf-8"))
        node = holder(tree, line)
        around = (x for x in ast.walk(node) if isinstance(x, ast.stmt))
        inner = [x for x in around if x.lineno <= line <= x.end_lineno][-1]
        lines = {(file, x) for x in range(inner.lineno, line + 1)}
        if inner is node or "kernel" in map(ast.unparse, getattr(node, "decorator_list", ())):
            # No trace sees a constant or a kernel, so take what reaches any file in its folder.
            seen = set().union(*self.reached.values())
            lines = {x for x in seen if Path(x[0]).parent == Path(file).parent}
        direct = {x for x, reached in self.reached.items() if not lines.isdisjoint(reached)}
        # A shared object may keep what one test has computed, for another to check.
        sharing = direct | {fixture for x in direct for fixture in self.shared.get(x, ())}
        tests = [
            x
            for x in self.tests
            if x in direct
            or direct.intersection(self.shared[x])
            or (sharing.intersection(self.shared[x]) and self.cost[x] < 0.02)
        ]
        ordered = [x for x in self.killers[file, node.lineno][:2] if x in tests]
        paid = {fixture for x in ordered for fixture in self.shared[x]}
        tests = [x for x in tests if x not in ordered]
        while tests:
            price = {x: sum(self.cost[y] for y in {x, *self.shared[x]} - paid) for x in tests}
            limit = 2 * min(price.values()) + 0.03
            # Tests of a like price keep their order, in which they share their fixtures.
            ordered += [x for x in tests if price[x] <= limit]
            tests = [x for x in tests if price[x] > limit]
            paid.update(fixture for x in ordered for fixture in self.shared[x])
        return ordered, self.killers[file, node.lineno]

    def judge(self, mutant):
        """Run a mutant's tests in a fork, and return its `verdict` and the `test` that ran last."""
        tests, killers = self.tests_for(mutant)
        if not tests:
            return {"verdict": "unreached", "test": None}
        reader, writer = os.pipe()
        if not (fork := os.fork()):
            try:
                self.try_tests(mutant, tests, writer)
            finally:
                os._exit(KILLED)
        os.close(writer)
        with os.fdopen(reader, "rb") as pipe:
            started = len(pipe.read())
        status = os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1])
        if status in (0, OUT_OF_TIME):
            return {"verdict": "survived", "test": f"{started} of {len(tests)}"}
        if not started:
            return {"verdict": "invalid", "test": None}
        killer = tests[started - 1]
        killers[:] = [killer, *(x for x in killers if x is not killer)]
        return {"verdict": "hung" if status == -signal.SIGPROF else "killed", "test": killer.nodeid}

    def try_tests(self, mutant, tests, pipe):
        self.planted = mutant["file"]
        gc.disable()
        plant(mutant, self.functions)
        session, end = tests[0].session, time.process_time() + self.seconds
        for test, following in zip(tests, [*tests[1:], None], strict=True):
            if time.process_time() > end:
                os._exit(OUT_OF_TIME)
            os.write(pipe, b".")
            usual = sum(self.cost[x] for x in (test, *self.shared[test]))
            signal.setitimer(signal.ITIMER_PROF, 5 + 20 * usual)
            runtestprotocol(test, log=False, nextitem=following or session)
        os._exit(0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("log", type=Path)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--tests", nargs="+", required=True)
    parser.add_argument("--sample", type=int, help="take at most this many mutants of each file")
    parser.add_argument("-k", default="", help="choose among the tests, as pytest does")
    parser.add_argument("--seconds", type=float, default=10, help="of tests for each mutant")
    options = parser.parse_args()

    def key(mutant):
        return tuple(mutant[x] for x in ("file", "text", "column", "new"))

    earlier = options.log.read_text(encoding="utf-8").splitlines() if options.log.exists() else []
    verdicts = {key(x): x["verdict"] for x in map(json.loads, earlier)}
    chosen = []
    for file in options.files:
        every = mutants_of(file)
        random.Random(0).shuffle(every)
        sample = every[: options.sample]
        print(f"{file}: {len(sample)} of {len(every)} mutants", flush=True)
        chosen += list(enumerate(sample))
    # The files take turns, so that a run that is stopped early is still a sample of them all.
    chosen.sort(key=lambda turn: turn[0])
    mutants = [x for _, x in chosen if verdicts.get(key(x)) not in ("killed", "hung", "invalid")]
    runner = Runner(mutants, options.log, options.seconds)
    pytest.main([*options.tests, "-k", options.k, "-q", "--assert=plain"], [runner])
    for x in sorted(mutants, key=lambda x: (x["file"], x["line"])):
        if x["verdict"] in ("survived", "unreached"):
            print(f"{x['file']}:{x['line']}: {x['verdict']}: {changed_line(x).strip()}")
    print(dict(Counter(x["verdict"] for x in mutants)))


if __name__ == "__main__":
    main()
