#!/usr/bin/env python3
"""Damage whole community books, run `acl2ml repair --write` on each, and certify what it leaves.

Each line of the list names a problem of the manifests beside it. Its book loses that lemma, hint or
measure, and keeps all its other forms. The outcomes are:

  certifies  the tool exits with 0, and plain certify-book takes the file
  BROKEN     the tool exits with 0, and it does not
  declined   the tool exits with 1
  error      any other exit status, or none

With several tools, each book goes to one after the other, and their times are compared.
"""

import argparse
import os
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

from community_books import find_system_books, load_book, write_forms
from make_event_problems import Problem, damaged, read_manifest
from score import ACL2_SECONDS, run

HERE = Path(__file__).parent
MANIFESTS = ("books", "hints", "measures", "guards", "modern")
CERTIFY = '(ld "b.acl2") (acl2::in-package "ACL2") (certify-book "b" ? nil :ttags :all)\n'


def listed(path: Path) -> list[Problem]:
    """A line is a manifest's name and a problem's."""
    known = {
        f"{name} {problem.id}": problem
        for name in MANIFESTS
        for problem in read_manifest(HERE / f"{name}.tsv")
    }
    return [known[line] for line in path.read_text(encoding="utf-8").splitlines()]


def lay_out(folder: Path, commands: list[str], forms: list[str]) -> None:
    write_forms(folder / "b.acl2", commands)
    write_forms(folder / "b.lisp", [form for form in forms if form])


def certifies(acl2: str, folder: Path, limit: float = 5 * ACL2_SECONDS) -> bool:
    run([acl2], CERTIFY, folder, limit)
    return (folder / "b.cert").exists()


def outcome(
    tool: str, commands: list[str], forms: list[str], options: argparse.Namespace
) -> tuple[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lay_out(folder, commands, forms)
        command = [tool, "repair", "b.lisp", "--write", "--acl2", options.acl2]
        command += ["--budget", f"{options.budget:g}", "--attempt", f"{options.budget:g}"]
        ran = run(command, "", folder, 5 * ACL2_SECONDS)
        if ran.status != 0:
            return "declined" if ran.status == 1 else "error", ran.seconds
        return "certifies" if certifies(options.acl2, folder) else "BROKEN", ran.seconds


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tools", nargs="*", default=["target/release/acl2ml"])
    parser.add_argument("--list", default=HERE / "rewritten.txt", type=Path)
    parser.add_argument("--acl2", default="acl2")
    parser.add_argument("--budget", default=10.0, type=float, help="seconds of search a failure")
    options = parser.parse_args()
    tools, books = [os.path.abspath(tool) for tool in options.tools], find_system_books()

    rows = []
    for problem in listed(options.list):
        commands, forms = load_book(books, problem.book)
        rows.append([outcome(tool, commands, damaged(problem, forms), options) for tool in tools])
        cells = (f"{word:9} {seconds:6.2f} s" for word, seconds in rows[-1])
        print(f"{problem.id:56} {problem.edit:8}", *cells, flush=True)
    for place, tool in enumerate(tools):
        counts = Counter(row[place][0] for row in rows)
        print(f"{tool}:", ", ".join(f"{count} {word}" for word, count in sorted(counts.items())))
        both = [row for row in rows if row[0][0] == row[place][0] == "certifies"]
        if place and both:
            ratio = statistics.median(row[0][1] / row[place][1] for row in both)
            print(f"  the first tool takes {ratio:.2f} times as long: median of {len(both)} books")
    return int(any(row[0][0] == "BROKEN" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
