//! Lemmas as the user sees them: named, untranslated, and with their history.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::writer::{Wording, Writer};
use crate::acl2::protocol::Alias;
use crate::advice::{Addition, Provenance, Source};
use crate::logic::{Hint, RuleClass, is_arithmetic, naming, trigger};
use crate::obligation::Oracle;
use crate::search::{GoalId, Search};
use crate::syntax::{Symbol, Term, Value, sym, to_latin1};
use crate::theory::Origin;

pub struct UserStyle<'a> {
    problem: &'a Problem,
    search: &'a Search,
    /// The books that come before the lemmas, and may have their names.
    books: &'a [Value],
    /// For a goal's lemma (`false`) and for its induction scheme (`true`).
    names: RefCell<FxHashMap<(GoalId, bool), Symbol>>,
}

pub type UserWriter<'a> = Writer<'a, UserStyle<'a>>;

pub fn writer<'a>(problem: &'a Problem, search: &'a Search, books: &'a [Value]) -> UserWriter<'a> {
    let style = UserStyle { problem, search, books, names: RefCell::default() };
    Writer { style, graph: search.graph(), problem }
}

impl UserStyle<'_> {
    /// The stem, or if that is taken, the stem with the suffix, or else with a number.
    fn name(&self, key: (GoalId, bool), stem: &str, suffix: Option<String>) -> Symbol {
        if let Some(&known) = self.names.borrow().get(&key) {
            return known;
        }
        let Problem { failure, options, acl2, .. } = self.problem;
        let is_free = |name: &Symbol| {
            let mut reserved = options.reserved_names.iter().chain(&failure.name);
            reserved.all(|other| other.name() != name.name())
                && self.names.borrow().values().all(|other| other != name)
                && !acl2.is_taken(*name, self.books)
        };
        let intern = |text: &str| failure.package.intern(&to_latin1(text));
        let numbers = (2..).map(|number| format!("-{number}"));
        let endings = [String::new()]
            .into_iter()
            .chain(suffix.filter(|it| !stem.ends_with(it)))
            .chain(numbers);
        let name =
            endings.map(|it| intern(&format!("{stem}{it}"))).find(is_free).unwrap_or(Symbol::NIL);
        self.names.borrow_mut().insert(key, name);
        name
    }
}

impl Wording for UserStyle<'_> {
    fn term(&self, term: &Term, is_test: bool) -> Value {
        self.problem.acl2.untranslate(term, is_test)
    }

    fn rule_name(&self, name: Symbol) -> Symbol {
        self.problem.acl2.ask(&Alias { function: name }).ok().flatten().unwrap_or(name)
    }

    fn lemma_name(&self, goal: GoalId) -> Symbol {
        let graph = self.search.graph();
        if graph.is_root(goal) {
            return self.problem.failure.name.unwrap_or(sym!("GOAL"));
        }
        let statement = &graph[goal].statement;
        let stem = naming::lemma_name(statement);
        let is_users = self.problem.failure.name.is_some_and(|it| it.name() == to_latin1(&stem));
        let suffix = naming::condition(statement).or(is_users.then(|| "-GENERAL".into()));
        self.name((goal, false), &stem, suffix)
    }

    fn scheme_name(&self, goal: GoalId) -> Symbol {
        let lemma = self.lemma_name(goal);
        self.name((goal, true), &format!("{lemma}-INDUCTION"), None)
    }
}

impl UserWriter<'_> {
    /// The lemma that the goal's proof took from a book which an engine found it in. That is the
    /// one that the engine had in mind only if ACL2 used it.
    pub fn book_source(&self, goal: GoalId, inclusion: &Hint) -> Option<Source> {
        let Hint::Include(_, Some(source)) = inclusion else { return None };
        let used = || self.style.search.history(goal).rules.iter().copied();
        let is_new = |&rule: &Symbol| !rule.is_keyword() && !self.problem.acl2.is_taken(rule, &[]);
        let meant = used().find(|rule| rule.name() == source.lemma.name());
        Some(Source { lemma: meant.or_else(|| used().find(is_new))?, ..source.clone() })
    }

    /// A lemma's event, as an addition to the user's book.
    pub fn addition(&self, goal: GoalId, event: Value) -> Option<Addition> {
        let (lemma, theory) = (self.graph[goal].lemma.as_ref()?, &self.problem.theory);
        // A function that the user's event does not reach may be local to the book.
        let reached = theory.reach(self.problem.obligation.roots(), |_| true);
        let is_exported = |name: &Symbol| {
            reached.iter().any(|(other, _)| other == name)
                || theory.function(*name).is_some_and(|function| function.origin == Origin::BuiltIn)
        };
        // ACL2 would try such a rule on every sum or list of every later proof.
        let conclusion = &lemma.statement.conclusion;
        let is_everywhere = trigger(conclusion)
            .head()
            .is_some_and(|head| is_arithmetic(head) || head == sym!("CONS"))
            || conclusion
                .functions()
                .iter()
                .all(|&it| is_arithmetic(it) || [sym!("<"), sym!("NOT")].contains(&it));
        // This one would split every equation, or undo one of ACL2's functions for another.
        let is_upsetting = lemma.class == RuleClass::Rewrite && {
            let left = trigger(conclusion);
            let is_built_in = |name: &Symbol| {
                theory.function(*name).is_none_or(|it| it.origin == Origin::BuiltIn)
            };
            left.functions().iter().all(is_built_in)
                && left.args().iter().all(|arg| arg.head().is_none())
        };
        let matched = lemma.statement.conclusion.vars();
        let is_good_rule = ![RuleClass::None, RuleClass::ForwardChaining].contains(&lemma.class)
            && !is_everywhere
            && !is_upsetting
            && lemma.unless.is_none()
            && lemma.reducing
            && lemma.statement.vars().iter().all(|var| matched.contains(var));
        let provenance = Provenance {
            engine: lemma.engine,
            step: lemma.step,
            checkpoint: Some(self.style.term(&lemma.checkpoint, true)),
            source: lemma.source.clone().or_else(|| {
                self.graph.proof(goal)?.inclusions().find_map(|it| self.book_source(goal, it))
            }),
            native_tests: lemma.tests,
            acl2_tests: self.style.search.history(goal).acl2_tests,
        };
        let is_good_rule = is_good_rule && lemma.step != Provenance::AS_IT_WAS;
        let local = !(is_good_rule && lemma.statement.functions().iter().all(is_exported));
        Some(Addition { event, local, provenance })
    }
}
