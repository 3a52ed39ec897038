//! A loop that a goal speaks of.

use crate::logic::{World, accumulators, instance_of, measured, opened_call};
use crate::syntax::{Bindings, Symbol, Term, sym};
use crate::theory::{Origin, Statement};

pub struct Loop {
    /// The goal's conclusion, with a variable for each argument of the loop.
    pub claim: Term,
    /// The same, said of the state in place of the loop's result, if there is one state.
    pub property: Option<Term>,
    /// What those variables are in the goal.
    pub start: Bindings,
    /// Those of them that the loop changes without recurring on them.
    pub state: Vec<Symbol>,
    /// Those that any value may be given to at each step: a schedule, or a clock.
    pub inputs: Vec<Symbol>,
    /// The conditions of each recursive call, and its arguments.
    pub steps: Vec<(Vec<Term>, Bindings)>,
}

impl Loop {
    /// The first tail recursion in the conclusion, if nothing else there depends on what it changes.
    pub fn of(world: &World, goal: &Statement) -> Option<Loop> {
        goal.conclusion.subterms().find_map(|call| {
            let function = world
                .theory
                .function(call.head()?)
                .filter(|it| it.clique.len() == 1 && it.origin != Origin::BuiltIn)?;
            let (changing, counting) = (accumulators(function), measured(function));
            let outside = goal.conclusion.replace(call, &Term::NIL).vars();
            let mut taken = goal.vars();
            let mut start = Bindings::new();
            for (place, arg) in call.args().iter().enumerate() {
                let is_new = |var: &Symbol| start.iter().all(|it| it.0 != *var);
                let is_fixed = !changing.contains(&place) && !counting.contains(&place);
                let own =
                    arg.as_var().filter(is_new).filter(|var| is_fixed || !outside.contains(var));
                let formal = Some(function.formals[place]).filter(|it| !taken.contains(it));
                let numbered = || {
                    (1..)
                        .map(|n| world.package.intern(format!("S{n}").as_bytes()))
                        .find(|it| !taken.contains(it))
                };
                let variable = own.or(formal).or_else(numbered)?;
                taken.push(variable);
                start.push((variable, arg.clone()));
            }
            let general = Term::app(function.name, start.iter().map(|it| Term::Var(it.0)));
            let mut steps = Vec::new();
            tail_calls(&general, &opened_call(function, &general)?, &[], &mut steps)?;
            let state: Vec<Symbol> = changing.iter().map(|&place| start[place].0).collect();
            let property =
                (state.len() == 1).then(|| goal.conclusion.replace(call, &Term::Var(state[0])));
            let claim = goal.conclusion.replace(call, &general);
            start.extend(
                outside
                    .iter()
                    .filter(|var| !general.vars().contains(var))
                    .map(|&var| (var, Term::Var(var))),
            );
            let is_free = |&place: &usize| {
                let arg = &call.args()[place];
                let is_apart = |hyp: &Term| !hyp.contains(arg) || hyp.vars().len() == 1;
                arg.as_var().is_some_and(|it| !outside.contains(&it))
                    && call.args().iter().filter(|it| it.contains(arg)).count() == 1
                    && goal.hyps.iter().all(is_apart)
            };
            let inputs = counting.iter().filter(|_| counting.iter().all(is_free));
            let inputs = inputs.map(|&place| start[place].0).collect();
            (!state.is_empty() && !steps.is_empty()).then_some(Loop {
                claim,
                property,
                start,
                state,
                inputs,
                steps,
            })
        })
    }

    pub fn vars(&self) -> Vec<Symbol> {
        self.start.iter().map(|it| it.0).collect()
    }
}

/// Adds the recursive calls in this branch; `None` if one is no tail call.
fn tail_calls(
    general: &Term,
    branch: &Term,
    conditions: &[Term],
    found: &mut Vec<(Vec<Term>, Bindings)>,
) -> Option<()> {
    let recurs = |term: &Term| term.subterms().any(|part| part.head() == general.head());
    if let Some([test, yes, no]) = branch.call::<3>(sym!("IF")).filter(|[test, ..]| !recurs(test)) {
        tail_calls(general, yes, &[conditions, std::slice::from_ref(test)].concat(), found)?;
        return tail_calls(general, no, &[conditions, &[test.negated()]].concat(), found);
    }
    found.extend(instance_of(general, branch).map(|next| (conditions.to_vec(), next)));
    (!branch.args().iter().any(recurs)).then_some(())
}
