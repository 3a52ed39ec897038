"""ACL2 definitions, and candidates for their measures."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

from tip.sexp import (
    Sexp,
    is_call,
    is_numeral,
    operands,
    tidy,
)


@dataclass
class Defun:
    name: str
    formals: tuple[str, ...]
    body: Sexp
    types: tuple[Sexp, ...] = ()

    def calls(self) -> list[tuple[Sexp, ...]]:
        """Return the argument lists of the directly recursive calls."""
        return [t[1:] for t in operands(self.body) if is_call(t, self.name)]

    def form(self, measure: Sexp = None) -> Sexp:
        used = set(operands(self.body))
        unused = [formal for formal in self.formals if formal not in used]
        declarations: list[Sexp] = [("ignore", *unused)] if unused else []
        if measure:
            declarations.append(("xargs", ":measure", measure))
        declare = [("declare", *declarations)] if declarations else []
        return ("defun", self.name, self.formals, *declare, tidy(self.body))


@dataclass
class Event:
    """A definition, as alternative texts that differ only in their measures."""

    name: str
    alternatives: list[str]


def size(formal: str) -> Sexp:
    return ("acl2-count", formal)


def root(term: Sexp, destructors: set[str]) -> Sexp:
    """Strip the calls of destructors from around a term."""
    while is_call(term, *destructors):
        term = term[1]
    return term


def ordered_pair(major: str, minor: Sexp) -> Sexp:
    """Return the lexicographic measure: the size of `major`, then `minor`."""
    return ("make-ord", "1", ("1+", size(major)), minor)


class Measures:
    """Guesses measures from the way that recursive calls change the formals."""

    def __init__(self, destructors: set[str]) -> None:
        self.destructors = destructors

    def shrinks(self, argument: Sexp, formal: str) -> bool:
        return bool(argument != formal and root(argument, self.destructors) == formal)

    def shrinking(self, defun: Defun, calls: list[tuple[Sexp, ...]]) -> list[str]:
        """Return the formals that get smaller in every one of the calls."""
        return [
            formal
            for i, formal in enumerate(defun.formals)
            if all(self.shrinks(call[i], formal) for call in calls)
        ]

    def sum_shrinks(self, defun: Defun, positions: tuple[int, ...]) -> bool:
        """Tell if the total size of these formals falls in every call."""
        formals = [defun.formals[i] for i in positions]
        for call in defun.calls():
            args = [call[i] for i in positions if not is_numeral(call[i])]
            roots = [root(a, self.destructors) for a in args]
            distinct = len(set(roots)) == len(roots) and set(roots) <= set(formals)
            if not distinct or args == roots:
                return False
        return True

    def single(self, defun: Defun) -> list[Sexp]:
        """Return candidate measures, best first; None is ACL2's own guess."""
        calls = defun.calls()
        if not calls:
            return [None]
        indexed = list(enumerate(defun.formals))
        changed = [f for i, f in indexed if all(call[i] != f for call in calls)]
        if shrinking := self.shrinking(defun, calls):
            return [None if shrinking[0] == changed[0] else size(shrinking[0])]
        for count in range(2, len(indexed) + 1):
            for positions in itertools.combinations(range(len(indexed)), count):
                if self.sum_shrinks(defun, positions):
                    return [("+", *(size(defun.formals[i]) for i in positions))]
        for i, major in indexed:
            rest = [call for call in calls if not self.shrinks(call[i], major)]
            minors = self.shrinking(defun, rest)
            if minors and all(call[i] in (major, "0", "nil") for call in rest):
                return [ordered_pair(major, size(minors[0]))]
        lists = [f for i, f in indexed if is_call(defun.types[i], "list")]
        return [*(("len", f) for f in lists if f in changed), None]

    def mutual(self, defun: Defun) -> Sexp:
        """Measure the first formal, then whatever shrinks while that is fixed."""
        first = defun.formals[0]
        calls = [call for call in defun.calls() if call[0] == first]
        minors = self.shrinking(defun, calls) if calls else []
        return ordered_pair(first, ("1+", size(minors[0])) if minors else "0")


def bound_counter(defun: Defun) -> Sexp:
    """Handle a loop that counts an integer up to a limit.

    Make the loop stop on non-integers too, and return its measure.  Return
    None, and change nothing, for any other kind of function.
    """
    if not (is_call(defun.body, "if") and is_call(defun.body[1], ">")):
        return None
    _, test, base, step = defun.body
    if test[1:] != defun.formals or len(defun.formals) != 2:
        return None
    low, high = defun.formals
    if defun.calls() != [(("+", "1", low), high)]:
        return None
    ill_typed = [("not", ("integerp", formal)) for formal in defun.formals]
    defun.body = ("if", ("or", *ill_typed, test), base, step)
    return ("nfix", ("-", ("+", "1", high), low))
