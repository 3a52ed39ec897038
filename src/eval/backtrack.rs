//! Lists over the entries of a conjecture's own tables, one element at a time, going back as soon as
//! no ending could be a counter-example. Where each element constrains the next, as on a route, a
//! local search loses what it has whenever it changes an early one.

use super::shape::Shapes;
use super::solve::{Conditions, Lowerer, is_hopeless};
use super::{Machine, Val};
use crate::syntax::{Term, Value, distinct};
use crate::tuning::cases::backtrack::{FEWEST_ENTRIES, LONGEST, MOST_ENTRIES, STEPS};
use crate::tuning::cases::lower::GROUND_FUEL;

pub struct Backtracking {
    /// A case, and the place in it of the list.
    row: Vec<Val>,
    place: usize,
    entries: Vec<Val>,
    start: Vec<Val>,
    /// For each element of the start and for the next, the entries that are yet to be tried.
    untried: Vec<Vec<Val>>,
}

impl Backtracking {
    /// `None` unless the conditions have a table, and one of their variables is a list.
    pub fn new(
        machine: &mut Machine,
        conditions: &[Term],
        shapes: &Shapes,
        row: Vec<Val>,
    ) -> Option<Backtracking> {
        let place = shapes.roots.iter().position(|&shape| shapes.is_listlike(shape))?;
        let fuel = machine.set_fuel(GROUND_FUEL);
        let mut tables = Vec::new();
        conditions.iter().for_each(|it| tables_in(machine, it, &mut tables));
        machine.set_fuel(fuel);
        let atoms = tables.iter().flat_map(Value::nodes).filter(|it| !it.is_cons() && !it.is_nil());
        let entries: Vec<Val> = distinct(atoms.map(|atom| machine.import(atom)));
        let untried = vec![entries.clone()];
        (FEWEST_ENTRIES..=MOST_ENTRIES).contains(&entries.len()).then_some(Backtracking {
            row,
            place,
            entries,
            start: Vec::new(),
            untried,
        })
    }

    pub fn is_exhausted(&self) -> bool {
        self.untried.is_empty()
    }

    /// Tries one more element, and returns the case that ends with it if that is not hopeless.
    pub fn advance(
        &mut self,
        machine: &mut Machine,
        lowerer: &mut Lowerer,
        goal: &Conditions,
    ) -> Option<Vec<Val>> {
        let Some(next) = self.untried.last_mut()?.pop() else {
            self.untried.pop();
            self.start.pop();
            return None;
        };
        self.start.push(next);
        if self.start.len() > LONGEST
            || is_hopeless(lowerer, machine, goal, &self.row, (self.place, &self.start), STEPS)
        {
            self.start.pop();
            return None;
        }
        // New entries go first: a repeat may be found wrong only at the very end.
        let mut entries = self.entries.clone();
        entries.sort_by_key(|entry| !self.start.contains(entry));
        self.untried.push(entries);
        self.row[self.place] = machine.list(&self.start, Val::NIL);
        Some(self.row.clone())
    }
}

/// Adds the values of the term's largest parts with no variable, if they are lists.
fn tables_in(machine: &mut Machine, term: &Term, found: &mut Vec<Value>) {
    match machine.ground_value(term) {
        Some(value) => found.extend(machine.export(value).filter(Value::is_cons)),
        None => term.args().iter().for_each(|arg| tables_in(machine, arg, found)),
    }
}
