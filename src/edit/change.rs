//! Changes to a text, and a text with the changes made so far.

use std::ops::Range;

use crate::syntax::{latin1, to_latin1};

const NO_NEWLINE: &str = "\n\\ No newline at end of file\n";

/// Bytes that take the place of a range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub range: Range<usize>,
    pub text: Vec<u8>,
}

/// The bytes of `range` with the changes within it. Insertions at one place keep their order.
pub fn edited(text: &[u8], range: Range<usize>, changes: &[Change]) -> Vec<u8> {
    let is_within = |it: &&Change| range.start <= it.range.start && it.range.end <= range.end;
    let (mut bytes, mut copied) = (Vec::new(), range.start);
    for change in in_order(changes.iter().filter(is_within)) {
        bytes.extend(&text[copied.min(change.range.start)..change.range.start]);
        bytes.extend(&change.text);
        copied = copied.max(change.range.end);
    }
    bytes.extend(&text[copied..range.end]);
    bytes
}

pub fn applied(text: &[u8], changes: &[Change]) -> Vec<u8> {
    edited(text, 0..text.len(), changes)
}

fn in_order<'a>(changes: impl Iterator<Item = &'a Change>) -> Vec<&'a Change> {
    let mut changes: Vec<_> = changes.collect();
    changes.sort_by_key(|change| (change.range.start, change.range.end));
    changes
}

/// Edits made one upon another, kept as changes to the text that they started from.
#[derive(Clone, Default)]
pub struct Revision {
    /// In order, and apart from one another.
    changes: Vec<Change>,
}

impl Revision {
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Where the text of each change lies in the edited text.
    fn spans(&self) -> Vec<Range<usize>> {
        let (mut old_end, mut new_end) = (0, 0);
        let span = |change: &Change| {
            let start = new_end + change.range.start - old_end;
            (old_end, new_end) = (change.range.end, start + change.text.len());
            start..new_end
        };
        self.changes.iter().map(span).collect()
    }

    /// The range of the first text from which `range` of the edited one came.
    pub fn origin(&self, range: &Range<usize>) -> Range<usize> {
        let spans = self.spans();
        let locate = |offset: usize, within: fn(&Range<usize>) -> usize| {
            let last = spans.iter().zip(&self.changes).rfind(|(span, _)| span.start < offset);
            match last {
                None => offset,
                Some((span, change)) if offset < span.end => within(&change.range),
                Some((span, change)) => change.range.end + offset - span.end,
            }
        };
        locate(range.start, |range| range.start)..locate(range.end, |range| range.end)
    }

    /// A change to the edited text, away from its edits, as one to the first text.
    pub fn original(&self, change: Change) -> Change {
        Change { range: self.origin(&change.range), ..change }
    }

    /// Adds `changes`, whose ranges are in `text`, the edited text so far.
    pub fn add(&mut self, text: &[u8], changes: &[Change]) {
        // From the end, so that the ranges still to come stay right.
        let mut text = text.to_vec();
        for change in in_order(changes.iter()).into_iter().rev() {
            let Range { start, end } = change.range;
            let spans = self.spans();
            let first = spans.partition_point(|span| span.end < start);
            let last = spans.partition_point(|span| span.start <= end);
            let touched = &spans[first..last];
            let whole = touched.first().map_or(start, |span| span.start.min(start))
                ..touched.last().map_or(end, |span| span.end.max(end));
            let mut range = self.origin(&whole);
            if let Some(old) = self.changes[first..last].last() {
                range =
                    range.start.min(self.changes[first].range.start)..range.end.max(old.range.end);
            }
            let merged = edited(&text, whole, std::slice::from_ref(change));
            self.changes.splice(first..last, [Change { range, text: merged }]);
            text.splice(start..end, change.text.iter().copied());
        }
    }
}

/// The unified diff of two versions of a file.
pub fn diff(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let (name, old, new) = (latin1(name), latin1(old), latin1(new));
    let [old, new] = [&old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let diff = similar::TextDiff::configure().newline_terminated(true).diff_slices(&old, &new);
    // Without the tab, `patch` would end the name at its first space.
    let name = if name.contains(' ') { name + "\t" } else { name };
    let mut text = String::new();
    for hunk in diff.unified_diff().iter_hunks() {
        text += &format!("{}\n", hunk.header());
        for line in hunk.iter_changes() {
            // The library's own writer takes a bare return for the end of a line, and `patch` does not.
            let end = if line.value().ends_with('\n') { "" } else { NO_NEWLINE };
            text += &format!("{}{}{end}", line.tag(), line.value());
        }
    }
    to_latin1(&if text.is_empty() { text } else { format!("--- {name}\n+++ {name}\n{text}") })
}

#[test]
fn a_last_line_that_ends_in_a_bare_return_is_marked() {
    let expected = format!("--- f\n+++ f\n@@ -1 +1 @@\n-a\r{NO_NEWLINE}+b\ra\r{NO_NEWLINE}");
    assert_eq!(latin1(&diff(b"f", b"a\r", b"b\ra\r")), expected);
}
