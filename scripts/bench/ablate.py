#!/usr/bin/env python3
"""Switch off one engine or heuristic at a time, and list the problems that it wins.

It wins a problem that without it is not settled, is repaired with more events, or takes at least
half a second and twice as long. The switches are the `Switch`es in the source.
"""

import re
from pathlib import Path
from typing import Any

from runs import argument_parser, problems, repair

SOURCE = Path(__file__).resolve().parents[2] / "src"


def switches() -> list[str]:
    texts = (path.read_text() for path in SOURCE.rglob("*.rs"))
    return sorted({name for text in texts for name in re.findall(r'Switch\("([\w-]+)"\)', text)})


def loss(usual: dict[str, Any], without: dict[str, Any]) -> str | None:
    if without.get("verdict") != usual["verdict"]:
        return "lost"
    if len(without["events"]) > len(usual["events"]):
        return "longer"
    return "slower" if without["seconds"] > max(0.5, 2 * usual["seconds"]) else None


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--switches", default=",".join(switches()), help="with commas")
    parser.add_argument("--first", action="store_true", help="stop at a switch's first win")
    options = parser.parse_args()
    records = {problem: repair(problem, options) for problem in problems(options)}
    settled = [it for it in records.items() if it[1].get("verdict") in ("proved", "false")]
    for switch in options.switches.split(","):
        wins = []
        for problem, usual in settled:
            if how := loss(usual, repair(problem, options, ["env", f"ACL2ML_WITHOUT={switch}"])):
                wins.append(f"{problem.stem} ({how})")
                if options.first:
                    break
        print(f"{switch}\t{', '.join(wins) or 'wins nothing'}", flush=True)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
