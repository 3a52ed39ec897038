#!/usr/bin/env python3
"""Measures how processor time and memory grow with the number of failures, beside plain ACL2's
when it fails at each definition and then admits the repaired one. Linux only."""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

MEASURE = "(declare (xargs :measure (nfix (- n i))))"
# Seconds of processor time in all its processes, and the megabytes of the largest.
Cost = tuple[float, float]


def definition(number: int, declaration: str = "") -> str:
    body = f"(if (and (natp i) (natp n) (< i n)) (cons {number} (up{number} (1+ i) n)) nil)"
    return f"(defun up{number} (i n) {declaration} {body})\n"


def cost(command: list[str], script: str, expected: str, times: int) -> Cost:
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(script.encode())
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=output, stderr=output)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        output.seek(0)
        text = output.read().decode("latin-1")
    if text.count(expected) != times:
        raise SystemExit(f"{command} did not say {expected!r} {times} times:\n{text[-2000:]}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="target/release/acl2ml", type=os.path.abspath)
    parser.add_argument("--acl2", default=os.environ.get("ACL2ML_ACL2", "acl2"))
    parser.add_argument("--counts", type=int, nargs=2, default=[20, 200])
    parser.add_argument("--only", default="", help="a word that the rows must contain")
    args = parser.parse_args()

    def plain(count: int) -> Cost:
        script = "".join(definition(n) + definition(n, MEASURE) for n in range(count))
        return cost([args.acl2], script, "** FAILED **", count)

    def session(count: int) -> Cost:
        script = "".join(definition(n) + ":ml-accept\n" for n in range(count))
        return cost([f"{args.tool}-wrap", args.acl2], script, "goes through", count)

    def file(around: str) -> Callable[[int], Cost]:
        def repair(count: int) -> Cost:
            path = Path(os.environ["ACL2ML_HOME"], "failures.lisp")
            path.write_text(around.format("".join(map(definition, range(count)))))
            command = [args.tool, "repair", str(path), "--acl2", args.acl2]
            return cost(command, "", "goes through", count)

        return repair

    rows = {
        "plain ACL2": plain,
        "one wrapper session": session,
        "`repair`, one file": file("{}"),
        "`repair`, one `encapsulate`": file("(encapsulate ()\n{})"),
    }
    few, many = args.counts
    print(f"| Failures in | CPU, {few} | CPU, {many} | Growth | Memory, {few} | Memory, {many} |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(ACL2ML_HOME=home, ACL2_CUSTOMIZATION="NONE", ACL2ML_SKIP_BOOKS=".")
        # This fills the cache of the compiled hook.
        session(1)
        for name, measure in rows.items():
            if args.only in name:
                (short, small), (long, large) = measure(few), measure(many)
                times = f"{short:.1f} s | {long:.1f} s | {long / short:.1f} times"
                print(f"| {name} | {times} | {small:.0f} MB | {large:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
