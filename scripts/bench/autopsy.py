#!/usr/bin/env python3
"""Put each miss of a draw down to one stage, by its author's answer.

  autopsy.py PROBLEMS WORK [--tool PROGRAM] [--budget SECONDS]

It scores every problem with --own-folder and a trace, and each miss again with the answer handed
to the search as its first candidates. WORK keeps both runs, and a run goes on from what is there.
What is repaired in either makes the ceiling.

If the second run repairs a miss, what that repair kept is looked for in the first run's trace:

  out of sight    it names a theorem or function that the search did not fetch
  never proposed  no lemma of ours subsumes one of its lemmas, or no hint has one of its parts
  killed          such a lemma was thought of, and a test or filter dropped it
  ranked low      all of it was proposed, and no trial had it together
  not proved      a trial with it passed, and the proof of a lemma was not found
  cut off         that trial ran out of steps or time
  no time         the search made fewer than five trials

If the second run fails too, its own trace is read:

  out of reach    no plan can hold some part of the answer
  killed, cut off, no time   as above, of the answer's own lemmas and trials
  not proved      the answer was tried as we write it, and did not do
"""

import argparse
import json
import statistics
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import score
from lisp_forms import elements
from outcomes import SETTLED, Result

STAGES = (
    "out of reach",
    "out of sight",
    "never proposed",
    "killed",
    "ranked low",
    "not proved",
    "cut off",
    "no time",
)
TRIALS = {"helps", "proved", "loops", "out-of-steps", "no-help", "unproved"}
LEMMAS = {"conjectured", "untested"}
FEW_TRIALS = 5

Note = dict[str, Any]
Term = str | tuple["Term", ...]


def parsed(text: str) -> Term:
    """A variable or a quoted constant is its text."""
    parts = [part.text for part in elements(text)] if text.startswith("(") else []
    return tuple(map(parsed, parts)) if parts and parts[0] != "quote" else text


def conjuncts(term: Term) -> list[Term]:
    is_and = term[0] == "if" and term[-1] in ("'nil", "(quote nil)")
    return [*conjuncts(term[1]), *conjuncts(term[2])] if is_and else [term]


def statement(formula: str) -> tuple[list[Term], Term]:
    term = parsed(formula)
    if term[0] != "implies":
        return [], term
    return [hyp for hyp in conjuncts(term[1]) if hyp[0] != "synp"], term[2]


def matched(pattern: Term, term: Term, bound: dict[str, Term]) -> dict[str, Term] | None:
    if isinstance(pattern, str):
        if pattern.startswith(("'", "(")):
            return bound if pattern == term else None
        return {**bound, pattern: term} if bound.get(pattern, term) == term else None
    if isinstance(term, str) or len(term) != len(pattern) or term[0] != pattern[0]:
        return None
    for own, other in zip(pattern[1:], term[1:], strict=True):
        if (extended := matched(own, other, bound)) is None:
            return None
        bound = extended
    return bound


def are_among(patterns: list[Term], terms: list[Term], bound: dict[str, Term] | None) -> bool:
    if bound is None or not patterns:
        return bound is not None
    return any(are_among(patterns[1:], terms, matched(patterns[0], t, bound)) for t in terms)


def subsumes(general: str, special: str) -> bool:
    (own_hyps, own), (hyps, conclusion) = statement(general), statement(special)
    readings = [conclusion]
    if conclusion[0] in ("equal", "iff"):
        readings.append((conclusion[0], conclusion[2], conclusion[1]))
    return any(are_among(own_hyps, hyps, matched(own, reading, {})) for reading in readings)


def of_stage(trace: list[Note], *stages: str) -> list[Note]:
    return [note for note in trace if note["stage"] in stages]


def stage_of_lost(trace: list[Note], given: list[Note]) -> str:
    """For a miss that the answer repairs."""
    last = max(place for place, note in enumerate(given) if note["stage"] == "minimised")
    kept = {note["goal"]: note for note in of_stage(given[last:], "kept")}
    root, trials = kept[given[last]["goal"]], of_stage(trace, *TRIALS)
    if len(trials) < FEW_TRIALS:
        return "no time"
    theory = of_stage(trace, "theory")[0]
    named = {name for hint in root["hints"] for name in hint.split(" ", 1)[1:]}
    if named - {*theory["functions"], *theory["theorems"]}:
        return "out of sight"
    ours = []
    for formula in (kept[lemma]["formula"] for lemma in root["lemmas"]):
        like = [n for n in of_stage(trace, *LEMMAS, "dropped") if subsumes(n["formula"], formula)]
        alive = {n["lemma"] for n in like if "lemma" in n}
        ours.append(alive - {note["lemma"] for note in of_stage(trace, "refuted")})
        if not ours[-1]:
            return "killed" if like else "never proposed"
    proposed = [note for note in of_stage(trace, "proposed") if note["goal"] == root["goal"]]
    if set(root["hints"]) - {hint for note in proposed for hint in note["hints"]}:
        return "never proposed"
    outcomes = {
        trial["stage"]
        for trial in trials
        if trial["goal"] == root["goal"]
        and set(root["hints"]) <= set(trial["hints"])
        and all(lemmas & set(trial["lemmas"]) for lemmas in ours)
    }
    if not outcomes:
        return "ranked low"
    if outcomes & {"helps", "proved"}:
        return "not proved"
    # A trial that failed in its time had other terms in its hints.
    return "cut off" if "out-of-steps" in outcomes else "never proposed"


def stage_of_unrepaired(given: list[Note]) -> str:
    """For a miss that even the answer does not repair. The first job is the one that reads it."""
    jobs = [place for place, note in enumerate(given) if note["stage"] == "engine"]
    if not jobs:
        return "out of reach" if of_stage(given, "theory") else "no time"
    first = given[jobs[0] : jobs[1] if len(jobs) > 1 else None]
    answers = [note for note in of_stage(first, "proposed") if note["cost"] < 0]
    is_refused = any(
        refused["hints"] == answer["hints"]
        for answer in answers
        for refused in of_stage(given, "refused")
    )
    if of_stage(first, "inexpressible") or is_refused:
        return "out of reach"
    if of_stage(first, "dropped"):
        return "killed"
    trials = of_stage(given, *TRIALS)
    if any(trial["cost"] < 0 for trial in of_stage(trials, "out-of-steps")):
        return "cut off"
    return "no time" if len(trials) < FEW_TRIALS else "not proved"


def read_trace(path: Path) -> list[Note]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [json.loads(line) for line in lines]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problems")
    parser.add_argument("work", type=Path)
    options, flags = parser.parse_known_args()

    def scored(run: str, problems: list[Path] | None, *more: str) -> dict[str, Result]:
        kept = ["--results", str(options.work / f"{run}.tsv"), "--traces", str(options.work / run)]
        own = score.parse([options.problems, "--own-folder", "--each-core", *kept, *flags, *more])
        return score.score_all(score.problems_in(own) if problems is None else problems, own)

    results = scored("plain", None)
    misses = [name for name, result in results.items() if result.outcome not in SETTLED]
    again = scored("given", [Path(options.problems, f"{name}.lisp") for name in misses], "--given")
    rows: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for name in misses:
        trace, given = (read_trace(options.work / r / f"{name}.jsonl") for r in ("plain", "given"))
        is_repaired = again[name].outcome in SETTLED and of_stage(given, "minimised")
        stage = stage_of_lost(trace, given) if is_repaired else stage_of_unrepaired(given)
        trials = len(of_stage(trace, *TRIALS))
        rows[stage].append((results[name].kind, trials))
        print(name, results[name].kind, stage, trials, again[name].outcome, sep="\t")
    print("\n| Stage | Needed hints | Needed lemmas | Median trials |\n|---|--:|--:|--:|")
    for stage in STAGES:
        kinds, counts = [row[0] for row in rows[stage]], [row[1] for row in rows[stage]]
        median = f"{statistics.median(counts):g}" if counts else ""
        print(f"| {stage} | {kinds.count('hints')} | {kinds.count('lemmas')} | {median} |")
    for kind in ("hints", "lemmas"):
        own = [name for name, result in results.items() if result.kind == kind]
        repaired = len(set(own) - set(misses))
        ceiling = repaired + sum(again[name].outcome in SETTLED for name in own if name in again)
        print(f"{kind}: {repaired} of {len(own)} repaired; the ceiling is {ceiling}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
