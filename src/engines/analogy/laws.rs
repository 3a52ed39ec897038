//! An operator that takes the place of `+` in a lemma takes it in the proof too, which then needs
//! the laws that ACL2 has for `+`.

use super::borrowing::stuck_terms;
use super::completion::{Completer, context, is_known};
use super::pairing::combiners;
use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Testbed, candidates};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::logic::{canonical, instance_of, placeholder};
use crate::syntax::{Symbol, Term, sym};
use crate::tuning::Switch;
use crate::tuning::index::{LAW, LAWS_JOB};

pub const ENGINE: Listing = Listing {
    name: "analogy",
    switch: Switch("like-plus"),
    jobs: |_| vec![Turn::whole(Effort::Quick, LAWS_JOB)],
    start: || Box::new(Laws::default()),
    conjectures: true,
};

#[derive(Default)]
struct Laws(Completer);

impl Engine for Laws {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (impasse, mut found, mut seen) = (request.impasse, Vec::new(), Vec::new());
        let combiners = combiners(&tests.world, &tests.world.under(&impasse.goal.functions(), 1));
        for stuck in stuck_terms(impasse) {
            let (Some(operator), [a, b]) = (stuck.term.head(), stuck.term.args()) else { continue };
            let focus = &impasse.foci[stuck.focus];
            let is_nested = [a, b].iter().any(|arg| arg.head() == Some(operator));
            let laws = if tests.world.is_opaque(operator)
                && (is_nested || combiners.contains(&operator))
            {
                laws(operator, [a, b])
            } else {
                Vec::new()
            };
            for (rank, (name, left, right)) in laws.into_iter().enumerate() {
                let Some(bindings) = instance_of(&left, &stuck.term).filter(|_| !tests.is_spent())
                else {
                    continue;
                };
                let mut pool = context(tests, impasse, &focus.statement, &bindings);
                pool.retain(|hyp| matches!(hyp.args(), [Term::Var(_)]));
                let Some(law) = self.0.complete(tests, &Term::equal(left, right), pool) else {
                    continue;
                };
                if !is_known(&tests.world, impasse, &law) && !seen.contains(&canonical(&law)) {
                    seen.push(canonical(&law));
                    let step = "said a law of + of another operator";
                    let mut draft = Draft::new(law, step, LAW * (1 + rank) as f32).oriented();
                    draft.source = Some(Source { theorem: None, lemma: name, book: None });
                    found.extend(candidates(tests, draft, focus));
                }
            }
        }
        found.into()
    }
}

/// Those that may bear on a call with these arguments: each a name, and two sides.
fn laws(operator: Symbol, args: [&Term; 2]) -> Vec<(Symbol, Term, Term)> {
    let op = |a: &Term, b: &Term| Term::app(operator, [a.clone(), b.clone()]);
    let [x, y, z] = &[0, 1, 2].map(|place| Term::Var(placeholder(place)));
    match args {
        [unit @ Term::Const(_), _] => vec![(sym!("UNICITY-OF-0"), op(unit, x), x.clone())],
        [_, unit @ Term::Const(_)] => vec![(sym!("UNICITY-OF-0"), op(x, unit), x.clone())],
        _ if args.iter().all(|arg| arg.head() != Some(operator)) => {
            vec![(sym!("COMMUTATIVITY-OF-+"), op(x, y), op(y, x))]
        }
        _ => vec![
            (sym!("ASSOCIATIVITY-OF-+"), op(&op(x, y), z), op(x, &op(y, z))),
            (sym!("COMMUTATIVITY-OF-+"), op(x, &op(y, z)), op(y, &op(x, z))),
        ],
    }
}
