//! The parts of a case, and what one run has decided about them.

use smallvec::SmallVec;

use crate::eval::shape::{Sampler, ShapeId};
use crate::eval::{Kinds, Val};
use crate::tuning::cases::holes::{INVENTED_NOISE, MAX_HOLES, TRIES};

pub type HoleId = usize;

/// A set of decisions, as a place in [`Holes::reasons`].
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Why(u32);

#[derive(Clone, Copy)]
enum Reason {
    Given,
    Decision(u32),
    Both(Why, Why),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Is(Kinds),
    Equal(Val),
    Below(Val),
    Above(Val),
}

#[derive(Clone, Copy)]
struct Decision {
    hole: HoleId,
    test: Test,
    outcome: bool,
    /// Whether the conditions asked for this outcome.
    wanted: bool,
    /// The decision before it on the same hole.
    previous: Option<usize>,
}

#[derive(Clone, Copy)]
struct Hole {
    /// A value that agrees with every decision on the hole.
    witness: Val,
    shape: ShapeId,
    /// The hole of the car, once this is known to be a cons. That of the cdr is the next.
    car: Option<HoleId>,
    /// Whether something was computed from the witness, so that it cannot change in this run.
    fixed: bool,
    invented: bool,
    latest: Option<usize>,
    why: Why,
    /// What the next run should have in place of the witness.
    instead: Option<Val>,
}

pub struct Holes<'a, 'b> {
    pub sampler: &'a mut Sampler<'b>,
    holes: Vec<Hole>,
    decisions: Vec<Decision>,
    reasons: Vec<Reason>,
    /// The chance, in percent, that a comparison which the conditions leave open is made true.
    noise: u32,
    is_first_run: bool,
}

impl<'a, 'b> Holes<'a, 'b> {
    pub fn new(sampler: &'a mut Sampler<'b>) -> Holes<'a, 'b> {
        let (holes, decisions) = (Vec::with_capacity(32), Vec::with_capacity(64));
        Holes {
            sampler,
            holes,
            decisions,
            reasons: Vec::with_capacity(256),
            noise: 0,
            is_first_run: true,
        }
    }

    /// Forgets all decisions. The first holes are the variables.
    pub fn restart(&mut self, row: &[Val], noise: u32) {
        self.is_first_run = self.reasons.is_empty();
        self.holes.clear();
        self.decisions.clear();
        self.reasons.clear();
        self.reasons.push(Reason::Given);
        self.noise = noise;
        for (&witness, &shape) in row.iter().zip(&self.sampler.shapes.roots) {
            let (car, latest, why) = (None, None, Why::default());
            self.holes.push(Hole {
                witness,
                shape,
                car,
                fixed: false,
                invented: false,
                latest,
                why,
                instead: None,
            });
        }
    }

    #[inline]
    pub fn both(&mut self, a: Why, b: Why) -> Why {
        if a.0 == 0 || b.0 == 0 || a == b {
            return Why(a.0.max(b.0));
        }
        self.reason(Reason::Both(a, b))
    }

    fn reason(&mut self, reason: Reason) -> Why {
        self.reasons.push(reason);
        Why(self.reasons.len() as u32 - 1)
    }

    /// The holes of the car and cdr, if this one has been decided to be a cons.
    pub fn parts(&self, hole: HoleId) -> Option<(HoleId, HoleId)> {
        self.holes[hole].car.map(|car| (car, car + 1))
    }

    pub fn witness(&self, hole: HoleId) -> Val {
        self.holes[hole].witness
    }

    /// Whether the case has grown too large to be read back, which recurs.
    pub fn is_full(&self) -> bool {
        self.holes.len() > MAX_HOLES
    }

    /// Whether the hole may yet take another value.
    pub fn is_open(&self, hole: HoleId) -> bool {
        !self.holes[hole].fixed && self.holes[hole].car.is_none()
    }

    /// Whether to make a comparison with this hole true, though nothing asks for that.
    pub fn is_noisy(&mut self, hole: HoleId) -> bool {
        self.sampler.percent(if self.holes[hole].invented { INVENTED_NOISE } else { self.noise })
    }

    pub fn passes(&self, test: Test, val: Val) -> bool {
        match test {
            Test::Is(kinds) => val.is(kinds),
            Test::Equal(other) => val == other,
            Test::Below(bound) => self.sampler.machine.less(val, bound),
            Test::Above(bound) => self.sampler.machine.less(bound, val),
        }
    }

    fn history(&self, latest: Option<usize>) -> impl Iterator<Item = &Decision> {
        let at = |place: Option<usize>| place.map(|place| &self.decisions[place]);
        std::iter::successors(at(latest), move |decision| at(decision.previous))
    }

    /// The test's outcome: the one wanted, if a value can be found for that.
    pub fn decide(&mut self, id: HoleId, test: Test, want: Option<bool>) -> (bool, Why) {
        let hole = self.holes[id];
        let mut outcome = self.passes(test, hole.witness);
        if hole.car.is_some() || self.history(hole.latest).any(|earlier| earlier.test == test) {
            return (outcome, hole.why);
        }
        if want == Some(!outcome)
            && !hole.fixed
            && let Some(witness) = self.find(hole.shape, hole.latest, test, !outcome)
        {
            outcome = !outcome;
            self.holes[id].witness = witness;
            match test {
                Test::Equal(_) if outcome && self.is_first_run => {
                    self.holes[id].instead = self.passed_over(hole.latest)
                }
                Test::Equal(_) => {}
                _ => self.holes[id].invented = true,
            }
        }
        let (wanted, previous) = (want == Some(outcome), hole.latest);
        self.decisions.push(Decision { hole: id, test, outcome, wanted, previous });
        let decision = self.reason(Reason::Decision(self.decisions.len() as u32 - 1));
        let why = self.both(hole.why, decision);
        self.holes[id].latest = Some(self.decisions.len() - 1);
        self.holes[id].why = why;
        match (test, outcome) {
            (Test::Equal(_), true) => self.holes[id].fixed = true,
            (Test::Is(Kinds::CONS), true) => self.split(id),
            _ => {}
        }
        (outcome, why)
    }

    /// Of several constants that a value may be, only the last is forced. This gives each of the
    /// others the same chance.
    fn passed_over(&mut self, latest: Option<usize>) -> Option<Val> {
        let refused = self.history(latest).filter_map(|decision| match decision.test {
            Test::Equal(constant) if !decision.wanted => Some(constant),
            _ => None,
        });
        let refused: SmallVec<[Val; 8]> = refused.collect();
        refused.get(self.sampler.below(refused.len() + 1)).copied()
    }

    /// Whether the case differs from the one that this run evaluated.
    pub fn is_changed(&self) -> bool {
        self.holes.iter().any(|hole| hole.instead.is_some())
    }

    fn split(&mut self, id: HoleId) {
        let hole = self.holes[id];
        let (first, rest) = self.sampler.shapes.parts(hole.shape);
        if let Some((car, cdr)) = self.sampler.machine.uncons(hole.witness) {
            self.holes[id].car = Some(self.holes.len());
            let part = |witness, shape| Hole { witness, shape, latest: None, why: Why(0), ..hole };
            self.holes.extend([part(car, first), part(cdr, rest)]);
        }
    }

    /// Commits an atom to its witness.
    pub fn fix(&mut self, hole: HoleId) -> (Val, Why) {
        let witness = self.witness(hole);
        (witness, self.decide(hole, Test::Equal(witness), None).1)
    }

    /// A value that the hole could take instead, if this try finds one.
    pub fn alternative(&mut self, id: HoleId, near: Val) -> Option<Val> {
        let hole = self.holes[id];
        let val = match self.sampler.below(3) {
            0 => self.neighbour(near),
            _ => self.sampler.value(hole.shape, 1),
        };
        self.admits(hole.latest, val).then_some(val)
    }

    fn admits(&self, latest: Option<usize>, val: Val) -> bool {
        val.is_known() && self.history(latest).all(|it| self.passes(it.test, val) == it.outcome)
    }

    fn neighbour(&mut self, val: Val) -> Val {
        let Some(integer) = val.as_int() else { return val };
        let step = self.sampler.below(4) as i64;
        let multiple = integer.abs() < 50 && self.sampler.percent(40);
        Val::int(if multiple { integer * step } else { integer + step })
    }

    /// A value with this outcome that agrees with the decisions up to `latest`.
    fn find(
        &mut self,
        shape: ShapeId,
        latest: Option<usize>,
        test: Test,
        outcome: bool,
    ) -> Option<Val> {
        if let (Test::Equal(val), true) = (test, outcome) {
            return self.admits(latest, val).then_some(val);
        }
        let earlier = self.history(latest).map(|decision| (decision.test, decision.outcome));
        let hints: SmallVec<[(Test, bool); 4]> = earlier.chain([(test, outcome)]).collect();
        (0..TRIES).find_map(|attempt| {
            // Natural values first, then ones made for this test, then for any of them.
            let hint = if attempt < 6 { hints.len() - 1 } else { self.sampler.below(hints.len()) };
            let val = match attempt {
                0..3 => self.sampler.value(shape, attempt.min(1)),
                _ => self.made_for(shape, hints[hint], attempt),
            };
            (self.passes(test, val) == outcome && self.admits(latest, val)).then_some(val)
        })
    }

    fn made_for(&mut self, shape: ShapeId, hint: (Test, bool), attempt: usize) -> Val {
        let sampler = &mut *self.sampler;
        let reach = if sampler.percent(50) { 2 } else { sampler.style.range };
        let step = sampler.below(reach) as i64;
        let (bound, step) = match hint {
            (Test::Is(Kinds::CONS), true) => {
                let (first, rest) = sampler.shapes.parts(shape);
                let (car, cdr) = (sampler.value(first, 1), sampler.value(rest, 0));
                return sampler.machine.cons(car, cdr);
            }
            (Test::Is(Kinds::CONS), false) if attempt < 5 => return Val::NIL,
            (Test::Is(Kinds::NUMBER), true) if attempt > 5 => return sampler.odd_number(),
            (Test::Is(kinds), true) => return sampler.sample_of(kinds),
            (Test::Is(_), false) => return sampler.oddity(),
            (Test::Equal(val), _) if val.as_int().is_some() => (val, 2 * step - 1),
            (Test::Equal(_), _) if attempt < 5 => return sampler.sample_of(Kinds::INTEGER),
            (Test::Equal(_), _) => return sampler.oddity(),
            (Test::Below(bound), true) => (bound, -1 - step),
            (Test::Below(bound), false) => (bound, step),
            (Test::Above(bound), true) => (bound, 1 + step),
            (Test::Above(bound), false) => (bound, -step),
        };
        // Where no integer fits, a fraction may.
        let step = sampler.machine.fraction(step, if attempt < TRIES - 3 { 1 } else { 4 });
        sampler.machine.add(bound, step)
    }

    /// Changes the case so that one of the decisions would go the other way: a recent one, but any
    /// at all in `daring` percent of the calls.
    pub fn reverse_one(&mut self, conflict: Why, daring: u32) -> bool {
        let mut suspects = self.members(conflict);
        // What the conditions asked for would only be decided again, so it comes last.
        let by_want = self.sampler.percent(85);
        suspects.sort_by_key(|&place| (by_want && !self.decisions[place].wanted, place));
        for _ in 0..TRIES.min(suspects.len()) {
            let skipped = match self.sampler.percent(daring) {
                true => self.sampler.below(suspects.len()),
                false => (1..suspects.len()).take_while(|_| self.sampler.percent(50)).count(),
            };
            let decision = self.decisions[suspects.remove(suspects.len() - 1 - skipped)];
            let Decision { hole, test, outcome, mut previous, .. } = decision;
            // A commitment to one value, and all that followed from it, binds this run only.
            for earlier in self.history(decision.previous) {
                if matches!(earlier.test, Test::Equal(_)) && earlier.outcome {
                    previous = earlier.previous;
                }
            }
            // Dropping one element loses less of a list than cutting it off here.
            let rest = self
                .parts(hole)
                .filter(|_| self.sampler.percent(50))
                .map(|(_, cdr)| self.read(cdr));
            let rest = rest.filter(|&rest| {
                rest.is_cons() && self.sampler.shapes.is_listlike(self.holes[hole].shape)
            });
            if let Some(witness) =
                rest.or_else(|| self.find(self.holes[hole].shape, previous, test, !outcome))
            {
                self.holes[hole] = Hole { witness, car: None, instead: None, ..self.holes[hole] };
                return true;
            }
        }
        false
    }

    fn members(&mut self, why: Why) -> Vec<usize> {
        let (mut members, mut pending) = (Vec::new(), vec![why]);
        while let Some(Why(place)) = pending.pop() {
            match std::mem::replace(&mut self.reasons[place as usize], Reason::Given) {
                Reason::Given => {}
                Reason::Decision(decision) => members.push(decision as usize),
                Reason::Both(a, b) => pending.extend([a, b]),
            }
        }
        members
    }

    /// The hole's value as things stand.
    pub fn read(&mut self, mut hole: HoleId) -> Val {
        let mut items: SmallVec<[Val; 16]> = SmallVec::new();
        while let Some((car, cdr)) = self.parts(hole) {
            items.push(self.read(car));
            hole = cdr;
        }
        let end = self.holes[hole].instead.unwrap_or(self.witness(hole));
        self.sampler.machine.list(&items, end)
    }
}
