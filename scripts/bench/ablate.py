#!/usr/bin/env python3
"""Find the engines and heuristics that win nothing. They are the methods and `Switch`es of src.

A switch wins a problem that without it is not settled, is repaired with more events, or takes at
least half a second and twice as long. Each problem is run with all the switches off that have won
nothing so far. If that loses it, halving finds a switch that it needs, which then stays on. So of
two that do the same, only one wins.
"""

import argparse
import re
from pathlib import Path
from typing import Any

from runs import argument_parser, problems, repair

SOURCE = Path(__file__).resolve().parents[2] / "src"
QUICK_SECONDS = 0.5
SWITCH = re.compile(r'(?:Switch|Method::\w+)\(\s*"([\w-]+)"')

Record = dict[str, Any]


def switches() -> list[str]:
    texts = (path.read_text() for path in SOURCE.rglob("*.rs"))
    return sorted({name for text in texts for name in SWITCH.findall(text)})


def run(problem: Path, options: argparse.Namespace, off: list[str], budget: float) -> Record:
    limited = argparse.Namespace(**{**vars(options), "budget": budget})
    return repair(problem, limited, ["env", f"ACL2ML_WITHOUT={','.join(off)}"])


def allowance(usual: Record) -> float:
    return float(max(QUICK_SECONDS, 2 * usual["seconds"]))


def loss(usual: Record, without: Record) -> str | None:
    if without.get("verdict") != usual["verdict"] or without["seconds"] > allowance(usual):
        return "lost or slower"
    return "longer" if len(without["events"]) > len(usual["events"]) else None


def winners(problem: Path, options: argparse.Namespace, idle: list[str]) -> list[tuple[str, str]]:
    """The idle switches that the problem needs, each with what happens without it."""
    quick = run(problem, options, idle, QUICK_SECONDS)
    if not quick or quick["verdict"] != "open" and len(quick["events"]) <= 2:
        return []
    usual = run(problem, options, [], options.budget)
    if usual["verdict"] == "open":
        return []
    idle, found = list(idle), []
    while how := idle and loss(usual, run(problem, options, idle, allowance(usual))):
        # It is kept with the first `kept` of them off, and lost with the first `lost`.
        kept, lost = 0, len(idle)
        while lost - kept > 1:
            middle = (kept + lost) // 2
            result = loss(usual, run(problem, options, idle[:middle], allowance(usual)))
            kept, lost, how = (kept, middle, result) if result else (middle, lost, how)
        found.append((idle.pop(kept), how))
    return found


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument(
        "--switches", default=",".join(switches()), help="with commas, the most dispensable first"
    )
    options = parser.parse_args()
    idle = options.switches.split(",")
    for problem in problems(options):
        for switch, how in winners(problem, options, idle) if idle else []:
            idle.remove(switch)
            print(f"{switch}\t{problem.stem}\t{how}", flush=True)
    for switch in idle:
        print(f"{switch}\twins nothing")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
