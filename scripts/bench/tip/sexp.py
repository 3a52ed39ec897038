"""Reading, simplifying and printing S-expressions."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

# An atom (str) or a tuple of S-expressions.
Sexp = Any

WIDTH = 79

OPERATOR_NAMES = {
    "++": "app",
    "+++": "app-queue",
    "+2": "plus",
    "-2": "minus",
    "*2": "times",
    "<2": "lt",
    "<=2": "le",
    "==": "same",
    "/=": "differ",
    "&&": "both",
    "barbar": "either",
    ":+:": "alt",
    ":*:": "mul",
    ":&:": "conj",
    ":>:": "seq",
    "x.+.": "make-alt",
    "x.&.": "make-conj",
    "x.>.": "make-seq",
}


class UnsupportedError(Exception):
    """The problem has no faithful translation; the message says why."""


def parse(text: str) -> list[Sexp]:
    """Read the top-level forms of an SMT-LIB file."""
    stack: list[list[Sexp]] = [[]]
    for token in re.findall(r";[^\n]*|\|[^|]*\||[()]|[^\s();]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            if len(stack) == 1:
                raise UnsupportedError("unbalanced parentheses")
            form = tuple(stack.pop())
            stack[-1].append(form)
        elif not token.startswith(";"):
            stack[-1].append(token.strip("|"))
    if len(stack) != 1:
        raise UnsupportedError("unbalanced parentheses")
    return stack[0]


def subterms(term: Sexp) -> Iterator[Sexp]:
    yield term
    if isinstance(term, tuple):
        for part in term:
            yield from subterms(part)


def is_call(term: Sexp, *heads: str) -> bool:
    return isinstance(term, tuple) and len(term) > 0 and term[0] in heads


def is_numeral(term: Sexp) -> bool:
    return isinstance(term, str) and term.isdigit()


def operands(term: Sexp) -> Iterator[Sexp]:
    """Yield an ACL2 term and its subterms, but no function or binding names."""
    yield term
    if is_call(term, "let"):
        for _, value in term[1]:
            yield from operands(value)
        yield from operands(term[2])
    elif isinstance(term, tuple):
        for argument in term[1:]:
            yield from operands(argument)


def flat(term: Sexp) -> str:
    return term if isinstance(term, str) else f"({' '.join(map(flat, term))})"


def pretty(term: Sexp, column: int = 0) -> str:
    """Lay out a form that starts at the given column, in the usual Lisp style."""
    if isinstance(term, str) or not term:
        return flat(term)
    head = term[0]
    block = head in ("defun", "defthm", "cond", "let", "implies") or (
        head == "if" and len(flat(term)) > 40
    )
    if not block and column + len(flat(term)) <= WIDTH - 4:
        return flat(term)

    def lines(parts: Iterable[Sexp], indent: int) -> str:
        return ("\n" + " " * indent).join(pretty(part, indent) for part in parts)

    body = "\n" + " " * (column + 2)
    if head == "defun":
        return f"(defun {term[1]} {flat(term[2])}{body}{lines(term[3:], column + 2)})"
    if head == "defthm":
        return f"(defthm {term[1]}{body}{pretty(term[2], 2)}{body}{' '.join(term[3:])})"
    if head == "mutual-recursion":
        return f"({head}\n {lines(term[1:], 1)})"
    if head == "let":
        bindings = lines(term[1], column + 6)
        return f"(let ({bindings}){body}{pretty(term[2], column + 2)})"
    if head == "if":
        return f"(if {lines(term[1:3], column + 4)}{body}{pretty(term[3], column + 2)})"
    if head == "xargs":
        return f"(xargs {term[1]} {pretty(term[2], column + 8 + len(term[1]))})"
    if isinstance(head, tuple) or len(term) == 1:
        return f"({lines(term, column + 1)})"
    if column + len(head) > WIDTH // 2:
        return f"({head}\n{' ' * (column + 1)}{lines(term[1:], column + 1)})"
    return f"({head} {lines(term[1:], column + len(head) + 2)})"


def tidy(term: Sexp) -> Sexp:
    """Use cond, list and n-ary and/or where an ACL2 programmer would."""
    if isinstance(term, str):
        return term
    if is_call(term, "let"):
        return ("let", tuple((v, tidy(e)) for v, e in term[1]), tidy(term[2]))
    head, *args = term[0], *map(tidy, term[1:])
    if head == "if" and args[1:] == ["t", "nil"]:
        return args[0]
    if head == "if" and is_call(args[2], "if"):
        return ("cond", tuple(args[:2]), args[2][1:3], ("t", args[2][3]))
    if head == "if" and is_call(args[2], "cond"):
        return ("cond", tuple(args[:2]), *args[2][1:])
    if head == "cons" and args[1] == "nil":
        return ("list", args[0])
    if head == "cons" and is_call(args[1], "list"):
        return ("list", args[0], *args[1][1:])
    if head in ("and", "or"):
        args = [b for a in args for b in (a[1:] if is_call(a, head) else [a])]
    return (head, *args)


def prune(term: Sexp, known: dict[Sexp, bool]) -> Sexp:
    """Remove the tests of nested ifs that an enclosing if has already decided."""
    if not is_call(term, "if"):
        return term
    _, test, yes, no = term
    if test in known:
        return prune(yes if known[test] else no, known)
    yes, no = prune(yes, known | {test: True}), prune(no, known | {test: False})
    return ("if", test, yes, no)


def conjoin(terms: list[Sexp]) -> Sexp:
    return terms[0] if len(terms) == 1 else ("and", *terms)


def cdrs(count: int, term: Sexp) -> Sexp:
    """Return the term that drops the first `count` elements of a list."""
    if count > 4:
        return cdrs(count - 4, ("cddddr", term))
    return (f"c{'d' * count}r", term) if count else term


def element(index: int, term: Sexp) -> Sexp:
    """Return the term that selects an element of a list."""
    if index > 3:
        return element(index - 4, ("cddddr", term))
    return (f"ca{'d' * index}r", term)


def lisp_name(name: str) -> str:
    """Respell a TIP identifier as a lower-case, hyphenated Lisp symbol."""
    name = OPERATOR_NAMES.get(name, name).replace("'", "-prime")
    name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", name).lower()
    name = re.sub(r"[^a-z0-9=]+", "-", name).strip("-")
    return name if name[:1].isalpha() else f"op{name}"


def fresh(name: str, taken: set[str]) -> str:
    """Claim `name`, or a numbered variant of it if it is already taken."""
    variants = itertools.chain([name], (f"{name}-{n}" for n in itertools.count(2)))
    chosen = next(v for v in variants if v not in taken)
    taken.add(chosen)
    return chosen
