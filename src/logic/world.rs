//! A theory as ACL2's rewriter sees it: which calls stay closed, and which rules there are.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::candidate::{Definition, Hint};
use super::recursion::{flat_body, measured};
use super::sorts::Sorts;
use super::terms::{tidy, trigger};
use super::user_hints::UserHints;
use crate::syntax::{Package, Symbol, Term, distinct, sym};
use crate::theory::{Function, Model, Origin, Statement, Theory};
use crate::tuning::engines::LARGEST_TERM;
use crate::tuning::hints::steering::MANY_RULES;

pub struct World {
    pub theory: Arc<Theory>,
    /// The package of new variables.
    pub package: Package,
    /// The hints of the event that failed.
    pub user_hints: UserHints,
    /// What a `:use` hint can name, without `let`s: the theorems and the `defchoose` axioms.
    pub facts: Vec<(Symbol, Statement)>,
    /// The user's equivalence relations.
    pub equivalences: Vec<Symbol>,
    /// The theory's functions that an engine has defined, and that ACL2 does not have.
    pub inventions: Vec<Definition>,
    pub sorts: Sorts,
    precedence: FxHashMap<Symbol, usize>,
    rule_counts: FxHashMap<Symbol, usize>,
}

impl World {
    pub fn new(theory: Arc<Theory>, package: Package, user_hints: UserHints) -> World {
        let functions = theory.functions().iter().enumerate();
        let precedence =
            functions.filter(|(_, f)| !is_primitive(f)).map(|(i, f)| (f.name, i + 1)).collect();
        let theorems = theory.theorems().iter().filter(|theorem| theorem.in_world);
        let facts = theorems.filter_map(|theorem| {
            let formula = theorem.formula.flattened(LARGEST_TERM)?;
            Some((theorem.name, tidy(&Statement::from_formula(&formula))))
        });
        let facts: Vec<_> =
            facts.chain(theory.functions().iter().filter_map(choice_axiom)).collect();
        World {
            rule_counts: rule_counts(&theory, &facts),
            equivalences: equivalences(&theory),
            sorts: Sorts::of(&theory),
            inventions: Vec::new(),
            facts,
            user_hints,
            theory,
            package,
            precedence,
        }
    }

    /// The same world, but constrained functions are arbitrary ones and not their local witnesses.
    pub fn without_witnesses(&self) -> World {
        let mut theory = Theory::clone(&self.theory);
        for function in self.theory.functions().iter().filter(|function| has_witness(function)) {
            theory.add_function(Function { model: Some(Model::Free), ..function.clone() });
        }
        self.with_theory(theory)
    }

    fn with_theory(&self, theory: Theory) -> World {
        let world = World::new(Arc::new(theory), self.package.clone(), self.user_hints.clone());
        self.inventions.iter().cloned().fold(world, World::counting_as_invented)
    }

    /// The world with more functions. If one recurs, it is on the variable of its first test.
    pub fn with_inventions(&self, definitions: &[Definition]) -> World {
        let mut theory = Theory::clone(&self.theory);
        for Definition { name, formals, body } in definitions {
            let recurs = body.functions().contains(name);
            theory.add_function(Function {
                name: *name,
                formals: formals.clone(),
                body: Some(body.clone()),
                model: None,
                guard: Term::T,
                measure: body.args().first().cloned().filter(|_| recurs),
                clique: Vec::from_iter(recurs.then_some(*name)),
                enabled: true,
                origin: Origin::Included,
            });
        }
        definitions.iter().cloned().fold(self.with_theory(theory), World::counting_as_invented)
    }

    /// An invention is there to say what the user's functions do, so it ranks below them.
    fn counting_as_invented(mut self, definition: Definition) -> World {
        self.precedence.insert(definition.name, 1);
        self.inventions.push(definition);
        self
    }

    pub fn is_invented(&self, name: Symbol) -> bool {
        self.inventions.iter().any(|definition| definition.name == name)
    }

    /// The definitions that must come before the statement.
    pub fn inventions_in(&self, statement: &Statement) -> Vec<Definition> {
        let is_called = |definition: &&Definition| statement.functions().contains(&definition.name);
        self.inventions.iter().filter(is_called).cloned().collect()
    }

    /// Whether calls of it stay in checkpoints, so that only lemmas can say what they mean.
    pub fn is_opaque(&self, name: Symbol) -> bool {
        self.theory.function(name).is_some_and(|function| {
            let is_closed = !function.enabled || self.user_hints.disabled.contains(&name);
            !is_primitive(function)
                && (function.is_recursive() || is_closed || function.body.is_none())
        })
    }

    pub fn is_opaque_call(&self, term: &Term) -> bool {
        term.head().is_some_and(|head| self.is_opaque(head))
    }

    pub fn opaque_calls(&self, term: &Term) -> usize {
        term.subterms().filter(|part| self.is_opaque_call(part)).count()
    }

    /// Whether its definitions show that the term is `t` or `nil`.
    pub fn is_boolean(&self, term: &Term) -> bool {
        self.is_boolean_given(term, &mut Vec::new())
    }

    fn is_boolean_given(&self, term: &Term, assumed: &mut Vec<Symbol>) -> bool {
        let head = match (term, term.call(sym!("IF")), term.call(sym!("RETURN-LAST"))) {
            (Term::Var(_), ..) => return false,
            (Term::Const(_), ..) => return [Term::T, Term::NIL].contains(term),
            (Term::Let(lambda, _), ..) => return self.is_boolean_given(&lambda.body, assumed),
            (_, Some([_, yes, no]), _) => {
                return self.is_boolean_given(yes, assumed) && self.is_boolean_given(no, assumed);
            }
            (.., Some([_, _, logic])) => return self.is_boolean_given(logic, assumed),
            (Term::App(head, _), ..) => *head,
        };
        let Some(function) = self.theory.function(head) else { return false };
        match (&function.body, &function.model) {
            _ if assumed.contains(&head) => true,
            (Some(body), _) | (_, Some(Model::Witness(body))) => {
                assumed.push(head);
                self.is_boolean_given(body, assumed)
            }
            _ => {
                function.origin == Origin::BuiltIn
                    && (head.name().ends_with(b"P") || [sym!("EQUAL"), sym!("<")].contains(&head))
            }
        }
    }

    /// The function's definition, without `let`s.
    pub fn body(&self, name: Symbol) -> Option<Term> {
        flat_body(self.theory.function(name)?)
    }

    /// How many enabled rules would stop firing if calls of it were opened.
    pub fn rule_count(&self, name: Symbol) -> usize {
        self.rule_counts.get(&name).copied().unwrap_or(0)
    }

    /// Whether it belongs to a library's own level, at which proofs about its callers should stay.
    pub fn is_abstraction(&self, name: Symbol) -> bool {
        let is_users = self.theory.function(name).is_some_and(|it| it.origin == Origin::User);
        self.sorts.is_interface(name) || !is_users && self.rule_count(name) >= MANY_RULES
    }

    /// If the functions update the fields of a stobj, a hint that leaves those to ACL2's rules on
    /// reading what was written. Opened, they split into a case for each `cdr`.
    pub fn closing_fields(&self, functions: Vec<Symbol>) -> Option<Hint> {
        let reached = self.theory.reach(functions, |it| it.origin != Origin::BuiltIn);
        let own = reached.iter().filter_map(|it| self.theory.function(it.0));
        let mut bodies =
            own.filter(|it| it.origin != Origin::BuiltIn).filter_map(|it| it.body.as_ref());
        let updaters = [sym!("UPDATE-NTH"), sym!("UPDATE-NTH-ARRAY")].map(Some);
        let updates =
            |call: &Term| updaters.contains(&call.head()) && call.args()[0].as_const().is_some();
        bodies
            .any(|it| it.subterms().any(updates))
            .then(|| Hint::Disable(vec![sym!("NTH"), sym!("UPDATE-NTH")]))
    }

    /// Whether a rule opens this plain function where a condition holds, as that for a machine's step
    /// does where the instruction is known. Its definition would open it everywhere.
    pub fn opens_by_rule(&self, name: Symbol) -> bool {
        let is_opener = |(rule, fact): &(Symbol, Statement)| {
            fact.conclusion.call(sym!("EQUAL")).is_some_and(|[left, right]| {
                left.head() == Some(name)
                    && !fact.hyps.is_empty()
                    && left.args().iter().all(|it| it.as_var().is_some())
                    && right.head().is_some()
            }) && self.theory.theorem(*rule).is_some_and(|it| it.enabled && !it.classes.is_empty())
        };
        self.theory
            .function(name)
            .is_some_and(|it| !it.is_recursive() && it.origin == Origin::Included)
            && self.facts.iter().any(is_opener)
    }

    /// Whether it is a call of what `defchoose` or `defun-sk` chooses.
    pub fn is_witness(&self, term: &Term) -> bool {
        let function = term.head().and_then(|head| self.theory.function(head));
        function.is_some_and(|it| matches!(it.model, Some(Model::Choice { .. })))
    }

    /// Later definitions rank higher; primitives rank 0.
    pub fn precedence(&self, name: Symbol) -> usize {
        self.precedence.get(&name).copied().unwrap_or(0)
    }

    /// The term with the user's plain wrappers, such as `(fact-tail n)`, opened as ACL2 would.
    pub fn open_wrappers(&self, term: &Term) -> Term {
        open_wrappers(&self.theory, term, &|name| self.is_opaque(name))
    }

    /// ACL2 leaves `(f (g x))` closed if it cannot simplify what `f`'s definition does to its argument.
    /// These are the nests `(h (g x))` that opening it would show.
    pub fn beneath(&self, call: &Term) -> Vec<Term> {
        let Some(function) = call
            .head()
            .and_then(|head| self.theory.function(head))
            .filter(|function| function.is_recursive())
        else {
            return Vec::new();
        };
        let nested = measured(function)
            .into_iter()
            .filter(|&place| call.args().get(place).is_some_and(|arg| self.is_opaque_call(arg)));
        let formals: Vec<Term> = nested.map(|place| Term::Var(function.formals[place])).collect();
        let body = if formals.is_empty() { None } else { flat_body(function) };
        let takes_apart = |part: &&Term| {
            self.is_opaque_call(part)
                && part.head() != call.head()
                && matches!(part.args(), [only] if formals.contains(only))
        };
        body.iter()
            .flat_map(Term::subterms)
            .filter(takes_apart)
            .map(|part| part.substitute(&function.bindings(call)))
            .collect()
    }

    /// Whether tests of the statement run a local witness.
    pub fn runs_witness(&self, statement: &Statement) -> bool {
        let reached =
            self.theory.reach(statement.functions(), |function| function.origin != Origin::BuiltIn);
        reached.into_iter().any(|(name, _)| self.theory.function(name).is_some_and(has_witness))
    }

    /// The functions among these whose definitions are disabled.
    pub fn disabled(&self, functions: impl IntoIterator<Item = Symbol>) -> Vec<Symbol> {
        let is_disabled = |name: &Symbol| {
            self.is_opaque(*name)
                && self
                    .theory
                    .function(*name)
                    .is_some_and(|function| !function.enabled && function.body.is_some())
        };
        distinct(functions.into_iter().filter(is_disabled))
    }

    /// The opaque functions at or under the roots, nearest first, at most `depth` opaque ones down.
    pub fn under(&self, roots: &[Symbol], depth: usize) -> Vec<Symbol> {
        let mut found: Vec<Symbol> = Vec::new();
        let mut layer = roots.to_vec();
        for _ in 0..=depth {
            let reached = self.theory.reach(layer, |function| !self.is_opaque(function.name));
            let new: Vec<Symbol> = reached
                .into_iter()
                .map(|(name, _)| name)
                .filter(|&name| self.is_opaque(name) && !found.contains(&name))
                .collect();
            let bodies = new.iter().filter_map(|&name| self.body(name));
            layer = bodies.flat_map(|body| body.functions()).collect();
            found.extend(new);
        }
        found
    }
}

fn rule_counts(theory: &Theory, facts: &[(Symbol, Statement)]) -> FxHashMap<Symbol, usize> {
    let mut counts = FxHashMap::default();
    for (name, fact) in facts {
        let is_rule = theory
            .theorem(*name)
            .is_some_and(|theorem| theorem.enabled && theorem.classes.contains(&sym!(:"REWRITE")));
        let conclusions = fact.conclusion.conjuncts().into_iter().filter(|_| is_rule);
        for function in conclusions.flat_map(|conclusion| trigger(&conclusion).functions()) {
            *counts.entry(function).or_default() += 1;
        }
    }
    counts
}

fn has_witness(function: &Function) -> bool {
    matches!(function.model, Some(Model::Witness(_)))
}

/// Functions that ACL2 reasons about by its own procedures, whatever their definitions.
fn is_primitive(function: &Function) -> bool {
    let built_in_types = [
        sym!("ZP"),
        sym!("ZIP"),
        sym!("MV-NTH"),
        sym!("NATP"),
        sym!("POSP"),
        sym!("NOT"),
        sym!("IMPLIES"),
        sym!("IFF"),
    ];
    function.origin == Origin::BuiltIn && function.body.is_none()
        || built_in_types.contains(&function.name)
}

/// Opens each call of a function that is not built in, not `kept`, and has no test in its body.
pub fn open_wrappers(theory: &Theory, term: &Term, kept: &dyn Fn(Symbol) -> bool) -> Term {
    let term = term.map_args(|arg| open_wrappers(theory, arg, kept));
    let wrapper = term.head().filter(|&head| !kept(head)).and_then(|head| theory.function(head));
    let opened = wrapper
        .filter(|function| function.origin != Origin::BuiltIn && !function.is_recursive())
        .and_then(|function| {
            let body = function
                .body
                .as_ref()?
                .flattened(30)
                .filter(|body| !body.functions().contains(&sym!("IF")))?;
            Some(open_wrappers(theory, &body, kept).substitute(&function.bindings(&term)))
        });
    opened.filter(|opened| opened.size() <= LARGEST_TERM).unwrap_or(term)
}

fn choice_axiom(function: &Function) -> Option<(Symbol, Statement)> {
    let Some(Model::Choice { bound, condition }) = &function.model else { return None };
    // A `defun-sk` hides its `defchoose` behind a signature, and exports no such axiom.
    let is_hidden = function.formals.first().is_some_and(|first| first.name() == b"X1");
    let ([variable], false) = (&bound[..], is_hidden) else { return None };
    let condition = condition.flattened(LARGEST_TERM)?;
    let chosen = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
    Some((
        function.name,
        Statement::new(condition.conjuncts(), condition.substitute(&[(*variable, chosen)])),
    ))
}

/// The relations that `defequiv` or the like has made known, apart from `equal` and `iff`.
fn equivalences(theory: &Theory) -> Vec<Symbol> {
    let declared = theory.theorems().iter().filter(|theorem| {
        theorem.in_world
            && theorem.origin != Origin::BuiltIn
            && theorem.classes.contains(&sym!(:"EQUIVALENCE"))
    });
    let reflexive = |call: &&Term| matches!(call.args(), [a, b] if a == b && a.as_var().is_some());
    declared.filter_map(|theorem| theorem.formula.subterms().find(reflexive)?.head()).collect()
}
