#!/usr/bin/env python3
"""Write the sample of the older suites: every few problems of each, in the order of their names.

make_sample.py FOLDER
"""

import argparse
import shutil
from itertools import permutations
from pathlib import Path

from community_books import find_system_books, write_forms
from make_analogy_problems import PAPER, write_pair
from make_event_problems import build, read_manifest

HERE = Path(__file__).parent
# Each suite with its step.
MANIFESTS = {"books": 7, "guards": 5, "hints": 4, "library": 7, "measures": 7, "modern": 5}
FOLDERS = {"stuck": 3, "whole": 3}
ANALOGY_STEP = 8


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for suite, step in MANIFESTS.items():
        for problem in sorted(read_manifest(HERE / f"{suite}.tsv"), key=lambda it: it.id)[::step]:
            name = f"{suite}-{problem.id}"
            write_forms(folder / f"{name}.lisp", build(problem, find_system_books())[0])
            write_forms(folder / f"{name}.book", [problem.book])
    for suite, step in FOLDERS.items():
        paths = sorted(path for path in (HERE / suite).glob("*.lisp") if len(path.suffixes) == 1)
        for path in paths[::step]:
            shutil.copy(path, folder / f"{suite}-{path.name}")
    for source, target in list(permutations(PAPER, 2))[::ANALOGY_STEP]:
        write_pair(source, target, folder, answers=False)


if __name__ == "__main__":
    main()
