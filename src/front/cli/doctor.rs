//! `acl2ml doctor`: tries each thing that the co-pilot needs, and says what to do about a fault.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use super::{Exit, show};
use crate::acl2::{self, Driver, Launch, Outcome};
use crate::home;
use crate::library::Library;

const PATIENCE: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Args {
    /// The ACL2 to check [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM", value_hint = clap::ValueHint::CommandName)]
    acl2: Option<OsString>,
}

#[derive(Default)]
struct Checkup {
    has_faults: bool,
}

impl Checkup {
    fn line(&self, mark: &str, topic: &str, text: impl Display) {
        let _ = show(format!("{mark:8}{topic:10}{text}\n").as_bytes());
    }

    fn good(&self, topic: &str, text: impl Display) {
        self.line("ok", topic, text);
    }

    /// The co-pilot works, but less well than it could.
    fn warn(&self, topic: &str, text: impl Display) {
        self.line("warning", topic, text);
    }

    fn fault(&mut self, topic: &str, text: impl Display) {
        self.has_faults = true;
        self.line("FAULT", topic, text);
    }
}

pub fn run(args: Args) -> Exit {
    let mut checkup = Checkup::default();
    checkup.good("version", concat!("acl2ml ", env!("CARGO_PKG_VERSION")));
    check_wrapper(&checkup);
    check_files(&mut checkup);
    if let Err(error) = check_acl2(&mut checkup, &Launch::new(args.acl2)) {
        checkup.fault("ACL2", error);
    }
    Ok(ExitCode::from(u8::from(checkup.has_faults)))
}

fn check_wrapper(checkup: &Checkup) {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut candidates = std::env::split_paths(&path).map(|folder| folder.join("acl2ml-wrap"));
    match candidates.find(|program| program.is_file()) {
        Some(program) => checkup.good("wrapper", program.display()),
        None => checkup.warn("wrapper", "acl2ml-wrap is not on the PATH; add its folder"),
    }
}

/// Whether the folder can be written to, or made.
fn is_writable(folder: &Path) -> bool {
    let existing = folder.ancestors().find(|ancestor| ancestor.exists());
    tempfile::tempfile_in(existing.unwrap_or(Path::new("."))).is_ok()
}

fn check_files(checkup: &mut Checkup) {
    let (home, file) = (home::folder(), home::settings_file());
    match home::settings() {
        Ok(_) if file.exists() => checkup.good("settings", file.display()),
        Ok(_) => checkup.good("settings", "the defaults; `acl2ml set` changes them"),
        Err(error) => checkup.fault("settings", error),
    }
    let (_, warnings) = Library::load(&home);
    warnings.iter().for_each(|warning| checkup.warn("library", warning));
    if !is_writable(&home) {
        checkup.warn("library", format!("cannot write to {}; set ACL2ML_HOME", home.display()));
    } else if warnings.is_empty() {
        checkup.good("library", home.display());
    }
    match acl2::cache_folder().filter(|folder| is_writable(folder)) {
        Some(folder) => checkup.good("cache", folder.display()),
        None => checkup.warn("cache", "none is writable, so starts are slow; set XDG_CACHE_HOME"),
    }
}

/// The text of a string-valued term. A driver keeps only what a failed command prints.
fn evaluate(driver: &mut Driver, term: &str) -> Option<String> {
    let command = format!("(pprogn (princ$ {term} *standard-co* state) (mv t nil state))");
    match driver.submit(command.as_bytes()) {
        Outcome::Failed(output) => output.lines().next().map(Into::into),
        _ => None,
    }
}

fn check_acl2(checkup: &mut Checkup, launch: &Launch) -> Result<(), acl2::Error> {
    let program = launch.resolve()?;
    let mut driver = Driver::start(launch, Path::new("."))?;
    driver.set_deadline(Some(Instant::now() + PATIENCE));
    driver.submit(b"(acl2::in-package \"ACL2\")");
    let version = evaluate(&mut driver, "(@ acl2-version)").unwrap_or_default();
    let lisp = evaluate(&mut driver, "(symbol-name (@ host-lisp))").unwrap_or_default();
    let description = format!("{}: {version} on {lisp}", program.display());
    let is_tested = [" 8.5", " 8.6", " 8.7"].iter().any(|release| version.ends_with(release));
    if is_tested && ["GCL", "SBCL"].contains(&lisp.as_str()) {
        checkup.good("ACL2", description);
    } else {
        checkup
            .warn("ACL2", format!("{description}; only 8.5 to 8.7, on GCL or SBCL, were tested"));
    }

    match driver.submit(b"(thm (equal (car x) (cdr x)))") {
        Outcome::TheoremFailed(_, snapshot) => match snapshot.fork() {
            Ok(_) if snapshot.is_fork() => checkup.good("search", "runs in forks of ACL2"),
            Ok(_) => checkup.warn("search", "replays in a second ACL2; GCL needs gcc to fork"),
            Err(error) => checkup.fault("search", error),
        },
        _ => checkup.fault("search", "the hook did not see a theorem fail"),
    }
    let books = launch.system_books().unwrap_or_default();
    for book in ["arithmetic/top-with-meta", "arithmetic-5/top"] {
        let file = books.join(book).display().to_string();
        // A certificate may be stale, or another version's.
        let include =
            format!("(local (include-book \"{book}\" :dir :system :uncertified-okp nil))");
        if matches!(
            driver.submit(format!("(encapsulate () {include})").as_bytes()),
            Outcome::Passed
        ) {
            checkup.good("books", file);
        } else {
            checkup.warn("books", format!("{file} is not certified, so advice cannot use it"));
        }
    }
    Ok(())
}
