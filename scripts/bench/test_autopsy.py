#!/usr/bin/env python3
"""Check that autopsy.py tells the stages apart, on traces made for the purpose."""

import unittest

from autopsy import Note, stage_of_lost, stage_of_unrepaired, subsumes

LEMMA = "(implies (if (natp n) (consp x) 'nil) (equal (f (g n x)) (h x)))"
GENERAL = "(implies (natp k) (equal (h y) (f (g k y))))"
THEORY: Note = {"stage": "theory", "functions": ["F"], "theorems": []}
OURS: Note = {"stage": "conjectured", "lemma": 7, "formula": GENERAL}
HINT: Note = {"stage": "proposed", "goal": 0, "hints": ["enable F"], "cost": -3}


def trial(stage: str, lemmas: list[int], hints: list[str], cost: float = 1) -> Note:
    return {"stage": stage, "goal": 0, "lemmas": lemmas, "hints": hints, "cost": cost}


def repaired(hint: str) -> list[Note]:
    lemma = {"stage": "kept", "goal": 1, "formula": LEMMA}
    return [{"stage": "minimised", "goal": 0}, lemma, trial("kept", [1], [hint])]


IDLE = [trial("unproved", [], [])] * 5


class Stages(unittest.TestCase):
    def test_subsumption(self) -> None:
        self.assertTrue(subsumes(GENERAL, LEMMA))
        self.assertFalse(subsumes(LEMMA, GENERAL))
        self.assertFalse(subsumes("(equal (f x x) '1)", "(equal (f x y) '1)"))

    def test_a_miss_that_the_answer_repairs(self) -> None:
        cases: list[tuple[str, list[Note]]] = [
            ("never proposed", [HINT]),
            ("never proposed", [OURS]),
            ("killed", [HINT, {"stage": "dropped", "formula": GENERAL}]),
            ("killed", [HINT, OURS, {"stage": "refuted", "lemma": 7}]),
            ("ranked low", [HINT, OURS, trial("no-help", [7], [])]),
            ("not proved", [HINT, OURS, trial("helps", [7], ["enable F"])]),
            ("cut off", [HINT, OURS, trial("out-of-steps", [7], ["enable F"])]),
        ]
        for stage, notes in cases:
            self.assertEqual(stage_of_lost([THEORY, *IDLE, *notes], repaired("enable F")), stage)
        self.assertEqual(stage_of_lost([THEORY, *IDLE], repaired("use FAR")), "out of sight")
        self.assertEqual(stage_of_lost([THEORY], repaired("enable F")), "no time")

    def test_a_miss_that_it_does_not(self) -> None:
        cases: list[tuple[str, list[Note]]] = [
            ("out of reach", [{"stage": "inexpressible"}, *IDLE]),
            ("out of reach", [trial("refused", [], ["enable F"])]),
            ("cut off", [trial("out-of-steps", [], ["enable F"], -3)]),
            ("no time", []),
            ("not proved", IDLE),
        ]
        for stage, notes in cases:
            self.assertEqual(stage_of_unrepaired([{"stage": "engine"}, HINT, *notes]), stage)


if __name__ == "__main__":
    unittest.main()
