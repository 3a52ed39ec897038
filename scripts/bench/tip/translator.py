"""Translation of a TIP problem into ACL2 events."""

from __future__ import annotations

import itertools
import re

from tip.measures import Defun, Event, Measures, bound_counter, root
from tip.problem import (
    Constructor,
    Datatype,
    Function,
    Problem,
    needed_groups,
)
from tip.sexp import (
    Sexp,
    UnsupportedError,
    cdrs,
    conjoin,
    element,
    fresh,
    is_call,
    is_numeral,
    lisp_name,
    operands,
    pretty,
    prune,
    subterms,
    tidy,
)

# Maps a TIP variable to the ACL2 term that it stands for.
Env = dict[str, Sexp]

# Names taken by Common Lisp, ACL2 or widely used community books.
RESERVED_NAMES = """
abs append assoc atom butlast car cdr cons count delete eq eval evens exp first
flatten formula go if integerp last len length list listp map max member merge
min mod nil not nth null odds print rem remove rest return rev reverse second
sort step subst t take third union zip
"""
RESERVED = frozenset(RESERVED_NAMES.split())
RESERVED_VARIABLES = frozenset({"t", "nil", "pi", "state"})

BUILTINS = {
    "ite": "if",
    "and": "and",
    "or": "or",
    "not": "not",
    "+": "+",
    "-": "-",
    "*": "*",
    "<": "<",
    "<=": "<=",
    ">": ">",
    ">=": ">=",
}
LIST_RECOGNISERS = {
    None: "true-listp",
    "natp": "nat-listp",
    "integerp": "integer-listp",
    "booleanp": "boolean-listp",
    "true-listp": "true-list-listp",
}


class Translator:
    """Translates one problem.  Datatype support is defined on first use."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.groups = needed_groups(problem)
        self.taken = {"goal"}
        self.functions = {f.name: self.claim(lisp_name(f.name)) for g in self.groups for f in g}
        tags: set[str] = set()
        self.tags = {
            name: fresh(lisp_name(name), tags)
            for name, c in problem.constructors.items()
            if self.is_tagged(c.datatype)
        }
        self.recogniser_names: dict[Sexp, str] = {}
        self.primitives: dict[Sexp, Defun] = {}
        self.recognisers: list[Defun] = []
        self.destructors = {"car", "cdr", "1-"}
        self.variables: set[str] = set()

    def claim(self, name: str) -> str:
        return fresh(f"tip-{name}" if name in RESERVED else name, self.taken)

    def variable(self, name: str) -> str:
        name = lisp_name(name)
        return fresh(f"{name}1" if name in RESERVED_VARIABLES else name, self.variables)

    @staticmethod
    def is_tagged(datatype: str) -> bool:
        return datatype not in ("Nat", "list")

    def define(self, key: Sexp, name: str, formals: tuple[str, ...], body: Sexp) -> str:
        """Define a constructor, tester or accessor once; return its name."""
        if key not in self.primitives:
            self.primitives[key] = Defun(self.claim(name), formals, body)
        return self.primitives[key].name

    def construct(self, con: Constructor, args: list[Sexp]) -> Sexp:
        if con.datatype == "Nat":
            if not args:
                return "0"
            return str(int(args[0]) + 1) if is_numeral(args[0]) else ("1+", args[0])
        if con.datatype == "list":
            return ("cons", *args) if args else "nil"
        tag = self.tags[con.name]
        if not args:
            return f":{tag}"
        formals = tuple(f"x{i + 1}" for i in range(len(args)))
        body = ("list", f":{tag}", *formals)
        return (self.define((tag, "build"), tag, formals, body), *args)

    def test(self, con: Constructor, term: Sexp) -> Sexp:
        """Return the test that a value was built by a tagged constructor."""
        tag = self.tags[con.name]
        if not con.fields:
            return ("eq", term, f":{tag}")
        body = ("and", ("consp", "x"), ("eq", ("car", "x"), f":{tag}"))
        return (self.define((tag, "is"), f"is-{tag}", ("x",), body), term)

    def select(self, con: Constructor, index: int, term: Sexp) -> Sexp:
        if con.datatype == "Nat":
            return ("1-", term)
        if con.datatype == "list":
            return (("car", "cdr")[index], term)
        tag = self.tags[con.name]
        body = element(index + 1, "x")
        name = self.define((tag, "select", index), f"{tag}-arg{index + 1}", ("x",), body)
        self.destructors.add(name)
        return (name, term)

    def recogniser(self, sort: Sexp) -> str | None:
        """Return the predicate for a type, or None if any object will do."""
        head, *args = (sort,) if isinstance(sort, str) else sort
        primitives = {"Nat": "natp", "Int": "integerp", "Bool": "booleanp"}
        if head in primitives:
            return primitives[head]
        if head == "=>":
            raise UnsupportedError("higher-order")
        if head not in self.problem.datatypes:
            return None
        inner = [self.recogniser(arg) for arg in args]
        if head == "list" and inner[0] in LIST_RECOGNISERS:
            return LIST_RECOGNISERS[inner[0]]
        key = (head, *inner)
        if key not in self.recogniser_names:
            words = [name[:-1].rstrip("-") for name in inner if name]
            suffix = "-p" if len(head) < 3 else "p"
            name = self.claim("-".join([*words, lisp_name(head)]) + suffix)
            self.recogniser_names[key] = name
            if head == "list":
                step = ("and", (inner[0], ("car", "x")), (name, ("cdr", "x")))
                body = ("if", ("atom", "x"), ("null", "x"), step)
            else:
                body = self.recogniser_body(self.problem.datatypes[head], args)
            self.recognisers.append(Defun(name, ("x",), body))
        return self.recogniser_names[key]

    def recogniser_body(self, datatype: Datatype, args: list[Sexp]) -> Sexp:
        actual = dict(zip(datatype.parameters, args, strict=True))

        def instantiate(sort: Sexp) -> Sexp:
            if isinstance(sort, str):
                return actual.get(sort, sort)
            return tuple(map(instantiate, sort))

        def well_formed(con: Constructor) -> Sexp:
            arity = len(con.fields)
            checks: list[Sexp] = [("consp", cdrs(i + 1, "x")) for i in range(arity)]
            checks.append(("null", cdrs(arity + 1, "x")))
            for i, sort in enumerate(con.fields):
                if predicate := self.recogniser(instantiate(sort)):
                    checks.append((predicate, self.select(con, i, "x")))
            return conjoin(checks)

        atoms = [self.test(c, "x") for c in datatype.constructors if not c.fields]
        body: Sexp = ("or", *atoms) if len(atoms) > 1 else (*atoms, "nil")[0]
        for con in reversed([c for c in datatype.constructors if c.fields]):
            if body == "nil":
                body = ("and", self.test(con, "x"), well_formed(con))
            else:
                body = ("if", self.test(con, "x"), well_formed(con), body)
        return body

    def term(self, term: Sexp, env: Env) -> Sexp:
        if isinstance(term, str):
            if term in env:
                return env[term]
            if is_numeral(term):
                return term
            return {"true": "t", "false": "nil"}.get(term) or self.apply(term, [])
        head = term[0]
        if head == "_":
            return self.apply(term[1], [])
        if head == "match":
            return self.match(term[1], term[2], env)
        if head == "let":
            return self.let(term[1], term[2], env)
        if head in ("forall", "exists"):
            raise UnsupportedError("nested quantifier")
        name = head[1] if is_call(head, "_") else head
        return self.apply(name, [self.term(arg, env) for arg in term[1:]])

    def let(self, bindings: Sexp, body: Sexp, env: Env) -> Sexp:
        inner = dict(env)
        values: Env = {}
        for name, expression in bindings:
            value = self.term(expression, env)
            # TIP binds the fall-through case of a match to "fail".  Inline it if
            # it branches: ACL2's termination analysis ignores tests in bindings.
            if name.startswith("fail") and is_call(value, "if"):
                inner[name] = value
            else:
                inner[name] = self.variable(name)
                values[inner[name]] = value
        return self.bind(values, self.term(body, inner))

    @staticmethod
    def bind(values: Env, body: Sexp) -> Sexp:
        used = set(operands(body))
        bindings = tuple((v, e) for v, e in values.items() if v in used)
        return ("let", bindings, body) if bindings else body

    def apply(self, name: str, args: list[Sexp]) -> Sexp:
        if name in self.functions:
            return (self.functions[name], *args)
        if name in self.problem.constructors:
            return self.construct(self.problem.constructors[name], args)
        if name in BUILTINS:
            return (BUILTINS[name], *args)
        if name == "=":
            return conjoin([("equal", a, b) for a, b in itertools.pairwise(args)])
        if name == "distinct":
            pairs = itertools.combinations(args, 2)
            return conjoin([("not", ("equal", a, b)) for a, b in pairs])
        if name == "=>":
            return ("implies", conjoin(args[:-1]), args[-1])
        # SMT-LIB and ACL2 division agree only when the divisor is positive.
        if name in ("div", "mod") and is_numeral(args[1]) and int(args[1]) > 0:
            return ("floor" if name == "div" else "mod", *args)
        raise UnsupportedError(f"partial or uninterpreted function {name}")

    def match(self, scrutinee: Sexp, cases: Sexp, env: Env) -> Sexp:
        value = self.term(scrutinee, env)
        if isinstance(root(value, self.destructors), str):
            return self.branch(value, cases, env)
        name = self.variable("val")
        return self.bind({name: value}, self.branch(name, cases, env))

    def branch(self, value: Sexp, cases: Sexp, env: Env) -> Sexp:
        """Translate the cases of a match into nested ifs."""
        arms: dict[str, Sexp] = {}
        default = None
        for pattern, body in cases:
            name, *names = (pattern,) if isinstance(pattern, str) else pattern
            con = self.problem.constructors.get(name)
            if con is None:
                default = self.term(body, env | {name: value})
                break
            parts = {v: self.select(con, i, value) for i, v in enumerate(names)}
            arms.setdefault(name, self.term(body, env | parts))
        if not arms:
            return default
        sort = self.problem.constructors[next(iter(arms))].datatype
        constructors = self.problem.datatypes[sort].constructors
        if default is None and len(arms) < len(constructors):
            raise UnsupportedError("incomplete match")

        # Ill-typed values take the simplest constructor's branch, so that
        # structural recursion terminates on every ACL2 object.
        simplest = sorted(
            constructors, key=lambda c: (sort in subterms((*c.fields,)), len(c.fields))
        )
        if not self.is_tagged(sort):
            base, step = (arms.get(con.name, default) for con in simplest)
            return ("if", ("zp" if sort == "Nat" else "endp", value), base, step)
        result = arms.pop(simplest[0].name) if default is None else default
        for name, arm in reversed(arms.items()):
            test = self.test(self.problem.constructors[name], value)
            result = ("if", test, arm, result)
        return result

    def defun(self, function: Function) -> Defun:
        self.variables = set()
        env = {name: self.variable(name) for name, _ in function.formals}
        body = prune(self.term(function.body, env), {})
        types = tuple(sort for _, sort in function.formals)
        return Defun(self.functions[function.name], tuple(env.values()), body, types)

    def definition(self, group: list[Function]) -> Event:
        defuns = [self.defun(function) for function in group]
        measures = Measures(self.destructors)
        if len(defuns) > 1:
            forms = [
                ("mutual-recursion", *(d.form() for d in defuns)),
                ("mutual-recursion", *(d.form(measures.mutual(d)) for d in defuns)),
            ]
        elif measure := bound_counter(defuns[0]):
            forms = [defuns[0].form(measure)]
        else:
            forms = [defuns[0].form(m) for m in measures.single(defuns[0])]
        return Event("/".join(f.name for f in group), [pretty(f) for f in forms])

    def goal(self) -> Sexp:
        """Return the conjecture, with type hypotheses, as an ACL2 term."""
        self.variables = set()
        env: Env = {}
        hypotheses = []
        formula = self.problem.conjecture
        while is_call(formula, "forall", "=>"):
            if formula[0] == "forall":
                for name, sort in formula[1]:
                    env[name] = self.variable(name)
                    if predicate := self.recogniser(sort):
                        hypotheses.append((predicate, env[name]))
            else:
                hypotheses += [self.term(premise, env) for premise in formula[1:-1]]
            formula = formula[-1]
        conclusion = self.term(formula, env)
        if not hypotheses:
            return tidy(conclusion)
        return tidy(("implies", conjoin(hypotheses), conclusion))

    def translate(self) -> tuple[list[Event], str]:
        """Return the definitions, in dependency order, and the final theorem."""
        events = [self.definition(group) for group in self.groups]
        theorem = pretty(("defthm", "goal", self.goal(), ":rule-classes", "nil"))
        text = " ".join([theorem, *(event.alternatives[0] for event in events)])
        support = [self.primitives[key] for key in sorted(self.primitives)]
        for defun in reversed(support + self.recognisers):
            if re.search(rf"\({re.escape(defun.name)}\s", text):
                events.insert(0, Event(defun.name, [pretty(defun.form())]))
                text += events[0].alternatives[0]
        return events, theorem
