//! Splits a file into the commands that ACL2 would run one after another.

use std::ops::Range;

use crate::edit::{Change, edited, skipped};
use crate::syntax::SourceFile;

const WITHOUT_ARGUMENTS: &str =
    "U OOPS Q LOGIC PROGRAM GOOD-BYE EXIT QUIT REDEF REDEF! REDEF+ REDEF- PSO PSO! PSOG PSTACK";

#[derive(Clone, PartialEq)]
pub struct Command {
    /// The indices of its top-level forms.
    pub forms: Range<usize>,
    /// Its bytes, with what lies before it: there may be a `#+` that only ACL2 can decide.
    pub bytes: Range<usize>,
}

/// The command that starts with the form at `index`. A keyword command takes the rest of its
/// line, or the next form if it is alone there.
pub fn command_at(source: &SourceFile, index: usize) -> Option<Command> {
    let forms = &source.forms;
    let mut last = index;
    if let Some(keyword) = forms.get(index)?.value.as_symbol().filter(|it| it.is_keyword())
        && !WITHOUT_ARGUMENTS.split(' ').any(|name| name.as_bytes() == keyword.name())
    {
        let gap = |at: usize| &source.text[forms[at].span.end..forms[at + 1].prefix_start];
        while last + 1 < forms.len() && (last == index || !gap(last).contains(&b'\n')) {
            last += 1;
        }
    }
    let start = index.checked_sub(1).map_or(source.start(), |before| forms[before].span.end);
    let end = if last + 1 == forms.len() { source.end() } else { forms[last].span.end };
    Some(Command { forms: index..last + 1, bytes: start..end })
}

/// These bytes of the text as ACL2 should get them. With `proves_skipped`, `skip-proofs` does nothing.
pub fn runnable(source: &SourceFile, bytes: &Range<usize>, proves_skipped: bool) -> Vec<u8> {
    // Some Lisps refuse these.
    let strays =
        source.stray_closes.iter().map(|&at| Change { range: at..at + 1, text: b" ".into() });
    let wrappers = if proves_skipped { skipped::wrappers(source, bytes) } else { Vec::new() };
    let changes: Vec<Change> = strays.chain(wrappers.into_iter().map(skipped::disarmed)).collect();
    edited(&source.text, bytes.clone(), &changes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_command_keeps_its_arguments() {
        let text = "\u{feff}(a) :pe a\n:u\n(b)\n:trans\n(c)\n#+sbcl (d) (e) ; end";
        let source = SourceFile::new("f".as_ref(), text.into()).unwrap();
        let next = |command: &Command| command_at(&source, command.forms.end);
        let commands = std::iter::successors(command_at(&source, 0), next);
        let texts: Vec<&str> = commands.map(|command| text[command.bytes].trim()).collect();
        assert_eq!(texts, ["(a)", ":pe a", ":u", "(b)", ":trans\n(c)", "#+sbcl (d) (e) ; end"]);
    }
}
