//! The constants of a statement and of the definitions beneath it, near which behaviour may change.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kinds, Machine, Val};
use crate::logic::lambda_object;
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::Origin;
use crate::tuning::cases::boundary::ORDINARY;
use crate::tuning::cases::constants::{
    GROUND_FUEL, MOST_FUNCTIONS, MOST_OF_A_KIND, MOST_PARTS, WIDTHS,
};

/// Each list has the nearest to the statement first.
#[derive(Default)]
pub struct Constants {
    /// With the lengths of lists and strings.
    pub numbers: Vec<Val>,
    /// For each number that may be a width in bits, the bounds of an unsigned and a signed word.
    pub powers: Vec<Val>,
    /// All but `t` and `nil`, which ordinary cases have.
    pub others: Vec<Val>,
}

impl Constants {
    pub fn all(&self) -> impl Iterator<Item = Val> {
        self.numbers.iter().chain(&self.others).chain(&self.powers).copied()
    }
}

/// Whether every test reaches this value and those beside it.
pub fn is_ordinary(val: Val) -> bool {
    val.as_int().is_some_and(|integer| ORDINARY.contains(&integer))
}

/// What some terms mention.
#[derive(Default)]
struct Mentions {
    values: Vec<Val>,
    functions: Vec<Symbol>,
}

/// Each definition's mentions, worked out once.
#[derive(Default)]
pub struct ConstantFinder(FxHashMap<Symbol, Mentions>);

impl ConstantFinder {
    pub fn beneath<'a>(
        &mut self,
        machine: &mut Machine,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Constants {
        let theory = Arc::clone(machine.theory());
        let Mentions { mut values, mut functions } = Mentions::of(machine, terms);
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&name) = functions.get(next).filter(|_| seen.len() < MOST_FUNCTIONS) {
            next += 1;
            if let Some(function) = theory.function(name)
                && function.origin != Origin::BuiltIn
                && seen.insert(name)
            {
                let body = machine.body(function);
                let own = self.0.entry(name).or_insert_with(|| Mentions::of(machine, body));
                values.extend(&own.values);
                functions.extend(&own.functions);
            }
        }
        let (mut numbers, mut others): (Vec<Val>, Vec<Val>) =
            distinct(values).into_iter().partition(|val| val.is(Kinds::NUMBER));
        numbers.truncate(MOST_OF_A_KIND);
        others.truncate(MOST_OF_A_KIND);
        let widths = numbers.iter().filter_map(|val| val.as_int()).filter(|it| WIDTHS.contains(it));
        let mut powers = distinct(
            widths
                .flat_map(|width| [width, width - 1])
                .map(|bits| machine.compute(sym!("ASH"), &[Val::ONE, Val::int(bits)])),
        );
        powers.retain(|power| !numbers.contains(power));
        Constants { numbers, powers, others }
    }
}

impl Mentions {
    fn of<'a>(machine: &mut Machine, terms: impl IntoIterator<Item = &'a Term>) -> Mentions {
        let (mut mentions, usual) = (Mentions::default(), machine.set_fuel(GROUND_FUEL));
        terms.into_iter().for_each(|term| mentions.read(machine, term));
        machine.set_fuel(usual);
        Mentions { values: distinct(mentions.values), functions: distinct(mentions.functions) }
    }

    fn read(&mut self, machine: &mut Machine, term: &Term) {
        if let Some([_, _, logic]) = term.call(sym!("RETURN-LAST")) {
            return self.read(machine, logic);
        }
        if let Some(lambda) = term.as_const().and_then(lambda_object) {
            return self.read(machine, &lambda.body);
        }
        if let Some(val) = machine.ground_value(term) {
            self.note(machine, val);
        }
        if let Term::Let(lambda, _) = term {
            self.read(machine, &lambda.body);
        }
        self.functions.extend(term.head());
        term.args().iter().for_each(|arg| self.read(machine, arg));
    }

    /// The value, its length and its first atoms.
    fn note(&mut self, machine: &mut Machine, val: Val) {
        if val.is_cons() || val.is(Kinds::STRING) {
            let length = match machine.export_string(val) {
                Some(text) => Val::int(text.len() as i64),
                None => machine.compute(sym!("LEN"), &[val]),
            };
            self.values.extend([val, length].into_iter().filter(|it| it.is_known()));
        }
        let mut pending = vec![val];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { break };
            match machine.uncons(part) {
                Some((car, cdr)) => pending.extend([cdr, car]),
                None if [Val::NIL, Val::T, Val::UNKNOWN].contains(&part) => {}
                None => self.values.push(part),
            }
        }
        // A name is compared as a string.
        if let Some(text) = machine.export_string(val) {
            self.values.push(machine.import(&Value::Sym(Symbol::acl2(text))));
        }
    }
}
