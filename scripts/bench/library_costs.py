#!/usr/bin/env python3
"""Measure what learning costs, and what a large library adds to a failure's advice.

Learning is timed beside plain ACL2 loading the same books, one at a time. The large
libraries are those books copied under other names (examples/grow_library.rs), so they
have the size of a real corpus but not its variety. Needs Linux, and first:

    cargo build --release --bins --example grow_library
"""

from __future__ import annotations

import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

FAILING_SCRIPT = """
(defun size (x) (if (consp x) (+ 1 (size (cdr x))) 0))
(defun size-loop (x a) (if (consp x) (size-loop (cdr x) (+ 1 a)) a))
(defthm size-lemma (implies (natp a) (equal (size-loop x a) (+ a (size x)))))
(defthm size-correct (equal (size-loop x 0) (size x)))
(defun sum (n) (if (zp n) 0 (+ n (sum (- n 1)))))
(defun sum-loop (n a) (if (zp n) a (sum-loop (- n 1) (+ n a))))
(defthm sum-correct (equal (sum-loop n 0) (sum n)))
"""
BOOKS = [
    *(f"sorting/{book}" for book in ("perm", "isort", "msort", "qsort", "bsort")),
    *(f"models/jvm/m1/{book}" for book in ("fact", "fib", "power", "expt")),
]


def environment(home: Path) -> dict[str, str]:
    return {**os.environ, "ACL2ML_HOME": str(home), "ACL2ML_SKIP_BOOKS": "."}


def run_acl2(acl2: str, text: str, folder: Path) -> str:
    return subprocess.run(
        [acl2], input=text, cwd=folder, capture_output=True, encoding="latin-1", check=True
    ).stdout


def plain_seconds(acl2: str, books: list[str]) -> float:
    """The time that ACL2 takes to load each book, after its cert.acl2, in a new process."""
    question = '(princ$ (concatenate \'string "<" (@ system-books-dir) ">") *standard-co* state)\n'
    system = Path(re.findall(r"<(/[^\n>]*)>", run_acl2(acl2, question, Path.cwd()))[-1])
    start = time.monotonic()
    for book in books:
        path = system / f"{book}.lisp"
        files = [file for file in (path.with_name("cert.acl2"), path) if file.exists()]
        loads = "".join(f'(acl2::ld "{file}")\n' for file in files)
        if "FAILED" in run_acl2(acl2, loads, path.parent):
            raise SystemExit(f"plain ACL2 does not load {book}")
    return time.monotonic() - start


def learning_seconds(acl2ml: Path, books: list[str], home: Path) -> float:
    start = time.monotonic()
    command = [str(acl2ml), "learn", "--force", "--jobs", "1", *books]
    subprocess.run(command, env=environment(home), stdout=subprocess.DEVNULL, check=True)
    return time.monotonic() - start


def advice(acl2ml: Path, script: Path, home: Path) -> tuple[float, float]:
    """The seconds that `repair` takes in all, and its own peak megabytes without ACL2's."""
    start, peak = time.monotonic(), 0
    command = [str(acl2ml), "repair", "--json", str(script)]
    with subprocess.Popen(command, env=environment(home), stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = max(peak, int(found[1]) if found else 0)
            time.sleep(0.004)
        seconds = time.monotonic() - start
        if json.loads(process.communicate()[0])["verdict"] != "proved":
            raise SystemExit(f"the script was not repaired with the library in {home}")
    return seconds, peak / 1024


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--target", type=Path, default=Path("target/release"))
    parser.add_argument("--books", nargs="+", default=BOOKS, help="under the system books")
    parser.add_argument("--sizes", nargs="+", type=int, default=[2000, 20000])
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    acl2ml, acl2 = args.target / "acl2ml", os.environ.get("ACL2ML_ACL2", "acl2")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        learned, script = folder / "learned", folder / "sum.lisp"
        script.write_text(FAILING_SCRIPT)
        learning_seconds(acl2ml, args.books[:1], learned)  # Fills the caches.
        plain = plain_seconds(acl2, args.books)
        learning = learning_seconds(acl2ml, args.books, learned)
        print("| Books | Plain ACL2 | `acl2ml learn --jobs 1` | Ratio |\n|---|---|---|---|")
        print(f"| {len(args.books)} | {plain:.1f} s | {learning:.1f} s | {learning / plain:.2f} |")

        homes = {0: folder / "empty"}
        for size in args.sizes:
            home = folder / str(size)
            grow = [args.target / "examples/grow_library", learned, home, str(size)]
            homes[int(subprocess.check_output(grow))] = home
        rounds = [[advice(acl2ml, script, h) for h in homes.values()] for _ in range(args.repeats)]
        medians = [statistics.median(run[0] for run in runs) for runs in zip(*rounds, strict=True)]
        print("\n| Learned theorems | `repair`, median | Later than with none | Peak memory |")
        print("|---|---|---|---|")
        for size, seconds, runs in zip(homes, medians, zip(*rounds, strict=True), strict=True):
            peak = max(run[1] for run in runs)
            print(f"| {size:,} | {seconds:.3f} s | {seconds - medians[0]:.3f} s | {peak:.0f} MB |")


if __name__ == "__main__":
    main()
