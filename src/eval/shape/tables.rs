//! Tables whose definitions hide what they look like, as those of records do. A theorem on reading
//! what was written shows the function that fills them.

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use super::grammar::{ShapeForm, ShapeId};
use super::infer::Inference;
use super::sample::{Sampler, Style};
use crate::eval::{FnId, Machine, Val};
use crate::logic::trigger;
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Origin, Statement};
use crate::tuning::cases::tables::{FILLED, LOOKUPS, MOST_KEYS};

/// A function that puts a value under a key, and the places of its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Writer {
    function: FnId,
    places: Places,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Places {
    pub key: usize,
    pub table: usize,
    /// A reader has none.
    pub value: Option<usize>,
}

/// A part of a table.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Slot {
    /// What is under a constant key.
    Field(Val),
    /// Any other key, and what is under one.
    Key,
    Datum,
}

/// The functions that read or write one.
pub type Accessors = FxHashMap<Symbol, (Writer, Places)>;

impl Writer {
    fn write(self, machine: &mut Machine, key: Val, value: Val, table: Val) -> Val {
        let mut args = [value; 3];
        (args[self.places.key], args[self.places.table]) = (key, table);
        Some(machine.apply(self.function, &args)).filter(|it| it.is_known()).unwrap_or(table)
    }
}

/// A rule's left side `(read key (write key value table))`, with the arguments in any order.
fn read_over_write(left: &Term) -> Option<(Symbol, Places, Symbol)> {
    let [first, second] = left.args() else { return None };
    let (table, written) = if first.as_var().is_some() { (1, second) } else { (0, first) };
    let is_bare =
        written.args().len() == 3 && written.args().iter().all(|it| it.as_var().is_some());
    let places = Places { key: 1 - table, table, value: None };
    Some((left.head()?, places, written.head().filter(|_| is_bare)?))
}

fn read(machine: &mut Machine, reader: FnId, places: Places, key: Val, table: Val) -> Val {
    let mut args = [key; 2];
    args[places.table] = table;
    machine.apply(reader, &args)
}

/// The order of arguments, if any, in which `function` writes what `reader` reads.
fn writer_for(machine: &mut Machine, reader: FnId, own: Places, function: FnId) -> Option<Writer> {
    let orders = (0..3).flat_map(|key| (0..3).map(move |table| (key, table)));
    let places = orders.filter(|it| it.0 != it.1);
    let places = places.map(|(key, table)| Places { key, table, value: Some(3 - key - table) });
    let entries = [(1, 5), (2, 3)].map(|(key, value)| (Val::int(key), Val::int(value)));
    places.map(|places| Writer { function, places }).find(|writer| {
        let write = |table, &(key, value): &(Val, Val)| writer.write(machine, key, value, table);
        let table = entries.iter().fold(Val::NIL, write);
        entries.iter().all(|&(key, value)| read(machine, reader, own, key, table) == value)
    })
}

/// Whether it mostly finds nothing in values of the shape that its definition suggests.
fn is_blind(
    machine: &mut Machine,
    inference: &mut Inference,
    name: Symbol,
    own: Places,
) -> Option<bool> {
    let formals = machine.theory().function(name)?.formals.clone();
    let call = Term::app(name, formals.iter().copied().map(Term::Var));
    let shapes = inference.shapes(machine, &Statement::new(Vec::new(), call), &formals);
    let (reader, mut rng) = (machine.function(name)?, SmallRng::seed_from_u64(0));
    let mut sampler =
        Sampler::new(machine, &mut rng, &shapes, Style { size: 3, range: 2, sharing: 0 });
    let finds = |_: &usize| {
        let row = sampler.row(&[]);
        let mut under = |table| read(sampler.machine, reader, own, row[own.key], table);
        under(row[own.table]) != under(Val::NIL)
    };
    Some(2 * (0..LOOKUPS).filter(finds).count() < LOOKUPS)
}

/// `inference` must know of no tables.
pub fn accessors(machine: &mut Machine, inference: &mut Inference) -> Accessors {
    let theory = machine.theory().clone();
    let rules = theory.theorems().iter().filter(|it| it.origin != Origin::BuiltIn);
    let conclusions = rules.map(|it| Statement::from_formula(&it.formula).conclusion);
    let pairs = distinct(conclusions.filter_map(|it| read_over_write(trigger(&it))));
    let accessors = pairs.into_iter().filter_map(|(reader, own, name)| {
        let (reading, writing) = (machine.function(reader)?, machine.function(name)?);
        let writer = writer_for(machine, reading, own, writing)?;
        is_blind(machine, inference, reader, own)?
            .then_some([(reader, (writer, own)), (name, (writer, writer.places))])
    });
    accessors.flatten().collect()
}

impl Sampler<'_> {
    /// Most of its fields are filled, and most of the keys that a case is likely to ask for.
    pub(super) fn table(&mut self, writer: Writer, slots: &[(Slot, ShapeId)], size: usize) -> Val {
        let shape_of = |wanted| slots.iter().find(|it| it.0 == wanted).map(|it| it.1);
        let mut entries = Vec::new();
        if let Some((key, datum)) = shape_of(Slot::Key).zip(shape_of(Slot::Datum)) {
            let count = self.below(2 * self.style.range.min(MOST_KEYS) + 1);
            entries.extend(distinct((0..count).map(|_| (self.content(key, size), datum))));
        }
        entries.extend(slots.iter().filter_map(|&(slot, shape)| match slot {
            Slot::Field(key) if self.percent(FILLED) => Some((key, shape)),
            _ => None,
        }));
        entries.into_iter().fold(Val::NIL, |table, (key, shape)| {
            let value = self.content(shape, size);
            writer.write(self.machine, key, value, table)
        })
    }

    /// It is smaller than its table, which may be among its own parts.
    fn content(&mut self, id: ShapeId, size: usize) -> Val {
        let shape = &self.shapes.nodes[id];
        match size.checked_sub(1) {
            Some(smaller) => self.value(id, smaller.min(2)),
            None if shape.writer.is_none() && shape.form == ShapeForm::Atom => self.atom(shape),
            None => Val::NIL,
        }
    }
}
