//! Splits text into tokens. What a word means is decided later, since `#+` may skip it.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take, take_till, take_while, take_while1};
use nom::character::complete::{char, digit0};
use nom::combinator::{cut, recognize, value};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::Cause;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Open,
    Close,
    Prefix(Prefix),
    /// A number, a symbol or a dot, with its escapes.
    Word(&'a [u8]),
    /// What is between the quotes, with its escapes.
    String(&'a [u8]),
    /// What is between `#{"""` and `"""}`.
    FancyString(&'a [u8]),
    /// What follows `#\`.
    Character(&'a [u8]),
    /// After `#b`, `#o`, `#x` or `#nr`.
    Radix(usize, &'a [u8]),
    /// After `#u`.
    Underscored(&'a [u8]),
    /// After `#f`.
    Scientific(&'a [u8]),
    /// After `#d`.
    Double(&'a [u8]),
    /// `#n#`.
    Reference(usize),
    /// An object of Common Lisp alone, such as `#:name`.
    Foreign(char),
}

/// Syntax that changes the object after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Quote,
    Backquote,
    Comma,
    Splice,
    Function,
    Constant,
    Complex,
    /// `#+` is `Feature(true)`, and `#-` is `Feature(false)`.
    Feature(bool),
    Package,
    Label(usize),
    /// Of Common Lisp alone, such as the `#` of a vector.
    Foreign(char),
}

impl ParseError<&[u8]> for Cause {
    fn from_error_kind(_: &[u8], _: ErrorKind) -> Cause {
        Cause::MissingObject
    }

    fn append(_: &[u8], _: ErrorKind, other: Cause) -> Cause {
        other
    }
}

type Lexed<'a, T> = IResult<&'a [u8], T, Cause>;

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'\x0c')
}

pub fn ends_word(byte: u8) -> bool {
    is_blank(byte) || b"()'`,\";".contains(&byte)
}

/// Skips white space and comments. It stops at a `#|` that is never closed.
pub fn skip_blanks(input: &[u8]) -> &[u8] {
    let line_comment = preceded(char(';'), take_till(|byte| byte == b'\n'));
    let mut blanks = many0_count(alt((take_while1(is_blank), line_comment, block_comment)));
    blanks.parse_complete(input).map_or(input, |(rest, _)| rest)
}

fn block_comment(input: &[u8]) -> Lexed<'_, &[u8]> {
    let (mut rest, _) = tag("#|")(input)?;
    let mut depth = 1_isize;
    while depth > 0 {
        let marks = (value(1, tag("#|")), value(-1, tag("|#")));
        let change;
        (rest, change) =
            alt((value(0, is_not("#|")), marks.0, marks.1, value(0, take(1_u8)))).parse(rest)?;
        depth += change;
    }
    Ok((rest, &input[..input.len() - rest.len()]))
}

/// The token at the start of `input`, and what follows it.
pub fn token(input: &[u8]) -> Result<(&[u8], Token<'_>), Cause> {
    let prefix = alt((
        value(Prefix::Quote, char('\'')),
        value(Prefix::Backquote, char('`')),
        value(Prefix::Splice, tag(",@")),
        value(Prefix::Comma, char(',')),
    ));
    let mut token = alt((
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        prefix.map(Token::Prefix),
        preceded(char('"'), until("\"\\", Cause::UnclosedString)).map(Token::String),
        preceded(char('#'), cut(sharp)),
        word.map(Token::Word),
    ));
    token.parse_complete(input).map_err(|error| match error {
        nom::Err::Error(cause) | nom::Err::Failure(cause) => cause,
        nom::Err::Incomplete(_) => Cause::MissingObject,
    })
}

fn escape(input: &[u8]) -> Lexed<'_, &[u8]> {
    preceded(char('\\'), take(1_u8)).parse(input)
}

/// The text up to an unescaped delimiter. `stops` is that delimiter and a backslash.
fn until(stops: &'static str, cause: Cause) -> impl Fn(&[u8]) -> Lexed<'_, &[u8]> {
    move |input| {
        let body = recognize(many0_count(alt((is_not(stops), escape))));
        let mut closed = terminated(body, tag(&stops[..1]));
        closed.parse_complete(input).map_err(|_| nom::Err::Failure(cause))
    }
}

fn word(input: &[u8]) -> Lexed<'_, &[u8]> {
    let plain = take_while1(|byte| !ends_word(byte) && byte != b'|' && byte != b'\\');
    let barred = preceded(char('|'), until("|\\", Cause::UnclosedSymbol));
    let (rest, word) =
        recognize(many0_count(alt((plain, escape, barred)))).parse_complete(input)?;
    if rest == b"\\" { Err(nom::Err::Failure(Cause::UnclosedSymbol)) } else { Ok((rest, word)) }
}

/// What follows a `#`.
fn sharp(input: &[u8]) -> Lexed<'_, Token<'_>> {
    let (at_letter, digits) = digit0(input)?;
    let (rest, letter) = take(1_u8)(at_letter)?;
    let number = digits.iter().fold(0_usize, |number, digit| {
        number.saturating_mul(10).saturating_add(usize::from(digit - b'0'))
    });
    let prefix = |prefix| Ok((rest, Token::Prefix(prefix)));
    let radix = |radix| word.map(|word| Token::Radix(radix, word)).parse(rest);
    let foreign = char::from(letter[0]);
    match (letter[0].to_ascii_lowercase(), digits.is_empty()) {
        (b'|', true) => Err(nom::Err::Failure(Cause::UnclosedComment)),
        (b'\\', _) => {
            let name = recognize((take(1_u8), take_while(|byte| !ends_word(byte))));
            name.map(Token::Character).parse_complete(rest)
        }
        (b'{', _) if rest.starts_with(b"\"\"\"") => fancy_string(&rest[3..]),
        (b'\'', _) => prefix(Prefix::Function),
        (b'.', _) => prefix(Prefix::Constant),
        (b'c', _) => prefix(Prefix::Complex),
        (b'+', _) => prefix(Prefix::Feature(true)),
        (b'-', _) => prefix(Prefix::Feature(false)),
        (b'!', _) => prefix(Prefix::Package),
        (b'=', false) => prefix(Prefix::Label(number)),
        (b'#', false) => Ok((rest, Token::Reference(number))),
        (b'b', _) => radix(2),
        (b'o', _) => radix(8),
        (b'x', _) => radix(16),
        (b'r', false) => radix(number),
        (b'u', _) => word.map(Token::Underscored).parse(rest),
        (b'f', _) => word.map(Token::Scientific).parse(rest),
        (b'd', _) => word.map(Token::Double).parse(skip_blanks(rest)),
        (b':' | b'*', _) => value(Token::Foreign(foreign), word).parse(rest),
        (b'(' | b')', _) => Ok((at_letter, Token::Prefix(Prefix::Foreign(foreign)))),
        _ => prefix(Prefix::Foreign(foreign)),
    }
}

fn fancy_string(input: &[u8]) -> Lexed<'_, Token<'_>> {
    const END: &[u8] = b"\"\"\"}";
    let length = input.windows(END.len()).position(|window| window == END);
    let length = length.ok_or(nom::Err::Failure(Cause::UnclosedString))?;
    Ok((&input[length + END.len()..], Token::FancyString(&input[..length])))
}
