//! Runs a search against ACL2: its threads, its provers and its clock.

mod client;
mod dispatcher;
mod given;
mod job_thread;
mod leads;
pub(crate) mod memory;
mod notebook;
mod options;
mod past;
mod portable;
mod present;
mod problem;
mod provers;
mod recollection;
mod remarks;
mod replay;
mod runner;
mod writer;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use crate::acl2::protocol::Assumptions;
use crate::acl2::{Failure, Snapshot};
use crate::advice::{Advice, Correction, Note, Refutation, Remark, StopReason, Unsettled, Verdict};
use crate::engines::Precedents;
use crate::eval::STACK_BYTES;
use crate::library::Library;
use crate::obligation::{self, Changed, Obligation};
use crate::resilience::guarded;
use crate::search::Ending;
use crate::sources::Sources;
use crate::syntax::{Symbol, Value};
use crate::tuning::search::{CORRECTION_WORK, QUESTION_TIME};
pub use notebook::Notebook;
pub use options::Options;
use past::Past;
use problem::Problem;
use provers::{Provers, Trouble};
use runner::{Runner, Sitting};

/// The search for one failure's repair. Dropping it ends its threads and provers.
pub struct Inquiry {
    failure: Arc<Failure>,
    options: Arc<Options>,
    library: Arc<Library>,
    notebook: Notebook,
    provers: Arc<Provers>,
    /// Once it has begun.
    runner: Option<Runner>,
    similar: Option<Vec<Symbol>>,
    past: Past,
}

/// The evaluator needs one, whoever calls. A panic is an error.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || guarded(work));
        let thread = thread.map_err(|error| format!("cannot start a thread: {error}"))?;
        thread.join().unwrap_or(Err("its thread ended with no result".into()))
    })
}

impl Inquiry {
    pub fn new(
        failure: Arc<Failure>,
        snapshot: Arc<Snapshot>,
        library: Arc<Library>,
        notebook: Notebook,
        options: Options,
    ) -> Inquiry {
        let provers = Arc::new(Provers::new(snapshot, options.own_book.as_deref()));
        Inquiry {
            failure,
            options: Arc::new(options),
            library,
            notebook,
            provers,
            runner: None,
            similar: None,
            past: Past::default(),
        }
    }

    /// Blocks until there is a verdict, the budget is spent or `cancel` fires, and never panics.
    /// After an open verdict, another call goes on from there.
    pub fn search(&mut self, budget: Duration, cancel: &CancellationToken) -> Advice {
        let mut sitting = Sitting::new(budget, cancel);
        let verdict = on_large_stack(|| self.verdict(&mut sitting));
        let verdict = verdict.unwrap_or_else(|cause| Err(StopReason::Broken(cause)));
        let runner = self.runner.as_ref();
        self.similar =
            self.similar.take().or_else(|| runner?.dispatcher.take_similar(sitting.close));
        let remarked = runner.zip(verdict.as_ref().ok()).and_then(|(it, verdict)| {
            guarded(|| remarks::remarks(&it.problem, it.search.users_account(), verdict)).ok()
        });
        let verdict = verdict.unwrap_or_else(|reason| {
            Verdict::Open(Unsettled { reason, leads: Vec::new(), correction: None })
        });
        let advice = Advice {
            kind: self.failure.kind,
            name: self.failure.name,
            package: self.failure.package.clone(),
            causes: self.past.causes(&verdict),
            verdict,
            similar: self.similar.clone().unwrap_or_default(),
            looping: runner.map(|it| it.search.looping_rules().to_vec()).unwrap_or_default(),
            remarks: remarked.unwrap_or_default(),
            elapsed: sitting.start.elapsed(),
            trace: sitting.trace,
        };
        self.provers.rest();
        advice
    }

    /// What became of a rule in the failed attempt, or else why that cannot be told.
    pub fn why_not(&self, rule: Symbol, cancel: &CancellationToken) -> Result<Vec<Remark>, String> {
        let ask = || {
            let obligation = obligation::of(&self.failure).ok_or(Trouble::Refused)?;
            let (failure, options) = (self.failure.clone(), self.options.clone());
            let problem = Problem::open(failure, options, obligation, self.provers.clone())?;
            remarks::why_not(&problem, rule, cancel)
        };
        let answer = on_large_stack(ask);
        self.provers.rest();
        answer?.map_err(|trouble| match trouble {
            Trouble::Call(error) => format!("the proof could not be run again: {error}"),
            Trouble::Refused => "ACL2 made no attempt at a proof".into(),
            Trouble::NoFork(cause) => cause,
        })
    }

    /// The skipped proofs and axioms under these events, if ACL2 shows that in time; else all.
    pub fn assumptions(&self, events: Vec<Value>, time: Duration) -> Vec<Symbol> {
        let never = CancellationToken::new();
        let ask = |events| {
            let (request, deadline) =
                (Assumptions { events }, Instant::now() + QUESTION_TIME + time);
            self.provers.with_prover(&[], &never, |it| it.ask(&request, deadline, &never))
        };
        let names = ask(events).or_else(|_| ask(Vec::new())).unwrap_or_default();
        self.provers.rest();
        names
    }

    fn verdict(&mut self, sitting: &mut Sitting) -> Result<Verdict, StopReason> {
        let mut runner = match self.runner.take() {
            Some(runner) => runner,
            None => {
                self.past = Past::of(&self.failure, self.options.proofs.as_ref(), &self.provers);
                let unknown = || StopReason::Broken("this kind of event is not understood".into());
                self.begin(obligation::of(&self.failure).ok_or_else(unknown)?, sitting)?
            }
        };
        let result = runner.run(sitting);
        self.notebook.add(runner.search.keepsakes());
        let problem = &*runner.problem;
        // The verdict stands even if its trimmings break.
        let correct = |changes: &dyn Fn() -> Vec<Changed>, sitting: &mut Sitting| {
            (!self.failure.is_restated()).then_some(())?;
            guarded(|| self.correct(changes(), sitting)).ok().flatten()
        };
        let open = |reason, sitting: &mut Sitting| {
            let leads = guarded(|| leads::leads(problem, &runner.search, sitting.close));
            let correction =
                correct(&|| problem.obligation.weakenings(&problem.context()), sitting);
            Verdict::Open(Unsettled { reason, leads: leads.unwrap_or_default(), correction })
        };
        let verdict = match result {
            Ok(Ending::Proved(repair)) => Verdict::Proved(*repair),
            Ok(Ending::Refuted(found, refutation)) => {
                let changes = || problem.obligation.corrections(&problem.context(), &found);
                Verdict::False(Refutation { correction: correct(&changes, sitting), ..*refutation })
            }
            Ok(Ending::Exhausted(None)) => open(StopReason::Exhausted, sitting),
            Ok(Ending::Exhausted(Some(cause))) => open(StopReason::Broken(cause), sitting),
            Err(reason) => open(reason, sitting),
        };
        self.runner = Some(runner);
        Ok(verdict)
    }

    fn begin(
        &self,
        obligation: Box<dyn Obligation>,
        sitting: &mut Sitting,
    ) -> Result<Runner, StopReason> {
        let (failure, options) = (self.failure.clone(), self.options.clone());
        let problem = Problem::open(failure, options, obligation, self.provers.clone());
        let problem = problem.map_err(|trouble| {
            StopReason::Broken(match trouble {
                Trouble::Call(error) => error.to_string(),
                Trouble::Refused => "ACL2 does not admit the definition even unverified".into(),
                Trouble::NoFork(cause) => cause,
            })
        })?;
        if self.options.search.trace {
            let theory = &problem.theory;
            let name = |name: Symbol| crate::syntax::latin1(name.name());
            let functions = Vec::from_iter(theory.functions().iter().map(|it| name(it.name)));
            let theorems = Vec::from_iter(theory.theorems().iter().map(|it| name(it.name)));
            let facts = serde_json::json!({"functions": functions, "theorems": theorems});
            sitting.note(Note { stage: "theory", formula: None, facts });
        }
        let crate::settings::Search { clustering, likeness, candidates, .. } = &self.options.search;
        let given = candidates.as_ref().map(|text| given::read(&problem, text));
        let given = given.transpose().map_err(StopReason::Broken)?;
        let mut sources =
            Sources::new(self.library.clone(), problem.theory.clone(), *clustering, *likeness);
        sources.named =
            self.failure.name.map(|name| (obligation::statement_of(&self.failure.goal), name));
        Runner::start(
            problem,
            Precedents {
                sources: sources.into(),
                given,
                proved: self.notebook.lemmas(),
                ways_back: self.past.ways_back.clone(),
            },
        )
    }

    /// The first of the changes that a short search does not refute, with its proof if one is found.
    fn correct(&self, changes: Vec<Changed>, sitting: &mut Sitting) -> Option<Correction> {
        changes.into_iter().find_map(|Changed { hypothesis, event, obligation }| {
            let mut runner = self.begin(obligation, sitting).ok()?;
            runner.search.limit_work(CORRECTION_WORK);
            let repair = match runner.run(sitting) {
                Ok(Ending::Refuted(..)) => return None,
                Ok(Ending::Proved(repair)) => Some(*repair),
                _ => None,
            };
            Some(Correction { hypothesis, event, repair })
        })
    }
}
