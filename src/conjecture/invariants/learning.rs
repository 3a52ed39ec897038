//! Choosing facts until they are inductive: one for each state from which the goal fails, or a step
//! loses a fact.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use super::facts::StateFacts;
use super::reach::{Reached, Stepper, places, with_values};
use super::runs::Loop;
use crate::conjecture::Tests;
use crate::eval::{Cases, Machine, TestResult, Val};
use crate::logic::{World, atom};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::{CONFIRMING, invariants as tuning};

/// Lists of facts that hold in the states reached, that every step keeps, and that give the claim.
/// The one in the user's own terms comes first, and then the one with the fewest cases.
pub fn invariants(
    world: &World,
    tests: &mut Tests,
    run: &Loop,
    goal: &Statement,
    reached: &Reached,
    claim: &Term,
) -> Vec<Vec<Term>> {
    let StateFacts { types, others, stated, tests: settings } =
        StateFacts::of(world, tests, run, goal, &reached.states);
    let (choices, plain): (Vec<Term>, _) =
        types.iter().cloned().partition(|it| it.head() == Some(sym!("MEMBER-EQUAL")));
    let mut learner = Learner::new(tests, run, reached, claim);
    let assumed = stated
        .iter()
        .filter(|it| goal.hyps.contains(it) && !it.vars().iter().any(|it| run.inputs.contains(it)));
    if let Some(facts) = learner.learn(assumed.cloned().collect(), &stated, &[]) {
        return vec![facts];
    }
    let rest = [others, choices.clone()].concat();
    if reached.is_closed {
        let literals = settings.iter().flat_map(|it| [it.clone(), it.negated()]);
        let literals = literals.map(|it| (learner.tests.values(&it, &reached.states), it));
        let literals = Vec::from_iter(literals.map(|(values, it)| (it, bits(&values))));
        learner.literals = literals;
        if let Some(facts) = learner.learn(Vec::new(), &stated, &rest) {
            return vec![facts];
        }
        learner.literals.clear();
    }
    let starts = (!choices.is_empty()).then_some(plain).into_iter().chain([types]);
    distinct(starts.filter_map(|kept| learner.learn(kept, &stated, &rest)))
}

/// A set of rows.
type Bits = Vec<u64>;

fn bits(values: &[Val]) -> Bits {
    let word =
        |chunk: &[Val]| chunk.iter().rfold(0, |word, it| word << 1 | u64::from(it.is_true()));
    values.chunks(64).map(word).collect()
}

struct Learner<'a> {
    tests: &'a mut Tests,
    run: &'a Loop,
    claim: &'a Term,
    stepper: Stepper,
    /// States, reached or not, and what a step makes of each.
    samples: [Cases; 2],
    /// A term's values in those.
    known: FxHashMap<Term, [Vec<Val>; 2]>,
    /// Where all states have been reached: tests of their fields, and in which states each holds.
    literals: Vec<(Term, Bits)>,
}

/// A value with some parts from one and some from the other, as the bits of `choices` say.
fn crossed(machine: &mut Machine, own: Val, other: Val, choices: &mut u64) -> Val {
    match machine.uncons(own).zip(machine.uncons(other)).filter(|_| own != other) {
        Some((own, other)) => {
            let car = crossed(machine, own.0, other.0, choices);
            let cdr = crossed(machine, own.1, other.1, choices);
            machine.cons(car, cdr)
        }
        None => {
            *choices = choices.rotate_right(1);
            if *choices & 1 == 0 { own } else { other }
        }
    }
}

impl<'a> Learner<'a> {
    /// The states that break an invariant are like real ones, with their fields mixed up.
    fn new(tests: &'a mut Tests, run: &'a Loop, reached: &Reached, claim: &'a Term) -> Learner<'a> {
        let (stepper, vars) = (Stepper::new(tests.machine(), run), run.vars());
        let (state, free) = (places(&vars, &run.state), places(&vars, &run.inputs));
        let mut rng = rand::rngs::SmallRng::seed_from_u64(0);
        let mut rows = reached.states.rows.clone();
        for _ in 0..tuning::CROSSINGS {
            let Some((own, other)) = rows.choose(&mut rng).zip(rows.choose(&mut rng)) else {
                break;
            };
            let mixed = state
                .iter()
                .map(|&it| crossed(tests.machine(), own[it], other[it], &mut rng.random()));
            let row = with_values(own, &state, &Vec::from_iter(mixed));
            rows.push(with_values(
                &row,
                &free,
                reached.inputs.choose(&mut rng).map_or(&[], |it| it),
            ));
        }
        let samples = [(); 2].map(|_| Cases { vars: vars.clone(), rows: Vec::new() });
        let (known, literals) = Default::default();
        let mut learner = Learner { tests, run, claim, stepper, samples, known, literals };
        let mixed = distinct(rows.split_off(reached.states.rows.len())).into_iter();
        let most = if reached.is_closed { usize::MAX } else { tuning::MOST_MIXED };
        mixed.take(most).for_each(|row| learner.add(row));
        learner
    }

    fn add(&mut self, row: Vec<Val>) {
        let next = self.stepper.next(self.tests.machine(), &row);
        self.samples[1].rows.push(next.unwrap_or_else(|| row.clone()));
        self.samples[0].rows.push(row);
    }

    fn values(&mut self, term: &Term) -> &[Vec<Val>; 2] {
        let known = self.known.entry(term.clone()).or_default();
        for (values, all) in
            known.iter_mut().zip(&self.samples).filter(|it| it.0.len() < it.1.rows.len())
        {
            let new = Cases { vars: all.vars.clone(), rows: all.rows[values.len()..].to_vec() };
            values.extend(self.tests.values(term, &new));
        }
        known
    }

    fn meeting(&mut self, facts: &[Term]) -> Vec<usize> {
        let mut meeting = Vec::from_iter(0..self.samples[0].rows.len());
        for fact in facts {
            let [before, _] = self.values(fact);
            meeting.retain(|&row| before[row].is_true());
        }
        meeting
    }

    /// A sample that meets the facts, with the one that its step loses, or `None` for the claim.
    fn breach(&mut self, facts: &[Term]) -> Option<(usize, Option<Term>)> {
        let meeting = self.meeting(facts);
        let claim = self.claim;
        let duties = [(claim, 0)].into_iter().chain(facts.iter().map(|it| (it, 1)));
        duties.into_iter().find_map(|(duty, side)| {
            let values = &self.values(duty)[side];
            let row = *meeting.iter().find(|&&row| values[row] == Val::NIL)?;
            Some((row, (side == 1).then(|| duty.clone())))
        })
    }

    /// A state in which the tester finds the facts wanting.
    fn challenge(&mut self, facts: &[Term]) -> Option<Vec<Val>> {
        let kept = self.run.steps.iter().map(|(conditions, next)| {
            Statement::new([facts, conditions].concat(), Term::conjoin(facts).substitute(next))
        });
        let mut duties =
            [Statement::new(facts.to_vec(), self.claim.clone())].into_iter().chain(kept);
        duties.find_map(|duty| match self.tests.test(&duty, CONFIRMING) {
            TestResult::Failed(found) => {
                let value = |var| found.iter().find(|it| it.0 == var).map_or(Val::NIL, |it| it.1);
                Some(self.run.vars().into_iter().map(value).collect())
            }
            _ => None,
        })
    }

    /// With all of `kept`, whose need tests seldom show. The runs may have missed some states, so a
    /// fact that nothing can save is given up.
    fn learn(&mut self, mut kept: Vec<Term>, first: &[Term], last: &[Term]) -> Option<Vec<Term>> {
        let (mut facts, mut lost, mut challenges) = (kept.clone(), Vec::new(), 0);
        while facts.len() <= tuning::MOST_DRAFTED
            && lost.len() <= tuning::MOST_RETREATS
            && !self.tests.is_spent()
        {
            let Some((row, broken)) = self.breach(&facts) else {
                self.prune(&mut facts, &kept);
                (facts.len() <= tuning::MOST_FACTS).then_some(())?;
                let Some(row) = self.challenge(&facts) else { return Some(facts) };
                challenges += 1;
                (challenges < 2 * tuning::MOST_FACTS).then_some(())?;
                self.add(row);
                continue;
            };
            let excluding =
                self.excluding(first, row, &lost).or_else(|| self.clause(row, &facts, &lost));
            match excluding.or_else(|| self.excluding(last, row, &lost)) {
                Some(fact) => facts.push(fact),
                None => {
                    lost.push(broken?);
                    kept.retain(|it| !lost.contains(it));
                    facts.clone_from(&kept);
                }
            }
        }
        None
    }

    fn prune(&mut self, facts: &mut Vec<Term>, kept: &[Term]) {
        for fact in facts.clone().iter().rev().filter(|it| !kept.contains(it)) {
            let others = Vec::from_iter(facts.iter().filter(|it| *it != fact).cloned());
            if self.breach(&others).is_none() {
                *facts = others;
            }
        }
    }

    fn sample(&self, row: usize) -> Cases {
        Cases { vars: self.run.vars(), rows: vec![self.samples[0].rows[row].clone()] }
    }

    fn excluding(&mut self, pool: &[Term], row: usize, lost: &[Term]) -> Option<Term> {
        let state = self.sample(row);
        pool.iter()
            .find(|it| !lost.contains(it) && self.tests.values(it, &state) == [Val::NIL])
            .cloned()
    }

    /// That some tests never hold together as they do in the sample: the fewest, and of those
    /// the ones that rule out most of the samples that the facts leave.
    fn clause(&mut self, row: usize, facts: &[Term], lost: &[Term]) -> Option<Term> {
        let state = self.sample(row);
        let holding =
            self.literals.iter().filter(|it| self.tests.values(&it.0, &state)[0].is_true());
        let mut holding = Vec::from_iter(holding.cloned());
        let meeting = self.meeting(facts);
        let width = |rows: &Bits| rows.iter().map(|it| it.count_ones()).sum::<u32>();
        holding.sort_by_key(|it| std::cmp::Reverse(width(&it.1)));
        let mut cubes =
            Vec::from_iter(holding.iter().enumerate().map(|(at, it)| (vec![at], it.1.clone())));
        for _ in 0..tuning::LONGEST_CLAUSE {
            let unreached = cubes.iter().filter(|it| width(&it.1) == 0);
            let clauses = unreached
                .map(|(cube, _)| denial(cube.iter().map(|&it| holding[it].0.clone()).collect()));
            let clauses = clauses.filter(|it| !lost.contains(it)).take(tuning::MOST_CLAUSES);
            let left = |clause: &Term| {
                let [before, _] = self.values(clause);
                meeting.iter().filter(|&&row| before[row].is_true()).count()
            };
            if let Some(clause) = clauses.min_by_key(left) {
                return Some(clause);
            }
            let longer = cubes.iter().flat_map(|(cube, rows)| {
                holding.iter().enumerate().skip(cube[cube.len() - 1] + 1).map(move |(at, other)| {
                    (
                        [&cube[..], &[at]].concat(),
                        rows.iter().zip(&other.1).map(|(a, b)| a & b).collect(),
                    )
                })
            });
            cubes = longer.take(tuning::MOST_CUBES).collect();
            self.tests.charge(4 * cubes.len() as u64);
        }
        None
    }
}

/// That not all of the literals hold, as an implication if one of them is a negation.
fn denial(mut literals: Vec<Term>) -> Term {
    match literals.iter().rposition(|it| atom(it) != it).filter(|_| literals.len() > 1) {
        Some(place) => {
            let conclusion = literals.remove(place).negated();
            Statement::new(literals, conclusion).formula()
        }
        None => Term::conjoin(&literals).negated(),
    }
}
