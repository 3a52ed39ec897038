#!/usr/bin/env python3
"""Change one thing near the bottom of a community project, and have one command mend the rest.

A copy of the project is certified with `acl2ml certify`, which remembers its proofs. One book is
then changed, as projects.tsv says, and `acl2ml certify TOP -k --write --accept-changed` runs once.

  disable   the book ends by disabling the rule
  rename    the rule or function has an unrelated name, in that book alone
  redefine  the function's body moves to a new function, which the book ends by disabling

Each name is among those of its book that the other books rest on or name most often. A project
is mended if plain ACL2 then certifies every book, and each theorem and definition says what it did,
but for the new name. A failure's cause is right if it is the name that was changed.
"""

import argparse
import csv
import difflib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from community_books import ENCODING, BenchmarkError, find_system_books
from draw_problems import HELPERS, THEOREMS, bare
from lisp_forms import elements, form_head, form_name, split_forms, symbol_name, tokens
from score import run

NEW_NAME = "something-else"
SECONDS = 1200.0


@dataclass(frozen=True)
class Project:
    folder: str
    top: str
    book: str
    change: str
    name: str


def renamed(text: str, name: str) -> str:
    for _, token in reversed(list(tokens(text))):
        if symbol_name(token.text) == name.upper():
            text = text[: token.start] + NEW_NAME + text[token.end :]
    return text


def redefined(text: str, name: str) -> str:
    named = (form for form in split_forms(text) if form_name(form.text) == name.upper())
    form = next(named, None)
    if form is None:
        raise BenchmarkError(f"no definition of {name}")
    _, _, formals, *declarations, body = (part.text for part in elements(form.text))
    helper = " ".join(["(defun", NEW_NAME, formals, *declarations, body]) + ")\n\n"
    caller = form.text.removesuffix(")").rstrip().removesuffix(body)
    caller += f"({NEW_NAME} {formals[1:]})"
    return text[: form.start] + helper + caller + text[form.end :]


def changed(text: str, project: Project) -> str:
    if project.change == "rename":
        return renamed(text, project.name)
    if project.change == "redefine":
        return redefined(text, project.name) + f"\n(in-theory (disable {NEW_NAME}))\n"
    return text + f"\n(in-theory (disable {project.name}))\n"


def claims(forms: list[str], old_name: str) -> Iterator[tuple[str, ...]]:
    """The words of each theorem less its hints, and of each definition less its declarations."""
    for form in forms:
        parts = [part.text for part in elements(form)]
        if form_head(form) in THEOREMS | HELPERS:
            said = bare(form) if form_head(form) in THEOREMS else " ".join([*parts[:3], parts[-1]])
            yield tuple(token.text.lower() for _, token in tokens(renamed(said, old_name)))
        elif form_head(form) in ("ENCAPSULATE", "PROGN", "LOCAL", "MUTUAL-RECURSION"):
            yield from claims(parts, old_name)


def keeps_claims(before: str, after: str, project: Project) -> bool:
    old, new = (
        set(claims([form.text for form in split_forms(text)], project.name))
        for text in (before, after)
    )
    return old <= new


def certifies_plainly(acl2: str, folder: Path, books: list[str]) -> bool:
    for book in books:
        (folder / f"{book}.cert").unlink(missing_ok=True)
    for book in books:
        scripts = [name for name in (f"{book}.acl2", "cert.acl2") if (folder / name).exists()]
        start = f'(acl2::ld "{scripts[0]}")' if scripts else ""
        certify = f'(acl2::in-package "ACL2") (certify-book "{book}" ? nil :ttags :all)'
        run([acl2], f"{start} {certify}\n", folder, SECONDS)
    return all((folder / f"{book}.cert").exists() for book in books)


def causes(report: str, name: str) -> tuple[int, int]:
    """How many of the blocks of advice name the change first, and how many there are."""
    blocks = [" ".join(block.split()) for block in report.split("; acl2ml: ")[1:]]
    # After the heading comes a sentence on the cause, or the one event that mends many proofs.
    firsts = [re.search(r" s\)\. ; .*?\.( |$)|^this was put in.*?\)\)", block) for block in blocks]
    named = re.compile(rf" {re.escape(name)}[ )]", re.IGNORECASE)
    return sum(1 for first in firsts if first and named.search(first[0])), len(blocks)


def measure(project: Project, folder: Path, options: argparse.Namespace) -> str:
    source = find_system_books(options.acl2) / project.folder
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("*.cert"))
    certify = [options.tool, "certify", project.top, "--acl2", options.acl2]
    if run(certify, "", folder, SECONDS).status != 0:
        raise BenchmarkError(f"{project.folder} does not certify as it is")
    books = [path.stem for path in sorted(folder.glob("*.cert"), key=os.path.getmtime)]
    base = folder / f"{project.book}.lisp"
    base.write_text(changed(base.read_text(ENCODING), project), ENCODING)

    def texts() -> list[str]:
        return [(folder / f"{book}.lisp").read_text(ENCODING) for book in books]

    before = texts()
    flags = ["-k", "--write", "--accept-changed", "--budget", f"{options.budget:g}"]
    ran = run([*certify, *flags], "", folder, SECONDS)
    (folder / "report.txt").write_text(ran.stdout, "utf-8")
    pairs = list(zip(before, texts(), strict=True))
    is_mended = (
        ran.status == 0
        and all(keeps_claims(old, new, project) for old, new in pairs)
        and certifies_plainly(options.acl2, folder, books)
    )
    diff = [line for old, new in pairs for line in difflib.ndiff(old.split("\n"), new.split("\n"))]
    right, reported = causes(ran.stdout, project.name)
    return (
        f"{'mended' if is_mended else 'NOT MENDED'}; {len(books)} books;"
        f" cause right in {right} of {reported} reports;"
        f" {sum(line.startswith('+ ') for line in diff)} lines written; {ran.seconds:.0f} s"
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--tool", default="target/release/acl2ml", type=os.path.abspath)
    parser.add_argument("--acl2", default="acl2", help="the manifest is for the books of 8.7")
    parser.add_argument("--budget", default=10.0, type=float, help="seconds of search a failure")
    parser.add_argument("--only", default="", help="a pattern that a project's folder must contain")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the copies")
    options = parser.parse_args()
    with (Path(__file__).parent / "projects.tsv").open(encoding="utf-8", newline="") as file:
        projects = [Project(**row) for row in csv.DictReader(file, delimiter="\t")]
    with tempfile.TemporaryDirectory() as scratch:
        for project in (it for it in projects if re.search(options.only, it.folder)):
            folder = (options.keep or Path(scratch)) / project.folder.replace("/", "-")
            try:
                result = measure(project, folder, options)
            except BenchmarkError as error:
                print(error, file=sys.stderr)
                return 2
            print(f"{project.folder}, {project.change} {project.name}: {result}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
