//! A loop that a goal speaks of, and the states that it goes through.

use crate::conjecture::Testbed;
use crate::eval::{Cases, Typing, Val};
use crate::logic::{World, accumulators, instance_of, measured, opened_call};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::invariants as tuning;

pub struct Loop {
    /// The goal's conclusion, with a variable for each argument of the loop.
    pub claim: Term,
    /// The same, said of the state in place of the loop's result, if there is one state.
    pub property: Option<Term>,
    /// What those variables are in the goal.
    pub start: Bindings,
    /// Those of them that the loop changes without recurring on them.
    pub state: Vec<Symbol>,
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
            (!state.is_empty() && !steps.is_empty()).then_some(Loop {
                claim,
                property,
                start,
                state,
                steps,
            })
        })
    }

    /// The values of the variables at each turn of the runs that the goal is about.
    pub fn states(&self, tests: &mut Testbed, goal: &Statement) -> Cases {
        let inputs = tests.cases(goal, Typing::Natural, tuning::RUNS);
        let vars: Vec<Symbol> = self.start.iter().map(|it| it.0).collect();
        let columns: Vec<Vec<Val>> =
            self.start.iter().map(|(_, term)| tests.values(term, &inputs)).collect();
        let firsts: Vec<Vec<Val>> =
            (0..inputs.rows.len()).map(|row| columns.iter().map(|it| it[row]).collect()).collect();
        let machine = tests.machine();
        let steps: Vec<_> = self
            .steps
            .iter()
            .map(|(conditions, next)| {
                let args: Vec<_> = vars
                    .iter()
                    .map(|&var| machine.compile(&Term::Var(var).substitute(next), &vars))
                    .collect();
                (machine.compile(&Term::conjoin(conditions), &vars), args)
            })
            .collect();
        // Random inputs are short. From a constant state, one input may as well follow another.
        let is_closed = self
            .start
            .iter()
            .all(|(var, term)| !self.state.contains(var) || term.vars().is_empty())
            && vars.len() == self.state.len() + 1
            && self.property.is_some();
        let mut rows = Vec::new();
        for (place, first) in firsts.iter().enumerate() {
            let (mut row, mut further) =
                (first.clone(), firsts[place + 1..].iter().filter(|_| is_closed));
            for _ in 0..tuning::LONGEST_RUN {
                if row.contains(&Val::UNKNOWN) {
                    break;
                }
                rows.push(row.clone());
                row = match steps
                    .iter()
                    .find(|(condition, _)| machine.holds(condition, &row) == Some(true))
                {
                    Some((_, args)) => args.iter().map(|arg| machine.evaluate(arg, &row)).collect(),
                    None => {
                        let Some(input) = further.next() else { break };
                        let pick = |place: usize| {
                            if self.state.contains(&vars[place]) {
                                row[place]
                            } else {
                                input[place]
                            }
                        };
                        (0..vars.len()).map(pick).collect()
                    }
                };
            }
        }
        Cases { vars, rows: distinct(rows) }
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
