//! What the engines propose.

use std::sync::Arc;

use super::scheme::Scheme;
use super::written::Written;
use crate::advice::{EngineName, Precedent, Source};
use crate::syntax::{Bindings, Symbol, Term, Value, latin1, list, sym};
use crate::theory::Statement;
use crate::tuning::ranker::{self, Feature};

/// What an engine leaves in place of its own name, which the panel then fills in.
pub const UNCREDITED: EngineName = "";

#[derive(Clone, Debug)]
pub struct Candidate {
    pub change: Move,
    /// How unlikely it is to be what is missing: about 0 for a sure thing, 5 for a long shot.
    pub cost: f32,
    /// What the ranker has seen of it. The cost includes their weights.
    pub features: Vec<(Feature, f32)>,
    pub engine: EngineName,
}

#[derive(Clone, Debug)]
pub enum Move {
    /// Have the lemma as a rule.
    Rule(Arc<Lemma>),
    /// Have the lemma, and `:use` this instance of it.
    Instance(Arc<Lemma>, Bindings),
    /// Prove the lemma, though nothing needs it yet, so that later attempts have it as a rule.
    Groundwork(Arc<Lemma>),
    /// All of this at once, with the theorem whose proof it was.
    Proof(Proof, Option<Precedent>),
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// Each with its instance, if it is to be no rule.
    pub lemmas: Vec<(Arc<Lemma>, Option<Bindings>)>,
    pub hints: Vec<Hint>,
}

/// What came to mind, and was not proposed.
#[derive(Clone, Debug)]
pub enum Dropped {
    /// A test or a filter did away with it.
    Lemma(Statement),
    /// A part of the user's candidates that no plan can hold.
    Inexpressible(Value),
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub statement: Statement,
    pub class: RuleClass,
    /// The rule must not fire where this variable is this constant, or it would loop.
    pub unless: Option<(Symbol, Value)>,
    /// Whether it makes terms smaller in an order that all such rules share, so that any number of
    /// them can be enabled together.
    pub reducing: bool,
    /// Test cases that met the hypotheses; 0 if testing could not decide.
    pub tests: usize,
    /// A few of them, for ACL2's evaluator: values in the order of the statement's variables.
    pub samples: Vec<Vec<Value>>,
    /// Hints that its proof is likely to need.
    pub hints: Vec<Hint>,
    /// The lemmas from which an earlier search proved it, each with its instance if it was no rule.
    pub support: Vec<(Arc<Lemma>, Option<Bindings>)>,
    /// The functions in it that the world lacks, and that must be defined first.
    pub definitions: Vec<Definition>,
    pub engine: EngineName,
    /// What made it, as a phrase.
    pub step: &'static str,
    /// The checkpoint that it came from.
    pub checkpoint: Term,
    pub source: Option<Source>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RuleClass {
    Rewrite,
    Linear,
    TypePrescription,
    /// A type fact whose hypotheses may need rewriting, which type reasoning does not do.
    RewriteAndType,
    ForwardChaining,
    Congruence,
    None,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    Enable(Vec<Symbol>),
    Disable(Vec<Symbol>),
    Use(Symbol, Bindings),
    /// The same on each goal that simplification leaves, and so also under an induction.
    LateUse(Symbol, Bindings),
    Induct(Term),
    Scheme(Scheme),
    /// Expand these calls, with the listed variables free to match anything.
    Expand(Vec<(Vec<Symbol>, Term)>),
    Cases(Vec<Term>),
    DoNot(Vec<Symbol>),
    Nonlinear,
    /// An `include-book` form, with the learned lemma that it is wanted for, if any.
    Include(Value, Option<Source>),
    /// A `:use` of the theorem with these in place of its functions, and then of its variables.
    FunctionalInstance(Symbol, Vec<Definition>, Bindings),
    /// In an author's own words.
    Written(Written),
    /// Take this out of the user's own hints.
    Without(Written),
    /// A `defun` that another hint needs.
    Define(Value),
    /// Several that are of no use apart. A plan holds them one by one.
    Together(Vec<Hint>),
}

/// A new function, or in a functional instance what stands for an old one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub body: Term,
}

pub const LIGHT_ARITHMETIC: &str = "arithmetic/top-with-meta";
pub const HEAVY_ARITHMETIC: &str = "arithmetic-5/top";

impl Hint {
    /// The same as hints that each name one thing.
    pub fn atoms(&self) -> Vec<Hint> {
        match self {
            Hint::Enable(names) => names.iter().map(|&it| Hint::Enable(vec![it])).collect(),
            Hint::Disable(names) => names.iter().map(|&it| Hint::Disable(vec![it])).collect(),
            Hint::Expand(calls) => calls.iter().map(|it| Hint::Expand(vec![it.clone()])).collect(),
            Hint::Together(hints) => hints.iter().flat_map(Hint::atoms).collect(),
            _ => vec![self.clone()],
        }
    }

    /// The kind of an atom, whoever wrote it.
    pub fn kind(&self) -> &'static str {
        match self {
            _ if self.is_induction() => "induct",
            Hint::Enable(_) | Hint::Written(Written::Enable(_)) => "enable",
            Hint::Disable(_) | Hint::Written(Written::Disable(_)) => "disable",
            Hint::Use(..)
            | Hint::LateUse(..)
            | Hint::FunctionalInstance(..)
            | Hint::Written(Written::Use(_)) => "use",
            Hint::Without(_) => "without",
            Hint::Expand(_) | Hint::Written(Written::Expand(_)) => "expand",
            Hint::Cases(_) => "cases",
            Hint::DoNot(_) => "do-not",
            Hint::Nonlinear => "nonlinearp",
            Hint::Include(..) => "include-book",
            Hint::Define(_) => "defun",
            Hint::Written(Written::Later(_)) => "later",
            _ => "setting",
        }
    }

    /// The kind of an atom and what it names, whatever its terms.
    pub fn label(&self) -> String {
        let name = match self {
            Hint::Enable(names) | Hint::Disable(names) => names.first().copied(),
            Hint::Use(name, _) | Hint::LateUse(name, _) | Hint::FunctionalInstance(name, ..) => {
                Some(*name)
            }
            Hint::Written(Written::Setting(key, _)) => return latin1(key.name()).to_lowercase(),
            Hint::Without(part)
            | Hint::Written(part @ (Written::Enable(_) | Written::Disable(_) | Written::Use(_))) => {
                part.subject()
            }
            _ => None,
        };
        name.map_or(self.kind().into(), |name| format!("{} {}", self.kind(), latin1(name.name())))
    }

    pub fn is_induction(&self) -> bool {
        matches!(self, Hint::Induct(_) | Hint::Scheme(_))
            || matches!(self, Hint::Written(Written::Setting(key, _)) if *key == sym!(:"INDUCT"))
    }

    pub fn system_book(name: &str) -> Hint {
        Hint::Include(
            list![sym!("INCLUDE-BOOK"), Value::string(name), sym!(:"DIR"), sym!(:"SYSTEM")],
            None,
        )
    }
}

impl Definition {
    /// The function that its body calls, if that is all it does.
    pub fn synonym(&self) -> Option<Symbol> {
        let formals = self.formals.iter().copied().map(Some);
        self.body.head().filter(|_| self.body.args().iter().map(Term::as_var).eq(formals))
    }
}

fn credit(lemma: &mut Arc<Lemma>, engine: EngineName) {
    if lemma.engine == UNCREDITED {
        let lemma = Arc::make_mut(lemma);
        lemma.engine = engine;
        lemma.support.iter_mut().for_each(|it| credit(&mut it.0, engine));
    }
}

impl Move {
    pub fn hint(hint: Hint) -> Move {
        Move::Proof(Proof { lemmas: Vec::new(), hints: vec![hint] }, None)
    }
}

impl Candidate {
    pub fn new(change: Move, cost: f32) -> Candidate {
        Candidate { change, cost, features: Vec::new(), engine: UNCREDITED }
    }

    pub fn hint(hint: Hint, cost: f32) -> Candidate {
        Candidate::new(Move::hint(hint), cost)
    }

    pub fn weigh(&mut self, feature: Feature, value: f32) {
        self.cost += ranker::weight(feature) * value;
        self.features.extend((value != 0.0).then_some((feature, value)));
    }

    pub fn hints(&self) -> &[Hint] {
        if let Move::Proof(proof, _) = &self.change { &proof.hints } else { &[] }
    }

    /// Names the engine that it came from, and its lemma unless that is an earlier search's.
    pub fn credit(&mut self, engine: EngineName) {
        self.engine = engine;
        match &mut self.change {
            Move::Rule(lemma) | Move::Instance(lemma, _) | Move::Groundwork(lemma) => {
                credit(lemma, engine)
            }
            Move::Proof(proof, _) => {
                proof.lemmas.iter_mut().for_each(|it| credit(&mut it.0, engine))
            }
        }
    }

    pub fn lemma(&self) -> Option<&Lemma> {
        match &self.change {
            Move::Rule(lemma) | Move::Instance(lemma, _) | Move::Groundwork(lemma) => Some(lemma),
            Move::Proof(..) => None,
        }
    }

    pub fn lemma_mut(&mut self) -> Option<&mut Lemma> {
        match &mut self.change {
            Move::Rule(lemma) | Move::Instance(lemma, _) | Move::Groundwork(lemma) => {
                Some(Arc::make_mut(lemma))
            }
            Move::Proof(..) => None,
        }
    }
}
