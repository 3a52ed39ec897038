//! Between the index and the session: which terms to look up, and what a book's names mean here.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::advice::Source;
use crate::cluster::is_basic;
use crate::library::index::{Hit, Index, name_key};
use crate::logic::{Impasse, World, atom, placeholder, sides};
use crate::syntax::{Bindings, Symbol, Term, Value, distinct, sym};
use crate::theory::{Statement, Theorem};
use crate::tuning::analogy::{STUCK_FOCI, STUCK_TERMS};

/// A call that ACL2 left standing.
pub struct Stuck {
    pub term: Term,
    /// The place of the first focus that has it.
    pub focus: usize,
    /// Whether it is what that focus concludes.
    pub is_conclusion: bool,
    /// Whether somewhere only its truth matters.
    pub is_test: bool,
}

impl Stuck {
    /// Whether a rule with this conclusion, matched here by these bindings, would get nowhere: it
    /// says nothing, or what the checkpoint assumes, or only gives the truth of a term whose value
    /// is wanted.
    pub fn ignores(&self, conclusion: &Term, bindings: &Bindings, impasse: &Impasse) -> bool {
        let said = match sides(conclusion) {
            Some([left, right]) if left == right => return true,
            Some([left, right]) if *right == Term::T => left.clone(),
            Some([left, right]) if *right == Term::NIL => left.negated(),
            _ => conclusion.clone(),
        };
        let is_on_truth = conclusion.head() == Some(sym!("IFF"))
            || sides(conclusion).is_none()
                && *conclusion == *atom(conclusion)
                && conclusion.head() == self.term.head();
        is_on_truth && !self.is_test
            || impasse.foci[self.focus].statement.hyps.contains(&said.substitute(bindings))
    }
}

/// Adds the parts of a term of which only the truth matters.
fn tests_in<'a>(term: &'a Term, is_test: bool, found: &mut FxHashSet<&'a Term>) {
    found.extend(is_test.then_some(term));
    let is_connective =
        [sym!("NOT"), sym!("IFF"), sym!("IMPLIES")].map(Some).contains(&term.head());
    for (place, arg) in term.args().iter().enumerate() {
        tests_in(
            arg,
            is_connective || term.head() == Some(sym!("IF")) && (place == 0 || is_test),
            found,
        );
    }
}

/// An equation is there both ways round, as the rewriter tries it.
pub fn stuck_terms(impasse: &Impasse) -> Vec<Stuck> {
    let mut found: Vec<Stuck> = Vec::new();
    let mut tests = FxHashSet::default();
    impasse
        .foci
        .iter()
        .flat_map(|it| it.statement.terms())
        .for_each(|it| tests_in(it, true, &mut tests));
    for (focus, own) in impasse.foci.iter().take(STUCK_FOCI).enumerate() {
        let Statement { hyps, conclusion } = &own.statement;
        let calls = [conclusion].into_iter().chain(hyps).flat_map(Term::subterms);
        let calls =
            calls.filter(|term| !term.args().is_empty() && term.head() != Some(sym!("NOT")));
        for call in distinct(calls).into_iter().take(STUCK_TERMS) {
            let flipped = call.call(sym!("EQUAL")).map(|[a, b]| Term::equal(b.clone(), a.clone()));
            for term in [call.clone()].into_iter().chain(flipped) {
                if found.iter().all(|known| known.term != term) {
                    found.push(Stuck {
                        term,
                        focus,
                        is_conclusion: call == atom(conclusion),
                        is_test: tests.contains(call),
                    });
                }
            }
        }
    }
    found
}

/// Adds the nests that opening the stuck calls would show.
pub fn with_hidden_nests(world: &World, mut stuck: Vec<Stuck>) -> Vec<Stuck> {
    let hidden = stuck
        .iter()
        .flat_map(|it| world.beneath(&it.term).into_iter().map(|term| (term, it.focus)));
    for (term, focus) in hidden.collect::<Vec<_>>() {
        if stuck.iter().all(|known| known.term != term) {
            stuck.push(Stuck {
                is_test: world.is_boolean(&term),
                term,
                focus,
                is_conclusion: false,
            });
        }
    }
    stuck
}

/// The session's functions, by the keys that the index has for their names.
pub struct Names(FxHashMap<u32, Symbol>);

impl Names {
    /// Where packages share a name, the function that is stuck has it.
    pub fn new(world: &World, index: &Index, stuck: &[Stuck]) -> Names {
        let defined = world.theory.functions().iter().map(|function| function.name);
        let all = defined.chain(stuck.iter().filter_map(|it| it.term.head()));
        Names(all.map(|name| (name_key(index.spelling().written(name).name()), name)).collect())
    }

    pub fn get(&self, key: u32) -> Option<Symbol> {
        self.0.get(&key).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, Symbol)> {
        self.0.iter().map(|(&key, &name)| (key, name))
    }

    /// The session's function of that name.
    pub fn meaning(&self, name: Symbol) -> Option<Symbol> {
        if is_basic(name) { Some(name) } else { self.get(name_key(name.name())) }
    }
}

/// The term with each call made anew from its function and its new arguments.
pub fn rebuilt(term: &Term, call: &impl Fn(Symbol, Vec<Term>) -> Term) -> Term {
    match term {
        Term::App(function, args) => {
            call(*function, args.iter().map(|arg| rebuilt(arg, call)).collect())
        }
        _ => term.clone(),
    }
}

/// Stand-ins for a statement's variables, which are then none of a checkpoint's.
pub fn stand_ins(statement: &Statement) -> Bindings {
    let renamed = |(place, name)| (name, Term::Var(placeholder(place)));
    statement.vars().into_iter().enumerate().map(renamed).collect()
}

/// Whether ACL2 would take the term: the session has its functions, and the packages of its symbols.
pub fn is_well_formed(world: &World, term: &Term) -> bool {
    let is_known = |name: Symbol| {
        name.is_keyword()
            || Symbol::acl2(name.name()) == name
            || world.package.intern(name.name()) == name
    };
    term.subterms().all(|part| match part {
        Term::App(name, args) => world
            .theory
            .function(*name)
            .map_or(is_basic(*name), |it| it.formals.len() == args.len()),
        Term::Const(value) => value.nodes().filter_map(Value::as_symbol).all(is_known),
        _ => true,
    })
}

pub fn source(index: &Index, hit: Hit, theorem: &Theorem) -> Source {
    Source { theorem: None, lemma: theorem.name, book: Some(index.title(hit.book)) }
}
