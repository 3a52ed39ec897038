#!/usr/bin/env python3
"""Train the ranker on the traces of searches, and say which methods the proofs came from.

  train_ranker.py TRACES... [--write]

TRACES are folders that `score.py --traces` has filled. Never give it a draw that is to stay unread.

Each goal that a search proved is a contest between the candidates that led to the proof and those
that were waiting at the time. A cost is the logarithm of a trial's work over its chance, so a
softmax over the costs, less the work that each kind took, is fitted to the winners. It starts from
the weights that the traced program had, and is drawn back towards them. It prints how the winners
of problems that it has not seen would rank. --write puts the weights in src/tuning/ranker.tsv.
"""

import argparse
import json
import math
import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

WEIGHTS = Path(__file__).resolve().parents[2] / "src/tuning/ranker.tsv"
SEED, FOLDS, EPOCHS, RATE = 1, 5, 30, 0.08
# A candidate that is dearer by this much wins e times less often.
TEMPERATURE = 0.45
# The pull towards the old weights, against one problem's evidence.
STIFFNESS = 12.0
# In prover steps: what any trial takes, and one that looped or was killed. A book triples a trial.
TRIAL_WORK, LOST_WORK, BOOK_FACTOR = 400, 40_000, 3
# Trials of usual length that each kind of candidate is taken to have had besides.
USUAL_TRIALS = 20
RIVALS, LEADERS = 60, 8
LEAST_WEIGHT = 0.015
PASSED = {"proved", "helps"}

Note = dict[str, Any]
Feature = tuple[str, str]
Weights = dict[Feature, float]
Kind = tuple[str, ...]


@dataclass
class Entrant:
    cost: float
    features: Weights
    kind: Kind
    author: str
    wins: bool


Contest = list[Entrant]


class Search:
    def __init__(self, notes: list[Note]) -> None:
        self.ranked: dict[int, Note] = {}
        self.nodes: dict[int, Note] = {}
        self.lemmas: dict[int, int] = {}
        self.first_trials: dict[int, int] = {}
        self.trials: list[Note] = []
        self.kept = {note["goal"] for note in notes if note["stage"] == "kept"}
        last_tried = None
        for place, note in enumerate(notes):
            note["place"] = place
            if note["stage"] == "ranked":
                self.ranked[note["candidate"]] = note
            elif note["stage"] == "offered":
                self.lemmas[note["candidate"]] = note["lemma"]
            elif note["stage"] == "checkpoint":
                self.nodes[note["node"]] = {**note, "opened_by": last_tried}
            elif note["stage"] == "revisited":
                self.nodes[note["node"]] = self.nodes.get(note["of"], {})
            elif "steps" in note and "depth" in note:
                last_tried = note["candidate"]
                self.first_trials.setdefault(last_tried, place)
                self.trials.append(note)
        self.passes = [it for it in self.trials if it["stage"] in PASSED]

    def node(self, candidate: int) -> Note:
        return self.nodes.get(self.ranked[candidate]["node"], {})

    def kind(self, candidate: int) -> Kind:
        features = self.ranked[candidate]["features"]
        return tuple(sorted(of for of, name, _ in features if name in ("any", "parts")))

    def efforts(self) -> list[tuple[Kind, float]]:
        """For each candidate's trial, its work over the mean of those on the same goal."""
        by_goal: dict[int, list[tuple[Kind, int]]] = defaultdict(list)
        for trial in self.trials:
            is_lost = trial["stage"] == "loops" or trial["steps"] is None
            work = TRIAL_WORK + (LOST_WORK if is_lost else trial["steps"])
            work *= BOOK_FACTOR if "include-book" in trial["hints"] else 1
            if trial["candidate"] is not None:
                by_goal[trial["goal"]].append((self.kind(trial["candidate"]), work))
        return [
            (kind, work * len(own) / sum(it[1] for it in own))
            for own in by_goal.values()
            for kind, work in own
        ]

    def proofs(self) -> dict[int, Note]:
        """For each goal, the first trial that passed with lemmas which were proved too."""
        found: dict[int, Note] = {}
        while closing := [
            it for it in self.passes if it["goal"] not in found and set(it["used"]) <= set(found)
        ]:
            found[closing[0]["goal"]] = closing[0]
        return found

    def winners(self, proof: Note) -> list[set[int]]:
        """For each step towards the proof, the candidates that would have made it."""
        own = [it for it in self.lemmas if self.node(it).get("goal") == proof["goal"]]
        steps = [{it for it in own if self.lemmas[it] == lemma} for lemma in proof["used"]]
        candidate = proof["candidate"]
        while candidate is not None and self.node(candidate).get("goal") == proof["goal"]:
            steps += [] if any(candidate in step for step in steps) else [{candidate}]
            candidate = self.node(candidate)["opened_by"]
        return [step for step in steps if step]

    def contest(self, proof: Note, step: set[int], others: set[int]) -> Contest:
        born = min(self.ranked[it]["place"] for it in step)
        last: int = proof["place"]
        chosen = min(self.first_trials.get(it, last) for it in step)
        entrants = [
            self.entrant(number, number in step)
            for number, note in self.ranked.items()
            if self.node(number).get("goal") == proof["goal"]
            and note["place"] < chosen
            # Groundwork has no trial of its own, and so could never win.
            and "groundwork" not in self.kind(number)
            and (number in step or number not in others)
            and self.first_trials.get(number, chosen) > born
        ]
        entrants.sort(key=lambda it: (not it.wins, it.cost))
        return entrants[:RIVALS]

    def entrant(self, candidate: int, wins: bool) -> Entrant:
        note = self.ranked[candidate]
        features: Weights = defaultdict(float)
        for subject, name, value in note["features"]:
            features[subject, name] += value
        cost = self.node(candidate)["cost"] + note["cost"]
        return Entrant(cost, dict(features), self.kind(candidate), note["by"], wins)

    def contests(self, goals: set[int] | None = None) -> list[Contest]:
        found = []
        for goal, proof in self.proofs().items():
            steps = self.winners(proof) if goals is None or goal in goals else []
            found += [self.contest(proof, step, set().union(*steps)) for step in steps]
        return [it for it in found if it and it[0].wins]


def read(trace: Path) -> Search:
    notes = [json.loads(line) for line in trace.read_text().splitlines()]
    starts = [place for place, note in enumerate(notes) if note["stage"] == "theory"]
    return Search(notes[: starts[1]] if len(starts) > 1 else notes)


def take_off_work(searches: list[Search], problems: list[list[Contest]]) -> None:
    """Leaves in each cost what stands for its chance alone."""
    efforts: dict[Kind, list[float]] = defaultdict(lambda: [1.0] * USUAL_TRIALS)
    for kind, effort in (it for search in searches for it in search.efforts()):
        efforts[kind].append(effort)
    work = {kind: TEMPERATURE * math.log(fmean(own)) for kind, own in efforts.items()}
    for entrant in (it for contests in problems for contest in contests for it in contest):
        entrant.cost -= work.get(entrant.kind, 0.0)


def cost(entrant: Entrant, change: Weights) -> float:
    features = entrant.features.items()
    return entrant.cost + sum(change.get(name, 0.0) * value for name, value in features)


def gradient(contest: Contest, change: Weights) -> Weights:
    costs = [cost(it, change) for it in contest]
    least = min(costs)
    chances = [math.exp((least - it) / TEMPERATURE) for it in costs]
    whole = sum(chances)
    winning = sum(chance for chance, it in zip(chances, contest, strict=True) if it.wins)
    slope: Weights = defaultdict(float)
    for chance, entrant in zip(chances, contest, strict=True):
        share = (entrant.wins * chance / winning - chance / whole) / TEMPERATURE
        for name, value in entrant.features.items():
            slope[name] += share * value
    return slope


def train(problems: list[list[Contest]]) -> Weights:
    """What to add to each weight. A problem counts by the root of its number of contests."""
    change: Weights = defaultdict(float)
    squares: Weights = defaultdict(lambda: 1.0)
    order, dice = list(problems), random.Random(SEED)
    for _ in range(EPOCHS):
        dice.shuffle(order)
        for contests in order:
            slope = {name: STIFFNESS * it / len(order) for name, it in change.items()}
            for contest in contests:
                for name, value in gradient(contest, change).items():
                    slope[name] = slope.get(name, 0.0) + value / math.sqrt(len(contests))
            for name, value in slope.items():
                squares[name] += value * value
                change[name] -= RATE * value / math.sqrt(squares[name])
    # A contest ignores a shift of all its costs, but the search weighs them against other work.
    leaders = (sorted(it, key=lambda it: cost(it, change))[:LEADERS] for own in order for it in own)
    before = (sorted(it.cost for it in contest)[:LEADERS] for own in order for contest in own)
    shift = fmean(it for own in before for it in own)
    shift -= fmean(cost(it, change) for own in leaders for it in own)
    return {**change, ("job", "any"): shift}


def rank(contest: Contest, change: Weights) -> int:
    best = min(cost(it, change) for it in contest if it.wins)
    return 1 + sum(not it.wins and cost(it, change) < best for it in contest)


def summary(ranks: list[int]) -> str:
    mean = math.exp(sum(map(math.log, ranks)) / len(ranks))
    first, early = (sum(it <= most for it in ranks) / len(ranks) for most in (1, 5))
    return f"geometric mean {mean:.2f}, first {first:.0%}, in the first five {early:.0%}"


def validate(problems: list[list[Contest]]) -> None:
    before, after = [], []
    for fold in range(FOLDS):
        change = train([it for place, it in enumerate(problems) if place % FOLDS != fold])
        held = [contest for contests in problems[fold::FOLDS] for contest in contests]
        before += [rank(it, {}) for it in held]
        after += [rank(it, change) for it in held]
    print(f"The winner's rank in {len(before)} contests of {len(problems)} problems")
    print(f"  as traced: {summary(before)}\n  held out:  {summary(after)}")


def report_methods(searches: list[Search]) -> None:
    among: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    for search in searches:
        contests = search.contests(search.kept)
        authors = [{it.author for it in contest if it.wins} for contest in contests]
        among.update(set().union(*authors))
        alone.update({min(it) for it in authors if len(it) == 1})
    print("Repairs that a method had a part in, and those with a step that was its alone")
    for author in sorted({it["by"] for search in searches for it in search.ranked.values()}):
        print(f"  {author:26}{among[author]:4}{alone[author]:4}")


def write(change: Weights) -> None:
    rows = (line.split("\t") for line in WEIGHTS.read_text().splitlines())
    weights = defaultdict(float, {(subject, name): float(it) for subject, name, it in rows})
    for feature, amount in change.items():
        weights[feature] += amount
    kept = sorted(it for it in weights.items() if abs(it[1]) >= LEAST_WEIGHT)
    WEIGHTS.write_text("".join(f"{of}\t{name}\t{it:.2f}\n" for (of, name), it in kept))


def main() -> None:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter)
    parser.add_argument("traces", type=Path, nargs="+")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    searches = [read(it) for folder in options.traces for it in sorted(folder.glob("*.jsonl"))]
    problems = [contests for it in searches if (contests := it.contests())]
    if len(problems) < FOLDS:
        parser.error(f"the traces have proofs from only {len(problems)} problems")
    report_methods(searches)
    take_off_work(searches, problems)
    validate(problems)
    if options.write:
        write(train(problems))


if __name__ == "__main__":
    main()
