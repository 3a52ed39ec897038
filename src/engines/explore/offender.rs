//! Proof by picking a point: if a test fails of some element of a list, a new function finds that
//! element. What is known of every member then applies to it.

use crate::conjecture::{Draft, Effort, Inventions, Tests, bare_call, used_at};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{
    Candidate, Definition, Focus, Hint, Impasse, World, measured, naming, recursive_case,
};
use crate::syntax::{Symbol, Term, sym, to_latin1};
use crate::theory::Statement;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::offender as tuning;

pub const METHOD: Method = Method::testing("offender", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let top_level = request.impasse.foci.iter().filter(|focus| focus.top_level);
    let found = top_level
        .take(tuning::MOST_FOCI)
        .filter_map(|focus| offender(world, tests, request.inventions, focus));
    found.collect::<Vec<_>>().into()
}

fn offender(
    world: &World,
    tests: &mut Tests,
    inventions: &Inventions,
    focus: &Focus,
) -> Option<Candidate> {
    let claim = &focus.statement.conclusion;
    let function = world.theory.function(claim.head()?).filter(|_| world.is_boolean(claim))?;
    let [place] = measured(function)[..] else { return None };
    let formals = || function.formals.iter().copied().map(Term::Var);
    let (call, list) = (Term::app(function.name, formals()), Term::Var(function.formals[place]));
    let [first, rest] = [sym!("CAR"), sym!("CDR")].map(|part| Term::app(part, [list.clone()]));
    let (mut conditions, again) = recursive_case(&world.theory, &call)?;
    conditions.retain(|condition| condition.contains(&first));
    let test = Term::conjoin(&conditions);
    // On a variable, an induction does as well.
    if again != call.replace(&list, &rest)
        || conditions.is_empty()
        || test.contains(&rest)
        || claim.args()[place].head().is_none()
    {
        return None;
    }
    let name =
        world.package.intern(&to_latin1(&format!("{}-OFFENDER", naming::word(function.name))));
    let search = Term::app(
        sym!("IF"),
        [test.clone(), Term::app(name, again.args().to_vec()), first.clone()],
    );
    let body = Term::app(sym!("IF"), [Term::app(sym!("CONSP"), [list.clone()]), search, Term::NIL]);
    let finder =
        inventions.named(world, Definition { name, formals: function.formals.clone(), body })?;
    let found = Term::app(finder.name, formals());
    // The rules about the list speak of membership in the user's own terms, if there are such.
    let is_membership = |tests: &mut Tests, name: Symbol| {
        let [own, usual] = [name, sym!("MEMBER-EQUAL")].map(|it| bare_call(it, 2));
        world.theory.function(name).is_some_and(|it| it.formals.len() == 2)
            && tests.passes(
                &Statement::new(Vec::new(), Term::app(sym!("IFF"), [own, usual])),
                SCREENING,
            )
    };
    let member =
        world.under(&[function.name], 1).into_iter().find(|&name| is_membership(tests, name));
    let belongs = Term::app(member.unwrap_or(sym!("MEMBER-EQUAL")), [found.clone(), list]);
    let offends = test.replace(&first, &found).negated();
    let statement = Statement::new(vec![call.negated()], Term::conjoin(&[belongs, offends]));
    let mut draft = Draft::new(
        statement,
        "defined a function that finds an element that fails the test",
        tuning::LEMMA,
    );
    draft.hints.extend(
        Some(world.disabled([function.name])).filter(|it| !it.is_empty()).map(Hint::Enable),
    );
    tests.inventing(&[finder], |world, tests| {
        used_at(world, tests, draft, function.bindings(claim), focus)
    })
}
