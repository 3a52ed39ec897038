//! The paper's 7x7 term-tree matrix: depths 0 to 6, by variables and then arities 0 to 5.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::builtin::{BuiltIn, constant_value};
use super::item::Item;
use super::signature::{RecursionPattern, Signature, Signatures};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::{Statement, Theory};

pub const SIDE: u8 = 7;
/// Wider trees are cut off, and `let`s that would grow past this are not expanded.
const MAX_NODES: usize = 600;

/// A node of a term tree, with its name forgotten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Label {
    /// The first distinct variable is 1.
    Variable(u8),
    Constant(f64),
    BuiltIn(BuiltIn),
    Defined(Signature),
}

#[derive(Clone, Debug)]
pub struct MatrixNode {
    pub depth: u8,
    /// 0 for a variable, else one more than the arity; the last takes all greater arities too.
    pub column: u8,
    pub label: Label,
    /// For a recursive call, how its function recurs. Such a call has its measure's label, and the
    /// negation of that value.
    pub recursion: Option<RecursionPattern>,
    pub in_hypothesis: bool,
    /// The symbol or constant, for explanations alone.
    pub written: Value,
}

/// A cell is the nodes with its depth and column. They stay apart, where the paper joins their
/// digits into one number.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub nodes: Vec<MatrixNode>,
}

impl Matrix {
    pub fn of<'t>(item: Item<'t>, signatures: &mut Signatures<'t>) -> Matrix {
        match item {
            Item::Formula(theory, formula) => Matrix::of_formula(theory, formula, signatures),
            Item::Definition(theory, name) => Matrix::of_definition(theory, name, signatures),
        }
    }

    /// The conclusion and each hypothesis lie at depth 1, whether there are hypotheses or not, so
    /// that gaining one does not move the rest to other cells.
    fn of_formula<'t>(
        theory: &'t Theory,
        formula: &Term,
        signatures: &mut Signatures<'t>,
    ) -> Matrix {
        let statement = Statement::from_formula(&without_lets(formula));
        let mut builder = MatrixBuilder::new(theory, signatures);
        builder.add(&statement.conclusion, 1);
        builder.in_hypothesis = true;
        if !statement.hyps.is_empty() {
            builder.add_call(sym!("IMPLIES"), 2, 0);
        }
        statement.hyps.iter().for_each(|hyp| builder.add(hyp, 1));
        builder.matrix
    }

    /// A function with no body, or with a fixed value, has the matrix of a call of it.
    fn of_definition<'t>(
        theory: &'t Theory,
        name: Symbol,
        signatures: &mut Signatures<'t>,
    ) -> Matrix {
        let mut builder = MatrixBuilder::new(theory, signatures);
        let function = theory.function(name);
        let defined = function.filter(|_| BuiltIn::of(name).is_none());
        match defined.and_then(|function| Some((function, function.body.as_ref()?))) {
            Some((function, body)) => {
                builder.clique = &function.clique;
                builder.measure = function.measure.as_ref().and_then(Term::head);
                builder.add(&without_lets(body), 0);
            }
            None => {
                let formals = function.map_or(&[][..], |function| &function.formals);
                builder.add(&Term::app(name, formals.iter().copied().map(Term::Var)), 0);
            }
        }
        builder.matrix
    }
}

/// The term with each `let` expanded and each `mbe` left logical, unless that is too large.
pub fn without_lets(term: &Term) -> Cow<'_, Term> {
    let binds =
        |term: &Term| matches!(term, Term::Let(..)) || term.head() == Some(sym!("RETURN-LAST"));
    let flat = term.subterms().any(binds).then(|| term.flattened(MAX_NODES)).flatten();
    flat.map_or(Cow::Borrowed(term), Cow::Owned)
}

struct MatrixBuilder<'t, 's> {
    theory: &'t Theory,
    signatures: &'s mut Signatures<'t>,
    clique: &'t [Symbol],
    measure: Option<Symbol>,
    variables: SmallVec<[Symbol; 8]>,
    in_hypothesis: bool,
    matrix: Matrix,
}

impl<'t, 's> MatrixBuilder<'t, 's> {
    fn new(theory: &'t Theory, signatures: &'s mut Signatures<'t>) -> Self {
        let matrix = Matrix { nodes: Vec::with_capacity(32) };
        let variables = SmallVec::new();
        MatrixBuilder {
            theory,
            signatures,
            clique: &[],
            measure: None,
            variables,
            in_hypothesis: false,
            matrix,
        }
    }

    fn add(&mut self, term: &Term, depth: u8) {
        if depth >= SIDE || self.matrix.nodes.len() >= MAX_NODES {
            return;
        }
        match term {
            Term::Var(name) => {
                let place = self.variables.iter().position(|known| known == name);
                let place = place.unwrap_or_else(|| {
                    self.variables.push(*name);
                    self.variables.len() - 1
                });
                let number = u8::try_from(place + 1).unwrap_or(u8::MAX);
                self.push(depth, 0, Label::Variable(number), Value::Sym(*name));
            }
            Term::Const(value) => {
                self.push(depth, 1, Label::Constant(constant_value(value)), value.clone())
            }
            Term::Let(lambda, args) => {
                self.add(&lambda.body, depth);
                let bound = args.iter().filter(|arg| arg.as_var().is_none());
                bound.for_each(|arg| self.add(arg, depth + 1));
            }
            Term::App(function, args) => {
                if let Some([_, _, logic]) = term.call(sym!("RETURN-LAST")) {
                    return self.add(logic, depth);
                }
                self.add_call(*function, args.len(), depth);
                let Some([test, branches @ ..]) = term.call::<3>(sym!("IF")) else {
                    return args.iter().for_each(|arg| self.add(arg, depth + 1));
                };
                self.add_test(test, depth + 1);
                // The cases of a `cond` or an `and` share a depth, however many come before.
                for branch in branches {
                    self.add(branch, depth + u8::from(branch.head() != Some(sym!("IF"))));
                }
            }
        }
    }

    /// The branches of an `if` share a depth, so which way round its test is put is mere style.
    fn add_test(&mut self, test: &Term, depth: u8) {
        if let Some([inner]) = test.call(sym!("NOT")) {
            self.add_test(inner, depth);
        } else if let Some([list]) = test.call(sym!("ENDP")).or(test.call(sym!("ATOM"))) {
            self.add(&Term::app(sym!("CONSP"), [list.clone()]), depth);
        } else {
            self.add(test, depth);
        }
    }

    fn add_call(&mut self, function: Symbol, arity: usize, depth: u8) {
        let recursive = self.clique.contains(&function);
        let valued = if recursive { self.measure.unwrap_or(sym!("ACL2-COUNT")) } else { function };
        let label = match BuiltIn::of(valued) {
            Some(builtin) => Label::BuiltIn(builtin),
            None => Label::Defined(self.signatures.of(self.theory, valued)),
        };
        self.push(depth, (arity + 1).min(usize::from(SIDE) - 1) as u8, label, function.into());
    }

    fn push(&mut self, depth: u8, column: u8, label: Label, written: Value) {
        let called =
            written.as_symbol().filter(|_| matches!(label, Label::BuiltIn(_) | Label::Defined(_)));
        let recursion = called
            .filter(|name| self.clique.contains(name))
            .map(|name| self.signatures.of(self.theory, name).scheme);
        let in_hypothesis = self.in_hypothesis;
        self.matrix.nodes.push(MatrixNode {
            depth,
            column,
            label,
            recursion,
            in_hypothesis,
            written,
        });
    }
}
