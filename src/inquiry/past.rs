//! What has changed since a failed proof last passed, and the ways back that this suggests.

use std::path::PathBuf;
use std::time::Instant;

use tokio_util::sync::CancellationToken;

use super::provers::Provers;
use crate::acl2::protocol::{
    FromLisp, IsDisabled, Namesake, Newcomers, PresentFact, Request, Translate,
};
use crate::acl2::{Digest, Fact, Failure, Worker, shown_path};
use crate::advice::{Breakage, BreakageKind, Verdict};
use crate::engines::WaysBack;
use crate::proof_store::ProofStore;
use crate::syntax::{Symbol, Term, Value, distinct, list, sym};
use crate::theory::Statement;
use crate::tuning::mending::MOST_CAUSES;
use crate::tuning::search::QUESTION_TIME;

#[derive(Default)]
pub struct Past {
    causes: Vec<Breakage>,
    pub ways_back: WaysBack,
}

struct Comparer<'a> {
    acl2: &'a mut Worker,
    deadline: Instant,
    digest: &'a Digest,
    /// The rules that the failed attempt used.
    fired: &'a [Value],
    /// Rules that only have a new name, and work as before.
    successors: Vec<Symbol>,
    past: Past,
}

impl Past {
    /// Empty if the event is not known to have passed.
    pub fn of(failure: &Failure, store: Option<&ProofStore>, provers: &Provers) -> Past {
        let digest = store.and_then(|store| Digest::find(store, failure.name, &failure.event));
        let Some(mut digest) = digest else { return Past::default() };
        digest.facts.retain(|fact| Some(fact.name) != failure.name);
        let digest = &digest;
        let compare = |acl2: &mut Worker| {
            let (deadline, fired) = (Instant::now() + QUESTION_TIME, &failure.setting.runes[..]);
            Ok(Comparer {
                acl2,
                deadline,
                digest,
                fired,
                successors: Vec::new(),
                past: Past::default(),
            }
            .compare())
        };
        provers.with_prover(&[], &CancellationToken::new(), compare).unwrap_or_default()
    }

    /// Those that bear on the verdict; first what its repair names.
    pub fn causes(&self, verdict: &Verdict) -> Vec<Breakage> {
        let mut causes = self.causes.clone();
        match verdict {
            Verdict::False(_) => causes.retain(|it| it.kind == BreakageKind::Redefined),
            Verdict::Proved(repair) => {
                let named = || repair.amendments.iter().flat_map(|it| it.value.nodes());
                causes.sort_by_key(|it| !named().any(|node| node.as_symbol() == Some(it.name)));
            }
            Verdict::Open(_) => {}
        }
        causes.truncate(MOST_CAUSES);
        causes
    }
}

impl Comparer<'_> {
    /// A digest may name a package that this ACL2 lacks, which costs only that question.
    fn ask<R: Request>(&mut self, request: R) -> Option<R::Reply> {
        self.acl2.ask(&request, self.deadline, &CancellationToken::new()).ok()
    }

    fn note(&mut self, kind: BreakageKind, name: Symbol, book: Option<String>) {
        self.past.causes.push(Breakage { book, ..Breakage::new(kind, name) });
    }

    fn compare(mut self) -> Past {
        let mut facts: Vec<&Fact> = self.digest.facts.iter().collect();
        // A new ACL2 rewords many of its own definitions, and that is seldom the cause.
        facts.sort_by_key(|fact| fact.book == Value::T);
        let (own, built_in) = facts.split_at(facts.partition_point(|it| it.book != Value::T));
        own.iter().for_each(|old| self.fact(old));
        self.past.causes.sort_by_key(|it| it.kind != BreakageKind::Redefined);
        let is_new =
            |rune: &&Value| !self.digest.runes.contains(rune) && !self.digest.hinted.contains(rune);
        let fired = self.fired.iter().filter(is_new).cloned().collect();
        let request = Newcomers { rivals: self.digest.rivals.clone(), fired };
        let mut newcomers = distinct(self.ask(request).unwrap_or_default());
        newcomers.retain(|name| !self.successors.contains(name));
        for name in newcomers {
            let book = self.ask(PresentFact { name }).flatten().as_ref().and_then(book_of);
            self.note(BreakageKind::Newcomer, name, book);
            self.past.ways_back.disable.push(name);
        }
        built_in.iter().for_each(|old| self.fact(old));
        self.past.ways_back.induction.clone_from(&self.digest.induction);
        self.past
    }

    fn runes_of(&self, name: Symbol) -> impl Iterator<Item = &Value> {
        self.digest.runes.iter().filter(move |rune| rune.nth(1).as_symbol() == Some(name))
    }

    /// Wants each rune that the old name had, and that is disabled under its present one.
    fn enable(&mut self, old: Symbol, name: Symbol) -> bool {
        let renamed = |rune: &Value| {
            Value::dotted([rune.car().clone(), name.into()], rune.cdr().cdr().clone())
        };
        let mut runes: Vec<Value> = self.runes_of(old).map(renamed).collect();
        runes.retain(|rune| {
            !self.fired.contains(rune) && self.ask(IsDisabled { rune: rune.clone() }) == Some(true)
        });
        let designator = |rune: &Value| match rune.head() == Some(sym!(:"EXECUTABLE-COUNTERPART")) {
            true => list![sym!(:"E"), name],
            false => name.into(),
        };
        self.past.ways_back.enable.extend(distinct(runes.iter().map(designator)));
        !runes.is_empty()
    }

    fn fact(&mut self, old: &Fact) {
        let name = old.name;
        match self.ask(PresentFact { name }) {
            Some(Some(now)) => {
                let is_known = old.formula.is_cons() && now.formula.is_cons();
                if is_known && (&old.formula, &old.classes) != (&now.formula, &now.classes) {
                    let kind = if old.is_function() {
                        BreakageKind::Redefined
                    } else {
                        BreakageKind::Restated
                    };
                    self.note(kind, name, book_of(&now));
                    self.restate(old);
                }
                if self.enable(name, name) {
                    self.note(BreakageKind::Disabled, name, book_of(&now));
                }
            }
            // A function that only the old hints named is no loss.
            Some(None) if self.runes_of(name).next().is_none() && old.is_function() => {}
            Some(None) => {
                let request = Namesake { name, formula: old.formula.clone(), is_rejected: false };
                let successor =
                    old.formula.is_cons().then(|| self.ask(request)).flatten().flatten();
                let kind = match successor {
                    Some(successor) if self.enable(name, successor) => BreakageKind::Disabled,
                    Some(successor) => return self.successors.push(successor),
                    None => {
                        self.restate(old);
                        BreakageKind::Gone
                    }
                };
                let (successors, book) = (Vec::from_iter(successor), old.book_name());
                self.past.causes.push(Breakage { kind, name, successors, book });
            }
            None => {}
        }
    }

    /// Wants the old rule or definition as a lemma, if its functions are all still there.
    fn restate(&mut self, old: &Fact) {
        let formula = match old.is_function() {
            true if old.formula.nth(2).nodes().any(|it| it.head() == Some(old.name)) => return,
            true => {
                let call = Value::cons(old.name.into(), old.formula.nth(1).clone());
                list![sym!("EQUAL"), call, old.formula.nth(2)]
            }
            false => old.formula.clone(),
        };
        let term: Option<Term> = self.ask(Translate { form: formula }).flatten();
        for statement in
            term.iter().flat_map(Term::conjuncts).map(|it| Statement::from_formula(&it))
        {
            let parts = statement.conclusion.conjuncts().into_iter();
            self.past
                .ways_back
                .lemmas
                .extend(parts.map(|it| Statement::new(statement.hyps.clone(), it)));
        }
    }
}

fn book_of(fact: &Fact) -> Option<String> {
    PathBuf::from_lisp(&fact.book).as_deref().map(shown_path)
}
