//! Line editing at ACL2's prompt: history, whole forms over several lines, and completion.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult};
use rustyline::{CompletionType, Config, Context};

use super::keyboard::Keyboard;
use super::keys;
use super::relay::Relay;
use crate::acl2::Link;
use crate::acl2::protocol::{Ask, Completions};
use crate::syntax::{Package, Reader, Value};

/// Switches bracketed paste off, for an exit in the middle of a line.
pub const LEAVE_EDITING: &[u8] = b"\x1b[?2004l";
const HISTORY_ENTRIES: usize = 1000;

pub enum Line {
    /// With its newline.
    Text(Vec<u8>),
    /// Nothing for ACL2: an empty line, or Ctrl-C.
    Blank,
    End,
}

pub struct LineEditor {
    editor: rustyline::Editor<Assistant, FileHistory>,
    relay: Relay,
    history: PathBuf,
}

struct Assistant {
    /// ACL2 waits for a reply while a line is edited, so it can be asked for names.
    link: Rc<RefCell<Link>>,
}

impl LineEditor {
    pub fn new(link: Rc<RefCell<Link>>) -> Option<LineEditor> {
        let relay = Relay::new().ok()?;
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY_ENTRIES).ok()?.build();
        let mut editor = rustyline::Editor::with_config(config).ok()?;
        editor.set_helper(Some(Assistant { link }));
        let state = dirs::state_dir().or_else(dirs::data_local_dir).unwrap_or_default();
        let history = state.join("acl2ml/history");
        // History is a convenience: with a read-only home it lasts for the session.
        let _ = history.parent().map(crate::files::private::create_folder);
        let _ = editor.load_history(&history);
        Some(LineEditor { editor, relay, history })
    }

    /// `None` if the terminal cannot be read this way.
    pub fn read(&mut self, prompt: &str, keyboard: &Keyboard) -> Option<Line> {
        let edited = self.relay.feed(keyboard, || self.editor.readline(prompt)).ok()?;
        match edited.map(|text| keys::unquoted(&text)) {
            Ok(text) if is_blank(&text) => Some(Line::Blank),
            Ok(text) => {
                let _ = self.editor.add_history_entry(text.trim_end());
                let _ = self.editor.append_history(&self.history);
                Some(Line::Text(keys::bytes_of(&(text + "\n"))))
            }
            Err(ReadlineError::Interrupted) => Some(Line::Blank),
            Err(ReadlineError::Eof) => Some(Line::End),
            Err(_) => None,
        }
    }
}

fn is_blank(text: &str) -> bool {
    text.lines().map(str::trim_start).all(|line| line.is_empty() || line.starts_with(';'))
}

/// Whether the text ends inside a form. Any other fault is for ACL2 to report.
fn is_unfinished(text: &str) -> bool {
    let package = Package::acl2();
    Reader::new(text.as_bytes(), &package)
        .any(|form| form.is_err_and(|it| it.cause.is_incomplete()))
}

impl rustyline::validate::Validator for Assistant {
    fn validate(&self, line: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match is_unfinished(line.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl rustyline::completion::Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..end].rfind(|c: char| c.is_ascii_whitespace() || "()'`,\"".contains(c));
        let start = start.map_or(0, |delimiter| delimiter + 1);
        let word = &line[start..end];
        if word.is_empty() {
            return Ok((start, Vec::new()));
        }
        let prefix = Value::string(word.to_ascii_uppercase());
        let names = self.link.borrow_mut().ask(&Completions { prefix });
        let Ok(names) = names else { return Ok((start, Vec::new())) };
        let is_upper_case = word.contains(char::is_uppercase);
        let mut names: Vec<String> = names
            .into_iter()
            .map(|name| if is_upper_case { name } else { name.to_lowercase() })
            .collect();
        names.sort_unstable();
        names.dedup();
        Ok((start, names))
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}

impl rustyline::Helper for Assistant {}
