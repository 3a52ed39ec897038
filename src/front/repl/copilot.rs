//! Answers the hook of a user's session: starts searches, waits for them as long as is polite,
//! and words the advice. ACL2 prints it.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::accept;
use super::case::ReplCase;
use super::editor::{Line, LineEditor};
use super::keyboard::{Keyboard, has_input};
use super::screen::Screen;
use crate::acl2::channel::Patience;
use crate::acl2::driver::Culprit;
use crate::acl2::protocol::{Occasion, Question, Report, WorldState};
use crate::acl2::{CallError, Denial, Failure, Link};
use crate::advice::{StopReason, Verdict};
use crate::inquiry::Notebook;
use crate::library::Wait;
use crate::report::{BlockStyle, note};
use crate::resilience::lock;
use crate::session::{Advisor, Failed, Submission};
use crate::settings::Settings;
use crate::syntax::{Package, Symbol, Value, list};
use crate::terminal;
use crate::terminal::is_capable_terminal;

/// The promise is the prompt within 2 s; ACL2 needs some of that to fork and to print.
const WAIT_AT_TERMINAL: Duration = Duration::from_millis(1600);
/// How long a cancelled search may take to wind up before the prompt comes back without it.
const WAIT_AFTER_INTERRUPT: Duration = Duration::from_millis(200);
/// How long keys are kept for the line editor when no prompt follows a wait.
const KEEP_KEYS: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(20);

pub struct Pipes {
    pub screen: Screen,
    pub keyboard: Keyboard,
}

/// Decides whom Ctrl-C is for: the search while the user waits for it, else ACL2.
#[derive(Default)]
pub struct Attention {
    /// During a wait, whether it has been interrupted.
    waiting: Mutex<Option<bool>>,
    finished: AtomicBool,
}

impl Attention {
    /// Returns whether there was a wait to interrupt.
    pub fn interrupt(&self) -> bool {
        lock(&self.waiting).as_mut().map(|interrupted| *interrupted = true).is_some()
    }

    /// Keeps the co-pilot from taking the terminal again.
    pub fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }
}

#[derive(Default)]
pub struct Reply {
    pub text: Vec<u8>,
    /// To be admitted as one command.
    pub events: Vec<Value>,
}

pub struct Copilot {
    pub link: Rc<RefCell<Link>>,
    pub settings: Settings,
    notebook: Notebook,
    pub case: Option<ReplCase>,
    pub standing: WorldState,
    /// Whether a setting has changed since the last search began.
    pub reconfigured: bool,
    /// `None` if ACL2 has the terminal itself, as with the include hook.
    pipes: Option<Arc<Pipes>>,
    attention: Arc<Attention>,
    editor: Option<LineEditor>,
    warned: FxHashSet<String>,
}

/// Whatever becomes of the co-pilot, the user can still type.
impl Drop for Copilot {
    fn drop(&mut self) {
        self.give_keyboard_back();
    }
}

impl Copilot {
    pub fn new(
        link: Link,
        settings: Settings,
        pipes: Option<Arc<Pipes>>,
        attention: Arc<Attention>,
    ) -> Copilot {
        Copilot {
            link: Rc::new(RefCell::new(link)),
            settings,
            notebook: Notebook::default(),
            case: None,
            standing: WorldState::Changed,
            reconfigured: false,
            pipes,
            attention,
            editor: None,
            warned: FxHashSet::default(),
        }
    }

    /// Serves a hook that is waiting to read its first command.
    pub fn serve_from_first_prompt(mut self) {
        if self.read_command(false).is_ok() {
            self.serve();
        }
    }

    /// Returns when ACL2 has gone.
    pub fn serve(mut self) {
        while self.next_question().and_then(|question| self.answer(question)).is_ok() {}
    }

    fn next_question(&mut self) -> Result<Question, CallError> {
        let soon = Patience { deadline: Some(Instant::now() + KEEP_KEYS), cancel: None };
        let mut link = self.link.borrow_mut();
        link.question(soon).or_else(|_| {
            self.give_keyboard_back();
            link.question(Patience::default())
        })
    }

    fn answer(&mut self, question: Question) -> Result<(), CallError> {
        let Question::Repl(standing, occasion) = question else {
            return self.reply(Reply::default());
        };
        self.standing = standing;
        let reply = match occasion {
            Occasion::Reading { input_is_pending } => return self.read_command(input_is_pending),
            Occasion::Command(key, args) => self.command(&key, &args),
            Occasion::Failed { is_requested, report } => {
                Reply { text: self.take_up(report, is_requested), ..Reply::default() }
            }
            Occasion::Rejected { package, file, command } => {
                Reply { text: self.take_up_refusal(&command, package, file), ..Reply::default() }
            }
            Occasion::BeforePrompt => Reply { text: self.news(), ..Reply::default() },
        };
        self.reply(reply)
    }

    fn reply(&mut self, Reply { text, events }: Reply) -> Result<(), CallError> {
        let wants_prompts =
            self.edits_lines() || self.case.as_ref().is_some_and(ReplCase::is_searching);
        self.link.borrow_mut().reply(list![Value::string(text), Value::list(events), wants_prompts])
    }

    fn take_up(&mut self, report: Report, requested: bool) -> Vec<u8> {
        let start = Instant::now();
        self.case = self.new_case(report);
        if self.settings.off && !requested {
            return Vec::new();
        }
        self.search(self.settings.search.budget, (!requested).then_some(start))
    }

    /// With nothing to say of it, the last case stays.
    fn take_up_refusal(
        &mut self,
        command: &Value,
        package: Package,
        file: Option<PathBuf>,
    ) -> Vec<u8> {
        if self.settings.off {
            return Vec::new();
        }
        let (start, advisor) = (Instant::now(), self.advisor(file.as_deref(), None).0);
        let outcome = Submission::Refused(Denial::default());
        let case =
            ReplCase::of(command, package, outcome, file, advisor, &mut self.link.borrow_mut());
        let last = std::mem::replace(&mut self.case, case);
        let reconfigured = std::mem::take(&mut self.reconfigured);
        let text = self.search(self.settings.search.budget, Some(start));
        if text.is_empty() {
            (self.case, self.reconfigured) = (last, reconfigured);
        }
        text
    }

    fn new_case(&mut self, Report { failure, file, command, culprit }: Report) -> Option<ReplCase> {
        let snapshot = self.link.borrow_mut().take_snapshot()?.into();
        let failure = Failure::from_value(&failure)?.into();
        let culprit = Culprit::new(&Value::NIL, &command, &culprit);
        let failed = Failed { failure, snapshot, culprit, time: Duration::ZERO };
        let (advisor, warnings) = self.advisor(file.as_deref(), failed.failure.name);
        let mut case = ReplCase::new(failed, file, advisor, &mut self.link.borrow_mut())?;
        (case.warnings, self.reconfigured) = (warnings, false);
        Some(case)
    }

    fn advisor(&self, file: Option<&Path>, failed: Option<Symbol>) -> (Advisor, Vec<String>) {
        let acl2 = &mut *self.link.borrow_mut();
        match file {
            Some(_) => Advisor::new(&self.settings, &self.notebook, file, acl2, Wait::No),
            None => Advisor::at_prompt(&self.settings, &self.notebook, failed, acl2),
        }
    }

    /// Starts a search unless one is running, and waits. If the user has not asked for it, but a
    /// proof `failed_at` some time, then the wait at a terminal is brief.
    pub fn search(&mut self, budget: Duration, failed_at: Option<Instant>) -> Vec<u8> {
        let Some(mut case) = self.case.take() else { return Vec::new() };
        if !case.is_searching() {
            if std::mem::take(&mut self.reconfigured) {
                case.reconsider(
                    self.advisor(
                        case.file.as_deref(),
                        case.failed.as_ref().and_then(|it| it.failure.name),
                    )
                    .0,
                );
            }
            case.start(budget);
        }
        let failed_at = failed_at.filter(|_| io::stdin().is_terminal());
        *lock(&self.attention.waiting) = Some(false);
        let ended =
            self.wait(&mut case, failed_at.map(|at| WAIT_AT_TERMINAL.saturating_sub(at.elapsed())));
        *lock(&self.attention.waiting) = None;
        self.case = Some(case);
        if ended { self.advice() } else { note("the search goes on; :ml waits for its result.") }
    }

    fn wait(&self, case: &mut ReplCase, limit: Option<Duration>) -> bool {
        let start = Instant::now();
        let pipes = self.pipes.as_deref();
        let typed = || pipes.map_or_else(|| has_input(io::stdin()), |it| it.keyboard.was_used());
        // Forget what was typed before the failure, and listen for single keys.
        typed();
        self.take_keyboard();
        let capable = self.settings.progress && is_capable_terminal(&io::stdout());
        let screen = pipes.map(|it| &it.screen).filter(|it| capable && it.is_on_fresh_line());
        let mut shown = None;
        let ended = loop {
            if case.wait(TICK) {
                break true;
            } else if *lock(&self.attention.waiting) == Some(true) {
                case.cancel();
                break case.wait(WAIT_AFTER_INTERRUPT);
            } else if limit.is_some_and(|limit| start.elapsed() > limit)
                || (io::stdin().is_terminal() && typed())
                || self.link.borrow().has_moved_on()
            {
                break false;
            }
            let step = start.elapsed().as_millis() as usize / 150;
            if let Some(screen) = screen.filter(|_| step > 0 && shown.replace(step) != Some(step)) {
                let sign = ['|', '/', '-', '\\'][step % 4];
                screen.write(format!("\r; acl2ml: searching {sign}").as_bytes());
            }
        };
        screen.iter().filter(|_| shown.is_some()).for_each(|screen| screen.write(b"\r\x1b[K"));
        ended
    }

    /// The advice of a background search that has just ended.
    pub fn news(&mut self) -> Vec<u8> {
        if matches!(self.standing, WorldState::Proved | WorldState::Undone) {
            self.case.take_if(|case| case.is_searching());
        }
        let ended = self.case.as_mut().is_some_and(|case| case.wait(Duration::ZERO));
        if ended { self.advice() } else { Vec::new() }
    }

    pub fn colour(&self) -> bool {
        terminal::colours(&self.settings, &io::stdout())
    }

    /// On each failed proof of the command, and what to type next.
    pub fn advice(&mut self) -> Vec<u8> {
        let (colour, closing) = (self.colour(), self.closing());
        let Some(ReplCase { findings, warnings, .. }) = &mut self.case else { return Vec::new() };
        let new = warnings.drain(..).filter(|warning| self.warned.insert(warning.clone()));
        let mut text: Vec<u8> = new.flat_map(|warning| note(&warning)).collect();
        for (index, finding) in findings.iter().enumerate() {
            let closing = closing.filter(|_| index + 1 == findings.len());
            text.extend(finding.block(BlockStyle { colour, closing }));
        }
        text
    }

    fn closing(&self) -> Option<&'static str> {
        let case = self.case.as_ref()?;
        let last = case.findings.last()?;
        let is_theorem = last.advice.kind.is_stated();
        let is_whole = case.findings.len() == 1 && self.standing == WorldState::Same;
        match &last.advice.verdict {
            Verdict::Proved(_) if self.admissible(false).is_err() => {
                Some("This was checked where the proof failed, and belongs there.")
            }
            Verdict::Proved(repair) if is_theorem && is_whole => {
                Some(match repair.additions.len() {
                    0 => ":ml-accept admits the theorem.",
                    1 => ":ml-accept admits this and the theorem.",
                    _ => ":ml-accept admits these and the theorem.",
                })
            }
            Verdict::Proved(_) => Some(":ml-accept runs the command again with this advice in it."),
            _ if self.admissible(true).is_ok() => Some(match is_theorem {
                true => ":ml-accept-changed admits the changed theorem.",
                false => ":ml-accept-changed admits the changed definition.",
            }),
            Verdict::False(_) => None,
            Verdict::Open(open) => (open.reason != StopReason::Exhausted && case.can_search())
                .then_some(":ml searches on."),
        }
    }

    /// What `:ml-accept` or `:ml-accept-changed` would admit, or else what to tell the user.
    pub fn admissible(&self, changed: bool) -> Result<Vec<Value>, Vec<u8>> {
        accept::admissible(self.case.as_ref(), self.standing, changed)
    }

    fn edits_lines(&self) -> bool {
        self.settings.line_editing
            && self.pipes.is_some()
            && is_capable_terminal(&io::stdin())
            && is_capable_terminal(&io::stdout())
            && !self.attention.finished.load(Ordering::Relaxed)
    }

    fn take_keyboard(&self) -> bool {
        self.edits_lines() && self.pipes.as_ref().is_some_and(|pipes| pipes.keyboard.take_over())
    }

    fn give_keyboard_back(&self) {
        if let Some(pipes) = &self.pipes {
            pipes.keyboard.give_back(|text| pipes.screen.write(text));
        }
    }

    /// At a terminal, lets the user edit the next command while ACL2 waits for our reply.
    fn read_command(&mut self, input_is_pending: bool) -> Result<(), CallError> {
        let pipes = self.pipes.clone().filter(|_| !input_is_pending && self.take_keyboard());
        let line = pipes.as_ref().and_then(|pipes| self.edit(pipes));
        let replied = self.reply(Reply::default());
        match pipes.zip(line) {
            Some((pipes, Line::Text(text))) => pipes.keyboard.send(&text),
            Some((pipes, Line::End)) => pipes.keyboard.end_input(),
            _ => {}
        }
        self.give_keyboard_back();
        replied
    }

    fn edit(&mut self, Pipes { screen, keyboard }: &Pipes) -> Option<Line> {
        let prompt = screen.take_prompt()?;
        let mut editor = self.editor.take().or_else(|| LineEditor::new(self.link.clone()))?;
        let line = loop {
            match editor.read(&prompt, keyboard) {
                Some(Line::Blank) => screen.write(&self.news()),
                other => break other,
            }
        };
        self.editor = Some(editor);
        line
    }
}
