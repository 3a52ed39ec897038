"""A TIP problem, as read from its file."""

from __future__ import annotations

from dataclasses import dataclass, field

from tip.sexp import (
    Sexp,
    UnsupportedError,
    flat,
    is_call,
    parse,
    subterms,
)


@dataclass
class Constructor:
    name: str
    datatype: str
    fields: list[Sexp]  # the type of each field


@dataclass
class Datatype:
    parameters: tuple[str, ...]
    constructors: list[Constructor]


@dataclass
class Function:
    name: str
    formals: tuple[tuple[str, Sexp], ...]
    body: Sexp


@dataclass
class Problem:
    datatypes: dict[str, Datatype] = field(default_factory=dict)
    constructors: dict[str, Constructor] = field(default_factory=dict)
    # In file order; mutually recursive functions share a group.
    groups: list[list[Function]] = field(default_factory=list)
    conjecture: Sexp = None


def strip_par(form: Sexp) -> tuple[tuple[str, ...], Sexp]:
    """Split (par (a ...) x) into the type variables and x."""
    return (form[1], form[2]) if is_call(form, "par") else ((), form)


def read_function(header: Sexp, body: Sexp) -> Function:
    name, signature = header[:2]
    formals = signature[2][0] if is_call(signature, "par") else signature
    return Function(name, formals, body)


def read_problem(text: str) -> Problem:
    problem = Problem()
    for form in parse(text):
        if isinstance(form, str) or len(form) < 2:
            raise UnsupportedError(f"unsupported command {flat(form)}")
        command, *args = form
        if command == "declare-datatype":
            parameters, cases = strip_par(args[1])
            made = [Constructor(c[0], args[0], [f[1] for f in c[1:]]) for c in cases]
            problem.datatypes[args[0]] = Datatype(parameters, made)
            problem.constructors.update({c.name: c for c in made})
        elif command in ("define-fun", "define-fun-rec"):
            problem.groups.append([read_function(args, args[-1])])
        elif command == "define-funs-rec":
            problem.groups.append(list(map(read_function, args[0], args[1])))
        elif command == "prove" and problem.conjecture is None:
            problem.conjecture = strip_par(args[0])[1]
        elif command not in ("assert", "declare-sort", "declare-const"):
            raise UnsupportedError(f"unsupported command {flat(command)}")
    if problem.conjecture is None:
        raise UnsupportedError("no conjecture")
    return problem


def needed_groups(problem: Problem) -> list[list[Function]]:
    """Return the definitions that the conjecture depends on, in file order."""
    mentioned = set(subterms(problem.conjecture))
    needed = []
    for group in reversed(problem.groups):
        if any(function.name in mentioned for function in group):
            needed.append(group)
            for function in group:
                mentioned.update(subterms(function.body))
    if mentioned & {"lambda", "@"}:
        raise UnsupportedError("higher-order")
    if "exists" in mentioned:
        raise UnsupportedError("existential quantifier")
    return needed[::-1]
