//! Meeting hypotheses with the theory's own functions: a stobj's creator, a sort, a normaliser.
//! They reach in one step values that are too large or too intricate for the solver.

use std::sync::Arc;

use super::shape::{Inference, Sampler, Shapes};
use super::{Code, FnId, Machine, Val};
use crate::syntax::{Symbol, Term};
use crate::theory::{Origin, Statement};
use crate::tuning::cases::construct::{MAX_ARITY, MAX_FUNCTIONS, TRIES};

/// The functions to try, each with the shapes of its arguments.
pub struct Constructors(Vec<(FnId, Shapes)>);

impl Constructors {
    /// The newest functions that are not ACL2's own, constants first.
    pub fn new(machine: &mut Machine, inference: &mut Inference) -> Constructors {
        let theory = Arc::clone(machine.theory());
        let newest = theory.functions().iter().rev().filter(|function| {
            function.origin != Origin::BuiltIn && function.formals.len() <= MAX_ARITY
        });
        let mut functions: Vec<_> = newest.filter(|function| function.body.is_some()).collect();
        functions.sort_by_key(|function| !function.formals.is_empty());
        let shaped = functions.into_iter().take(MAX_FUNCTIONS).filter_map(|function| {
            let call = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
            let shapes =
                inference.shapes(machine, &Statement::new(vec![], call), &function.formals);
            Some((machine.function(function.name)?, shapes))
        });
        Constructors(shaped.collect())
    }

    /// The value of a function on random arguments, one of which may be `old`.
    fn apply(&self, which: usize, sampler: &mut Sampler, old: Val) -> Val {
        let (function, shapes) = &self.0[which];
        let mut args = Sampler::new(sampler.machine, sampler.rng, shapes, sampler.style).row(&[]);
        let place = sampler.below(2 * args.len());
        if let Some(arg) = args.get_mut(place) {
            *arg = old;
        }
        sampler.machine.apply(*function, &args)
    }
}

/// The search for constructors that suit one list of hypotheses.
pub struct ValueBuilder {
    /// Each hypothesis, and the places of its variables.
    hyps: Vec<(Code, Vec<usize>)>,
    /// For a hypothesis, a variable's place and a function that once made it true.
    successes: Vec<(usize, usize, usize)>,
    /// Functions that have not worked yet are tried in turn.
    next: usize,
}

impl ValueBuilder {
    pub fn new(machine: &mut Machine, hyps: &[Term], vars: &[Symbol]) -> ValueBuilder {
        let prepare = |hyp: &Term| {
            let places = (0..vars.len()).filter(|&place| hyp.contains(&Term::Var(vars[place])));
            (machine.compile(hyp, vars), places.collect())
        };
        ValueBuilder { hyps: hyps.iter().map(prepare).collect(), successes: Vec::new(), next: 0 }
    }

    /// Tries, for each hypothesis that fails, to make a variable's value by a function.
    pub fn build(&mut self, constructors: &Constructors, sampler: &mut Sampler, row: &mut [Val]) {
        for (hyp, (code, places)) in self.hyps.iter().enumerate() {
            if places.is_empty() || sampler.machine.holds(code, row) == Some(true) {
                continue;
            }
            let known: Vec<_> = self.successes.iter().filter(|it| it.0 == hyp).copied().collect();
            for _ in 0..TRIES.min(constructors.0.len()) {
                let step @ (_, place, which) = match known.get(sampler.below(known.len() + 1)) {
                    Some(&step) => step,
                    None => {
                        let constants = constructors.0.partition_point(|it| it.1.roots.is_empty());
                        let which = if constants > 0 && sampler.percent(40) {
                            sampler.below(constants)
                        } else {
                            self.next += 1;
                            self.next % constructors.0.len()
                        };
                        (hyp, places[sampler.below(places.len())], which)
                    }
                };
                let (old, new) = (row[place], constructors.apply(which, sampler, row[place]));
                // The solver finds atoms by itself.
                row[place] = if new.is_cons() { new } else { old };
                if row[place] != old && sampler.machine.holds(code, row) == Some(true) {
                    self.successes.extend((!known.contains(&step)).then_some(step));
                    break;
                }
                // A hypothesis that relates two values may need both to be built.
                if places.len() == 1
                    || !constructors.0[which].1.roots.is_empty()
                    || sampler.percent(50)
                {
                    row[place] = old;
                }
            }
        }
    }
}
