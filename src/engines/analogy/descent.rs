//! The goal is its own source. A development says one thing at each level of its call graph, so
//! the goal, and the theorems just before it, are said again of the functions below.

use super::borrowing::rebuilt;
use super::completion::{Completer, is_known};
use super::mutation::Mutator;
use super::reconstruction::Mapping;
use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Testbed, candidates, recognizers, variable_types};
use crate::engines::engine::{Engine, Ideas, Job, Listing, Request};
use crate::logic::{World, combinations, fresh, sides, trigger};
use crate::syntax::{Symbol, Term, distinct};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::LARGEST_TERM;
use crate::tuning::index::{STUCK_FOCI, descent::*};

pub const ENGINE: Listing = Listing {
    name: "analogy",
    switch: Switch("descent"),
    jobs: |_| vec![Job::whole(Effort::Quick, JOBS[0]), Job::whole(Effort::Thorough, JOBS[1])],
    start: || Box::new(Descent::default()),
    conjectures: true,
};

const STEP: &str = "carried the goal over to a function that it calls";

#[derive(Default)]
struct Descent {
    completer: Completer,
    mutator: Mutator,
}

/// A statement about one function, to be said of another.
struct Transfer<'a> {
    statement: &'a Statement,
    /// `None` for the goal.
    theorem: Option<Symbol>,
    from: &'a Function,
    to: &'a Function,
    cost: f32,
}

impl Engine for Descent {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (world, impasse, effort) = (tests.world.clone(), request.impasse, request.job.effort);
        let foci = || impasse.foci.iter().take(STUCK_FOCI);
        let stuck = distinct(foci().flat_map(|focus| focus.statement.functions()));
        let mut found = Vec::new();
        for transfer in transfers(&world, &impasse.goal, &stuck, effort).iter().take(TRANSFERS) {
            if tests.is_spent() {
                break;
            }
            let claims = transfer.claims();
            let said =
                claims.iter().find_map(|claim| self.hypotheses(tests, request, transfer, claim));
            let mut lemmas: Vec<_> = said.map(|lemma| (lemma, 0.0, STEP)).into_iter().collect();
            if lemmas.is_empty()
                && transfer.theorem.is_none()
                && sides(&transfer.statement.conclusion).is_some()
            {
                let others = transfer
                    .statement
                    .conclusion
                    .functions()
                    .into_iter()
                    .filter(|&it| world.is_opaque(it));
                let mut mapping: Mapping = others.map(|name| (name, name)).collect();
                mapping.insert(transfer.from.name, transfer.to.name);
                let mutants =
                    self.mutator.mutate(tests, transfer.statement, &mapping, impasse, effort);
                lemmas.extend(
                    mutants.into_iter().map(|(lemma, cost, _)| (lemma, MUTATED + cost, STEP)),
                );
            }
            lemmas.retain(|(lemma, ..)| !is_known(&world, impasse, lemma));
            let focus = foci().find(|it| it.statement.functions().contains(&transfer.to.name));
            for (lemma, cost, step) in lemmas {
                let step = if transfer.theorem.is_some() {
                    "carried a theorem over to another function"
                } else {
                    step
                };
                let mut draft = Draft::new(lemma, step, transfer.cost + cost).oriented();
                draft.source =
                    transfer.theorem.map(|lemma| Source { theorem: None, lemma, book: None });
                found.extend(
                    focus
                        .or(impasse.foci.first())
                        .map(|focus| candidates(tests, draft, focus))
                        .unwrap_or_default(),
                );
            }
        }
        found.into()
    }
}

impl Descent {
    /// The claim may assume what its source did, of any of the new call's variables, and that its
    /// own conclusion holds of them: many functions only preserve a property.
    fn hypotheses(
        &mut self,
        tests: &mut Testbed,
        request: &Request,
        transfer: &Transfer,
        claim: &Statement,
    ) -> Option<Statement> {
        let call =
            claim.conclusion.subterms().find(|term| term.head() == Some(transfer.to.name))?;
        let variables = &call.vars().into_iter().map(Term::Var).collect::<Vec<_>>();
        let preserved = variables.iter().map(|variable| claim.conclusion.replace(call, variable));
        let preserved =
            preserved.filter(|hyp| hyp.head().is_some() && sides(hyp).is_none_or(|[a, b]| a != b));
        let goal = &request.impasse.goal;
        let moved = claim.hyps.iter().chain(&goal.hyps).flat_map(|hyp| {
            let only = <[Symbol; 1]>::try_from(hyp.vars()).ok();
            only.into_iter().flat_map(move |[own]| {
                variables.iter().map(move |to| hyp.substitute(&[(own, to.clone())]))
            })
        });
        let cases = tests.natural_cases(&Statement::new(Vec::new(), claim.conclusion.clone()));
        let types = variable_types(tests, &recognizers(&tests.world, [goal]), &cases);
        let said = claim.conclusion.vars();
        let own =
            claim.hyps.iter().filter(|hyp| hyp.vars().iter().all(|it| said.contains(it))).cloned();
        let pool = own.chain(preserved).chain(moved).chain(types);
        let pool = pool.filter(|hyp| !hyp.contains(trigger(&claim.conclusion))).collect();
        self.completer.complete(tests, &claim.conclusion, pool)
    }
}

/// The cheapest first. A quick job has only the goal's, to functions that are stuck.
fn transfers<'a>(
    world: &'a World,
    goal: &'a Statement,
    stuck: &[Symbol],
    effort: Effort,
) -> Vec<Transfer<'a>> {
    let is_users =
        |name: Symbol| world.theory.theorem(name).is_some_and(|it| it.origin == Origin::User);
    let earlier = world.facts.iter().rev().filter(|(name, _)| is_users(*name));
    let earlier = earlier.take(if effort == Effort::Quick { 0 } else { EARLIER_THEOREMS });
    let sources = [(None, goal)].into_iter().chain(earlier.map(|(name, fact)| (Some(*name), fact)));
    let (under_goal, mut found) = (world.under(&goal.functions(), 1), Vec::new());
    for (age, (theorem, statement)) in
        sources.enumerate().filter(|(_, it)| it.1.size() <= LARGEST_SOURCE)
    {
        let own = statement.conclusion.functions();
        for from in own.iter().filter_map(|&name| world.theory.function(name)) {
            let Some(body) = from
                .body
                .as_ref()
                .filter(|_| from.origin != Origin::BuiltIn || from.is_recursive())
            else {
                continue;
            };
            let targets = match theorem {
                None => world.under(&body.functions(), usize::from(effort == Effort::Thorough)),
                Some(_) => under_goal
                    .iter()
                    .copied()
                    .filter(|it| stuck.contains(it) && from.origin != Origin::BuiltIn)
                    .collect(),
            };
            let targets = targets.into_iter().filter(|name| !own.contains(name));
            for (rank, to) in targets.filter_map(|name| world.theory.function(name)).enumerate() {
                let is_stuck = stuck.contains(&to.name);
                let remote = PER_RANK * (rank + age) as f32 + if age > 0 { EARLIER } else { 0.0 };
                let cost = LEMMA + remote + if is_stuck { 0.0 } else { NOT_STUCK };
                if !to.formals.is_empty() && (is_stuck || effort == Effort::Thorough) {
                    found.push(Transfer { statement, theorem, from, to, cost });
                }
            }
        }
    }
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

impl Transfer<'_> {
    /// The statement with calls of the new function, for the likeliest ways to pass the arguments.
    fn claims(&self) -> Vec<Statement> {
        let Transfer { from, to, .. } = self;
        let body = from.body.as_ref().and_then(|body| body.flattened(LARGEST_TERM));
        let call = body.iter().flat_map(Term::subterms).find(|term| term.head() == Some(to.name));
        // For each argument of the new function: an old one or none, and how well that fits.
        let options = to.formals.iter().enumerate().map(|(slot, formal)| {
            let passed = call.and_then(|call| call.args().get(slot));
            let fit = |(place, own): (usize, &Symbol)| {
                let is_passed = passed.is_some_and(|arg| arg.vars().contains(own));
                let is_whole = passed.and_then(Term::as_var) == Some(*own);
                let signs =
                    [is_passed, is_passed, is_whole, own == formal, own == formal, place == slot];
                (Some(place), signs.iter().filter(|&&sign| sign).count())
            };
            let mut options: Vec<_> =
                from.formals.iter().enumerate().map(fit).chain([(None, 1)]).collect();
            options.sort_by_key(|option| std::cmp::Reverse(option.1));
            options.truncate(if to.formals.len() > MANY_ARGUMENTS { 2 } else { 3 });
            options
        });
        let mut ways = combinations(&options.collect::<Vec<_>>(), ENUMERATED);
        ways.retain(|way| {
            let taken: Vec<usize> = way.iter().filter_map(|option| option.0).collect();
            distinct(&taken).len() == taken.len()
        });
        ways.sort_by_key(|way| std::cmp::Reverse(way.iter().map(|option| option.1).sum::<usize>()));
        ways.truncate(WAYS);
        ways.push(vec![(None, 0); to.formals.len()]);
        let mut taken = self.statement.vars();
        let known = taken.len();
        to.formals.iter().for_each(|_| taken.push(fresh(&taken)));
        let claim = |way: &Vec<(Option<usize>, usize)>| {
            let call = |name, args: Vec<Term>| {
                let passed = way.iter().zip(&taken[known..]).map(|(option, &new)| {
                    option.0.and_then(|place| args.get(place).cloned()).unwrap_or(Term::Var(new))
                });
                if name == from.name { Term::app(to.name, passed) } else { Term::app(name, args) }
            };
            self.statement.map(|term| rebuilt(term, &call))
        };
        distinct(ways.iter().map(claim))
    }
}
