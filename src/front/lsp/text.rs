//! An editor counts lines and UTF-16 units of Unicode; ACL2 reads bytes.

use std::path::Path;
use std::time::Duration;

use lsp_types::{Position, Range, TextEdit};

use crate::edit::Change;
use crate::syntax::{latin1, to_latin1, unicode};

/// After this long, a coarser comparison of two versions will do.
const COMPARISON_TIME: Duration = Duration::from_millis(50);

/// A document as ACL2 would find it in its file.
pub struct Text {
    pub bytes: Vec<u8>,
    is_latin1: bool,
    line_starts: Vec<usize>,
}

impl Text {
    /// Editors do not say how a file is encoded, so one that is not UTF-8 is taken for Latin-1.
    pub fn of_file(path: &Path, text: &str) -> Text {
        let is_latin1 = !text.is_ascii()
            && text.chars().all(|it| u8::try_from(it).is_ok())
            && path.is_file()
            && std::fs::read(path).is_ok_and(|saved| str::from_utf8(&saved).is_err());
        Text::new(text, is_latin1)
    }

    pub fn new(text: &str, is_latin1: bool) -> Text {
        let bytes = if is_latin1 { to_latin1(text) } else { text.into() };
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let later_starts = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        let line_starts = [0].into_iter().chain(later_starts).collect();
        Text { bytes, is_latin1, line_starts }
    }

    /// Text in ACL2's characters, as this document would show it.
    pub fn shown(&self, text: &str) -> String {
        if self.is_latin1 { text.into() } else { unicode(text) }
    }

    /// How many UTF-16 units the character takes that starts with this byte.
    fn units(&self, byte: u8) -> u32 {
        match byte {
            0x80..0xc0 if !self.is_latin1 => 0,
            0xf0.. if !self.is_latin1 => 2,
            _ => 1,
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.bytes.len());
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.bytes[self.line_starts[line]..offset];
        Position::new(line as u32, before.iter().map(|&byte| self.units(byte)).sum())
    }

    /// A position past the end of its line stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.bytes.len();
        };
        let mut units = 0;
        let is_before = |byte: &&u8| {
            units += self.units(**byte);
            units <= position.character && !b"\r\n".contains(byte)
        };
        start + self.bytes[start..].iter().take_while(is_before).count()
    }

    pub fn range(&self, bytes: &std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// `None` if they have bytes that the editor could not write to this file.
    pub fn edits(&self, changes: &[Change]) -> Option<Vec<TextEdit>> {
        let edit = |Change { range, text }: &Change| {
            let text =
                if self.is_latin1 { latin1(text) } else { str::from_utf8(text).ok()?.into() };
            Some(TextEdit::new(self.range(range), text))
        };
        changes.iter().map(edit).collect()
    }
}

/// Moves ranges of the `old` text to the lines that they have become in the `new`.
pub fn follow<'a>(old: &str, new: &str, ranges: impl Iterator<Item = &'a mut Range>) {
    let diff = similar::TextDiff::configure().timeout(COMPARISON_TIME).diff_lines(old, new);
    for position in ranges.flat_map(|range| [&mut range.start, &mut range.end]) {
        let line = position.line as usize;
        if let Some(op) = diff.ops().iter().find(|op| op.old_range().contains(&line)) {
            let (from, to) = (op.old_range(), op.new_range());
            let within = (line - from.start).min(to.len().saturating_sub(1));
            position.line = (to.start + within) as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_has_its_line_and_utf16_column() {
        let lines = ["\u{feff}a\té\r\n", "𝒳中 b\n", "\r", "c"];
        let (text, mut start) = (Text::new(&lines.concat(), false), 0);
        for (number, line) in (0..).zip(lines) {
            for (at, _) in line.char_indices().filter(|&(at, _)| !line[..at].ends_with('\r')) {
                let position = Position::new(number, line[..at].encode_utf16().count() as u32);
                assert_eq!(text.position(start + at), position);
                assert_eq!(text.offset(position), start + at);
            }
            start += line.len();
        }
        assert_eq!(text.offset(Position::new(0, 99)), lines[0].len() - 2);
        assert_eq!(text.offset(Position::new(99, 0)), start);
    }

    #[test]
    fn an_edit_is_in_the_encoding_of_the_file() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let change = [Change { range: 2..2, text: b"\xe9".into() }];
        assert_eq!(Text::of_file(file.path(), "é©").edits(&change), None);
        std::fs::write(&file, b"\xe9\xa9").unwrap();
        let end = Range::new(Position::new(0, 2), Position::new(0, 2));
        let edits = Text::of_file(file.path(), "é©").edits(&change);
        assert_eq!(edits, Some(vec![TextEdit::new(end, "é".into())]));
    }

    #[test]
    fn ranges_follow_their_lines() {
        let lines = |start, end| Range::new(Position::new(start, 0), Position::new(end, 1));
        let mut ranges = [lines(0, 0), lines(1, 2), lines(4, 4)];
        follow("a\nb\nc\nd\ne\n", "a\nnew\nnew\nb\nchanged\nd\ne\n", ranges.iter_mut());
        assert_eq!(ranges, [lines(0, 0), lines(3, 4), lines(6, 6)]);
    }
}
