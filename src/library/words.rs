//! Small helpers for the text that users read.

use crate::syntax::to_latin1;

/// Text in ACL2's characters as its author most likely saw it: UTF-8 if it can be, else Latin-1.
pub fn unicode(text: &str) -> String {
    String::from_utf8(to_latin1(text)).unwrap_or_else(|_| text.to_string())
}

/// A name may hold a line break, and what follows it must be a comment too.
pub fn commented(lines: &[String]) -> String {
    let text = format!("acl2ml: {}", lines.join("\n"));
    text.lines().map(|line| format!("{}\n", format!("; {line}").trim_end())).collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
