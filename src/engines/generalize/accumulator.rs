//! Generalising an accumulator: `(f n 1) = (g n)` becomes a lemma about `(f n a)`.

use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::mutation::Mutator;
use crate::engines::shared::reconstruction::Mapping;
use crate::logic::{Candidate, Impasse, World, accumulators, fresh, sides};
use crate::syntax::{Term, sym};
use crate::theory::Statement;
use crate::tuning::engines::accumulator as tuning;

pub const METHOD: Method = Method::conjecturing("accumulator", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    generalized(world, tests, request.impasse).into()
}

const STEP: &str = "turned an accumulator's constant into a variable";

/// The other side is made as if by analogy with `(f n a) = (+ a (g n))`, where `+` may be any operator.
pub fn generalized(world: &World, tests: &mut Tests, impasse: &Impasse) -> Vec<Candidate> {
    let mut mutator = Mutator::default();
    let mut found = Vec::new();
    for focus in impasse.foci.iter().filter(|focus| focus.top_level).take(tuning::MOST_FOCI) {
        let conclusion = world.open_wrappers(&focus.statement.conclusion);
        for (own, other) in
            sides(&conclusion).into_iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            let Some(template) = template(world, own, other) else { continue };
            let identity: Mapping = other
                .functions()
                .into_iter()
                .filter(|&name| world.is_opaque(name))
                .map(|name| (name, name))
                .collect();
            for (statement, cost, _) in
                mutator.mutate(world, tests, &template, &identity, impasse, Effort::Quick)
            {
                let draft = Draft::new(statement, STEP, cost - tuning::BONUS);
                found.extend(candidates(world, tests, draft.oriented(), focus));
            }
        }
    }
    found
}

/// For the outermost call in `own` that starts an accumulator with a constant.
fn template(world: &World, own: &Term, other: &Term) -> Option<Statement> {
    own.subterms().find_map(|call| {
        let function = world.theory.function(call.head()?)?;
        let places = accumulators(function);
        let first = *places.iter().find(|&&place| call.args()[place].as_const().is_some())?;
        let mut args = call.args().to_vec();
        let mut taken = [own.vars(), other.vars()].concat();
        for place in places {
            let is_repeated = args.iter().filter(|arg| arg.contains(&args[place])).count() > 1;
            if args[place].as_var().is_none() || is_repeated {
                taken.push(fresh(&taken));
                args[place] = Term::Var(taken[taken.len() - 1]);
            }
        }
        let right = Term::app(sym!("BINARY-+"), [args[first].clone(), other.clone()]);
        let left = own.replace(call, &Term::app(function.name, args));
        let is_apart = !other.functions().contains(&function.name);
        is_apart.then(|| Statement::new(Vec::new(), Term::equal(left, right)))
    })
}
