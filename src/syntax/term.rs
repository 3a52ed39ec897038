//! Translated terms: what is left when ACL2 has expanded every macro.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Symbol, Value, list, sym};

/// Terms are walked by recursion, so deeper ones are refused where they come in.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(Symbol),
    Const(Value),
    App(Symbol, Arc<[Term]>),
    /// A `let`: the lambda is closed, so its body sees only its formals.
    Let(Arc<Lambda>, Arc<[Term]>),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Lambda {
    pub formals: Vec<Symbol>,
    pub body: Term,
}

pub type Bindings = SmallVec<[(Symbol, Term); 4]>;

impl Term {
    pub const NIL: Term = Term::Const(Value::NIL);
    pub const T: Term = Term::Const(Value::T);

    pub fn app(function: Symbol, args: impl IntoIterator<Item = Term>) -> Term {
        Term::App(function, args.into_iter().collect())
    }

    pub fn int(integer: i64) -> Term {
        Term::Const(Value::Int(integer))
    }

    pub fn equal(left: Term, right: Term) -> Term {
        Term::app(sym!("EQUAL"), [left, right])
    }

    /// `None` if `value` is not a translated term, or is nested too deeply.
    pub fn from_value(value: &Value) -> Option<Term> {
        Term::parse(value, MAX_DEPTH)
    }

    fn parse(value: &Value, depth: usize) -> Option<Term> {
        if !value.is_cons() {
            return value.as_symbol().map(Term::Var);
        }
        if value.head() == Some(sym!("QUOTE")) {
            return Some(Term::Const(value.nth(1).clone()));
        }
        let depth = depth.checked_sub(1)?;
        let args: Arc<[Term]> =
            value.cdr().iter().map(|arg| Term::parse(arg, depth)).collect::<Option<_>>()?;
        if let Some(function) = value.head() {
            return Some(Term::App(function, args));
        }
        let formals: Vec<Symbol> =
            value.car().nth(1).iter().map(Value::as_symbol).collect::<Option<_>>()?;
        let body = Term::parse(value.car().nth(2), depth)?;
        (formals.len() == args.len()).then(|| Term::Let(Arc::new(Lambda { formals, body }), args))
    }

    pub fn to_value(&self) -> Value {
        let operator = match self {
            Term::Var(name) => return Value::Sym(*name),
            Term::Const(value) => return list![sym!("QUOTE"), value],
            Term::App(function, _) => Value::Sym(*function),
            Term::Let(lambda, _) => {
                let formals = Value::list(lambda.formals.iter().copied().map(Value::Sym));
                list![sym!("LAMBDA"), formals, lambda.body.to_value()]
            }
        };
        Value::cons(operator, self.args().iter().map(Term::to_value).collect())
    }

    pub fn head(&self) -> Option<Symbol> {
        match self {
            Term::App(function, _) => Some(*function),
            _ => None,
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Term::App(_, args) | Term::Let(_, args) => args,
            _ => &[],
        }
    }

    /// The arguments, if this is a call of `function` with `N` of them.
    pub fn call<const N: usize>(&self, function: Symbol) -> Option<&[Term; N]> {
        (self.head() == Some(function)).then(|| self.args().try_into().ok())?
    }

    pub fn as_var(&self) -> Option<Symbol> {
        match self {
            Term::Var(name) => Some(*name),
            _ => None,
        }
    }

    pub fn as_const(&self) -> Option<&Value> {
        match self {
            Term::Const(value) => Some(value),
            _ => None,
        }
    }

    /// This term and those in its arguments, outermost and leftmost first. Lambda bodies are
    /// another scope and are left out.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: SmallVec<[&Term; 16]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    pub fn size(&self) -> usize {
        self.subterms().count()
    }

    pub fn contains(&self, part: &Term) -> bool {
        self.subterms().any(|term| term == part)
    }

    /// Free variables, in order of first appearance.
    pub fn vars(&self) -> Vec<Symbol> {
        distinct(self.subterms().filter_map(Term::as_var))
    }

    /// Called functions, in order of first appearance, those in lambda bodies included. What only
    /// execution calls, such as the `:exec` part of an `mbe`, is left out.
    pub fn functions(&self) -> Vec<Symbol> {
        let mut found = Vec::new();
        let mut pending: SmallVec<[&Term; 16]> = smallvec::smallvec![self];
        while let Some(term) = pending.pop() {
            if let Some([_, _, logic]) = term.call(sym!("RETURN-LAST")) {
                pending.push(logic);
                continue;
            }
            found.extend(term.head());
            pending.extend(term.args().iter().rev());
            if let Term::Let(lambda, _) = term {
                pending.push(&lambda.body);
            }
        }
        distinct(found)
    }

    pub fn map_args(&self, change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Term::App(function, args) => Term::App(*function, args.iter().map(change).collect()),
            Term::Let(lambda, args) => Term::Let(lambda.clone(), args.iter().map(change).collect()),
            _ => self.clone(),
        }
    }

    pub fn substitute(&self, bindings: &[(Symbol, Term)]) -> Term {
        match self {
            Term::Var(name) => {
                let bound = bindings.iter().find(|(variable, _)| variable == name);
                bound.map_or(self, |(_, term)| term).clone()
            }
            _ => self.map_args(|arg| arg.substitute(bindings)),
        }
    }

    pub fn replace(&self, old: &Term, new: &Term) -> Term {
        if self == old { new.clone() } else { self.map_args(|arg| arg.replace(old, new)) }
    }

    /// Extends `bindings` so that this pattern becomes `term`. On failure they hold leftovers.
    pub fn matches(&self, term: &Term, bindings: &mut Bindings) -> bool {
        match (self, term) {
            (Term::Var(name), _) => match bindings.iter().find(|(bound, _)| bound == name) {
                Some((_, value)) => value == term,
                None => {
                    bindings.push((*name, term.clone()));
                    true
                }
            },
            (Term::App(f, patterns), Term::App(g, args)) => {
                f == g
                    && patterns.len() == args.len()
                    && patterns.iter().zip(args.iter()).all(|(p, arg)| p.matches(arg, bindings))
            }
            _ => self == term,
        }
    }

    /// The same term with no `let`, and with only the logical part of each `mbe` or `prog2$`.
    /// `None` if that would have more than `limit` nodes: nested `let`s grow exponentially.
    pub fn flattened(&self, limit: usize) -> Option<Term> {
        self.flatten(&[], limit).map(|(term, _)| term)
    }

    fn flatten(&self, scope: &[(Symbol, (Term, usize))], limit: usize) -> Option<(Term, usize)> {
        if let Some([_, _, logic]) = self.call(sym!("RETURN-LAST")) {
            return logic.flatten(scope, limit);
        }
        let args = self.args().iter().map(|arg| arg.flatten(scope, limit));
        let args: Vec<(Term, usize)> = args.collect::<Option<_>>()?;
        match self {
            Term::Var(name) => {
                let bound = scope.iter().find(|(variable, _)| variable == name);
                Some(bound.map_or((self.clone(), 1), |(_, sized)| sized.clone()))
            }
            Term::Const(_) => Some((self.clone(), 1)),
            Term::App(function, _) => {
                let size = 1 + args.iter().map(|(_, size)| size).sum::<usize>();
                (size <= limit)
                    .then(|| (Term::app(*function, args.into_iter().map(|arg| arg.0)), size))
            }
            Term::Let(lambda, _) => {
                let scope: Vec<_> = lambda.formals.iter().copied().zip(args).collect();
                lambda.body.flatten(&scope, limit)
            }
        }
    }

    /// The negation, without stacking two `not`s.
    pub fn negated(&self) -> Term {
        match self.call(sym!("NOT")) {
            Some([inner]) => inner.clone(),
            None => Term::app(sym!("NOT"), [self.clone()]),
        }
    }

    /// The parts of a translated `and`.
    pub fn conjuncts(&self) -> Vec<Term> {
        match self.call(sym!("IF")) {
            Some([test, then, otherwise]) if *otherwise == Term::NIL => {
                [test.conjuncts(), then.conjuncts()].concat()
            }
            _ if *self == Term::T => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// The translated `and` of the terms.
    pub fn conjoin(terms: &[Term]) -> Term {
        let parts = terms.iter().rev().cloned();
        parts
            .reduce(|rest, first| Term::app(sym!("IF"), [first, rest, Term::NIL]))
            .unwrap_or(Term::T)
    }
}

/// The items without repeats, in order of first appearance.
pub fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_value().fmt(f)
    }
}
