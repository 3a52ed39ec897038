//! The latest failure, and the search for its repair in a thread of its own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};
use tokio_util::sync::{CancellationToken, DropGuard};

use crate::acl2::{Failure, Snapshot};
use crate::advice::{Advice, Kind, StopReason, Unsettled, Verdict};
use crate::library::Library;
use crate::report::Record;
use crate::search::{self, Options};

pub struct Case {
    pub failure: Arc<Failure>,
    /// The book that was being certified.
    book: Option<String>,
    /// Kept while a further search could use it.
    snapshot: Option<Arc<Snapshot>>,
    search: Option<Search>,
    /// The budget of the last search.
    pub budget: Duration,
    pub advice: Option<Advice>,
    /// What the user should hear along with the advice.
    pub warnings: Vec<String>,
}

/// Dropping it cancels it.
struct Search {
    result: Receiver<(Advice, Vec<String>)>,
    cancel: CancellationToken,
    _cancel_on_drop: DropGuard,
}

impl Case {
    pub fn new(failure: Failure, snapshot: Snapshot, book: Option<String>) -> Case {
        Case {
            failure: Arc::new(failure),
            book,
            snapshot: Some(Arc::new(snapshot)),
            search: None,
            budget: Duration::ZERO,
            advice: None,
            warnings: Vec::new(),
        }
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    pub fn start(&mut self, options: Options) {
        let Some(snapshot) = self.snapshot.clone() else { return };
        self.budget = options.budget;
        let (sender, result) = crossbeam_channel::bounded(1);
        let cancel = CancellationToken::new();
        let (failure, token) = (self.failure.clone(), cancel.clone());
        let work = move || {
            #[cfg(debug_assertions)]
            assert!(std::env::var_os("ACL2ML_TEST_PANIC").is_none(), "the test asked for a panic");
            // Loaded each time: that sees newly learned books, and costs no memory when idle.
            let (library, warnings) = Library::load(&crate::settings::home());
            let advice = search::search(&failure, &snapshot, &library, &options, &token);
            drop(snapshot);
            let _ = sender.send((advice, warnings));
            drop(library);
            return_memory();
        };
        // If there is no thread, the sender is dropped, which `wait` reports.
        let _ = std::thread::Builder::new().stack_size(crate::eval::STACK_BYTES).spawn(work);
        self.search = Some(Search { result, _cancel_on_drop: cancel.clone().drop_guard(), cancel });
    }

    /// Asks the search to wind up.
    pub fn cancel(&self) {
        self.search.iter().for_each(|search| search.cancel.cancel());
    }

    /// Whether the search ended within this time, leaving new advice.
    pub fn wait(&mut self, time: Duration) -> bool {
        let Some(search) = &self.search else { return false };
        let (advice, warnings) = match search.result.recv_timeout(time) {
            Ok(result) => result,
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => (self.breakdown(), Vec::new()),
        };
        self.warnings = warnings;
        if let Some(folder) = std::env::var_os("ACL2ML_REPORT_DIR").filter(|it| !it.is_empty())
            && let Err(error) = self.record(&advice, Path::new(&folder))
        {
            self.warnings.push(format!("cannot write a report in {}: {error}", folder.display()));
        }
        if !matches!(advice.verdict, Verdict::Open(_)) {
            self.snapshot = None;
        }
        (self.search, self.advice) = (None, Some(advice));
        true
    }

    fn breakdown(&self) -> Advice {
        let reason = StopReason::Broken("its thread ended with no result".into());
        Advice {
            kind: Kind::Theorem,
            name: self.failure.name,
            looping: Vec::new(),
            package: self.failure.package.clone(),
            verdict: Verdict::Open(Unsettled { correction: None, reason, leads: Vec::new() }),
            similar: Vec::new(),
            elapsed: Duration::ZERO,
            trace: Vec::new(),
        }
    }

    /// Writes a file of its own, whole or not at all, as other ACL2s may share the folder.
    fn record(&self, advice: &Advice, folder: &Path) -> io::Result<()> {
        let mut record = Record::new(advice);
        record.file = self.book.clone();
        let name = advice.name.map_or(&b"thm"[..], |name| name.name()).iter().take(60);
        let plain = |&byte: &u8| if byte.is_ascii_alphanumeric() { char::from(byte) } else { '-' };
        let name = name.map(plain).collect::<String>().to_lowercase();
        std::fs::create_dir_all(folder)?;
        let usual = std::os::unix::fs::PermissionsExt::from_mode(0o666);
        let mut builder = tempfile::Builder::new();
        let prefix = format!("{}-", name.trim_start_matches('-'));
        let mut file = builder.prefix(&prefix).permissions(usual).tempfile_in(folder)?;
        file.write_all(record.to_line().as_bytes())?;
        let path: PathBuf = file.path().with_extension("json");
        file.persist_noclobber(path)?;
        Ok(())
    }
}

/// glibc keeps what a search has freed, which would count against us all day.
fn return_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only hands free pages back.
    unsafe {
        libc::malloc_trim(0);
    }
}
