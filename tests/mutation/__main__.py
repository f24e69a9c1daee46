"""Mutation testing of both checkers: ``python -m tests.mutation [MODULE ...]``.

A mutant is put in place in a forked process, and meets only those examples that reach its
statement, until one gets another verdict. The run fails if a mutant survives that
``survivors.toml`` does not explain.
"""

import gc
import os
import resource
import signal
import sys
import textwrap
import time
import tomllib
import warnings
from collections import Counter, defaultdict
from contextlib import redirect_stdout
from pathlib import Path
from types import CodeType, FunctionType

os.environ["DIVPATH_COMPILE"] = "never"
os.environ["DIVPATH_TEST_SCALE"] = "5"

from divpath import certificates
from tests.mutation.corpus import trials
from tests.mutation.mutants import mutants

CHECKERS = Path(certificates.__file__).parent
ALONE = "reference", "vipr"  # the checkers that are one file each
EXPLAINED = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text())


def coverage(tests):
    """For each file and line of the checkers, the tests that reach it, each with its time."""
    reached = defaultdict(dict)

    def trace(frame, event, argument):
        if frame.f_code.co_filename.startswith(str(CHECKERS)):
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return trace
        return None

    for at, test in enumerate(tests):
        lines, start = set(), time.process_time()
        sys.settrace(trace)
        with redirect_stdout(None), warnings.catch_warnings(action="ignore"):
            passed = test()
        sys.settrace(None)
        assert passed, f"{test} fails before any mutation"
        seconds = time.process_time() - start
        for line in lines:
            reached[line][at] = seconds
    return reached


def killer(function, mutant, tests, order):
    """The first of these tests that the mutant fails, or crashes or hangs in. None if none."""
    # A method that calls super() holds its class, and must go on doing so without that call.
    body = "".join([mutant.source, *(f"    {name}\n" for name in function.__code__.co_freevars)])
    source = "class Owner:\n" + textwrap.indent(body, "    ")
    code = compile(source, function.__code__.co_filename, "exec")
    for _ in "class", "function":
        code = [inner for inner in code.co_consts if type(inner) is CodeType][-1]
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            gc.disable()
            warnings.simplefilter("ignore")
            resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
            function.__code__ = code
            for at in order:
                os.write(writing, b"%d " % at)
                signal.setitimer(signal.ITIMER_VIRTUAL, 1)
                if not tests[at]():
                    break
            else:
                os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    with open(reading) as pipe:
        tried = pipe.read().split()
    return int(tried[-1]) if os.waitpid(child, 0)[1] else None


def run(modules, trials=trials, chosen=lambda module, mutant: True):
    """Yield each mutant of these modules, with the test that killed it."""
    for own in ("reference", "vipr", ""):
        paths = [path for path in modules if (path.stem if path.stem in ALONE else "") == own]
        reached = coverage(trials(own)) if paths else {}
        tests = trials(own)  # afresh, so that nothing is cached on their networks
        functions = [each for each in gc.get_objects() if type(each) is FunctionType]
        live = {(f.__code__.co_filename, f.__code__.co_firstlineno): f for f in functions}
        for path in paths:
            module, kills = str(path.relative_to(CHECKERS).with_suffix("")), Counter()
            for mutant in (mutant for mutant in mutants(path) if chosen(module, mutant)):
                times = {}
                for line in mutant.lines:
                    times |= reached.get((str(path), line), {})
                order = sorted(times, key=lambda at: times[at] / (1 + 9 * kills[mutant.first, at]))
                at = killer(live[str(path), mutant.first], mutant, tests, order) if order else None
                kills[mutant.first, at] += 1
                yield module, mutant, None if at is None else tests[at]


def main(names):
    modules = [CHECKERS / f"{name}.py" for name in names] or sorted(CHECKERS.rglob("*.py"))
    made, survivors = 0, defaultdict(list)
    for module, mutant, test in run(modules):
        made += 1
        if test is None:
            survivors[module, mutant.function].append(mutant)
    unexplained = 0
    for (module, function), left in survivors.items():
        allowed, _ = EXPLAINED.get(module, {}).get(function, (0, ""))
        if len(left) > allowed:
            unexplained += len(left) - allowed
            print(f"{module}, {function}: {len(left)} survive, and {allowed} are explained")
            for mutant in left:
                print(f"  {mutant.lines[0]:4}  {mutant.change}")
    alive = sum(map(len, survivors.values()))
    print(f"{made} mutants: {made - alive} killed, {alive} left, {unexplained} of them unexplained")
    return bool(unexplained)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
