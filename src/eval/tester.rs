//! Testing statements: the interface that the lemma search uses.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use super::boundary::{Boundaries, Subject};
use super::refute::{Refuter, failure_conditions};
use super::scale::Scale;
use super::shape::{Sampler, Shapes, Style};
use super::solve::{SolverLimits, solve};
use super::supply::{Knowledge, Premise, Supply, Typing, Workshop};
use super::{Cases, Code, DEFAULT_FUEL, Machine, Val};
use crate::syntax::{Symbol, Term, Value};
use crate::theory::{Statement, Theory};
use crate::tuning::cases::boundary::{SCALED_LENGTH, TEST_WORK};
use crate::tuning::cases::supply::MAX_FUEL;
use crate::tuning::cases::tester::{
    DIRECTED_WORK_PER_CASE, FIRST_FUEL, KEPT_COUNTER_EXAMPLES, KEPT_SUPPLIES, LONG_CASES, LONGEST,
    MIN_MET, MIN_WORK, ODD_FUEL, RARE, THOROUGH, WORK_PER_CASE,
};

#[derive(Clone, Debug, PartialEq)]
pub enum TestResult {
    /// It held in `met` distinct cases that met the hypotheses.
    Passed {
        met: usize,
    },
    Failed(Vec<(Symbol, Val)>),
    /// The hypotheses were hardly ever met, or the conclusion could hardly ever be evaluated, or
    /// it failed only where a `defun-sk`'s witness may have been missed.
    Untested,
}

pub struct Tester {
    pub machine: Machine,
    /// What the statements are lemmas for. The search for a counter-example tries their constants too.
    pub goals: Vec<Term>,
    seed: u64,
    rng: SmallRng,
    knowledge: Knowledge,
    supplies: FxHashMap<Vec<Term>, (Premise, FxHashMap<Shapes, Supply>)>,
    supply_count: usize,
    counter_examples: VecDeque<(Typing, Vec<(Symbol, Val)>)>,
    constrained: FxHashMap<Symbol, bool>,
    refuter: Option<Box<Refuter>>,
}

/// The cases for one statement.
struct Feed<'a> {
    shop: Workshop<'a>,
    premise: &'a mut Premise,
    supply: &'a mut Supply,
    shapes: Shapes,
    /// What may still be spent on making cases.
    allowance: u64,
}

impl Feed<'_> {
    fn row(&mut self, typing: Typing, place: usize) -> Option<(&[Val], &mut Machine)> {
        let Feed { shop, premise, supply, shapes, allowance } = self;
        if place == supply.rows(typing).len() {
            let limit = shop.machine.work() + *allowance;
            // The first few cases decide whether there is a test at all.
            let is_scarce = typing == Typing::Natural && place < 2 * MIN_MET;
            let extra = if is_scarce { MIN_WORK } else { 0 };
            supply.grow(shop, premise, shapes, typing, limit + extra);
            *allowance = limit.saturating_sub(shop.machine.work());
        }
        Some((supply.rows(typing).get(place)?, shop.machine))
    }

    /// Whether the case meets the hypotheses and not the conclusion, with no guess involved.
    fn surely_fails(&mut self, check: &ConclusionCheck, row: &[Val]) -> bool {
        let machine = &mut *self.shop.machine;
        let usual = machine.set_fuel(check.fuel.max(DEFAULT_FUEL));
        let fails = self.premise.is_met(machine, row)
            && !machine.guessed()
            && machine.holds(&check.code, row) == Some(false)
            && !machine.guessed();
        machine.set_fuel(usual);
        fails
    }

    /// Aims the solver at the negated conclusion, starting from cases in which it held. That finds
    /// failures that need a coincidence.
    fn directed_failure(
        &mut self,
        statement: &Statement,
        check: &ConclusionCheck,
        count: usize,
        steps: u64,
    ) -> Option<Vec<Val>> {
        let Workshop { machine, knowledge, .. } = &mut self.shop;
        let goal =
            knowledge.lowerer.goal(machine, &failure_conditions(statement), &statement.vars());

        let limit = machine.work().saturating_add(steps);
        for turn in 0..count / 4 {
            let Workshop { machine, knowledge, rng } = &mut self.shop;
            let rows = self.supply.rows([Typing::Any, Typing::Natural][turn % 2]);
            let Some(mut row) = rows.get(turn / 2).filter(|_| machine.work() < limit).cloned()
            else {
                continue;
            };
            let mut sampler =
                Sampler::new(machine, rng, &self.shapes, Style { size: 2, range: 4, sharing: 12 });
            let effort = SolverLimits { runs: 5, steps: steps / 8 };
            if solve(&mut knowledge.lowerer, &goal, &mut sampler, &mut row, effort)
                && self.surely_fails(check, &row)
            {
                return Some(row);
            }
        }
        None
    }

    /// What is false only beyond a large constant is true of every small case.
    fn long_failure(&mut self, check: &ConclusionCheck) -> Option<Vec<Val>> {
        let limit = self.shop.machine.work() + MIN_WORK / 2;
        (0..LONG_CASES).find_map(|_| {
            let Workshop { machine, rng, .. } = &mut self.shop;
            let style = Style::long(rng, &self.shapes, LONGEST);
            let row = Sampler::new(machine, rng, &self.shapes, style).row(&[]);
            (self.shop.machine.work() < limit && self.surely_fails(check, &row)).then_some(row)
        })
    }

    /// A few cheap cases at the statement's constants.
    fn boundary_failure(&mut self, statement: &Statement, seed: u64) -> Option<Vec<Val>> {
        let Workshop { machine, knowledge, .. } = &mut self.shop;
        let constants = knowledge.constants.beneath(machine, statement.terms());
        let mut boundaries = Some(Boundaries::new(constants, seed)).filter(|it| !it.is_empty())?;
        let conditions = Term::conjoin(&failure_conditions(statement));
        let fails = &machine.compile(&conditions, &statement.vars());
        let subject = Subject {
            shapes: &self.shapes,
            premise: self.premise.code(),
            fails,
            rows: self.supply.rows(Typing::Natural),
        };
        let usual = machine.set_fuel(DEFAULT_FUEL);
        let found = boundaries.sweep(machine, &subject, TEST_WORK);
        machine.set_fuel(usual);
        found
    }

    /// The first of `count` cases in which the conclusion fails, and its place among them.
    fn first_failure(
        &mut self,
        check: &mut ConclusionCheck,
        typing: Typing,
        count: usize,
    ) -> Option<(usize, Vec<Val>)> {
        self.allowance = allowance(count);
        check.allowance = 2 * allowance(count);
        if typing == Typing::Any && check.known >= MIN_MET {
            check.fuel = check.fuel.min(ODD_FUEL.1.max(ODD_FUEL.0 * check.dearest));
        }
        for place in 0..count {
            let (row, machine) = self.row(typing, place)?;
            if check.holds(machine, row) == Some(false) {
                let row = row.to_vec();
                if self.surely_fails(check, &row) {
                    return Some((place, row));
                }
                check.unsure.push(row);
            }
        }
        None
    }
}

/// Evaluates a conclusion in case after case, within a budget. It gives more fuel while nothing
/// finishes, and passes over large cases once some that are smaller do.
struct ConclusionCheck {
    code: Code,
    fuel: u32,
    allowance: u64,
    heaviest: usize,
    /// The most fuel that a case took, of those that finished.
    dearest: u32,
    known: usize,
    unknown: usize,
    /// Cases that failed, but perhaps only because a witness was not found.
    unsure: Vec<Vec<Val>>,
}

impl ConclusionCheck {
    fn new(machine: &mut Machine, term: &Term, vars: &[Symbol], count: usize) -> ConclusionCheck {
        let (code, allowance) = (machine.compile(term, vars), 2 * allowance(count));
        ConclusionCheck {
            code,
            fuel: FIRST_FUEL,
            allowance,
            heaviest: usize::MAX,
            dearest: 0,
            known: 0,
            unknown: 0,
            unsure: vec![],
        }
    }

    fn holds(&mut self, machine: &mut Machine, row: &[Val]) -> Option<bool> {
        if self.allowance == 0 || self.heaviest < usize::MAX && machine.weight(row) > self.heaviest
        {
            return None;
        }
        let (before, usual) = (machine.work(), machine.set_fuel(self.fuel));
        let truth = machine.holds(&self.code, row);
        self.dearest = self.dearest.max(truth.map_or(0, |_| machine.last_fuel()));
        machine.set_fuel(usual);
        let spent = machine.work() - before;
        self.allowance = self.allowance.saturating_sub(spent);
        if truth.is_some() {
            self.known += 1;
        } else {
            self.unknown += 1;
            if self.known >= MIN_MET {
                // It is the rare large case that runs away, and fuel spent on it is wasted.
                self.fuel = (self.fuel / 2).max(self.fuel.min(FIRST_FUEL / 4));
            }
            if self.known == 0 && self.unknown.is_multiple_of(3) {
                self.fuel = MAX_FUEL.min(4 * self.fuel);
            } else if self.known > 0 && self.unknown > 3 + self.known / 2 {
                self.heaviest = machine.weight(row);
            }
        }
        truth
    }
}

fn named(vars: &[Symbol], row: &[Val]) -> Vec<(Symbol, Val)> {
    vars.iter().copied().zip(row.iter().copied()).collect()
}

fn values_of(vars: &[Symbol], example: &[(Symbol, Val)]) -> Option<Vec<Val>> {
    vars.iter().map(|var| example.iter().find(|it| it.0 == *var).map(|it| it.1)).collect()
}

fn allowance(count: usize) -> u64 {
    MIN_WORK.max(WORK_PER_CASE.saturating_mul(count as u64)).min(1 << 40)
}

impl Tester {
    pub fn new(theory: Arc<Theory>, seed: u64) -> Tester {
        Tester {
            machine: Machine::new(theory),
            goals: Vec::new(),
            seed,
            rng: SmallRng::seed_from_u64(seed),
            knowledge: Knowledge::default(),
            supplies: FxHashMap::default(),
            supply_count: 0,
            counter_examples: VecDeque::new(),
            constrained: FxHashMap::default(),
            refuter: None,
        }
    }

    fn feed(&mut self, statement: &Statement, vars: &[Symbol]) -> Feed<'_> {
        let Tester { machine, knowledge, rng, supplies, supply_count, .. } = self;
        if *supply_count == KEPT_SUPPLIES {
            (*supplies, knowledge.lowerer, *supply_count) = Default::default();
        }
        let shapes = knowledge.inference.shapes(machine, statement, vars);
        let (premise, by_shapes) = supplies
            .entry(statement.hyps.clone())
            .or_insert_with(|| (Premise::new(machine, &statement.hyps), FxHashMap::default()));
        let supply = by_shapes.entry(shapes.clone()).or_insert_with(|| {
            *supply_count += 1;
            Supply::default()
        });
        let shop = Workshop { machine, knowledge, rng };
        Feed { shop, premise, supply, shapes, allowance: 0 }
    }

    /// Up to `count` distinct, varied cases for `statement.vars()` that meet the hypotheses. The
    /// conclusion need not hold: it shows how the variables are used, and cases in which it can
    /// be evaluated are preferred.
    pub fn cases(&mut self, statement: &Statement, typing: Typing, count: usize) -> Cases {
        let vars = statement.vars();
        let mut check =
            ConclusionCheck::new(&mut self.machine, &statement.conclusion, &vars, count);
        let mut feed = self.feed(statement, &vars);
        let (mut rows, mut dear) = (Vec::new(), Vec::new());
        let (mut places, mut allowances) = ([0, 0], [2 * allowance(count); 2]);
        let mut is_dry = [false, typing == Typing::Natural];
        while rows.len() < count && dear.len() < 3 * count && is_dry != [true, true] {
            // Perturbed cases are made from natural ones, so one in four is natural.
            let side = usize::from(is_dry[0] || !is_dry[1] && places[1] < 3 * places[0]);
            feed.allowance = allowances[side];
            match feed.row([Typing::Natural, Typing::Any][side], places[side]) {
                Some((row, machine)) => match check.holds(machine, row) {
                    Some(_) => rows.push(row.to_vec()),
                    None => dear.push(row.to_vec()),
                },
                None => is_dry[side] = true,
            }
            places[side] += 1;
            allowances[side] = feed.allowance;
        }
        if rows.len() < MIN_MET {
            rows.extend(dear.into_iter().take(count - rows.len()));
        }
        Cases { vars, rows }
    }

    /// Whether it is a theorem of ACL2's untyped logic, as far as about `count` cases can tell.
    /// Natural cases come first, then ill-typed ones, and the first failure ends the test.
    pub fn test(&mut self, statement: &Statement, count: usize) -> TestResult {
        let vars = statement.vars();
        let mut check =
            ConclusionCheck::new(&mut self.machine, &statement.conclusion, &vars, count);
        let (start, seed) = (self.machine.work(), self.seed);
        let mut remembered = std::mem::take(&mut self.counter_examples);
        let mut feed = self.feed(statement, &vars);
        let failure = [Typing::Natural, Typing::Any].into_iter().find_map(|typing| {
            let earlier = remembered.iter().filter(|example| example.0 == typing);
            let mut rows = earlier.filter_map(|(_, example)| values_of(&vars, example));
            if let Some(row) = rows.find(|row| feed.surely_fails(&check, row)) {
                return Some(named(&vars, &row));
            }
            let (place, row) = feed.first_failure(&mut check, typing, count.div_ceil(2))?;
            if place > RARE {
                remembered.truncate(KEPT_COUNTER_EXAMPLES - 1);
                remembered.push_front((typing, named(&vars, &row)));
            }
            Some(named(&vars, &row))
        });
        let failure = failure.or_else(|| {
            let [least, most] =
                DIRECTED_WORK_PER_CASE.map(|work| work.saturating_mul(count as u64));
            let steps = (feed.shop.machine.work() - start).clamp(least, most);
            let is_worth_it = count >= THOROUGH && check.known > 0;
            let example = named(
                &vars,
                &is_worth_it.then(|| feed.directed_failure(statement, &check, count, steps))??,
            );
            remembered.truncate(KEPT_COUNTER_EXAMPLES - 1);
            remembered.push_front((Typing::Any, example.clone()));
            Some(example)
        });
        let failure = failure.or_else(|| {
            let is_large =
                |value: &Value| matches!(value, Value::Big(_) | Value::Int(..-16 | 17..));
            let has_bound =
                statement.conclusion.subterms().filter_map(Term::as_const).any(is_large);
            let has_bound = has_bound || count >= THOROUGH && feed.shapes.has_landmarks();
            Some(named(&vars, &has_bound.then(|| feed.long_failure(&check))??))
        });
        let failure = failure.or_else(|| {
            let row = (count >= THOROUGH).then(|| feed.boundary_failure(statement, seed))??;
            Some(named(&vars, &row))
        });
        // By now the searches for witnesses may have earned trust.
        let is_sure = |row: &&Vec<Val>| feed.surely_fails(&check, row);
        let failure =
            failure.or_else(|| check.unsure.iter().find(is_sure).map(|row| named(&vars, row)));
        let is_exhaustive = check.unknown == 0 && feed.supply.repeats >= 5 * MIN_MET;
        let is_enough = check.known >= MIN_MET.min(count) || check.known > 0 && is_exhaustive;
        self.counter_examples = remembered;
        match failure {
            Some(example) => TestResult::Failed(example),
            None if is_enough && check.unsure.is_empty() => TestResult::Passed { met: check.known },
            None => TestResult::Untested,
        }
    }

    /// Whether it fails on a case with the conses of this one, and other atoms.
    pub fn fails_like(
        &mut self,
        statement: &Statement,
        example: &[(Symbol, Val)],
        count: usize,
    ) -> bool {
        let vars = statement.vars();
        let Some(row) = values_of(&vars, example) else { return false };
        let check = ConclusionCheck::new(&mut self.machine, &statement.conclusion, &vars, count);
        let mut feed = self.feed(statement, &vars);
        (0..count).any(|_| {
            let Workshop { machine, rng, .. } = &mut feed.shop;
            let style = Style::long(rng, &feed.shapes, LONGEST);
            let other = Sampler::new(machine, rng, &feed.shapes, style).relabelled(&row);
            feed.surely_fails(&check, &other)
        })
    }

    /// Searches for a counter-example that ACL2 can evaluate, and shrinks it. Natural values are
    /// preferred. It spends about `work`, and always some, and counts it as the machine's.
    /// Another call with the same statement searches on.
    pub fn refute(&mut self, statement: &Statement, work: u64) -> Option<Vec<(Symbol, Value)>> {
        let (found, spent) = self.refuter(statement).search(work);
        self.machine.charge(spent);
        found
    }

    /// The test for what the user may be shown unproved: that search, and then enough cases at
    /// every boundary that the statement's constants suggest, which may take far more work.
    pub fn hardest_test(
        &mut self,
        statement: &Statement,
        work: u64,
    ) -> Option<Vec<(Symbol, Value)>> {
        self.refute(statement, work).or_else(|| {
            let (found, spent) = self.refuter(statement).sweep();
            self.machine.charge(spent);
            found
        })
    }

    /// The cases of that search, since the last call, that are worth asking ACL2 about.
    pub fn take_undecided(&mut self) -> Vec<Vec<Value>> {
        self.refuter.as_mut().map(|refuter| refuter.take_undecided()).unwrap_or_default()
    }

    fn refuter(&mut self, statement: &Statement) -> &mut Refuter {
        self.refuter.take_if(|refuter| !refuter.is_for(statement));
        let theory = self.machine.theory();
        self.refuter.get_or_insert_with(|| {
            Refuter::new(theory.clone(), statement, &self.goals, self.seed).into()
        })
    }

    /// Whether it seems to fail on a list too long to make: with small constants for its vast ones,
    /// it fails only on a list or a string as long as those. That refutes nothing.
    pub fn fails_at_scale(&mut self, statement: &Statement) -> bool {
        let constants = self.knowledge.constants.beneath(&mut self.machine, statement.terms());
        let Some(scale) = Scale::of(&mut self.machine, &constants.numbers) else { return false };
        let (scaled, theory) = scale.apply(&mut self.machine, statement);
        let mut tester = Tester::new(Arc::new(theory), self.seed);
        let found = tester.hardest_test(&scaled, 0);
        self.machine.charge(tester.machine.work());
        let length = |part: &Value| part.as_bytes().map_or(0, <[u8]>::len);
        let size = |value: &Value| {
            value.nodes().map(|it| length(it) + usize::from(it.is_cons())).sum::<usize>()
        };
        found.iter().flatten().any(|(_, value)| size(value) + 1 >= SCALED_LENGTH as usize)
    }

    /// What the statement and the definitions beneath it mention or imply.
    pub fn constants(&mut self, statement: &Statement) -> Vec<Val> {
        self.knowledge.constants.beneath(&mut self.machine, statement.terms()).all().collect()
    }

    /// Whether a constrained function lies under it, so that ACL2 may be
    /// unable to evaluate it.
    pub fn needs_model(&mut self, statement: &Statement) -> bool {
        let (machine, known) = (&self.machine, &mut self.constrained);
        let mut functions = statement.functions().into_iter();
        functions.any(|name| *known.entry(name).or_insert_with(|| !machine.is_executable(name)))
    }
}
