//! A source's names, terms and hints, said of the goal and in the session's own symbols.

use rustc_hash::FxHashMap;

use super::Neighbour;
use super::correspondence::Correspondence;
use crate::library::index::expansion;
use crate::logic::{Written, is_steering, premises, stem, tidy};
use crate::syntax::{Bindings, Symbol, Term, Value, readable, sym};
use crate::theory::{Statement, Theorem, Theory};
use crate::tuning::engines::LARGEST_TERM;
use crate::tuning::sources::UNCHANGED_VOTE;

/// The session's functions and theorems by the names that people write, whatever their packages.
pub struct Glossary(FxHashMap<&'static [u8], Symbol>);

impl Glossary {
    pub fn of(session: &Theory) -> Glossary {
        let theorems = session.theorems().iter().filter(|it| it.in_world).map(|it| it.name);
        let names = || theorems.clone().chain(session.functions().iter().map(|it| it.name));
        let stems = names().map(|name| (stem(name), name));
        Glossary(stems.chain(names().map(|name| (name.name(), name))).collect())
    }
}

pub struct Carrier<'a> {
    source: &'a Neighbour,
    session: &'a Theory,
    glossary: &'a Glossary,
    correspondence: Correspondence,
    /// The words in which the source's name and the goal's differ.
    renaming: Option<(&'static [u8], &'static [u8])>,
    /// The source's theorems, each with one of the session's that says the same of the goal's functions.
    pub counterparts: Vec<(Symbol, Symbol)>,
}

/// Without `let`s, and with what only steers the prover left out.
fn plain_statement(theorem: &Theorem) -> Option<Statement> {
    let mut statement = tidy(&Statement::from_formula(&theorem.formula.flattened(LARGEST_TERM)?));
    statement.hyps.retain(|hyp| !is_steering(hyp));
    Some(statement)
}

/// The name with these words replaced, if it has any. Authors name a theorem after the functions
/// that it is about, and a lemma after its theorem.
fn renamed(name: &[u8], changes: &[(&[u8], &[u8])]) -> Option<Vec<u8>> {
    let is_word = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
    let (mut renamed, mut rest) = (Vec::new(), name);
    while !rest.is_empty() {
        let starts = changes.iter().filter(|(from, _)| {
            !from.is_empty()
                && rest.starts_with(from)
                && !is_word(renamed.last())
                && !is_word(rest.get(from.len()))
        });
        let (old, new) =
            starts.max_by_key(|it| it.0.len()).copied().unwrap_or((&rest[..1], &rest[..1]));
        renamed.extend(new);
        rest = &rest[old.len()..];
    }
    (renamed != name).then_some(renamed)
}

/// The two names without the words that both start and end with, but with a word each at least.
fn differing_words<'n>(mut from: &'n [u8], mut to: &'n [u8]) -> (&'n [u8], &'n [u8]) {
    let is_hyphen = |byte: &u8| *byte == b'-';
    while let (Some(own), Some(other)) =
        (from.iter().position(is_hyphen), to.iter().position(is_hyphen))
        && from[..own] == to[..other]
    {
        (from, to) = (&from[own + 1..], &to[other + 1..]);
    }
    while let (Some(own), Some(other)) =
        (from.iter().rposition(is_hyphen), to.iter().rposition(is_hyphen))
        && from[own..] == to[other..]
    {
        (from, to) = (&from[..own], &to[..other]);
    }
    (from, to)
}

impl<'a> Carrier<'a> {
    pub(super) fn new(
        source: &'a Neighbour,
        session: &'a Theory,
        glossary: &'a Glossary,
        (goal, name): (&Statement, Option<Symbol>),
    ) -> Carrier<'a> {
        let between = |from| Correspondence::between((&source.theory, &from), (session, goal));
        let correspondence = plain_statement(source.theorem()).map(between).unwrap_or_default();
        let renaming = name.map(|name| differing_words(source.theorem().name.name(), name.name()));
        Carrier { source, session, glossary, correspondence, renaming, counterparts: Vec::new() }
    }

    /// For the variables of the source's own statement.
    pub fn variables(&self) -> &Bindings {
        &self.correspondence.variables
    }

    /// The session's function or theorem that this name means.
    pub fn meaning(&self, name: Symbol) -> Option<Symbol> {
        let is_own = self.session.function(name).is_some()
            || self.session.theorem(name).is_some_and(|it| it.in_world);
        let by_name = || self.glossary.0.get(expansion(name).unwrap_or(name).name()).copied();
        is_own.then_some(name).or_else(by_name)
    }

    /// What is to the goal as this function or theorem is to the source, if that is another.
    fn image(&self, name: Symbol) -> Option<Symbol> {
        let is_named = |(from, _): &&(Symbol, Symbol)| from.name() == name.name();
        let paired = self.counterparts.iter().find(is_named).map(|pair| pair.1);
        let function = || self.correspondence.function(expansion(name).unwrap_or(name));
        let known = |name: Vec<u8>| self.glossary.0.get(&name[..]).copied();
        let by_functions =
            || known(renamed(name.name(), &Vec::from_iter(self.correspondence.changes()))?);
        let by_goal = || {
            let new = renamed(name.name(), self.renaming.as_slice())?;
            // An instance of a generic theorem is often named as that is, in another package.
            let own = self.source.theorem().name;
            match name.name() == own.name() && name != own && self.source.book.is_none() {
                true => Some(Symbol::intern(name.package(), &new)),
                false => known(new).filter(|&it| self.session.theorem(it).is_some()),
            }
        };
        paired.or_else(function).or_else(by_functions).or_else(by_goal)
    }

    /// Its image, or else its meaning.
    pub fn name(&self, name: Symbol) -> Option<Symbol> {
        self.image(name).or_else(|| self.meaning(name))
    }

    /// What the source's hints enable or use, each with the share of its vote. What has an image
    /// may well be wanted itself too.
    pub(super) fn premises(&self) -> Vec<(Symbol, f32)> {
        let both = |name| {
            let own = self.meaning(name).unwrap_or(Symbol::acl2(name.name()));
            match self.image(name).filter(|&image| image != own) {
                Some(image) => vec![(image, 1.0), (own, UNCHANGED_VOTE)],
                None => vec![(own, 1.0)],
            }
        };
        premises(self.source.theorem()).into_iter().flat_map(both).collect()
    }

    /// One of the source's theorems, said of the goal's functions. `None` if the session lacks one
    /// of those, or it takes other arguments.
    pub fn statement(&self, theorem: &Theorem, helpers: &[Symbol]) -> Option<Statement> {
        let Statement { hyps, conclusion } = plain_statement(theorem)?;
        let hyps = hyps.iter().map(|hyp| self.term(hyp, helpers)).collect::<Option<_>>()?;
        Some(Statement::new(hyps, self.term(&conclusion, helpers)?))
    }

    /// The same for a term. The `helpers` are the source's own functions that come along.
    pub fn term(&self, term: &Term, helpers: &[Symbol]) -> Option<Term> {
        if let Some(constant) = self.correspondence.constant(term) {
            return Some(constant.clone());
        }
        let Term::App(function, args) = term else { return Some(term.clone()) };
        let args: Vec<Term> =
            args.iter().map(|it| self.term(it, helpers)).collect::<Option<_>>()?;
        if helpers.contains(function) || crate::cluster::is_basic(*function) {
            return Some(Term::app(*function, args));
        }
        let fits = |name: &Symbol| {
            self.session.function(*name).is_some_and(|it| it.formals.len() == args.len())
        };
        let name = self.image(*function).filter(fits).or(self.meaning(*function).filter(fits))?;
        Some(Term::app(name, args))
    }

    /// A part of a hint, with these terms for its variables. `None` if it has a symbol of a package
    /// that the session may lack.
    pub fn part(&self, part: &Written, variables: &[(Symbol, Term)]) -> Option<Written> {
        let value = match part {
            Written::Use(instance) => self.instance(instance, variables)?,
            Written::Enable(_) | Written::Disable(_) => self.form(part.value(), &[])?,
            Written::Setting(key, value) if *key == sym!(:"IN-THEORY") => self.form(value, &[])?,
            _ => self.form(part.value(), variables)?,
        };
        Some(part.with_value(value))
    }

    /// A theorem that was used as it stands was about the source's variables.
    fn instance(&self, instance: &Value, variables: &[(Symbol, Term)]) -> Option<Value> {
        let carried = self.form(instance, variables)?;
        let (name, given) = match carried.head() == Some(sym!(:"INSTANCE")) {
            true => (carried.nth(1), carried.cdr().cdr()),
            false => (&carried, &Value::NIL),
        };
        let theorem = name.as_symbol().and_then(|name| self.session.theorem(name));
        let added = theorem.iter().flat_map(|it| it.formula.vars()).filter_map(|own| {
            let is_given =
                given.iter().any(|it| it.head().is_some_and(|it| it.name() == own.name()));
            let (_, term) = variables.iter().find(|it| !is_given && it.0.name() == own.name())?;
            (term.as_var() != Some(own)).then(|| Value::list([own.into(), readable(term)]))
        });
        let pairs: Value = given.iter().cloned().chain(added).collect();
        let head = [sym!(:"INSTANCE").into(), name.clone()];
        Some(if pairs.is_nil() { name.clone() } else { Value::dotted(head, pairs) })
    }

    fn symbol(&self, name: Symbol) -> Option<Value> {
        // A macro stays a macro, since it may take other arguments than its function.
        let changed = self.image(name).filter(|&image| Some(image) != self.meaning(name));
        let is_sure = self.source.book.is_none() || name.is_keyword();
        let same = match self.meaning(name).filter(|it| !is_sure && stem(*it) == name.name()) {
            Some(own) => Some(Symbol::intern(own.package(), name.name())),
            None => (is_sure || Symbol::acl2(name.name()) == name).then_some(name),
        };
        changed.filter(|_| !name.is_keyword()).or(same).map(Value::Sym)
    }

    /// A function stays itself if its image takes other arguments.
    fn operator(&self, operator: &Value, arguments: usize) -> Option<Value> {
        let Some(name) = operator.as_symbol() else { return Some(operator.clone()) };
        let arity = |name| Some(self.session.function(name)?.formals.len());
        let own = self.meaning(name).filter(|&own| arity(own) == Some(arguments));
        let is_unfit = self.image(name).and_then(arity).is_some_and(|it| it != arguments);
        own.filter(|_| is_unfit).map(Value::Sym).or_else(|| self.symbol(name))
    }

    fn form(&self, form: &Value, variables: &[(Symbol, Term)]) -> Option<Value> {
        if let Some(name) = form.as_symbol() {
            let bound = variables.iter().find(|(variable, _)| *variable == name);
            return bound.map(|(_, term)| readable(term)).or_else(|| self.symbol(name));
        }
        if !form.is_cons() {
            let constant = self.correspondence.constant(&Term::Const(form.clone()));
            return Some(constant.map_or(form.clone(), readable));
        }
        let operator = form.head().map_or(&b""[..], Symbol::name);
        let mut scope = variables.to_vec();
        match operator {
            b"QUOTE" => scope.clear(),
            b"FREE" | b"LAMBDA" => {
                scope.retain(|it| form.nth(1).iter().all(|own| *own != it.0.into()))
            }
            _ => {}
        }
        let mut items = form.iter();
        let carried = items.by_ref().enumerate().map(|(place, item)| match (operator, place) {
            (_, 0) if !item.is_cons() => self.operator(item, form.iter().count() - 1),
            (b"INSTANCE" | b"FUNCTIONAL-INSTANCE", 1) => self.form(item, &[]),
            (b"INSTANCE" | b"FUNCTIONAL-INSTANCE", _) if item.is_cons() => {
                let key = item.head()?;
                let key = if self.source.book.is_none() { key.into() } else { self.symbol(key)? };
                Some(Value::list([key, self.form(item.nth(1), &scope)?]))
            }
            _ => self.form(item, &scope),
        });
        let carried: Vec<Value> = carried.collect::<Option<_>>()?;
        Some(Value::dotted(carried, items.rest.clone()))
    }
}
