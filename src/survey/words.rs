//! Small helpers for the text that users read.

/// A name may hold a line break, and what follows it must be a comment too.
pub fn commented(lines: &[String]) -> String {
    let text = format!("acl2ml: {}", lines.join("\n"));
    text.lines().map(|line| format!("{}\n", format!("; {line}").trim_end())).collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
