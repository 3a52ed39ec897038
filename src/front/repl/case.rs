//! The latest failed command, and the work on it in a thread of its own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};
use tokio_util::sync::{CancellationToken, DropGuard};

use crate::acl2::Link;
use crate::acl2::driver::Twin;
use crate::edit::applied;
use crate::report::Record;
use crate::session::{
    self, Advisor, Failed, Fate, Finding, Policy, Session, State, Submission, command_at,
};
use crate::syntax::{Package, Reader, SourceFile, Value, layout, to_latin1};
use crate::theory::Theorem;

pub struct ReplCase {
    /// The file that was being certified or loaded.
    pub file: Option<PathBuf>,
    /// If what failed is a theorem with a name.
    pub theorem: Option<Theorem>,
    /// The last of its proofs that was advised on.
    pub failed: Option<Failed>,
    /// `nil` if the failure is not written in it.
    pub command: Value,
    /// The command, printed.
    text: Vec<u8>,
    package: Package,
    /// Here while no search is running, and a further one could use it.
    work: Option<Work>,
    search: Option<BackgroundSearch>,
    /// The budget of the last search.
    pub budget: Duration,
    /// On each proof of the command that has failed so far.
    pub findings: Vec<Finding>,
    /// What the user should hear along with the advice.
    pub warnings: Vec<String>,
    /// Ends a trial of an edit, which Ctrl-C leaves to run.
    abandoned: CancellationToken,
    _abandon_on_drop: DropGuard,
}

struct Work {
    case: session::Case,
    /// Where edits are tried: first to be started, then running.
    twin: Option<Twin>,
    session: Option<Session>,
}

struct BackgroundSearch {
    result: Receiver<(Option<Work>, Vec<Finding>, Option<Failed>)>,
    cancel: CancellationToken,
}

impl Work {
    fn run(
        &mut self,
        budget: Duration,
        cancel: &CancellationToken,
        abandoned: CancellationToken,
    ) -> Vec<Finding> {
        #[cfg(debug_assertions)]
        assert!(std::env::var_os("ACL2ML_TEST_PANIC").is_none(), "the test asked for a panic");
        if let Some(Ok(mut session)) = self.twin.take().map(Session::of_twin) {
            session.limits.cancel = abandoned;
            if !matches!(self.case.state(), State::Failing(_)) {
                self.case.run_again(&mut session);
            }
            self.session = Some(session);
        }
        self.case.advise_all(self.session.as_mut(), budget, cancel, &mut |_| ())
    }
}

impl ReplCase {
    /// Call while the hook waits for the reply to its report. `failed.culprit` has the command, or
    /// `nil` if the failure is not written there.
    pub fn new(
        failed: Failed,
        file: Option<PathBuf>,
        advisor: Advisor,
        link: &mut Link,
    ) -> Option<ReplCase> {
        let (command, package) = (failed.culprit.command.clone(), failed.failure.package.clone());
        let theorem = failed.failure.theorem();
        let case = ReplCase::of(
            &command,
            package,
            Submission::Failed(failed.clone()),
            file,
            advisor,
            link,
        )?;
        Some(ReplCase { theorem, failed: Some(failed), ..case })
    }

    /// Likewise for any outcome. A refused command is run again in a twin, which tells why.
    pub fn of(
        command: &Value,
        package: Package,
        outcome: Submission,
        file: Option<PathBuf>,
        advisor: Advisor,
        link: &mut Link,
    ) -> Option<ReplCase> {
        let is_written = command.is_cons();
        let is_theorem =
            matches!(command.head().map(|it| it.name()), Some(b"DEFTHM" | b"DEFTHMD" | b"THM"));
        let source =
            SourceFile::new("the command".as_ref(), to_latin1(&layout(command, &package))).ok();
        let source = source
            .filter(|it| it.forms.len() == 1)
            .or_else(|| SourceFile::new("".as_ref(), b"nil".into()).ok())?;
        let policy =
            Policy { ends_with_text: is_theorem, trusts_replay: true, ..Policy::default() };
        let case =
            session::Case::new(&source, &command_at(&source, 0)?, outcome, advisor, policy).ok()?;
        let twin = if is_written && !case.is_self_sufficient() { Twin::of(link) } else { None };
        let abandoned = CancellationToken::new();
        Some(ReplCase {
            file,
            theorem: None,
            failed: None,
            command: command.clone(),
            text: source.text,
            package,
            work: Some(Work { case, twin, session: None }),
            search: None,
            budget: Duration::ZERO,
            findings: Vec::new(),
            warnings: Vec::new(),
            _abandon_on_drop: abandoned.clone().drop_guard(),
            abandoned,
        })
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    pub fn can_search(&self) -> bool {
        self.work.is_some()
    }

    /// The next search starts afresh.
    pub fn reconsider(&mut self, advisor: Advisor) {
        if let Some(work) = &mut self.work {
            work.case.reconsider(advisor);
        }
    }

    /// Searches on from where the last search stopped.
    pub fn start(&mut self, budget: Duration) {
        let Some(mut work) = self.work.take() else { return };
        self.budget = budget;
        let (sender, result) = crossbeam_channel::bounded(1);
        let (cancel, abandoned) = (self.abandoned.child_token(), self.abandoned.clone());
        let token = cancel.clone();
        let job = move || {
            let findings = work.run(budget, &token, abandoned);
            let failed = work.case.last_failure.take();
            let is_open = findings.last().is_some_and(Finding::is_open);
            if is_open && matches!(work.case.state(), State::Failing(_)) {
                let _ = sender.send((Some(work), findings, failed));
            } else {
                let _ = sender.send((None, findings, failed));
                drop(work);
            }
            return_memory();
        };
        // If there is no thread, the sender is dropped, which `wait` reports.
        let _ = std::thread::Builder::new().stack_size(crate::eval::STACK_BYTES).spawn(job);
        self.search = Some(BackgroundSearch { result, cancel });
    }

    /// Asks the search to wind up.
    pub fn cancel(&self) {
        self.search.iter().for_each(|search| search.cancel.cancel());
    }

    /// Whether the search ended within this time.
    pub fn wait(&mut self, time: Duration) -> bool {
        let Some(search) = &self.search else { return false };
        let (work, findings, failed) = match search.result.recv_timeout(time) {
            Ok(result) => result,
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => {
                self.warnings.push("The search broke: its thread ended with no result.".into());
                (None, Vec::new(), None)
            }
        };
        if let Some(folder) = std::env::var_os("ACL2ML_REPORT_DIR").filter(|it| !it.is_empty())
            && let Err(error) =
                findings.iter().try_for_each(|it| self.record(it, Path::new(&folder)))
        {
            self.warnings.push(format!("cannot write a report in {}: {error}", folder.display()));
        }
        self.findings.pop_if(|last| last.fate == Fate::Stopped);
        self.findings.extend(findings);
        self.failed = failed.or(self.failed.take());
        (self.search, self.work) = (None, work);
        true
    }

    /// The edited command and its lemmas, if every repair has its place there.
    pub fn edited(&self) -> Option<Vec<Value>> {
        self.findings.iter().all(|finding| finding.fix.is_some()).then_some(())?;
        let text = applied(&self.text, &self.findings.last()?.fix.as_ref()?.changes);
        Reader::new(&text, &self.package).map(|form| Some(form.ok()?.value.clone())).collect()
    }

    /// Writes a file of its own, whole or not at all, as other ACL2s may share the folder.
    fn record(&self, finding: &Finding, folder: &Path) -> io::Result<()> {
        let mut record = Record::within(&finding.advice, &finding.circumstances);
        record.file = self.file.as_ref().map(|file| file.display().to_string());
        let name = finding.advice.name.map_or(&b"thm"[..], |name| name.name()).iter().take(60);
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
