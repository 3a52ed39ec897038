//! Terms over a few variables, each with its values on shared test cases. Only the cheapest term
//! of each vector is kept, so finding an equal term is a hash look-up.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::kinds::{kind, main_kind};
use super::testing::Tests;
use super::vocabulary::{Operator, Slot};
use crate::eval::{Cases, DEFAULT_FUEL, Machine, Val};
use crate::logic::{Sort, World, is_constructed};
use crate::syntax::{Symbol, Term};
use crate::tuning::conjectures::synthesis as tuning;
use crate::tuning::engines::BANK_FUEL;

/// Sets of cases are `u64` masks.
const MOST_CASES: usize = 64;

pub struct BankTerm {
    pub term: Term,
    pub values: Rc<[Val]>,
    pub cost: usize,
    pub kind: u8,
    sort: Sort,
}

/// A bank is grown in search of one target: another way to write a given term.
pub struct Bank {
    pub cases: Cases,
    pub target: BankTerm,
    pub entries: Vec<BankTerm>,
    /// Other terms with the target's values. They stay out of the entries, like the target itself,
    /// since a right side that contains them would be no simpler.
    pub hits: Vec<Term>,
    by_values: FxHashMap<Rc<[Val]>, usize>,
    grown_to: usize,
    /// What one call of an operator may spend.
    fuel: u32,
    world: Arc<World>,
    /// What the target takes its variables for.
    variables: Vec<(Symbol, Sort)>,
}

impl Bank {
    /// A bank of the variables and a few constants. `None` if the target can hardly be evaluated.
    pub fn new(tests: &mut Tests, target: &Term, cases: &Cases) -> Option<Bank> {
        let machine = tests.machine();
        let code = machine.compile(target, &cases.vars);
        let mut fuel = BANK_FUEL.1;
        let evaluated = cases.rows.iter().map(|row| {
            let value = machine.evaluate(&code, row);
            if value.is_known() {
                fuel = fuel.max(BANK_FUEL.0 * machine.last_fuel());
            }
            value
        });
        let values: Vec<Val> = evaluated.collect();
        let known = cases.rows.iter().cloned().zip(values).filter(|(_, value)| value.is_known());
        let (rows, values): (Vec<_>, Vec<_>) = known.take(MOST_CASES).unzip();
        if rows.len() < tuning::FEWEST_CASES {
            return None;
        }
        let mut bank = Bank {
            cases: Cases { vars: cases.vars.clone(), rows },
            target: BankTerm {
                term: target.clone(),
                kind: main_kind(tests.machine(), &values),
                values: values.into(),
                cost: 0,
                sort: Sort::Unknown,
            },
            world: tests.world.clone(),
            variables: tests.world.sorts.variables([target]),
            entries: Vec::new(),
            hits: Vec::new(),
            by_values: FxHashMap::default(),
            grown_to: 1,
            fuel: fuel.min(DEFAULT_FUEL),
        };
        let constants = [Term::NIL, Term::int(0), Term::int(1)];
        for leaf in cases.vars.iter().copied().map(Term::Var).chain(constants) {
            bank.seed(tests, leaf, 1);
        }
        let first = bank.target.values[0];
        if bank.hits.is_empty() && bank.target.values.iter().all(|&value| value == first) {
            bank.hits.extend(tests.machine().export(first).map(Term::Const));
        }
        Some(bank)
    }

    pub fn all_cases(&self) -> u64 {
        u64::MAX >> (MOST_CASES - self.cases.rows.len())
    }

    pub fn find(&self, values: &[Val]) -> Option<usize> {
        self.by_values.get(values).copied()
    }

    /// Adds a ready-made term, and returns the entry that stands for it.
    pub fn seed(&mut self, tests: &mut Tests, term: Term, cost: usize) -> Option<usize> {
        let values = tests.values(&term, &self.cases);
        if term.contains(&self.target.term) || !values.iter().all(|value| value.is_known()) {
            return None;
        }
        self.record(tests.machine(), &values, cost, |_| term)
    }

    fn record(
        &mut self,
        machine: &Machine,
        values: &[Val],
        cost: usize,
        term: impl FnOnce(&Bank) -> Term,
    ) -> Option<usize> {
        if values == &*self.target.values {
            let term = term(self);
            if term != self.target.term
                && self.hits.len() < tuning::MOST_HITS
                && !self.hits.contains(&term)
            {
                self.hits.push(term);
            }
            return None;
        }
        if let Some(&index) = self.by_values.get(values) {
            return Some(index);
        }
        let term = term(self);
        let entry = BankTerm {
            sort: self.world.sorts.of_term(&term, &self.variables),
            term,
            values: values.into(),
            cost,
            kind: main_kind(machine, values),
        };
        self.by_values.insert(entry.values.clone(), self.entries.len());
        self.entries.push(entry);
        Some(self.entries.len() - 1)
    }

    /// Adds the operator applied to these entries, one for each open slot.
    pub fn apply(
        &mut self,
        tests: &mut Tests,
        operator: &Operator,
        args: &[usize],
    ) -> Option<usize> {
        if args.iter().all(|&arg| self.entries[arg].term.as_const().is_some()) {
            return None;
        }
        let machine = tests.machine();
        let mut actuals: SmallVec<[Val; 6]> = SmallVec::new();
        let mut open: SmallVec<[usize; 6]> = SmallVec::new();
        for (place, slot) in operator.slots.iter().enumerate() {
            actuals.push(if let Slot::Fixed(value) = slot {
                machine.import(value)
            } else {
                Val::NIL
            });
            open.extend(matches!(slot, Slot::Open(_)).then_some(place));
        }
        let mut values: SmallVec<[Val; MOST_CASES]> = SmallVec::new();
        let usual = machine.set_fuel(self.fuel);
        let is_known = (0..self.cases.rows.len()).all(|row| {
            for (&place, &arg) in open.iter().zip(args) {
                actuals[place] = self.entries[arg].values[row];
            }
            values.push(machine.apply(operator.id, &actuals));
            values[row].is_known()
        });
        machine.set_fuel(usual);
        if !is_known {
            return None;
        }
        let cost = operator.cost + args.iter().map(|&arg| self.entries[arg].cost).sum::<usize>();
        self.record(tests.machine(), &values, cost, |bank| {
            let mut terms = args.iter().map(|&arg| bank.entries[arg].term.clone());
            let filled = operator.slots.iter().filter_map(|slot| match slot {
                Slot::Fixed(value) => Some(Term::Const(value.clone())),
                Slot::Open(_) => terms.next(),
            });
            Term::app(operator.name, filled)
        })
    }

    /// Adds the terms of the next cost, at most about `quota` of them.
    pub fn grow(&mut self, tests: &mut Tests, operators: &[Operator], quota: usize) {
        self.grown_to += 1;
        let mut by_cost: Vec<Vec<usize>> = vec![Vec::new(); self.grown_to];
        for (index, entry) in
            self.entries.iter().enumerate().filter(|(_, entry)| entry.cost < self.grown_to)
        {
            by_cost[entry.cost].push(index);
        }
        let mut left = quota;
        for (done, operator) in operators.iter().enumerate() {
            let Some(budget) = self.grown_to.checked_sub(operator.cost) else { continue };
            // Earlier operators are nearer to the target, and may take twice their share.
            let share = 2 * left / (operators.len() - done + 1);
            let mut tuples = Tuples {
                bank: self,
                by_cost: &by_cost,
                slots: operator.open_slots(),
                sorts: operator.open_sorts(&self.world),
                found: Vec::new(),
                limit: share,
            };
            tuples.extend(&mut SmallVec::new(), budget);
            let tuples = tuples.found;
            left -= tuples.len().min(left);
            for (count, args) in tuples.iter().enumerate() {
                if count % 16 == 0 && tests.is_spent() {
                    return;
                }
                if !(operator.is_commutative() && args.len() == 2 && args[0] > args[1]) {
                    self.apply(tests, operator, args);
                }
            }
        }
    }

    /// Whether the entry may stand in a slot that takes these kinds.
    pub fn fits(&self, index: usize, kinds: u8) -> bool {
        let entry = &self.entries[index];
        if kinds & kind::MEASURED != 0 && is_constructed(&entry.term) {
            return false;
        }
        // A list's elements are often numbers in tests, and need not be.
        entry.kind & kinds != 0
            || entry.term.as_var().is_some()
                && (entry.kind | kinds) & (kind::LIST | kind::TRUTH) == 0
    }
}

/// Enumerates the argument tuples of one operator whose costs add up to a budget.
struct Tuples<'a> {
    bank: &'a Bank,
    by_cost: &'a [Vec<usize>],
    slots: Vec<u8>,
    sorts: Vec<Sort>,
    found: Vec<SmallVec<[usize; 4]>>,
    limit: usize,
}

impl Tuples<'_> {
    fn extend(&mut self, chosen: &mut SmallVec<[usize; 4]>, budget: usize) {
        let Some(&kinds) = self.slots.get(chosen.len()) else {
            self.found.extend((budget == 0).then(|| chosen.clone()));
            return;
        };
        let later = self.slots.len() - chosen.len() - 1;
        let most = budget.saturating_sub(later);
        let least = if later == 0 { most.max(1) } else { 1 };
        for cost in least..=most {
            for &index in self.by_cost.get(cost).into_iter().flatten() {
                if self.found.len() >= self.limit {
                    return;
                }
                if self.bank.fits(index, kinds)
                    && self.sorts[chosen.len()].admits(self.bank.entries[index].sort)
                {
                    chosen.push(index);
                    self.extend(chosen, budget - cost);
                    chosen.pop();
                }
            }
        }
    }
}
