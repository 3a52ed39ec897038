//! From a failure to a verdict: the queue of goals, the trials, minimising and replay.

mod agenda;
mod crew;
mod events;
mod finish;
mod graph;
mod impasse;
mod plan;
mod present;
mod prover;
mod refutation;
mod run;
mod situation;
mod trace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use crate::advice::*;
use crate::obligation::hints as merge;

use crate::acl2::{Failure, Snapshot};
use crate::cluster;
use crate::engines::{self, Panel};
use crate::library::Library;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Theory;
use crew::Crew;
use prover::Provers;
use run::{Ending, Run, Target};
use trace::Trace;

#[derive(Clone, Debug)]
pub struct Options {
    pub budget: Duration,
    pub engines: Vec<EngineName>,
    pub clustering: cluster::Params,
    /// Whether to fill [`Advice::trace`].
    pub trace: bool,
    /// Names that a new lemma must not take though they are free now: a file may define them later.
    pub reserved_names: Vec<Symbol>,
    /// The file being repaired, which no book that we advise may be or rest on.
    pub own_book: Option<std::path::PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            budget: Duration::from_secs(10),
            engines: crate::engines::names(),
            clustering: cluster::Params::default(),
            trace: false,
            reserved_names: Vec::new(),
            own_book: None,
        }
    }
}

/// What all the parts of one search share.
struct Context<'a> {
    failure: &'a Failure,
    options: &'a Options,
    theory: Arc<Theory>,
    provers: &'a Provers<'a>,
    trace: &'a Trace,
    /// No trial starts after this. What has been found by then is still replayed and written out.
    deadline: Instant,
    cancel: &'a CancellationToken,
}

/// Looks for a repair or a counter-example. Blocks until there is a verdict, the budget is spent
/// or `cancel` fires, and never panics.
pub fn search(
    failure: &Failure,
    snapshot: &Snapshot,
    library: &Library,
    options: &Options,
    cancel: &CancellationToken,
) -> Advice {
    let start = Instant::now();
    let trace = Trace::new(start, options.trace);
    let deadline = start + options.budget.min(Duration::from_secs(365 * 24 * 3600));
    let provers = Provers::new(snapshot, deadline + wind_up_time(options.budget), cancel);
    let work = || {
        let theory = Arc::new(provers.theory(&roots(failure))?);
        trace.note("theory", || {
            format!("{} functions, {} theorems", theory.functions().len(), theory.theorems().len())
        });
        Ok(investigate(
            &Context {
                failure,
                options,
                theory,
                provers: &provers,
                trace: &trace,
                deadline,
                cancel,
            },
            library,
        ))
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        std::thread::scope(|scope| {
            // The second core is idle until the theory is in.
            drop(std::thread::Builder::new().spawn_scoped(scope, || provers.warm_up()));
            work()
        })
    }));
    let (verdict, similar) =
        outcome.unwrap_or_else(|panic| Err(crew::broken_by(&*panic))).unwrap_or_else(|reason| {
            (Verdict::Open(Unsettled { correction: None, reason, leads: Vec::new() }), Vec::new())
        });
    Advice {
        kind: Kind::Theorem,
        name: failure.name,
        looping: Vec::new(),
        package: failure.package.clone(),
        verdict,
        similar,
        elapsed: start.elapsed(),
        trace: trace.into_entries(),
    }
}

/// The time allowed past the budget to replay a proof that was found at the last moment.
fn wind_up_time(budget: Duration) -> Duration {
    (budget / 8).max(Duration::from_millis(500)).min(Duration::from_secs(60))
}

fn roots(failure: &Failure) -> Vec<Symbol> {
    let checkpoints = failure.checkpoints.iter().flat_map(|checkpoint| &checkpoint.clause);
    distinct(
        [&failure.goal]
            .into_iter()
            .chain(checkpoints)
            .flat_map(Term::functions)
            .chain(engines::background()),
    )
}

fn investigate(context: &Context, library: &Library) -> (Verdict, Vec<Symbol>) {
    let abandoned = context.cancel.child_token();
    let conjecturer = || {
        let hints = merge::option(&context.failure.event, sym!(:"HINTS")).unwrap_or_default();
        Panel::new(
            context.theory.clone(),
            context.failure.package.clone(),
            &hints,
            library,
            context.options.clustering,
            abandoned.clone(),
        )
    };
    std::thread::scope(|scope| {
        let crew = Crew::start(scope, context.provers, conjecturer);
        let target = Target::new(context.failure.event.clone(), context.failure.goal.clone());
        let mut run = Run::new(context, &crew, &target, context.deadline);
        run.start_from(context.failure);
        let verdict = match run.finish() {
            Ending::Proved(repair) => Verdict::Proved(repair),
            Ending::Refuted(bindings) => {
                Verdict::False(refutation::explain(context, &crew, &target, bindings))
            }
            Ending::Stopped(reason) => Verdict::Open(Unsettled {
                correction: None,
                reason,
                leads: impasse::leads(context, &run.graph),
            }),
        };
        abandoned.cancel();
        let goal = target.statement.clone();
        (verdict, crew.ask(move |conjecturer| conjecturer.similar(&goal)).unwrap_or_default())
    })
}
