"""Deletes each rule and constraint under `rules/` in turn, and looks for a test that fails.

    python tests/mutation/mutate_rules.py                                    every rule, against the tests of the rules
    python tests/mutation/mutate_rules.py --rules 'verify/*' tests/verifier  some files, against some tests
    python tests/mutation/mutate_rules.py --rules flank:57 --rules flank:60  single rules, by their first line

A first pass notes in which tests each rule is ground at all; a mutant runs only those. No file is changed.
A survivor is a missing test or a dead rule.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol
from clingo import ast

import lockwright
from lockwright.asp import program, workers
from lockwright.explain import catalogue

ROOT = Path(__file__).resolve().parents[2]
TESTS = ["rules", "explain", "verifier", "overrides/test_statements.py", "test_properties.py"]
MOST_SECONDS_PER_TEST = 90
MOST_BYTES = 4 * 2**30
FORK = multiprocessing.get_context("fork")


class Rule(NamedTuple):
    file: str
    line: int
    last_line: int
    body: str

    def __str__(self):
        return f"{self.file}:{self.line}"


def rules_in(file):
    found = []
    ast.parse_string(program.source_of(file), found.append)
    return [
        Rule(file, rule.location.begin.line, rule.location.end.line, "; ".join(map(str, rule.body)))
        for rule in found
        if rule.ast_type in (ast.ASTType.Rule, ast.ASTType.Minimize)
    ]


def rewrite(edits):
    """Has the solver read other text for some lines. `edits` maps a file to {line: function of its text}."""
    original = program.source_of

    def edited(file):
        lines = enumerate(original(file).split("\n"), 1)
        return "\n".join(edits.get(file, {}).get(number, str)(line) for number, line in lines)

    program.source_of = edited


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def coverage(item, rules):
    """The numbers of the rules that are ground in a test, and its time. A test that fails covers nothing."""
    edits, covered, ground = {}, set(), program.Program.ground
    for number, rule in enumerate(rules):
        witness = f"#external covered({number}) : {rule.body or '#true'}. "
        edits.setdefault(rule.file, {})[rule.line] = witness.__add__

    def watched(self, *arguments):
        ground(self, *arguments)
        atoms = self.control.symbolic_atoms.by_signature("covered", 1)
        covered.update(atom.symbol.arguments[0].number for atom in atoms)

    rewrite(edits)
    program.Program.ground = watched
    started = time.process_time()
    yield (covered if passes(item) else None), time.process_time() - started


def outcomes(rule, items):
    rewrite({rule.file: dict.fromkeys(range(rule.line, rule.last_line + 1), lambda _: "")})
    if not program.source_of(rule.file).split("\n")[rule.line - 2].startswith("%@"):
        # `why` reads the rules too. A named one stays for it, or the missing name alone would fail a test.
        catalogue.source_of = program.source_of
        catalogue.rules_of.cache_clear()
    return map(passes, items)


def in_a_fork(work, *arguments):
    """What `work` yields, and then None if it hangs or crashes."""

    def serve():
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        workers.run = lambda _stage, jobs, forked: [job() for job in jobs]
        for value in work(*arguments):
            far_end.send(value)
        far_end.send("end")

    pipe, far_end = FORK.Pipe()
    process = FORK.Process(target=serve)
    process.start()
    far_end.close()
    try:
        while (value := pipe.recv() if pipe.poll(MOST_SECONDS_PER_TEST) else None) != "end":
            yield value
    except EOFError:
        yield None
    finally:
        process.kill()
        process.join()


class Mutations:
    def __init__(self, rules):
        self.rules, self.survivors = rules, []

    def pytest_runtestloop(self, session):
        seen = {item: next(in_a_fork(coverage, item, self.rules)) or (None, 0) for item in session.items}
        for item in (item for item, (covered, _) in seen.items() if covered is None):
            print(f"left out, since it fails as it is: {item.nodeid}", flush=True)
        kills = Counter()
        for number, rule in enumerate(self.rules):
            if not number or rule.file != self.rules[number - 1].file:
                print(f"{rule.file}.lp", file=sys.stderr, flush=True)
            items = [item for item, (covered, _) in seen.items() if number in (covered or ())]
            items.sort(key=lambda item: (seen[item][1] + 0.01) / (1 + 10 * kills[rule.file, item]) ** 2)
            results = zip(items, in_a_fork(outcomes, rule, items), strict=False)
            if killer := next((item for item, passed in results if not passed), None):
                kills[rule.file, killer] += 1
            else:
                self.survivors.append(rule)
                text = program.source_of(rule.file).split("\n")[rule.line - 1]
                print(f"SURVIVES {rule} ({len(items)} tests): {text}", flush=True)
            del results
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rules", action="append", metavar="GLOB")
    parser.add_argument("tests", nargs="*", default=[str(ROOT / "tests" / name) for name in TESTS])
    given = parser.parse_args()
    folder = ROOT / "rules"
    files = sorted(path.relative_to(folder).with_suffix("").as_posix() for path in folder.rglob("*.lp"))
    rules = [
        rule
        for file in files
        for rule in rules_in(file)
        if any(fnmatch(name, glob) for glob in given.rules or ["*"] for name in (file, str(rule)))
    ]
    lockwright.plan(lockwright.load("example:loop"))  # so that no fork has to build the parsers
    mutations = Mutations(rules)
    if pytest.main(["-q", "--capture=sys", "--tb=no", "-p", "no:cacheprovider", *given.tests], [mutations]):
        return 2
    print(f"{len(rules)} rules: {len(rules) - len(mutations.survivors)} killed, {len(mutations.survivors)} survive")
    return int(bool(mutations.survivors))


if __name__ == "__main__":
    sys.exit(main())
