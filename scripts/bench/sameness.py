#!/usr/bin/env python3
"""Check that each problem gets the same events on all cores, on one, and beside a busy process.

The slower runs get a budget large enough to do the same work. Needs Linux's taskset.
"""

import argparse
import subprocess
import sys

from runs import argument_parser, problems, repair

SLOWDOWN = 5


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--most", type=int, help="stop after this many repaired problems")
    options = parser.parse_args()
    patient = argparse.Namespace(**{**vars(options), "budget": SLOWDOWN * options.budget})
    repaired = differing = 0
    for problem in problems(options):
        if repaired == options.most:
            break
        first = repair(problem, options)
        if first.get("verdict") != "proved":
            continue
        alone = repair(problem, patient, ["taskset", "-c", "0"])
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as load:
            try:
                loaded = repair(problem, patient)
            finally:
                load.kill()
        same = first["events"] == alone.get("events") == loaded.get("events")
        print(f"{problem.stem}\t{'same' if same else 'differs'}", flush=True)
        repaired += 1
        differing += not same
    print(f"{repaired} repaired, {differing} of them differently from run to run")
    return int(differing > 0 or repaired == 0)


if __name__ == "__main__":
    raise SystemExit(main())
