//! Mutual recursion: a fact about one function is proved along with the same fact about the others.

use crate::conjecture::{Draft, Effort, Tests, recognizers, satisfy, used_at, variable_types};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Hint, Impasse, Induction, Scheme, Sort, World, combinations, instance_of, measured,
    opened_call, root_variable,
};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Function, Statement, Theory};
use crate::tuning::engines::CONFIRMING;
use crate::tuning::engines::siblings as tuning;

pub const METHOD: Method = Method::conjecturing("siblings", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    strengthened(world, tests, request).into_iter().collect::<Vec<_>>().into()
}

fn strengthened(world: &World, tests: &mut Tests, request: &Request) -> Option<Candidate> {
    let goal = request.impasse.goal.map(|term| world.open_wrappers(term));
    let (function, variable) =
        goal.conclusion.subterms().find_map(|call| recursion_on_variable(world, call))?;
    let mentioned = goal.functions();
    if goal.conclusion.conjuncts().len() > 1
        && function.clique.iter().all(|name| mentioned.contains(name))
    {
        let hints = induction(world, &goal.formula(), variable)?;
        return Some(Candidate::hint(Hint::Together(hints), tuning::INDUCTION));
    }
    let mut parts = vec![(function.name, goal.formula())];
    for &sibling in
        function.clique.iter().filter(|&&name| name != function.name).take(tuning::MOST_SIBLINGS)
    {
        let other = counterpart(world, tests, &goal, variable, function.name, sibling);
        parts.extend(other.map(|it| (sibling, it.formula())));
    }
    (parts.len() > 1).then_some(())?;
    let all = Term::conjoin(&Vec::from_iter(parts.iter().map(|it| it.1.clone())));
    let (claim, hints, instance) = match induction(world, &all, variable) {
        Some(hints) => (all, hints, Bindings::new()),
        None => flagged(world, &parts, variable)?,
    };
    let step = "joined the goal with its counterparts for the rest of a mutual recursion";
    let mut draft = Draft::new(Statement::new(Vec::new(), claim), step, tuning::JOINED);
    draft.hints = hints;
    used_at(world, tests, draft, instance, request.focus())
}

/// The function of a call in a mutual recursion, and the variable that it recurs on.
fn recursion_on_variable<'a>(world: &'a World, call: &Term) -> Option<(&'a Function, Symbol)> {
    let function = world.theory.function(call.head()?).filter(|it| it.clique.len() > 1)?;
    Some((function, call.args().get(*measured(function).first()?)?.as_var()?))
}

/// The goal with `sibling` for `own`, and whichever siblings of its other functions make it true.
fn counterpart(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    variable: Symbol,
    own: Symbol,
    sibling: Symbol,
) -> Option<Statement> {
    let theory = world.theory.clone();
    let options = goal.functions().into_iter().filter_map(|name| {
        let clique = &theory.function(name).filter(|it| it.clique.len() > 1)?.clique;
        let others = clique.iter().copied().filter(|&other| other != name);
        let options: Vec<Symbol> =
            if name == own { vec![sibling] } else { others.chain([name]).collect() };
        Some(options.into_iter().map(|other| (name, other)).collect())
    });
    let renamings = combinations(&options.collect::<Vec<_>>(), tuning::MOST_RENAMINGS);
    renamings.into_iter().find_map(|renaming| {
        let terms = goal.terms().map(|term| exchanged(&theory, term, variable, &renaming));
        let mut hyps = terms.collect::<Option<Vec<Term>>>()?;
        let conclusion = hyps.pop()?;
        let statement = Statement::new(hyps, conclusion);
        let cases = tests.natural_cases(&statement);
        let types = variable_types(world, tests, &recognizers(world, []), &cases);
        match tests.test(&statement, CONFIRMING) {
            TestResult::Failed(_) => satisfy(tests, statement, &types, CONFIRMING),
            _ => Some(statement),
        }
    })
}

/// The term with other functions called on what has the variable in it. Arguments go by the names
/// of the formals, and those left over in their order.
fn exchanged(
    theory: &Theory,
    term: &Term,
    variable: Symbol,
    renaming: &[(Symbol, Symbol)],
) -> Option<Term> {
    let Some(head) = term.head().filter(|_| term.contains(&Term::Var(variable))) else {
        return Some(term.clone());
    };
    let args = term.args().iter().map(|it| exchanged(theory, it, variable, renaming));
    let args = args.collect::<Option<Vec<Term>>>()?;
    let Some(&(_, other)) = renaming.iter().find(|it| it.0 == head) else {
        return Some(Term::app(head, args));
    };
    let (old, new) = (&theory.function(head)?.formals, &theory.function(other)?.formals);
    let mut unnamed = (0..old.len()).filter(|&place| !new.contains(&old[place]));
    let places =
        new.iter().map(|it| old.iter().position(|own| own == it).or_else(|| unnamed.next()));
    Some(Term::app(
        other,
        places.map(|place| args.get(place?).cloned()).collect::<Option<Vec<_>>>()?,
    ))
}

/// The calls that recur on the variable.
fn calls_on<'a>(world: &World, formula: &'a Term, variable: Symbol) -> Vec<&'a Term> {
    let on_variable =
        |call: &&Term| recursion_on_variable(world, call).is_some_and(|it| it.1 == variable);
    distinct(formula.subterms().filter(on_variable))
}

/// Where each function has a measure of its own, as over `deftypes`: a claim that a flag selects
/// one part of, its hints, and the instance that is the first part.
fn flagged(
    world: &World,
    parts: &[(Symbol, Term)],
    variable: Symbol,
) -> Option<(Term, Vec<Hint>, Bindings)> {
    let vars = distinct(parts.iter().flat_map(|it| it.1.vars()));
    let flag = ["FLAG", "WHICH", "SIBLING"].map(|it| world.package.intern(it.as_bytes()));
    let flag = flag.into_iter().find(|it| !vars.contains(it))?;
    let own_call = |(name, claim): &(Symbol, Term)| {
        calls_on(world, claim, variable).into_iter().find(|it| it.head() == Some(*name)).cloned()
    };
    let calls = parts.iter().map(own_call).collect::<Option<Vec<Term>>>()?;
    let naming = |call: &Term| Some(Term::Const(call.head()?.into()));
    let mut steps = |_: &[Term], branch: &Term| {
        let instances = branch.subterms().flat_map(|inner| {
            calls.iter().filter_map(|call| {
                Some(instance_of(call, inner)?.into_iter().chain([(flag, naming(call)?)]).collect())
            })
        });
        instances.collect()
    };
    let recurs = |term: &Term| calls.iter().any(|it| it.head() == term.head());
    let mut whole: Option<(Term, Term, Induction)> = None;
    for ((name, claim), call) in parts.iter().zip(&calls).rev() {
        let function = world.theory.function(*name)?;
        let measure = function.measure.as_ref()?.substitute(&function.bindings(call));
        let cases = Induction::following(&opened_call(function, call)?, &[], &recurs, &mut steps);
        let test = Term::equal(Term::Var(flag), naming(call)?);
        let choice = |own, other| Term::app(sym!("IF"), [test.clone(), own, other]);
        whole = Some(match whole {
            None => (claim.clone(), measure, cases),
            Some((claims, measures, others)) => (
                choice(claim.clone(), claims),
                choice(measure, measures),
                Induction::Split(test.clone(), [cases, others].into()),
            ),
        });
    }
    let (claim, measure, cases) = whole?;
    let scheme = Scheme::new(&[&[flag], &vars[..]].concat(), measure, &cases);
    let opened = calls_on(world, &claim, variable).into_iter().map(|it| (Vec::new(), it.clone()));
    let hints = vec![Hint::Scheme(scheme), Hint::Expand(opened.collect())];
    let first = Bindings::from_iter([(flag, naming(&calls[0])?)]);
    Some((claim, hints, first))
}

/// An induction with a hypothesis for every call that any of the functions makes on a part of the
/// variable. Since the formula speaks of them all, it needs no flag.
fn induction(world: &World, formula: &Term, variable: Symbol) -> Option<Vec<Hint>> {
    let calls = calls_on(world, formula, variable);
    let mut steps: Vec<Bindings> = Vec::new();
    for call in &calls {
        let function = world.theory.function(call.head()?)?;
        let takes_hidden =
            |place| matches!(world.sorts.argument(function.name, place), Sort::Abstract(_));
        if measured(function).into_iter().any(takes_hidden) {
            return None;
        }
        let body = opened_call(function, call)?;
        for inner in body.subterms() {
            let instances = calls.iter().filter_map(|call| instance_of(call, inner));
            steps.extend(instances.filter(|step| {
                let part = Term::Var(variable).substitute(step);
                part.head().is_some() && root_variable(&part) == Some(variable)
            }));
        }
    }
    let steps = distinct(steps);
    let formals = distinct([variable].into_iter().chain(formula.vars()));
    let base_tests = vec![Term::app(sym!("ATOM"), [Term::Var(variable)])];
    let expansions = calls.into_iter().map(|call| (Vec::new(), call.clone())).collect();
    (1..=tuning::MOST_STEPS).contains(&steps.len()).then(|| {
        vec![
            Hint::Scheme(Scheme::plain(&formals, variable, base_tests, steps)),
            Hint::Expand(expansions),
        ]
    })
}
