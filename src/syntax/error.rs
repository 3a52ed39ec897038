//! Why and where a text could not be read, and the reader's limits.

/// The longest text, in bytes.
pub const MAX_TEXT: usize = 64 << 20;
/// How many lists and prefixes may be open at once.
pub const MAX_NESTING: usize = 10_000;
/// Each level of backquote multiplies the size of what it holds.
pub const MAX_BACKQUOTES: usize = 6;
/// The most tokens in a text, with each `#n#` counted as what it stands for, and `#f` by its exponent.
pub const MAX_TOKENS: usize = 5_000_000;
/// The most digits in a number, and the largest exponent after `#f`.
pub const MAX_DIGITS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct ReadError {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    pub cause: Cause,
}

impl ReadError {
    pub(super) fn new(text: &[u8], offset: usize, cause: Cause) -> ReadError {
        let (line, column) = line_and_column(text, offset);
        ReadError { offset, line, column, cause }
    }
}

/// The place of a byte, counted from 1. Columns are the characters that are shown.
pub fn line_and_column(text: &[u8], offset: usize) -> (usize, usize) {
    let before = &text[..offset.min(text.len())];
    let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
    let on_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let width = super::shown(on_line).trim_start_matches('\u{feff}').chars().count();
    (line, width + 1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Cause {
    #[error("this list is never closed")]
    UnclosedList,
    #[error("this string is never closed")]
    UnclosedString,
    #[error("this #| comment is never closed")]
    UnclosedComment,
    #[error("this symbol has a | or \\ with no end")]
    UnclosedSymbol,
    #[error("this ) closes nothing")]
    StrayClose,
    #[error("an object is missing here")]
    MissingObject,
    #[error("there is more than one object")]
    ExtraObject,
    #[error("a dot belongs before the last element of a list, and after its first")]
    MisplacedDot,
    #[error("ACL2 cannot read dots alone; is this a blank to fill in?")]
    Blank,
    #[error("a comma is outside any backquote")]
    MisplacedComma,
    #[error(",@ comes straight after a backquote or a dot")]
    MisplacedSplice,
    #[error("ACL2 reads no bare floating-point number; write a fraction, or use #f or #d")]
    Float,
    #[error("this number is malformed")]
    BadNumber,
    #[error("the named characters of ACL2 are Space, Tab, Newline, Page, Rubout and Return")]
    BadCharacter,
    #[error("this symbol has a colon in the wrong place")]
    BadColon,
    #[error("#! needs the name of a package")]
    BadPackage,
    #[error("#. needs the name of a constant")]
    BadConstant,
    #[error("#+ and #- need a feature, or an and, or, not of features")]
    BadFeature,
    #[error("this #n# has no finished #n= before it")]
    BadLabel,
    #[error("#{0} is not ACL2 syntax")]
    NotAcl2(char),
    #[error("the text is UTF-16 or UTF-32, which ACL2 cannot read; save it as UTF-8 or Latin-1")]
    WideEncoding,
    #[error("lines end in CR alone, so this comment never ends; save the text with LF or CRLF")]
    BareReturns,
    #[error("the text is longer than the limit of {} MiB", MAX_TEXT >> 20)]
    TooLong,
    #[error("the nesting is deeper than the limit of {MAX_NESTING}")]
    TooDeep,
    #[error("backquotes are nested deeper than the limit of {MAX_BACKQUOTES}")]
    TooManyBackquotes,
    #[error("the text has more tokens than the limit of {MAX_TOKENS}")]
    TooManyTokens,
    #[error("this number has more digits than the limit of {MAX_DIGITS}")]
    TooManyDigits,
}

impl Cause {
    /// Whether it is a fault of how the text was saved, or of its size, and not of one form.
    pub fn is_of_whole_text(self) -> bool {
        use Cause::*;
        matches!(self, WideEncoding | TooLong | TooManyTokens)
    }

    /// Whether more text could put it right.
    pub fn is_incomplete(self) -> bool {
        use Cause::*;
        matches!(self, UnclosedList | UnclosedString | UnclosedComment | UnclosedSymbol)
    }
}
