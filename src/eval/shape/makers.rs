//! Values of a data type, made by its own functions.

use std::sync::Arc;

use super::grammar::{Shape, ShapeForm, ShapeId, Shapes};
use super::infer::Inference;
use super::sample::{Sampler, Style};
use crate::eval::machine::{FnId, Kinds, Machine, Val};
use crate::logic::Sorts;
use crate::syntax::{Symbol, Term};
use crate::theory::Statement;
use crate::tuning::cases::makers as tuning;

/// A constructor, or a function that adds to a value of the type.
pub struct Maker {
    function: FnId,
    args: Shapes,
    /// The place of the value that it adds to.
    adds_to: Option<usize>,
}

impl Maker {
    /// How many of its arguments can hold values of a data type.
    fn branches(&self) -> usize {
        let nests = |&&root: &&ShapeId| {
            [root, self.args.parts(root).0].iter().any(|&it| self.args.nodes[it].sort.is_some())
        };
        self.args.roots.iter().filter(nests).count()
    }

    /// Whether it makes something new of `nil`, and then of that, and keeps the type.
    fn grows(&self, machine: &mut Machine, recognizer: FnId, place: usize) -> bool {
        let mut value = Val::NIL;
        (1..=2).all(|number| {
            let mut args = vec![Val::int(number); self.args.roots.len()];
            args[place] = value;
            let old = std::mem::replace(&mut value, machine.apply(self.function, &args));
            value.is_cons()
                && machine.weight(&[value]) > machine.weight(&[old])
                && machine.apply(recognizer, &[value]).is_true()
        })
    }
}

/// Tells the machine how to make each data type that the shapes have.
pub fn prepare(machine: &mut Machine, inference: &mut Inference, sorts: &Sorts, shapes: &Shapes) {
    for recognizer in shapes.nodes.iter().filter_map(|it| it.sort) {
        if !machine.makers.contains_key(&recognizer) {
            // A type may be among its own fields.
            machine.makers.insert(recognizer, Arc::default());
            let makers = makers(machine, inference, sorts, recognizer).unwrap_or_default();
            machine.makers.insert(recognizer, makers.into());
        }
    }
}

fn makers(
    machine: &mut Machine,
    inference: &mut Inference,
    sorts: &Sorts,
    recognizer: Symbol,
) -> Option<Vec<Maker>> {
    let (made, test) = (sorts.data_type(recognizer)?, machine.function(recognizer)?);
    let constructors = made.constructors.iter().map(|&it| (it, None));
    let updaters = made.updaters.iter().take(tuning::MOST_UPDATERS).map(|it| (it.0, Some(it.1)));
    let makers = constructors.chain(updaters).filter_map(|(name, adds_to)| {
        let formals = machine.theory().function(name)?.formals.clone();
        let call = Term::app(name, formals.iter().copied().map(Term::Var));
        let args = inference.shapes(machine, &Statement::new(Vec::new(), call), &formals);
        let maker = Maker { function: machine.function(name)?, args, adds_to };
        adds_to.is_none_or(|place| maker.grows(machine, test, place)).then_some(maker)
    });
    let most = if made.constructors.is_empty() { 1 } else { usize::MAX };
    Some(makers.take(most).collect())
}

impl Sampler<'_> {
    /// `None` if the shape has no data type that can be made.
    pub(super) fn made(&mut self, shape: &Shape, size: usize) -> Option<Val> {
        let makers = self.machine.makers.get(&shape.sort?)?.clone();
        if let Some(place) = makers.first()?.adds_to {
            return self
                .percent(tuning::BY_UPDATES)
                .then(|| self.filled(shape, &makers[0], place, size));
        }
        let fewest = makers.iter().map(Maker::branches).min()?;
        let is_leaf = size == 0 || self.percent(tuning::EARLY_LEAF);
        let fitting =
            Vec::from_iter(makers.iter().filter(|it| (it.branches() == fewest) == is_leaf));
        let place = self.below(if fitting.is_empty() { makers.len() } else { fitting.len() });
        let maker = fitting.get(place).copied().unwrap_or(&makers[place]);
        // A constructor fixes its arguments, so `nil` does for any.
        let args = match self.nesting < tuning::DEEPEST {
            true => self.arguments(maker, size),
            false => vec![Val::NIL; maker.args.roots.len()],
        };
        Some(self.machine.apply(maker.function, &args)).filter(|it| it.is_known())
    }

    fn arguments(&mut self, maker: &Maker, size: usize) -> Vec<Val> {
        let share =
            size.saturating_sub(1).div_ceil(maker.branches().max(1)).min(tuning::LARGEST_FIELD);
        let style = Style { size: share, ..self.style };
        let mut inner = Sampler::new(self.machine, self.rng, &maker.args, style);
        inner.nesting = self.nesting + 1;
        let field = |&root: &ShapeId| {
            let smaller = usize::from(inner.percent(tuning::EARLY_LEAF));
            let is_list = maker.args.nodes[root].form == ShapeForm::List && size > 0;
            inner.value(root, share.saturating_sub(smaller).max(is_list.into()))
        };
        maker.args.roots.iter().map(field).collect()
    }

    fn filled(&mut self, shape: &Shape, maker: &Maker, place: usize, size: usize) -> Val {
        (0..self.below(size + 2).min(tuning::MOST_UPDATES)).fold(Val::NIL, |value, _| {
            let mut args = match (shape.form, maker.args.roots.len()) {
                // A filter would otherwise keep every element.
                (ShapeForm::List, 2) if self.percent(tuning::STRANGERS) => {
                    vec![self.sample_of(Kinds::SYMBOL); 2]
                }
                (ShapeForm::List, 2) => vec![self.atom(&self.shapes.nodes[shape.car]); 2],
                _ if self.nesting < tuning::DEEPEST => self.arguments(maker, 0),
                _ => return value,
            };
            args[place] = value;
            Some(self.machine.apply(maker.function, &args))
                .filter(|it| it.is_known())
                .unwrap_or(value)
        })
    }
}

/// The plainest values of each data type that has been prepared.
pub fn plainest(machine: &mut Machine, recognizer: Symbol) -> Vec<Val> {
    let makers = machine.makers.get(&recognizer).cloned().unwrap_or_default();
    let constructors = makers.iter().filter(|it| it.adds_to.is_none());
    let values =
        constructors.map(|it| machine.apply(it.function, &vec![Val::NIL; it.args.roots.len()]));
    values.filter(|it| it.is_known()).collect()
}
