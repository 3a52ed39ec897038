//! A supply of distinct cases that meet some hypotheses, made on demand and kept.

use std::hash::BuildHasher;

use rand::rngs::SmallRng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::constants::ConstantFinder;
use super::construct::{Constructors, ValueBuilder};
use super::shape::{Inference, Sampler, Shapes, Style};
use super::solve::{Conditions, Lowerer, SolverLimits, solve};
use super::{Code, DEFAULT_FUEL, Machine, Val};
use crate::syntax::{Symbol, Term};
use crate::tuning::cases::supply::{MAX_FUEL, PATIENCE, STRUGGLE};

/// Sizes and ranges, taken in turn. Middling cases come first: they tell terms apart.
const STYLES: [(usize, usize); 12] = [
    (3, 7),
    (2, 4),
    (4, 9),
    (1, 2),
    (3, 3),
    (3, 8),
    (2, 2),
    (4, 5),
    (2, 6),
    (5, 10),
    (1, 3),
    (4, 3),
];
const EFFORT: SolverLimits = SolverLimits { runs: 12, steps: 6000 };

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Typing {
    /// Each variable has the kind of value that its author had in mind.
    Natural,
    /// Natural cases with a part or two made ill-typed or extreme.
    Any,
}

/// What has been worked out about a machine's functions.
#[derive(Default)]
pub struct Knowledge {
    pub inference: Inference,
    pub constants: ConstantFinder,
    pub lowerer: Lowerer,
    constructors: Option<Constructors>,
}

/// What making cases needs, whatever they are for.
pub struct Workshop<'a> {
    pub machine: &'a mut Machine,
    pub knowledge: &'a mut Knowledge,
    pub rng: &'a mut SmallRng,
}

/// Hypotheses, ready to be checked and solved. Their variables are a case's first.
pub struct Premise {
    arity: usize,
    code: Code,
    /// It rises for as long as no case has met the hypotheses and some have run out.
    fuel: u32,
    was_met: bool,
    hyps: Vec<Term>,
    vars: Vec<Symbol>,
    goal: Option<Conditions>,
    builder: Option<ValueBuilder>,
    /// What the solver has found, which serves any statement with these hypotheses.
    solutions: Vec<Vec<Val>>,
    /// The solver's failures since its last success.
    failures: usize,
}

#[derive(Default)]
struct Stock {
    rows: Vec<Vec<Val>>,
    tries: usize,
    fruitless: usize,
}

/// The cases for one premise and one set of shapes.
#[derive(Default)]
pub struct Supply {
    natural: Stock,
    perturbed: Stock,
    seen: FxHashSet<u64>,
    /// How many of the premise's solutions have been used.
    borrowed: usize,
    /// How often a case met the hypotheses but was not new.
    pub repeats: usize,
}

impl Premise {
    pub fn new(machine: &mut Machine, hyps: &[Term]) -> Premise {
        let all = Term::conjoin(hyps);
        let (hyps, vars) = (hyps.to_vec(), all.vars());
        let code = machine.compile(&all, &vars);
        Premise {
            arity: vars.len(),
            code,
            hyps,
            vars,
            fuel: DEFAULT_FUEL,
            was_met: false,
            goal: None,
            builder: None,
            solutions: vec![],
            failures: 0,
        }
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn is_met(&mut self, machine: &mut Machine, row: &[Val]) -> bool {
        let usual = machine.set_fuel(self.fuel);
        let truth = machine.holds(&self.code, row);
        machine.set_fuel(usual);
        self.was_met |= truth == Some(true);
        if truth.is_none() && !self.was_met {
            self.fuel = MAX_FUEL.min(2 * self.fuel);
        }
        truth == Some(true)
    }

    /// Changes the case so that it meets the hypotheses, if a short search can.
    pub fn repair(
        &mut self,
        knowledge: &mut Knowledge,
        sampler: &mut Sampler,
        row: &mut [Val],
    ) -> bool {
        let Knowledge { inference, lowerer, constructors, .. } = knowledge;
        let is_helped = self.failures >= STRUGGLE || self.builder.is_some();
        if is_helped && sampler.percent(50) {
            let machine = &mut *sampler.machine;
            let constructors =
                constructors.get_or_insert_with(|| Constructors::new(machine, inference));
            let builder = self
                .builder
                .get_or_insert_with(|| ValueBuilder::new(machine, &self.hyps, &self.vars));
            builder.build(constructors, sampler, row);
        }
        // A case that was built may be too large for the solver, and need nothing more.
        let is_built = is_helped && self.is_met(sampler.machine, row);
        let goal = &*self
            .goal
            .get_or_insert_with(|| lowerer.goal(sampler.machine, &self.hyps, &self.vars));
        let solved = is_built
            || solve(lowerer, goal, sampler, row, EFFORT) && self.is_met(sampler.machine, row);
        self.failures = if solved { 0 } else { self.failures + 1 };
        solved
    }

    fn is_hopeless(&self) -> bool {
        self.failures >= PATIENCE
    }
}

impl Supply {
    pub fn rows(&self, typing: Typing) -> &[Vec<Val>] {
        if typing == Typing::Natural { &self.natural.rows } else { &self.perturbed.rows }
    }

    fn stock(&mut self, typing: Typing) -> &mut Stock {
        if typing == Typing::Natural { &mut self.natural } else { &mut self.perturbed }
    }

    /// Adds a case, unless there seem to be no more or the machine's work passes `limit`.
    pub fn grow(
        &mut self,
        shop: &mut Workshop,
        premise: &mut Premise,
        shapes: &Shapes,
        typing: Typing,
        limit: u64,
    ) -> bool {
        while self.stock(typing).fruitless < PATIENCE && shop.machine.work() < limit {
            let stock = self.stock(typing);
            let (size, range) = STYLES[stock.tries % STYLES.len()];
            // Once the small cases are used up, larger ones are needed.
            let stretch = stock.fruitless / 6;
            let style = Style { size: size + stretch / 2, range: range << stretch, sharing: 12 };
            stock.tries += 1;
            stock.fruitless += 1;
            shop.machine.charge(1);
            let mut sampler = Sampler::new(shop.machine, shop.rng, shapes, style);
            let row = match typing {
                Typing::Natural => self.natural_row(shop.knowledge, &mut sampler, premise),
                Typing::Any => self.perturbed_row(shop.knowledge, &mut sampler, premise),
            };
            let Some(row) = row else { continue };
            if self.seen.insert(FxBuildHasher.hash_one(&row)) {
                let stock = self.stock(typing);
                stock.fruitless = 0;
                stock.rows.push(row);
                return true;
            }
            self.repeats += 1;
        }
        false
    }

    fn earlier_row(&self, sampler: &mut Sampler) -> Option<Vec<Val>> {
        self.natural.rows.get(sampler.below(self.natural.rows.len())).cloned()
    }

    fn natural_row(
        &mut self,
        knowledge: &mut Knowledge,
        sampler: &mut Sampler,
        premise: &mut Premise,
    ) -> Option<Vec<Val>> {
        let mut row = sampler.row(&[]);
        if premise.is_met(sampler.machine, &row) {
            return Some(row);
        }
        // Hypotheses often relate the variables, and another sample costs far less than solving.
        let usual = std::mem::replace(&mut sampler.style.sharing, 85);
        for _ in 0..premise.arity.min(4) {
            let related = sampler.row(&[]);
            if premise.is_met(sampler.machine, &related)
                && !self.seen.contains(&FxBuildHasher.hash_one(&related))
            {
                return Some(related);
            }
        }
        sampler.style.sharing = usual;
        if let Some(solution) = premise.solutions.get(self.borrowed).filter(|_| sampler.percent(85))
        {
            self.borrowed += 1;
            return Some(sampler.row(solution));
        }
        // Where solving from scratch fails or repeats itself, stay near what has worked.
        if sampler.percent(if self.natural.fruitless > 2 { 70 } else { 15 })
            && let Some(earlier) = self.earlier_row(sampler)
        {
            row = earlier;
            sampler.mutate(&mut row);
            if premise.is_met(sampler.machine, &row) {
                return Some(sampler.row(&row[..premise.arity]));
            }
        }
        if premise.is_hopeless() || !premise.repair(knowledge, sampler, &mut row) {
            return None;
        }
        let solution = &row[..premise.arity];
        if !premise.solutions.iter().any(|known| known == solution) {
            self.borrowed += usize::from(self.borrowed == premise.solutions.len());
            premise.solutions.push(solution.to_vec());
        }
        Some(sampler.row(solution))
    }

    fn perturbed_row(
        &mut self,
        knowledge: &mut Knowledge,
        sampler: &mut Sampler,
        premise: &mut Premise,
    ) -> Option<Vec<Val>> {
        let mut row = Vec::new();
        for _ in 0..3 {
            let odd = self.perturbed.rows.get(sampler.below(self.perturbed.rows.len()));
            row = match (self.earlier_row(sampler), odd) {
                (_, Some(odd)) if sampler.percent(15) => odd.clone(),
                (Some(earlier), _) if sampler.percent(75) => earlier,
                _ => sampler.row(&[]),
            };
            match [1, 1, 1, 1, 2, 2, 2, row.len() + 1].get(sampler.below(11)) {
                Some(&changes) => (0..changes).for_each(|_| sampler.perturb(&mut row)),
                None => sampler.perturb_alike(&mut row),
            }
            if premise.is_met(sampler.machine, &row) {
                return Some(row);
            }
        }
        let worth_trying = !premise.is_hopeless() && sampler.percent(30);
        (worth_trying && premise.repair(knowledge, sampler, &mut row)).then_some(row)
    }
}
