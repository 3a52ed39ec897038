//! The native evaluator against ACL2's own, on the functions of community books. It exits with 1 if
//! any value differs.
//!
//! `cargo run --release --example evaluator_agreement -- [--books N] [--seed N]`

#[path = "../tests/common/apply.rs"]
mod apply;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use acl2ml::acl2::protocol::{Admit, Evaluate};
use acl2ml::acl2::{Driver, Launch, Outcome, Snapshot, Worker};
use acl2ml::eval::{Machine, Obstacle, STACK_BYTES, Tester, Typing};
use acl2ml::syntax::{Symbol, Term, Value};
use acl2ml::theory::{Function, Statement, Theory};
use clap::Parser;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use tokio_util::sync::CancellationToken;

const FUNCTIONS_PER_BOOK: usize = 12;
/// Cases that meet the guard, and as many of any type.
const CASES: usize = 10;
/// The most that the search for a counter-example gives one case.
const FUEL: u32 = 1_000_000;
/// A certificate lists the books beneath its own, so a small one means a quick include.
const CERTIFICATE_BYTES: u64 = 12_000;
/// In processor time, for including a book and for the cases of one function.
const INCLUDE_TIME: Duration = Duration::from_secs(3);
const EVALUATION_TIME: Duration = Duration::from_millis(300);

#[derive(Parser)]
struct Options {
    /// How many certified books to take, of those that define functions and include quickly.
    #[arg(long, default_value_t = 100)]
    books: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Name each function with a call that only ACL2 could evaluate.
    #[arg(long)]
    verbose: bool,
}

#[derive(Default)]
struct Tally {
    books: usize,
    functions: usize,
    /// Calls.
    agreed: usize,
    differed: usize,
    only_native: usize,
    neither: usize,
    only_acl2: BTreeMap<Obstacle, usize>,
}

/// A snapshot with one book included.
struct Included {
    snapshot: Snapshot,
    worker: Worker,
}

impl Included {
    fn new(base: &Snapshot, book: &Path) -> Option<Included> {
        let (mut fork, name) = (base.fork().ok()?, Value::string(book.to_str()?));
        let event = Value::list([Symbol::acl2("INCLUDE-BOOK").into(), name]);
        let admitted = fork.ask_within(&Admit { event }, INCLUDE_TIME, &CancellationToken::new());
        let snapshot = admitted.ok()?.then(|| Snapshot::of_fork(fork))?;
        Some(Included { worker: snapshot.fork().ok()?, snapshot })
    }

    fn values(&mut self, call: &Term, rows: Vec<Vec<Value>>) -> Vec<Option<Value>> {
        let count = rows.len();
        let request = Evaluate { term: call.clone(), variables: call.vars(), rows };
        match self.worker.ask_within(&request, EVALUATION_TIME, &CancellationToken::new()) {
            Ok(values) => values.into_iter().map(|value| value.0).collect(),
            Err(_) => {
                self.worker = self.snapshot.fork().expect("a new fork");
                vec![None; count]
            }
        }
    }
}

fn cases(tester: &mut Tester, function: &Function, call: &Term) -> Vec<Vec<Value>> {
    let guarded = Statement::new(function.guard.conjuncts(), call.clone());
    let unguarded = Statement::new(Vec::new(), call.clone());
    let rows = [(guarded, Typing::Natural), (unguarded, Typing::Any)]
        .map(|(statement, typing)| tester.cases(&statement, typing, CASES).rows_for(&call.vars()));
    let export = |row: &Vec<_>| row.iter().map(|&val| tester.machine.export(val)).collect();
    rows.iter().flatten().filter_map(export).collect()
}

impl Tally {
    fn compare(
        &mut self,
        acl2: &mut Included,
        theory: &Arc<Theory>,
        name: Symbol,
        options: &Options,
    ) {
        let Some(function) = theory.function(name) else { return };
        let call = Term::app(name, function.formals.iter().copied().map(Term::Var));
        let mut machine = Machine::without_models(theory.clone());
        machine.set_fuel(FUEL);
        let code = machine.compile(&call, &call.vars());
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for row in cases(&mut Tester::new(theory.clone(), options.seed), function, &call) {
            let imported: Vec<_> = row.iter().map(|value| machine.import(value)).collect();
            let val = machine.evaluate(&code, &imported);
            match machine.export(val) {
                Some(value) => known.push((row, value)),
                None => unknown.push((row, machine.obstacle().unwrap_or(Obstacle::Memory))),
            }
        }
        self.functions += 1;
        let values = acl2.values(&call, known.iter().map(|it| it.0.clone()).collect());
        for ((row, ours), theirs) in known.into_iter().zip(values) {
            match theirs {
                None => self.only_native += 1,
                Some(theirs) if theirs == ours => self.agreed += 1,
                Some(theirs) => {
                    self.differed += 1;
                    println!("{name} on {row:?} is {theirs:?}, not {ours:?}");
                }
            }
        }
        // Apart, since one of these may run away in ACL2 too.
        let values = acl2.values(&call, unknown.iter().map(|it| it.0.clone()).collect());
        let missed = unknown.iter().zip(&values).filter(|(_, value)| value.is_some());
        let obstacles: Vec<Obstacle> = missed.map(|((_, obstacle), _)| *obstacle).collect();
        self.neither += unknown.len() - obstacles.len();
        if options.verbose && !obstacles.is_empty() {
            println!("{name}: {obstacles:?}");
        }
        obstacles
            .into_iter()
            .for_each(|obstacle| *self.only_acl2.entry(obstacle).or_default() += 1);
    }

    fn add_book(&mut self, base: &Snapshot, book: &Path, options: &Options) -> Option<()> {
        let mut acl2 = Included::new(base, book)?;
        let (deadline, never) =
            (Instant::now() + Duration::from_secs(60), CancellationToken::new());
        let own = acl2.worker.ask(&apply::Apply("OWN-FUNCTIONS", &[]), deadline, &never).ok()?;
        let own: Vec<Symbol> = own.iter().filter_map(Value::as_symbol).collect();
        let rng = &mut SmallRng::seed_from_u64(options.seed);
        let names: Vec<Symbol> = own.choose_multiple(rng, FUNCTIONS_PER_BOOK).copied().collect();
        names.first()?;
        let theory = Arc::new(acl2.worker.theory(&names, &[], deadline, &never).ok()?);
        if options.verbose {
            println!("# {}", book.display());
        }
        names.into_iter().for_each(|name| self.compare(&mut acl2, &theory, name, options));
        self.books += 1;
        Some(())
    }

    fn print(&self) {
        let missed: usize = self.only_acl2.values().sum();
        let evaluated = self.agreed + self.differed + missed;
        println!("{} functions of {} books\n", self.functions, self.books);
        println!("| Calls | Number | Of those with a value in ACL2 |\n|---|--:|--:|");
        let row = |label: &str, count: usize| {
            println!("| {label} | {count} | {:.2}% |", 100.0 * count as f64 / evaluated as f64);
        };
        row("The same value", self.agreed);
        row("Another value", self.differed);
        row("No native value", missed);
        for (obstacle, &count) in &self.only_acl2 {
            row(&format!("... for the cause `{obstacle:?}`"), count);
        }
        println!("| Only a native value | {} | |", self.only_native);
        println!("| No value in either | {} | |", self.neither);
    }
}

/// Whether this is a small certificate of a book whose text has a definition.
fn is_fit(path: &Path) -> bool {
    let defines = |text: Vec<u8>| {
        [&b"(defun"[..], b"(define "]
            .iter()
            .any(|head| text.windows(head.len()).any(|it| it == *head))
    };
    path.extension().is_some_and(|it| it == "cert")
        && path.metadata().is_ok_and(|it| it.len() <= CERTIFICATE_BYTES)
        && std::fs::read(path.with_extension("lisp")).is_ok_and(defines)
}

fn run(options: &Options) -> Tally {
    let launch = Launch::new(None);
    let folder = launch.system_books().expect("the community books");
    let files = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let paths = files.into_iter().filter_map(|entry| Some(entry.ok()?.into_path()));
    let mut books: Vec<PathBuf> = paths.filter(|path| is_fit(path)).collect();
    books.shuffle(&mut SmallRng::seed_from_u64(options.seed));
    let mut driver = Driver::start(&launch, Path::new(".")).expect("an ACL2");
    let outcome = driver.submit(include_bytes!("evaluator_agreement.lisp"));
    assert!(matches!(outcome, Outcome::Passed), "{}", driver.printed());
    let (base, mut tally) = (driver.snapshot().expect("a snapshot"), Tally::default());
    for book in books {
        if tally.books < options.books {
            tally.add_book(&base, &book.with_extension(""), options);
        }
    }
    tally
}

fn main() -> ExitCode {
    let options = Options::parse();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let tally = thread.spawn(move || run(&options)).unwrap().join().unwrap();
    tally.print();
    ExitCode::from(u8::from(tally.differed > 0))
}
