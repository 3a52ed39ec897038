//! The lemma exists: rules in the installed books that would fire on a checkpoint. The best are
//! stated outright, and the lightest books that have most of them are proposed too.

use super::books::{Useful, includes};
use crate::advice::Provenance;
use crate::cluster::is_basic;
use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::completion::{is_known, truth_at};
use crate::engines::shared::stuck::{Names, Stuck, is_well_formed, rebuilt, source, stuck_terms};
use crate::library::index::{Hit, Index, Matching, Rule};
use crate::logic::{Candidate, Impasse, World, atom, covers, implies, instance_of, is_steering};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement, Theorem};
use crate::tuning::analogy::known::*;
use crate::tuning::index as tuning;

pub const METHOD: Method = Method::testing("known", jobs, propose).widening();

/// A rule of the books in the session's terms, and how it bears on the impasse.
struct Applied<'a> {
    matching: &'a Matching,
    hit: Hit,
    theorem: Theorem,
    /// As a lemma of the session, if it can be one.
    statement: Option<Statement>,
    /// Whether it is about a function of the user's, which no book can then be about.
    is_namesake: bool,
    /// The stuck term that it does most for.
    place: usize,
    worth: f32,
}

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (index, impasse) = (request.index(), request.impasse);
    if index.is_empty() {
        return Vec::new().into();
    }
    // The work is bounded by counts, and a second run would only do the same again.
    tests.allow(u64::MAX);
    let stuck = stuck_terms(impasse);
    let names = Names::new(world, index, &stuck);
    let terms: Vec<&Term> = stuck.iter().map(|it| &it.term).collect();
    let matchings = index.rules_for(&terms, |key| names.get(key).is_some());
    tests.charge(tuning::SCAN_WORK);
    let is_new = |matching: &&Matching| {
        !matching.hits.iter().any(|hit| hit.flags.is_exported() && index.is_included(hit.book))
    };
    let mut ranked: Vec<_> =
        matchings.iter().filter(is_new).map(|it| (promise(world, &names, it), it)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut applied, limit) = (Vec::new(), tests.work() + WORK * impasse.width() as u64);
    for (promise, matching) in ranked.into_iter().take(EXAMINED * impasse.width()) {
        if tests.is_spent() || tests.work() > limit {
            break;
        }
        tests.charge(tuning::DECODING_WORK);
        let lookup = Lookup { index, impasse, stuck: &stuck, names: &names };
        applied.extend(lookup.apply(world, tests, matching, promise));
    }
    applied.sort_by(|a, b| b.worth.total_cmp(&a.worth));
    let useful = applied.iter().filter(|it| !it.is_namesake).map(|it| Useful {
        hits: &it.matching.hits,
        place: it.place,
        worth: it.worth,
    });
    let mut found = includes(tests, index, &useful.collect::<Vec<_>>());
    found.extend(stated(world, tests, request, &stuck, &applied));
    found.into()
}

/// What a rule promises before it is read: a particular trigger, and many books that prove it.
fn promise(world: &World, names: &Names, matching: &Matching) -> f32 {
    let weight = |&key: &u32| match names.get(key).filter(|&name| !is_basic(name)) {
        Some(name) if world.is_opaque(name) => OPAQUE_CALL,
        Some(_) => OPEN_CALL,
        None => BASIC_NODE,
    };
    let particular =
        matching.calls.iter().map(weight).sum::<f32>() + BASIC_NODE * matching.fixed as f32;
    let enabled = matching.hits.iter().filter(|hit| hit.flags.is_enabled()).count();
    let fame = 1.0 + FAME * ((1 + enabled) as f32).ln();
    particular * fame * if enabled == 0 { DISABLED } else { 1.0 }
}

struct Lookup<'a> {
    index: &'a Index,
    impasse: &'a Impasse,
    stuck: &'a [Stuck],
    names: &'a Names,
}

impl Lookup<'_> {
    fn apply<'m>(
        &self,
        world: &World,
        tests: &mut Tests,
        matching: &'m Matching,
        promise: f32,
    ) -> Option<Applied<'m>> {
        let hit = self.index.handiest(&matching.hits)?;
        let (theorem, Rule { statement, trigger, .. }) = self.index.rule(hit)?;
        let variables = statement.vars().into_iter();
        let variables: Bindings =
            variables.map(|it| (it, Term::Var(world.package.intern(it.name())))).collect();
        let ours = |term: &Term| {
            let call = |name, args| Term::app(self.names.meaning(name).unwrap_or(name), args);
            rebuilt(&term.substitute(&variables), &call)
        };
        let (statement, trigger) = (statement.map(ours), ours(&trigger));
        let (steering, hyps): (Vec<Term>, _) =
            statement.hyps.iter().cloned().partition(is_steering);
        let statement = Statement::new(hyps, statement.conclusion);
        if is_known(world, self.impasse, &statement) {
            return None;
        }
        let uses = matching.terms.iter().take(USES).filter_map(|&place| {
            let (stuck, mut bindings) =
                (&self.stuck[place], instance_of(&trigger, &self.stuck[place].term)?);
            let checkpoint = &self.impasse.foci[stuck.focus].statement;
            if stuck.ignores(&statement.conclusion, &bindings, self.impasse) {
                return None;
            }
            let (steered, constants) = steer(&steering, &bindings)?;
            let steered = steered * bearing(world, &statement, &trigger, checkpoint);
            let relieved = relief(world, tests, &statement, &mut bindings, checkpoint);
            let placed = if stuck.is_conclusion { AT_CONCLUSION } else { 1.0 }
                / (1.0 + LATER_FOCUS * stuck.focus as f32);
            let settles = if implies(&statement, checkpoint) { SETTLES } else { 0.0 };
            Some((promise * steered * relieved * placed + settles, place, constants))
        });
        let (worth, place, constants) =
            uses.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        // With the constants that it is meant for, a rule needs no `syntaxp`.
        let mut statement = statement.map(|term| term.substitute(&constants));
        statement.hyps.retain(|hyp| !hyp.vars().is_empty());
        let is_users = |&name: &Symbol| {
            world.theory.function(name).is_some_and(|it| it.origin == Origin::User)
        };
        let is_namesake = statement.functions().iter().any(is_users);
        let can_state = statement.terms().all(|term| is_well_formed(world, term))
            && steering.iter().all(|hyp| hyp.head() == Some(sym!("SYNTAXP")));
        let statement = can_state.then_some(statement);
        (worth >= LEAST_WORTH).then_some(Applied {
            matching,
            hit,
            theorem,
            statement,
            is_namesake,
            place,
            worth,
        })
    }
}

/// A rule on one primitive matches nearly anywhere. It is seldom what is missing if it brings in
/// functions that the checkpoint lacks, or only relates variables, as ACL2's own reasoning does.
fn bearing(world: &World, rule: &Statement, trigger: &Term, checkpoint: &Statement) -> f32 {
    let (present, said) = (checkpoint.functions(), rule.conclusion.functions());
    let is_strange = said.iter().any(|name| !is_basic(*name) && !present.contains(name));
    let is_flat = |term: &Term| term.args().iter().all(|arg| arg.head().is_none());
    let relates_variables =
        is_flat(atom(&rule.conclusion)) && said.iter().all(|&name| is_basic(name));
    match world.opaque_calls(trigger) == 0 && is_flat(trigger) {
        true if is_strange || relates_variables => UNLIKELY,
        _ => 1.0,
    }
}

/// How likely steering hypotheses are to let the rule fire, and the variables that they want constant.
fn steer(steering: &[Term], bindings: &Bindings) -> Option<(f32, Bindings)> {
    let (mut chance, mut constants) = (1.0, Bindings::new());
    for test in
        steering.iter().flat_map(|hyp| hyp.args().first().map_or(vec![Term::NIL], Term::conjuncts))
    {
        let (call, wanted) = test.call(sym!("NOT")).map_or((&test, true), |[inner]| (inner, false));
        let variable = call.call(sym!("QUOTEP")).and_then(|[term]| term.as_var());
        match bindings.iter().find(|(name, _)| Some(*name) == variable) {
            Some((_, term)) if term.as_const().is_some() != wanted => return None,
            Some(binding) => constants.extend(wanted.then(|| binding.clone())),
            None => chance *= UNDECIDED,
        }
    }
    Some((chance, constants))
}

/// How likely ACL2 is to relieve the rule's hypotheses at the checkpoint.
fn relief(
    world: &World,
    tests: &mut Tests,
    rule: &Statement,
    bindings: &mut Bindings,
    checkpoint: &Statement,
) -> f32 {
    let denied = checkpoint.conclusion.negated();
    let (present, mut chance) = (checkpoint.functions(), 1.0);
    for hyp in &rule.hyps {
        let assumed = checkpoint.hyps.iter().chain([&denied]).find_map(|known| {
            let mut extended = bindings.clone();
            hyp.matches(known, &mut extended).then_some(extended)
        });
        let bound: Vec<Symbol> = bindings.iter().map(|(name, _)| *name).collect();
        chance *= match assumed {
            Some(extended) => {
                *bindings = extended;
                1.0
            }
            None if !covers(&bound, hyp) => UNLIKELY,
            None => {
                let is_strange = |&name: &Symbol| world.is_opaque(name) && !present.contains(&name);
                let reach = if hyp.functions().iter().any(is_strange) {
                    STRANGE_HYPOTHESIS
                } else {
                    TRUE_HYPOTHESIS
                };
                match truth_at(tests, checkpoint, &hyp.substitute(bindings)) {
                    Some(1.0) => reach,
                    Some(0.0) => return 0.0,
                    Some(_) => UNLIKELY,
                    None => reach * UNDECIDED,
                }
            }
        };
    }
    chance
}

/// The best rules as lemmas. Each further one for the same term counts for less.
fn stated(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    stuck: &[Stuck],
    applied: &[Applied],
) -> Vec<Candidate> {
    let (index, mut rivals) = (request.index(), vec![0.0; stuck.len()]);
    let rules = applied.iter().filter_map(|rule| {
        let statement = rule.statement.as_ref()?;
        rivals[rule.place] += 1.0;
        Some((
            LEMMA - PER_WORTH * rule.worth.ln() + PER_RIVAL * (rivals[rule.place] - 1.0),
            statement,
            rule,
        ))
    });
    let mut rules: Vec<_> = rules.collect();
    rules.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut found = Vec::new();
    for (cost, statement, rule) in rules.into_iter().take(STATED * request.impasse.width()) {
        // A book's own lemma is no way to prove that lemma.
        if implies(&request.impasse.goal, statement) && !request.impasse.is_theorem {
            continue;
        }
        let statement =
            Statement::new(distinct(statement.hyps.clone()), statement.conclusion.clone());
        let mut draft = Draft::new(statement, Provenance::AS_IT_STANDS, cost).oriented();
        draft.source = Some(source(index, rule.hit, &rule.theorem));
        found.extend(candidates(
            world,
            tests,
            draft,
            &request.impasse.foci[stuck[rule.place].focus],
        ));
    }
    found
}
