#!/usr/bin/env python3
"""Measure how the index's build grows with the books, and what the index adds to a failure.

Every fourth, every second and then each of the system books is copied to a project and indexed.
Each problem of the folders is repaired with the index hidden and with it on, one after the other.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from community_books import find_system_books
from runs import argument_parser, problems, repair

STRIDES = (4, 2, 1)


def build_time(tool: str, stride: int, folder: Path) -> tuple[int, float]:
    """How many books a project with that share of the system's has, and the seconds to index it."""
    system = find_system_books()
    for source in sorted(system.rglob("*.lisp"))[::stride]:
        for file in filter(Path.exists, [source, source.with_suffix(".cert")]):
            copy = folder / "books" / file.relative_to(system)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    (folder / "projects").write_text(f':COPY "{folder / "books"}"\n')
    places = {"ACL2_PROJECTS": "projects", "ACL2ML_HOME": "home", "XDG_CACHE_HOME": "cache"}
    environment = os.environ | {name: str(folder / place) for name, place in places.items()}
    start = time.monotonic()
    report = subprocess.check_output([tool, "index", "--projects", "--json"], env=environment)
    return json.loads(report)["folders"][0]["books"], time.monotonic() - start


def repair_time(problem: Path, options: argparse.Namespace, hidden: str) -> float | None:
    """From start to exit, if the problem is repaired."""
    start = time.monotonic()
    record = repair(problem, options, ["env", f"ACL2ML_SKIP_BOOKS={hidden}"])
    return time.monotonic() - start if record.get("verdict") == "proved" else None


def main() -> int:
    options = argument_parser(__doc__).parse_args()
    for stride in STRIDES:
        with tempfile.TemporaryDirectory() as folder:
            books, seconds = build_time(options.tool, stride, Path(folder))
        print(f"{books} books: {seconds:.1f} s, {1000 * seconds / books:.2f} ms each", flush=True)

    subprocess.run([options.tool, "index"], check=True)
    added = []
    for problem in problems(options):
        without, with_index = (repair_time(problem, options, hidden) for hidden in (".", ""))
        if without and with_index:
            print(f"{problem.stem}\t{without:.3f}\t{with_index:.3f}", flush=True)
            added.append(with_index - without)
    if not added:
        print("no problem was repaired")
        return 1
    print(
        f"{len(added)} problems; the index adds a median of {statistics.median(added):.3f} s, "
        f"and at most {max(added):.3f} s"
    )
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
