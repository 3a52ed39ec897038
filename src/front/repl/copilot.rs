//! Answers the hook of a user's session: starts searches, waits for them as long as is polite,
//! and words the advice. ACL2 prints it.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::case::Case;
use super::editor::{Editor, Line};
use super::keyboard::{self, Keyboard};
use super::lock;
use super::screen::Screen;
use crate::acl2::channel::Patience;
use crate::acl2::{CallError, Failure, Link, Question};
use crate::advice::Verdict;
use crate::report::{self, Style};
use crate::settings::{Settings, is_capable_terminal};
use crate::syntax::{Value, list};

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

/// How ACL2's present world relates to the failure.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Same,
    /// A theorem of that name has been admitted since.
    Proved,
    Changed,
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
    pub case: Option<Case>,
    pub standing: Standing,
    /// Whether a setting has changed since the last search began.
    pub reconfigured: bool,
    /// `None` if ACL2 has the terminal itself, as with the include hook.
    pipes: Option<Arc<Pipes>>,
    attention: Arc<Attention>,
    editor: Option<Editor>,
    warned: FxHashSet<String>,
}

/// Whatever becomes of the co-pilot, the user can still type.
impl Drop for Copilot {
    fn drop(&mut self) {
        self.give_keyboard_back();
    }
}

/// A line of prose that ACL2 would take for a comment.
pub fn note(text: &str) -> Vec<u8> {
    format!("; acl2ml: {}\n", text.replace('\n', "\n; ")).into_bytes()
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
            case: None,
            standing: Standing::Changed,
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
        while self.next_question().and_then(|question| self.answer(&question)).is_ok() {}
    }

    fn next_question(&mut self) -> Result<Question, CallError> {
        let soon = Patience { deadline: Some(Instant::now() + KEEP_KEYS), cancel: None };
        let mut link = self.link.borrow_mut();
        link.question(soon).or_else(|_| {
            self.give_keyboard_back();
            link.question(Patience::default())
        })
    }

    fn answer(&mut self, Question { topic, args }: &Question) -> Result<(), CallError> {
        self.standing = match args.head().map(|standing| standing.name()) {
            Some(b"SAME") => Standing::Same,
            Some(b"PROVED") => Standing::Proved,
            _ => Standing::Changed,
        };
        let (first, second) = (args.nth(1), args.nth(2));
        let reply = match topic.name() {
            b"READING" => return self.read_command(!first.is_nil()),
            b"COMMAND" => self.command(first, second),
            b"FAILED" => Reply { text: self.take_up(first, second, false), ..Reply::default() },
            b"RESUME" => Reply { text: self.take_up(first, second, true), ..Reply::default() },
            _ => Reply { text: self.news(), ..Reply::default() },
        };
        self.reply(reply)
    }

    fn reply(&mut self, Reply { text, events }: Reply) -> Result<(), CallError> {
        let wants_prompts =
            self.edits_lines() || self.case.as_ref().is_some_and(Case::is_searching);
        self.link.borrow_mut().reply(list![Value::string(text), Value::list(events), wants_prompts])
    }

    fn take_up(&mut self, record: &Value, book: &Value, requested: bool) -> Vec<u8> {
        let book = book.as_bytes().map(|name| String::from_utf8_lossy(name).into_owned());
        let found = Failure::from_value(record).zip(self.link.borrow_mut().take_snapshot());
        self.case = found.map(|(failure, snapshot)| Case::new(failure, snapshot, book));
        if self.settings.off && !requested {
            return Vec::new();
        }
        self.search(self.settings.search.budget, requested)
    }

    /// Starts a search unless one is running, and waits: at a terminal only briefly, unless the
    /// user has asked for it.
    pub fn search(&mut self, budget: Duration, requested: bool) -> Vec<u8> {
        let Some(mut case) = self.case.take() else { return Vec::new() };
        if !case.is_searching() {
            case.start(crate::search::Options { budget, ..self.settings.search.clone() });
            self.reconfigured = false;
        }
        let brief = io::stdin().is_terminal() && !requested;
        *lock(&self.attention.waiting) = Some(false);
        let ended = self.wait(&mut case, brief.then_some(WAIT_AT_TERMINAL));
        *lock(&self.attention.waiting) = None;
        self.case = Some(case);
        if ended { self.advice() } else { note("the search goes on; :ml waits for its result.") }
    }

    fn wait(&self, case: &mut Case, limit: Option<Duration>) -> bool {
        let start = Instant::now();
        let pipes = self.pipes.as_deref();
        let typed = || pipes.map_or_else(keyboard::has_input, |pipes| pipes.keyboard.was_used());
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
        if self.standing == Standing::Proved {
            self.case.take_if(|case| case.is_searching());
        }
        let ended = self.case.as_mut().is_some_and(|case| case.wait(Duration::ZERO));
        if ended { self.advice() } else { Vec::new() }
    }

    pub fn colour(&self) -> bool {
        self.settings.colours(&io::stdout())
    }

    pub fn advice(&mut self) -> Vec<u8> {
        let colour = self.colour();
        let Some(Case { advice: Some(advice), warnings, .. }) = &mut self.case else {
            return Vec::new();
        };
        let same = self.standing == Standing::Same;
        let closing = match &advice.verdict {
            Verdict::Proved(repair) => Some(match repair.additions.len() {
                _ if !same => "This was checked where the theorem failed, and belongs there.",
                0 => ":ml-accept admits the theorem.",
                1 => ":ml-accept admits this and the theorem.",
                _ => ":ml-accept admits these and the theorem.",
            }),
            Verdict::False(refutation) => {
                let proved = refutation.correction.as_ref().is_some_and(|it| it.repair.is_some());
                (proved && same).then_some(":ml-accept-changed admits the changed theorem.")
            }
            Verdict::Open(impasse) => (impasse.reason != crate::advice::StopReason::Exhausted)
                .then_some(":ml searches on."),
        };
        let new = warnings.drain(..).filter(|warning| self.warned.insert(warning.clone()));
        let notes = new.flat_map(|warning| note(&warning));
        notes.chain(report::advice(advice, Style { colour, closing })).collect()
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
            pipes.keyboard.give_back();
        }
    }

    /// At a terminal, lets the user edit the next command while ACL2 waits for our reply.
    fn read_command(&mut self, input_is_pending: bool) -> Result<(), CallError> {
        let pipes = self.pipes.clone().filter(|_| !input_is_pending && self.take_keyboard());
        let line = pipes.as_ref().and_then(|pipes| self.edit(&pipes.screen));
        let replied = self.reply(Reply::default());
        match pipes.zip(line) {
            Some((pipes, Line::Text(text))) => pipes.keyboard.send(text.as_bytes()),
            Some((pipes, Line::End)) => pipes.keyboard.end_input(),
            _ => {}
        }
        self.give_keyboard_back();
        replied
    }

    fn edit(&mut self, screen: &Screen) -> Option<Line> {
        let prompt = screen.take_prompt()?;
        let mut editor = self.editor.take().or_else(|| Editor::new(self.link.clone()))?;
        let line = loop {
            match editor.read(&prompt) {
                Some(Line::Blank) => screen.write(&self.news()),
                other => break other,
            }
        };
        self.editor = Some(editor);
        line
    }
}
