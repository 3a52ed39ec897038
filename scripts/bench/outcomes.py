#!/usr/bin/env python3
"""Compare two runs of score.py on the same problems, by wins and losses.

  outcomes.py OLD.tsv NEW.tsv [--counts]

A run is what `score.py --results` keeps: a line for each problem, with its name, outcome, seconds,
kind and note. With --counts no problem is named, as befits a draw that is to stay unread.
"""

import argparse
import statistics
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

SETTLED = ("plain", "repaired", "refuted")
PROMPT_SECONDS = 2


@dataclass(frozen=True)
class Result:
    outcome: str
    seconds: float = 0.0
    note: str = ""
    kind: str = ""  # what a drawn problem needed: hints or lemmas


def line(name: str, result: Result) -> str:
    return f"{name}\t{result.outcome}\t{result.seconds:.2f}\t{result.kind}\t{result.note}\n"


def read_results(path: Path) -> dict[str, Result]:
    """A line that was cut off is left out, so that its problem is run again."""
    *whole, _ = path.read_text(encoding="utf-8").split("\n")
    rows = [fields for text in whole if len(fields := text.split("\t")) == 5]
    return {name: Result(word, float(time), note, kind) for name, word, time, kind, note in rows}


def by_kind(results: dict[str, Result]) -> dict[str, list[str]]:
    """The names of all the problems, and then of those of each kind."""
    kinds = sorted({result.kind for result in results.values()} - {""})
    groups = {kind: [name for name in results if results[name].kind == kind] for kind in kinds}
    return {"all": list(results), **groups}


def summary(title: str, results: list[Result]) -> str:
    counts = Counter(result.outcome for result in results)
    settled = sum(counts[outcome] for outcome in SETTLED)
    parts = ", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items()))
    times = [r.seconds for r in results if r.outcome in ("repaired", "refuted")]
    median = f"; median search {statistics.median(times):.2f} s" if times else ""
    return f"{title}: {settled}/{len(results)} settled ({parts}){median}"


def quick(results: dict[str, Result]) -> int:
    return sum(it.outcome == "repaired" and it.seconds <= PROMPT_SECONDS for it in results.values())


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("runs", nargs=2, type=Path, metavar="RUN")
    parser.add_argument("--counts", action="store_true")
    options = parser.parse_args()
    old, new = map(read_results, options.runs)
    if old.keys() != new.keys():
        print(f"{len(old.keys() ^ new.keys())} problems are in only one of the runs")
        return 2
    before, after = ({name for name in run if run[name].outcome in SETTLED} for run in (old, new))
    for kind, names in by_kind(new).items():
        was, now = before.intersection(names), after.intersection(names)
        change = f"{len(now - was)} won, {len(was - now)} lost"
        print(f"{kind}: {len(was)} to {len(now)} of {len(names)}; {change}")
    both = [name for name in new if old[name].outcome == new[name].outcome == "repaired"]
    totals = (sum(run[name].seconds for name in both) for run in (old, new))
    print(f"{len(both)} that both repair: " + " to ".join(f"{it:.1f} s" for it in totals))
    print(f"repaired within {PROMPT_SECONDS} s: {quick(old)} to {quick(new)}")
    for name in () if options.counts else sorted(before ^ after):
        print("won" if name in after else "lost", name, sep="\t")
    return 0


if __name__ == "__main__":
    sys.exit(main())
