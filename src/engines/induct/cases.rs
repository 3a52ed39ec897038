//! An induction with the cases of one of the goal's functions, and the hypotheses that each case will
//! want of the other variables: a longer stack, a later state, the next cell.

use std::sync::Arc;

use super::schemes::recursion;
use crate::conjecture::{Draft, Tests, complete, lemma};
use crate::logic::{
    Candidate, Focus, Hint, Impasse, Induction, Lemma, Move, Proof, RuleClass, Scheme, Sort, World,
    accumulators, atom, covers, implies, instance_of, measured, name_variables, opened_call,
    placeholder, plus, sides, summands, unfolded,
};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Function, Statement};
use crate::tuning::hints::induction as tuning;

/// `calls` are the goal's recursive ones.
pub fn by_cases(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    goal: &Statement,
    calls: &[&Term],
) -> Option<Candidate> {
    calls.iter().take(tuning::MOST_CALLS).find_map(|&call| {
        let function = recursion(world, call).filter(|it| it.clique.len() == 1)?;
        let [place] = measured(function)[..] else { return None };
        let (variable, body) = (call.args()[place].as_var()?, opened_call(function, call)?);
        let joining = joining(world, tests, goal, call, &body);
        let is_run = joining.is_some() || world.closing_fields(goal.functions()).is_some();
        let mut rules = impasse.assumed.clone();
        rules.extend(joining.clone());
        let guess = Guess { world, goal, calls, call, variable, rules };
        let recurs = |it: &Term| it.head() == call.head();
        let cases =
            Induction::following(&body, &[], &recurs, &mut |path, it| guess.steps(path, it));
        let is_new = |(var, term): &(Symbol, Term)| {
            term.as_var() != Some(*var) && !call.contains(&Term::Var(*var))
        };
        cases.steps().into_iter().flatten().any(is_new).then_some(())?;

        let measure = function.measure.as_ref()?.substitute(&function.bindings(call));
        let mut hints = vec![Hint::Scheme(Scheme::new(&goal.vars(), measure, &cases))];
        let opened = calls.iter().filter(|it| guess.recurs_alike(it).is_some());
        hints.push(Hint::Expand(opened.map(|&it| (Vec::new(), it.clone())).collect()));
        hints.extend(world.closing_fields(goal.functions()));
        let is_clock =
            joining.as_ref().is_some_and(|it| it.functions().contains(&sym!("BINARY-+")));
        let known = || world.facts.iter().map(|it| &it.1).chain(&impasse.assumed);
        let missing = joining.filter(|it| !known().any(|fact| implies(fact, it)));
        let focus = Focus { statement: goal.clone(), top_level: true };
        let missing = missing.and_then(|it| {
            let draft = Draft::new(name_variables(world, &it), "split a run in two", 0.0);
            let mut lemma = lemma(world, tests, draft, RuleClass::Rewrite, &focus)?;
            lemma.hints = splitting_hints(world, &lemma.statement)?;
            Some((Arc::new(lemma), None))
        });
        let stepping = is_clock.then(|| opener(world, tests, goal, call, &focus)).flatten();
        let proof = Proof {
            lemmas: missing.into_iter().chain(stepping.map(|it| (Arc::new(it), None))).collect(),
            hints,
        };
        let is_apt =
            is_run || matches!(world.sorts.argument(function.name, place), Sort::Abstract(_));
        Some(Candidate::new(Move::Proof(proof, None), tuning::BY_CASES[usize::from(!is_apt)]))
    })
}

/// If the goal runs a loop on what `call` joins from parts, as code or a clock is: that a run on
/// two parts is one run after another.
fn joining(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    call: &Term,
    body: &Term,
) -> Option<Statement> {
    let run = goal.conclusion.subterms().find(|it| it.args().contains(call))?;
    let function = recursion(world, run)?;
    let ([input], [state]) = (&measured(function)[..], &accumulators(function)[..]) else {
        return None;
    };
    let joins =
        |it: &&Term| it.args().len() == 2 && it.args().iter().any(|arg| arg.head() == call.head());
    let joiners =
        body.subterms().filter(joins).filter_map(Term::head).filter(|&it| it != sym!("CONS"));
    let arity = run.args().len();
    let mut args = Vec::from_iter((0..arity).map(|it| Term::Var(placeholder(it))));
    let (first, second) = (args[*input].clone(), Term::Var(placeholder(arity)));
    let earlier = Term::app(function.name, args.clone());
    (args[*input], args[*state]) = (second.clone(), earlier.clone());
    let pool = [&first, &second].map(|it| Term::app(sym!("NATP"), [it.clone()]));
    distinct(joiners).into_iter().filter(|_| run.args()[*input] == *call).find_map(|joiner| {
        let whole = earlier.replace(&first, &Term::app(joiner, [first.clone(), second.clone()]));
        let claim = Term::equal(whole, Term::app(function.name, args.clone()));
        complete(tests, Statement::new(Vec::new(), claim), &pool)
    })
}

/// A rule that runs the loop for any constant on its clock, which ACL2 would leave closed.
fn opener(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    clock: &Term,
    focus: &Focus,
) -> Option<Lemma> {
    let function =
        recursion(world, goal.conclusion.subterms().find(|it| it.args().contains(clock))?)?;
    let call = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
    let rule = Statement::new(Vec::new(), Term::equal(call.clone(), opened_call(function, &call)?));
    let mut lemma = lemma(
        world,
        tests,
        Draft::new(rule, "made a rule of one step of a loop", 0.0),
        RuleClass::Rewrite,
        focus,
    )?;
    let is_constant =
        Term::app(sym!("QUOTEP"), [call.args()[*measured(function).first()?].clone()]);
    lemma.statement.hyps.push(Term::app(sym!("SYNTAXP"), [is_constant]));
    Some(Lemma {
        hints: vec![Hint::Expand(vec![(Vec::new(), call)])],
        samples: Vec::new(),
        reducing: false,
        ..lemma
    })
}

/// That holds whatever a step does, so only the loop is opened.
fn splitting_hints(world: &World, split: &Statement) -> Option<Vec<Hint>> {
    let [_, later] = sides(&split.conclusion)?;
    let earlier = later.args().iter().find(|it| it.head() == later.head())?;
    let run = later.head()?;
    let is_step = |it: &Symbol| {
        world.theory.function(*it).is_some_and(|it| it.origin != crate::theory::Origin::BuiltIn)
    };
    let steps = world.body(run)?.functions().into_iter().filter(|it| *it != run).filter(is_step);
    let steps = Vec::from_iter(steps.filter(|&it| !world.is_opaque(it)));
    let closing = (!steps.is_empty()).then_some(Hint::Disable(steps));
    Some(
        [Hint::Induct(earlier.clone()), Hint::Enable(vec![run])]
            .into_iter()
            .chain(closing)
            .collect(),
    )
}

struct Guess<'a> {
    world: &'a World,
    goal: &'a Statement,
    calls: &'a [&'a Term],
    /// The one whose cases are followed, and what it recurs on.
    call: &'a Term,
    variable: Symbol,
    rules: Vec<Statement>,
}

/// The term in the case that these tests lead to.
fn decided(term: &Term, tests: &[Term]) -> Term {
    tests.iter().fold(term.clone(), |term, test| match sides(test) {
        Some([subject, value @ Term::Const(_)]) => term.replace(subject, value),
        _ => term.replace(atom(test), &if atom(test) == test { Term::T } else { Term::NIL }),
    })
}

impl Guess<'_> {
    fn recurs_alike(&self, call: &Term) -> Option<&Function> {
        let is_on_variable = |it: &&Function| {
            measured(it).iter().all(|&place| call.args()[place].as_var() == Some(self.variable))
        };
        recursion(self.world, call).filter(is_on_variable)
    }

    fn steps(&self, tests: &[Term], branch: &Term) -> Vec<Bindings> {
        let opened = self.calls.iter().fold(self.goal.conclusion.clone(), |term, &call| {
            let body = self.recurs_alike(call).and_then(|it| opened_call(it, call));
            body.map_or(term.clone(), |it| term.replace(call, &decided(&it, tests)))
        });
        let opened = unfolded(self.world, &self.rules, &opened);
        let mut patterns = self.calls.to_vec();
        patterns.sort_by_key(|it| std::cmp::Reverse(it.size()));
        let part = |step: &Bindings| Term::Var(self.variable).substitute(step);
        let own = distinct(branch.subterms().filter_map(|it| instance_of(self.call, it)));
        let mut steps = Vec::new();
        for step in own {
            let instances = patterns
                .iter()
                .flat_map(|pattern| opened.subterms().filter_map(|it| instance_of(pattern, it)));
            let mut merged: Vec<Bindings> = vec![step.clone()];
            for instance in instances.filter(|it| part(it) == part(&step)) {
                let agrees = |known: &&mut Bindings| {
                    instance.iter().all(|new| known.iter().all(|old| old.0 != new.0 || old == new))
                };
                match merged.iter_mut().find(agrees) {
                    Some(known) => *known = distinct(known.iter().chain(&instance).cloned()).into(),
                    None => merged.push(instance),
                }
            }
            steps.extend(merged.into_iter().take(tuning::FEW).map(|it| self.completed(it)));
        }
        steps
    }

    /// With the other variables changed so that a sum stays the same, and an equation true.
    fn completed(&self, mut step: Bindings) -> Bindings {
        let changed = Vec::from_iter(step.iter().map(|it| it.0));
        let free = |term: &Term| term.as_var().filter(|it| !changed.contains(it));
        for sum in self.goal.conclusion.subterms().map(summands) {
            if let [moved, other] = &sum[..]
                && let Some((moved, other)) =
                    [(moved, other), (other, moved)].into_iter().find(|it| free(it.1).is_some())
                && let Some([Term::Const(by), same]) =
                    moved.substitute(&step).call(sym!("BINARY-+"))
                && let Some((var, by)) = free(other).zip(by.as_int().filter(|_| same == moved))
                && step.iter().all(|it| it.0 != var)
            {
                step.push((var, plus(by.saturating_neg(), other.clone())));
            }
        }
        for [left, right] in self.goal.hyps.iter().filter_map(sides) {
            for (name, meaning) in [(left, right), (right, left)] {
                if let Some(var) =
                    free(name).filter(|_| meaning.head().is_some() && covers(&changed, meaning))
                {
                    step.push((var, meaning.substitute(&step)));
                }
            }
        }
        step
    }
}
