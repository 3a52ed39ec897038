#!/usr/bin/env python3
"""Time the search on a folder of problems, each beside its baseline.

The baseline is the time that ACL2 takes just to admit the repair. With --helper it is the time
that Kestrel's `helper` takes, on the problems that baselines.tsv says it repairs.
"""

import argparse
import csv
import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from lisp_forms import elements, without_local
from runs import argument_parser, forms_of, problems, repair
from score import ACL2_SECONDS, ENCODING

INCLUDE_HELPER = '(acl2::include-book "kestrel/helpers/helper" :dir :system)'
MARK = "loaded-to-here"


def load_time(acl2: str, before: list[str], timed: list[str], folder: Path) -> float | None:
    """How long ACL2 takes over the `timed` forms, once it has the others. None if one fails."""
    mark = f'(acl2::cw "~%{MARK}~%")'
    script = folder / "timed.lisp"
    script.write_text("\n".join([*before, mark, *timed, mark]) + "\n", encoding=ENCODING)
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [acl2], stdin=pipe, stdout=pipe, cwd=folder, start_new_session=True
    ) as child:
        assert child.stdin and child.stdout
        watchdog = threading.Timer(ACL2_SECONDS, os.killpg, [child.pid, signal.SIGKILL])
        watchdog.start()
        child.stdin.write(b'(ld "timed.lisp" :ld-error-action :return!)\n')
        child.stdin.close()
        marks = [time.perf_counter() for line in child.stdout if line.strip() == MARK.encode()]
        watchdog.cancel()
    return marks[1] - marks[0] if len(marks) == 2 else None


def helper_time(acl2: str, prefix: list[str], target: str, folder: Path) -> float | None:
    name = elements(without_local(target))[1].text
    proved = f"(acl2::assert-event (acl2::formula '{name} acl2::nil (acl2::w acl2::state)))"
    timed = [f"(acl2::help-with {without_local(target)})", proved]
    return load_time(acl2, [INCLUDE_HELPER, *prefix], timed, folder)


def measure(problem: Path, options: argparse.Namespace, folder: Path) -> tuple[float, float] | None:
    """The search's time and the baseline's, if the problem is repaired."""
    *prefix, target = forms_of(problem)
    record = repair(problem, options)
    if record.get("verdict") != "proved":
        return None
    if options.helper:
        baseline = helper_time(options.acl2, prefix, target, folder)
    else:
        baseline = load_time(options.acl2, prefix, record["events"], folder)
    return None if baseline is None else (record["seconds"], baseline)


def repaired_by_helper() -> set[str]:
    with Path(__file__).with_name("baselines.tsv").open() as table:
        rows = csv.DictReader(table, delimiter="\t")
        return {row["problem"] for row in rows if row["kestrel_helper"] == "1"}


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--helper", action="store_true", help="compare with Kestrel's helper")
    options = parser.parse_args()

    chosen = repaired_by_helper() if options.helper else None
    pairs = []
    for problem in problems(options):
        if not chosen or problem.stem in chosen:
            with tempfile.TemporaryDirectory() as folder:
                pair = measure(problem, options, Path(folder))
            if pair:
                print(f"{problem.stem}\t{pair[0]:.3f}\t{pair[1]:.3f}", flush=True)
                pairs.append(pair)
    if not pairs:
        print("no problem was repaired")
        return 1
    search, baseline = (statistics.median(times) for times in zip(*pairs, strict=True))
    ratio = statistics.median(ours / theirs for ours, theirs in pairs)
    print(
        f"{len(pairs)} problems; median search {search:.3f} s, "
        f"median baseline {baseline:.3f} s, median ratio {ratio:.2f}"
    )
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
