#!/usr/bin/env python3
"""Translate TIP (Tons of Inductive Problems) benchmarks into ACL2 scripts.

Usage: tip_to_acl2.py SMT2... --out DIR

Each first-order problem becomes DIR/<name>.lisp: the definitions that the
conjecture needs, followed by one (defthm goal ...).  A problem that cannot be
translated is reported on standard output as "<name><TAB><reason>".

Encoding:
    Nat             natp; zp, 1- and 1+ (the problem's own plus etc. are kept)
    Int, Bool       integerp, booleanp
    list            true lists; endp, car and cdr
    type variables  unconstrained
    other types     (:tag field ...), or just :tag if there are no fields

The conjecture's variables get type hypotheses. Background lemmas (assert) are
left out. ACL2 is run to choose among candidate measures and to confirm that
the definitions are admitted, unless --no-check is given.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

from tip.measures import Event
from tip.problem import (
    read_problem,
)
from tip.sexp import (
    UnsupportedError,
)
from tip.translator import (
    Translator,
)

ADMISSION_STEP_LIMIT = 200_000
ADMISSION_SECONDS = 30


def count_admitted(acl2: str, definitions: list[str]) -> int:
    """Return how many definitions ACL2 admits before the first that it rejects."""
    steps = "\n".join(f'{text}\n(cw "~%ADMITTED~%")' for text in definitions)
    script = (
        "(set-inhibit-output-lst (remove 'comment *valid-output-names*))\n"
        f"(set-prover-step-limit {ADMISSION_STEP_LIMIT})\n"
        f"(ld '({steps}) :ld-pre-eval-print nil :ld-error-action :return)\n"
    )
    try:
        output = subprocess.run(
            [acl2],
            input=script.encode(),
            capture_output=True,
            timeout=ADMISSION_SECONDS,
            check=False,
        ).stdout
    except subprocess.TimeoutExpired as expired:
        output = expired.stdout or b""
    return output.splitlines().count(b"ADMITTED")


def admit(acl2: str, events: list[Event]) -> None:
    """Discard alternatives until ACL2 admits the first one of every event."""
    while True:
        admitted = count_admitted(acl2, [event.alternatives[0] for event in events])
        if admitted == len(events):
            return
        rejected = events[admitted]
        del rejected.alternatives[0]
        if not rejected.alternatives:
            raise UnsupportedError(f"ACL2 does not admit {rejected.name}")


def convert(source: Path, acl2: str | None) -> str:
    """Return the ACL2 script for a TIP file."""
    problem = read_problem(source.read_text(encoding="utf-8"))
    events, theorem = Translator(problem).translate()
    if acl2:
        admit(acl2, events)
    origin = f"{source.resolve().parent.name}/{source.name}"
    header = f'; TIP benchmark {origin}\n(in-package "ACL2")'
    return "\n\n".join([header, *(e.alternatives[0] for e in events), theorem]) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description="Translate TIP problems into ACL2.")
    parser.add_argument("sources", nargs="+", type=Path, metavar="SMT2")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR")
    parser.add_argument("--acl2", default="acl2", help="the ACL2 executable")
    parser.add_argument(
        "--no-check",
        action="store_true",
        help="do not run ACL2; take the first candidate measure on trust",
    )
    options = parser.parse_args()
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        for source in options.sources:
            name = source.stem.replace("'", "_prime")
            try:
                script = convert(source, None if options.no_check else options.acl2)
            except UnsupportedError as reason:
                print(f"{name}\t{reason}", flush=True)
            else:
                (options.out / f"{name}.lisp").write_text(script, encoding="utf-8")
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
