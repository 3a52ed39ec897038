#!/usr/bin/env python3
"""Repeat the clustering experiments of the ACL2(ml) paper, and print their tables.

Learns the community books models/jvm/m1, sorting, powerlists and std/lists into HOME,
which takes minutes the first time, and clusters the first alone and then all four.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

JVM = "models/jvm/m1"
NOISE = ["sorting", "powerlists", "std/lists"]
ALGORITHMS = ["k-means", "em", "farthest-first"]
GRANULARITIES = range(1, 6)
# Each program's book follows one template, so a family is the theorems with one name.
# Clustering sees no names.
FAMILIES = {
    "Algorithm meets specification": "FN-IS-THETA",
    "Program meets algorithm": "PROGRAM-IS-FN",
    "Total correctness": "TOTAL-CORRECTNESS",
}
SUBJECT_BOOK = f"{JVM}/fib"

Json = dict[str, Any]


def acl2ml(args: argparse.Namespace, *words: str, check: bool = True) -> str:
    environment = {**os.environ, "ACL2ML_HOME": str(args.home), "ACL2ML_SKIP_BOOKS": "."}
    return subprocess.run(
        [args.acl2ml, *words], env=environment, stdout=subprocess.PIPE, text=True, check=check
    ).stdout


def groups(survey: Json) -> list[list[Json]]:
    return [c["members"] for c in survey["clusters"]] + [[one] for one in survey["alone"]]


def family_cell(survey: Json, name: str) -> str:
    """How many of the family the cluster of Fibonacci's theorem has, and its size."""
    for members in groups(survey):
        if any((member["name"], member["book"]) == (name, SUBJECT_BOOK) for member in members):
            return f"{sum(member['name'] == name for member in members)}/{len(members)}"
    raise SystemExit(f"{name} of {SUBJECT_BOOK} has not been learned")


def size_cell(survey: Json) -> str:
    sizes = sorted(len(cluster["members"]) for cluster in survey["clusters"])
    return f"{len(sizes)}, {sizes[len(sizes) // 2]}, {sizes[-1]}"


def experiment(args: argparse.Namespace, title: str) -> None:
    surveys = {
        algorithm: [
            json.loads(
                acl2ml(args, "clusters", "--json", f"--algorithm={algorithm}", f"--granularity={g}")
            )
            for g in GRANULARITIES
        ]
        for algorithm in ALGORITHMS
    }
    first = surveys[ALGORITHMS[0]][0]
    print(f"### {title}: {first['count']:,} theorems\n")
    print("| | Algorithm | " + " | ".join(f"g = {g}" for g in GRANULARITIES) + " |")
    print("|---" * (2 + len(GRANULARITIES)) + "|")

    def rows(label: str, cells: list[list[str]]) -> None:
        for heading, algorithm, row in zip([label, "", ""], ALGORITHMS, cells, strict=True):
            print("| " + " | ".join([heading, algorithm, *row]) + " |")

    rows(
        "Clusters, median size, largest", [[size_cell(s) for s in row] for row in surveys.values()]
    )
    for family, name in FAMILIES.items():
        total = sum(member["name"] == name for members in groups(first) for member in members)
        rows(
            f"{family} ({total})", [[family_cell(s, name) for s in row] for row in surveys.values()]
        )
    print()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("home", type=Path, help="a folder for the library, kept between runs")
    parser.add_argument("--acl2ml", default="target/release/acl2ml")
    parser.add_argument("--timeout", default="60", help="seconds for each book")
    parser.add_argument("--no-learn", action="store_true", help="use what HOME holds")
    args = parser.parse_args()
    if not args.no_learn:
        # A book that times out is reported, and left out.
        report = acl2ml(args, "learn", "--timeout", args.timeout, JVM, *NOISE, check=False)
        print(report, file=sys.stderr)
    acl2ml(args, "library", "off", *NOISE)
    try:
        experiment(args, f"`{JVM}` alone")
    finally:
        acl2ml(args, "library", "on", *NOISE)
    experiment(args, "With " + ", ".join(f"`{library}`" for library in NOISE))


if __name__ == "__main__":
    main()
