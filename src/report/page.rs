//! Text made of comments and forms.

use anstyle::{AnsiColor, Style};

use super::causes::cause;
use super::written::Written;
use crate::advice::{Advice, Repair};
use crate::syntax::{Package, Value, layout, layout_at, to_latin1};

const WIDTH: usize = 79;
/// A value in a comment is cut off after this many lines.
const MAX_QUOTED_LINES: usize = 30;
/// Further changes since a proof passed are only named.
const MAX_CHANGES: usize = 2;

/// A space at which prose is not broken. No byte of ACL2's is this character.
pub const TIE: char = '\u{202f}';

pub struct Page<'a> {
    package: &'a Package,
    colour: bool,
    text: String,
    /// The repair in the user's own syntax.
    pub written: Option<&'a Written>,
}

impl<'a> Page<'a> {
    pub fn new(package: &'a Package, colour: bool) -> Page<'a> {
        Page { package, colour, text: String::new(), written: None }
    }

    pub fn headline(&mut self, colour: AnsiColor, prose: &str) {
        self.wrap(colour.on_default().bold(), &format!("acl2ml: {prose}"));
    }

    pub fn say(&mut self, prose: &str) {
        self.wrap(AnsiColor::Cyan.on_default(), prose);
    }

    /// They come first, after the headline.
    pub fn causes(&mut self, advice: &Advice) {
        let (refusals, changes): (Vec<_>, Vec<_>) =
            advice.causes.iter().partition(|it| it.is_refusal());
        let (shown, others) = changes.split_at(changes.len().min(MAX_CHANGES));
        refusals.iter().chain(shown).for_each(|it| self.say(&cause(it)));
        if !others.is_empty() {
            let names = Vec::from_iter(others.iter().map(|it| it.name.to_string()));
            self.say(&format!("Also changed: {}.", listed(&names)));
        }
    }

    /// A form to paste.
    pub fn event(&mut self, event: &Value) {
        self.text += &layout(event, self.package);
        self.text.push('\n');
    }

    /// A changed event that has no proof.
    pub fn changed(&mut self, event: &Value) {
        match self.written {
            Some(written) => self.text += &(written.event.replace("\r\n", "\n") + "\n"),
            None => self.event(event),
        }
    }

    /// The events of a repair, but for the user's own if that stays as it is.
    pub fn repair(&mut self, repair: &Repair) {
        let plain = Written::plain(repair, self.package);
        let Written { before, event, after, is_amended } = self.written.unwrap_or(&plain);
        let shows_event = *is_amended || before.is_empty() || !after.is_empty();
        for text in before.iter().chain(shows_event.then_some(event)).chain(after) {
            self.text += &text.replace("\r\n", "\n");
            self.text.push('\n');
        }
    }

    /// A form inside a comment, after `label`.
    pub fn quote(&mut self, label: &str, form: &Value) {
        let text = format!("  {label}{}", layout_at(form, self.package, label.len() + 2));
        let mut lines = text.split('\n');
        for line in lines.by_ref().take(MAX_QUOTED_LINES) {
            self.comment(Style::new(), line);
        }
        if lines.next().is_some() {
            self.comment(Style::new(), "  ...");
        }
    }

    pub fn finish(self) -> Vec<u8> {
        to_latin1(&self.text)
    }

    fn wrap(&mut self, style: Style, prose: &str) {
        let mut line = String::new();
        for word in prose.split_ascii_whitespace() {
            if !line.is_empty() && format!("; {line} {word}").chars().count() > WIDTH {
                self.comment(style, &std::mem::take(&mut line));
            }
            line.extend([if line.is_empty() { "" } else { " " }, word]);
        }
        self.comment(style, &line);
    }

    fn comment(&mut self, style: Style, line: &str) {
        let style = if self.colour { style } else { Style::new() };
        // A name may hold anything, and must not drive the terminal.
        let line = line.replace(|c: char| c.is_ascii_control(), "?").replace(TIE, " ");
        self.text += &format!("{style}; {line}{style:#}\n");
    }
}

/// A line of prose that ACL2 would take for a comment.
pub fn note(text: &str) -> Vec<u8> {
    format!("; acl2ml: {}\n", text.replace('\n', "\n; ")).into_bytes()
}

/// "one lemma", "two lemmas".
pub fn counted(count: usize, noun: &str) -> String {
    let words = ["no", "one", "two", "three", "four", "five", "six"];
    let number = words.get(count).map_or(count.to_string(), |&word| word.into());
    format!("{number} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c".
pub fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
