//! A theory as it is stored. The types here are the format: changing one needs a new version.
//!
//! Terms and values are flat lists of steps, so that no file, however made, nests deeply.

use std::sync::Arc;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::syntax::{Lambda, Symbol, Term, Value};
use crate::theory::{Function, Origin, Theorem, Theory};

/// Deeper than any term that ACL2 can hand us.
const MAX_DEPTH: usize = 1100;
const ORIGINS: [Origin; 3] = [Origin::BuiltIn, Origin::Included, Origin::User];

/// A place in [`Contents::symbols`].
type Name = usize;
/// A place in [`Contents::constants`].
type Constant = usize;

#[derive(Default, Serialize, Deserialize)]
pub struct Contents {
    /// Each a package and a name.
    symbols: Vec<(Vec<u8>, Vec<u8>)>,
    constants: Vec<Vec<ValueStep>>,
    functions: Vec<StoredFunction>,
    theorems: Vec<StoredTheorem>,
}

/// A cons comes before its car, and that before its cdr.
#[derive(Serialize, Deserialize)]
enum ValueStep {
    Cons,
    Symbol(Name),
    Integer(i64),
    /// The real and imaginary parts, in decimal.
    Number(String, String),
    Character(u8),
    String(Vec<u8>),
}

/// A call comes before its arguments, and a `let` before its body and then its arguments.
#[derive(Serialize, Deserialize)]
enum TermStep {
    Variable(Name),
    Constant(Constant),
    Call(Name, usize),
    Let(Vec<Name>),
}

#[derive(Serialize, Deserialize)]
struct StoredFunction {
    name: Name,
    origin: usize,
    formals: Vec<Name>,
    clique: Vec<Name>,
    body: Option<Vec<TermStep>>,
    guard: Vec<TermStep>,
    measure: Option<Vec<TermStep>>,
    enabled: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredTheorem {
    name: Name,
    origin: usize,
    formula: Vec<TermStep>,
    classes: Vec<Name>,
    used: Option<Vec<Name>>,
    hints: Constant,
    enabled: bool,
    /// Whether including the book brings it.
    exported: bool,
}

#[derive(Default)]
struct Encoder {
    contents: Contents,
    symbols: FxHashMap<Symbol, Name>,
    constants: FxHashMap<Value, Constant>,
}

impl Encoder {
    fn name(&mut self, symbol: Symbol) -> Name {
        *self.symbols.entry(symbol).or_insert_with(|| {
            self.contents.symbols.push((symbol.package().to_vec(), symbol.name().to_vec()));
            self.contents.symbols.len() - 1
        })
    }

    fn names(&mut self, symbols: &[Symbol]) -> Vec<Name> {
        symbols.iter().map(|&symbol| self.name(symbol)).collect()
    }

    fn constant(&mut self, value: &Value) -> Constant {
        if let Some(&known) = self.constants.get(value) {
            return known;
        }
        let steps = value.nodes().map(|node| match node {
            Value::Cons(_) => ValueStep::Cons,
            Value::Sym(symbol) => ValueStep::Symbol(self.name(*symbol)),
            Value::Int(integer) => ValueStep::Integer(*integer),
            Value::Big(big) => ValueStep::Number(big.real.to_string(), big.imaginary.to_string()),
            Value::Char(code) => ValueStep::Character(*code),
            Value::Str(bytes) => ValueStep::String(bytes.to_vec()),
        });
        let steps = steps.collect();
        self.constants.insert(value.clone(), self.contents.constants.len());
        self.contents.constants.push(steps);
        self.contents.constants.len() - 1
    }

    fn term(&mut self, term: &Term) -> Vec<TermStep> {
        let mut steps = Vec::new();
        for part in term.subterms() {
            steps.push(match part {
                Term::Var(name) => TermStep::Variable(self.name(*name)),
                Term::Const(value) => TermStep::Constant(self.constant(value)),
                Term::App(function, args) => TermStep::Call(self.name(*function), args.len()),
                Term::Let(lambda, _) => TermStep::Let(self.names(&lambda.formals)),
            });
            if let Term::Let(lambda, _) = part {
                steps.extend(self.term(&lambda.body));
            }
        }
        steps
    }
}

#[derive(Default)]
struct Decoder {
    symbols: Vec<Symbol>,
    constants: Vec<Value>,
}

impl Decoder {
    fn name(&self, name: Name) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    fn names(&self, names: &[Name]) -> Option<Vec<Symbol>> {
        names.iter().map(|&name| self.name(name)).collect()
    }

    fn value(&self, steps: &[ValueStep]) -> Option<Value> {
        let rational = |text: &str| (!text.contains("/0")).then(|| text.parse::<RBig>().ok())?;
        let mut made = Vec::new();
        for step in steps.iter().rev() {
            let value = match step {
                ValueStep::Cons => Value::cons(made.pop()?, made.pop()?),
                ValueStep::Symbol(name) => Value::Sym(self.name(*name)?),
                ValueStep::Integer(integer) => Value::Int(*integer),
                ValueStep::Number(real, imaginary) => {
                    Value::complex(rational(real)?, rational(imaginary)?)
                }
                ValueStep::Character(code) => Value::Char(*code),
                ValueStep::String(bytes) => Value::string(bytes),
            };
            made.push(value);
        }
        made.pop()
    }

    fn term(&self, steps: &[TermStep]) -> Option<Term> {
        let mut made: Vec<(Term, usize)> = Vec::new();
        for step in steps.iter().rev() {
            let taken = match step {
                TermStep::Call(_, arity) => *arity,
                TermStep::Let(formals) => formals.len() + 1,
                _ => 0,
            };
            let start = made.len().checked_sub(taken)?;
            let depth = 1 + made[start..].iter().map(|part| part.1).max().unwrap_or(0);
            let mut parts = made.drain(start..).rev().map(|part| part.0);
            let term = match step {
                TermStep::Variable(name) => Term::Var(self.name(*name)?),
                TermStep::Constant(constant) => Term::Const(self.constants.get(*constant)?.clone()),
                TermStep::Call(function, _) => Term::app(self.name(*function)?, &mut parts),
                TermStep::Let(formals) => {
                    let lambda = Lambda { formals: self.names(formals)?, body: parts.next()? };
                    Term::Let(Arc::new(lambda), parts.by_ref().collect())
                }
            };
            drop(parts);
            made.push((depth <= MAX_DEPTH).then_some((term, depth))?);
        }
        made.pop().map(|(term, _)| term)
    }
}

/// `None` if there is something and `decode` fails on it.
fn optional<S, T>(stored: Option<S>, decode: impl Fn(S) -> Option<T>) -> Option<Option<T>> {
    stored.map_or(Some(None), |stored| decode(stored).map(Some))
}

impl Contents {
    /// Models of constrained functions are left out: nothing is evaluated in a learned book.
    pub fn new(theory: &Theory) -> Contents {
        let mut encoder = Encoder::default();
        let origin = |origin| ORIGINS.iter().take_while(|&&known| known != origin).count();
        for function in theory.functions() {
            let stored = StoredFunction {
                name: encoder.name(function.name),
                origin: origin(function.origin),
                formals: encoder.names(&function.formals),
                clique: encoder.names(&function.clique),
                body: function.body.as_ref().map(|body| encoder.term(body)),
                guard: encoder.term(&function.guard),
                measure: function.measure.as_ref().map(|measure| encoder.term(measure)),
                enabled: function.enabled,
            };
            encoder.contents.functions.push(stored);
        }
        for theorem in theory.theorems() {
            let stored = StoredTheorem {
                name: encoder.name(theorem.name),
                origin: origin(theorem.origin),
                formula: encoder.term(&theorem.formula),
                classes: encoder.names(&theorem.classes),
                used: theorem.used.as_ref().map(|used| encoder.names(used)),
                hints: encoder.constant(&theorem.hints),
                enabled: theorem.enabled,
                exported: theorem.in_world,
            };
            encoder.contents.theorems.push(stored);
        }
        encoder.contents
    }

    /// `None` if the parts do not fit together.
    pub fn theory(&self) -> Option<Theory> {
        let symbols = self.symbols.iter().map(|(package, name)| Symbol::intern(package, name));
        let mut decoder = Decoder { symbols: symbols.collect(), ..Decoder::default() };
        let constants = self.constants.iter().map(|steps| decoder.value(steps));
        decoder.constants = constants.collect::<Option<_>>()?;
        let mut theory = Theory::default();
        for stored in &self.functions {
            theory.add_function(Function {
                name: decoder.name(stored.name)?,
                origin: *ORIGINS.get(stored.origin)?,
                formals: decoder.names(&stored.formals)?,
                clique: decoder.names(&stored.clique)?,
                body: optional(stored.body.as_deref(), |steps| decoder.term(steps))?,
                guard: decoder.term(&stored.guard)?,
                measure: optional(stored.measure.as_deref(), |steps| decoder.term(steps))?,
                model: None,
                enabled: stored.enabled,
            });
        }
        for stored in &self.theorems {
            theory.add_theorem(Theorem {
                name: decoder.name(stored.name)?,
                origin: *ORIGINS.get(stored.origin)?,
                formula: decoder.term(&stored.formula)?,
                classes: decoder.names(&stored.classes)?,
                used: optional(stored.used.as_deref(), |names| decoder.names(names))?,
                hints: decoder.constants.get(stored.hints)?.clone(),
                enabled: stored.enabled,
                in_world: stored.exported,
            });
        }
        Some(theory)
    }
}
