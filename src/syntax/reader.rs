//! Builds objects from tokens. What is open is kept on a stack of its own, not the machine's.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::error::{MAX_BACKQUOTES, MAX_NESTING, MAX_TEXT, MAX_TOKENS};
use super::token::{Prefix, Token, skip_blanks, token};
use super::{Cause, Features, Package, ReadError, Value, atom, backquote, list, number, sym};

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// An object and where it was written.
pub struct Form {
    pub value: Value,
    /// Its bytes, without any `#+feature` or `#!package` before it.
    pub span: Range<usize>,
    /// Where it starts with those prefixes.
    pub prefix_start: usize,
    /// For a list written in parentheses, the objects between them.
    pub parts: Vec<Form>,
}

impl Form {
    fn leaf(value: Value, span: Range<usize>) -> Form {
        Form { value, prefix_start: span.start, span, parts: Vec::new() }
    }

    /// The name of the symbol in operator position; empty if there is none.
    pub fn operator(&self) -> &'static [u8] {
        self.value.head().map_or(b"", |symbol| symbol.name())
    }
}

impl Drop for Form {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.parts);
        while let Some(mut part) = pending.pop() {
            pending.append(&mut part.parts);
        }
    }
}

/// The one object in `text`, read in the package ACL2.
///
/// ```
/// use acl2ml::syntax::read;
/// assert_eq!(read("'(a . (#x10))"), read("(QUOTE (A 16))"));
/// assert_eq!(read("(a\n 1.5)").unwrap_err().line, 2);
/// ```
pub fn read(text: &str) -> Result<Value, ReadError> {
    read_in(&super::to_latin1(text), &Package::acl2())
}

/// The one object in `text`, read in `package`.
pub fn read_in(text: &[u8], package: &Package) -> Result<Value, ReadError> {
    let mut reader = Reader::new(text, package);
    let first = reader.next().ok_or_else(|| ReadError::new(text, 0, Cause::MissingObject))??;
    match reader.next().transpose()? {
        Some(extra) => Err(ReadError::new(text, extra.span.start, Cause::ExtraObject)),
        None => Ok(first.value.clone()),
    }
}

/// Every object in `text`, read in the package ACL2.
pub fn read_all(text: &str) -> Result<Vec<Value>, ReadError> {
    let (text, package) = (super::to_latin1(text), Package::acl2());
    Reader::new(&text, &package).map(|form| Ok(form?.value.clone())).collect()
}

/// The top-level forms of a text. It ends after an error.
///
/// It evaluates nothing: `in-package` does not change its package, and `#.*c*` reads as `*c*`.
pub struct Reader<'a> {
    text: &'a [u8],
    position: usize,
    failed: bool,
    package: &'a Package,
    features: Features,
    /// Whether an object of Common Lisp alone reads as `nil`, and not as an error.
    pub(super) takes_raw_lisp: bool,
    /// If there is a list, the offset of each `)` that closes nothing goes there, and is no error.
    pub(super) stray_closes: Option<Vec<usize>>,
    /// The packages of the enclosing `#!`s.
    packages: Vec<Vec<u8>>,
    open: Vec<(usize, Open)>,
    /// Enclosing backquotes, less enclosing commas.
    backquotes: usize,
    /// Whether a false `#+` is passing over the current object.
    skipping: bool,
    tokens: usize,
    /// Each `#n=` with its number of tokens.
    labels: FxHashMap<usize, (Value, usize)>,
}

/// Something that waits for an object.
enum Open {
    List {
        parts: Vec<Form>,
        dot_after: Option<usize>,
    },
    Prefix(Prefix),
    Label {
        label: usize,
        tokens_before: usize,
    },
    /// After `#+`, which has its own rule on whether to skip.
    Feature {
        wanted: bool,
        was_skipping: bool,
    },
    Kept,
    Skipped {
        was_skipping: bool,
    },
    InPackage,
}

type Misread = (usize, Cause);

impl Iterator for Reader<'_> {
    type Item = Result<Form, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        let form = self.form();
        self.failed = form.is_err();
        form.map_err(|(offset, cause)| ReadError::new(self.text, offset, cause)).transpose()
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], package: &'a Package) -> Reader<'a> {
        Reader {
            text,
            position: if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 },
            failed: false,
            package,
            features: Features::default(),
            takes_raw_lisp: false,
            stray_closes: None,
            packages: Vec::new(),
            open: Vec::new(),
            backquotes: 0,
            skipping: false,
            tokens: 0,
            labels: FxHashMap::default(),
        }
    }

    pub fn with_features(self, features: &Features) -> Reader<'a> {
        Reader { features: features.clone(), ..self }
    }

    fn form(&mut self) -> Result<Option<Form>, Misread> {
        match self.text {
            _ if self.text.len() > MAX_TEXT => return Err((0, Cause::TooLong)),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, ..] => {
                return Err((0, Cause::WideEncoding));
            }
            [_, 0, _, 0, ..] | [0, _, 0, _, ..] => return Err((0, Cause::WideEncoding)),
            _ => {}
        }
        self.labels.clear();
        loop {
            let input = skip_blanks(&self.text[self.position..]);
            let start = self.text.len() - input.len();
            if input.is_empty() {
                if let Some(comment) = self.endless_comment() {
                    return Err((comment, Cause::BareReturns));
                }
                self.position = start;
                return self.unfinished().map_or(Ok(None), Err);
            }
            let (rest, token) = token(input).map_err(|cause| (start, cause))?;
            self.position = self.text.len() - rest.len();
            let mut finished = self.take(token, start).map_err(|cause| (start, cause))?;
            while let Some(form) = finished {
                let Some((start, open)) = self.open.pop() else { return Ok(Some(form)) };
                finished = self.give(form, start, open).map_err(|cause| (start, cause))?;
            }
        }
    }

    /// In a text with CR and no LF, the first `;` hides all the rest from ACL2.
    fn endless_comment(&self) -> Option<usize> {
        let rest = &self.text[self.position..];
        let start = rest.iter().position(|&byte| byte == b';')?;
        let hides_lines = rest[start..].trim_ascii_end().contains(&b'\r');
        (hides_lines && !self.text.contains(&b'\n')).then_some(self.position + start)
    }

    /// The outermost open list is blamed, since that is the form that lacks a parenthesis.
    fn unfinished(&self) -> Option<Misread> {
        let list = self.open.iter().find(|(_, open)| matches!(open, Open::List { .. }));
        let list = list.map(|&(start, _)| (start, Cause::UnclosedList));
        list.or(self.open.last().map(|&(start, _)| (start, Cause::MissingObject)))
    }

    /// Takes in a token, and returns the object that it ends, if any.
    fn take(&mut self, token: Token, start: usize) -> Result<Option<Form>, Cause> {
        self.tokens += 1;
        if self.tokens > MAX_TOKENS {
            return Err(Cause::TooManyTokens);
        }
        let value = match token {
            Token::Open => return self.push(start, Open::List { parts: vec![], dot_after: None }),
            Token::Close => match self.stray_closes.as_mut().filter(|_| self.open.is_empty()) {
                Some(strays) => {
                    strays.push(start);
                    return Ok(None);
                }
                None => return self.close().map(Some),
            },
            Token::Prefix(prefix) => return self.prefix(prefix, start),
            _ if self.skipping => Value::NIL,
            Token::Word(b".") => return self.dot(),
            _ => match self.atom(token) {
                Err(_) if self.takes_raw_lisp => Value::NIL,
                atom => atom?,
            },
        };
        Ok(Some(Form::leaf(value, start..self.position)))
    }

    fn atom(&mut self, token: Token) -> Result<Value, Cause> {
        Ok(match token {
            Token::Word(text) => {
                let current = self.packages.last().map_or(self.package.name(), Vec::as_slice);
                atom::word(text, current, self.package, &self.features)?
            }
            Token::String(text) => atom::string(text),
            Token::FancyString(text) => atom::fancy_string(text),
            Token::Character(name) => atom::character(name)?,
            Token::Radix(radix, digits) => number::in_radix(digits, radix)?,
            Token::Underscored(digits) => number::underscored(digits)?,
            Token::Scientific(digits) => {
                let (value, exponent) = number::scientific(digits)?;
                self.tokens += exponent;
                value
            }
            Token::Double(digits) => number::double(digits)?,
            Token::Reference(label) => {
                let (value, tokens) = self.labels.get(&label).ok_or(Cause::BadLabel)?;
                self.tokens += tokens;
                value.clone()
            }
            Token::Foreign(letter) => return Err(Cause::NotAcl2(letter)),
            Token::Open | Token::Close | Token::Prefix(_) => return Err(Cause::MissingObject),
        })
    }

    fn push(&mut self, start: usize, open: Open) -> Result<Option<Form>, Cause> {
        self.open.push((start, open));
        if self.open.len() > MAX_NESTING { Err(Cause::TooDeep) } else { Ok(None) }
    }

    fn prefix(&mut self, prefix: Prefix, start: usize) -> Result<Option<Form>, Cause> {
        let open = match prefix {
            Prefix::Feature(wanted) => {
                Open::Feature { wanted, was_skipping: std::mem::take(&mut self.skipping) }
            }
            Prefix::Package => Open::Prefix(prefix),
            _ if self.skipping => Open::Kept,
            Prefix::Foreign(_) | Prefix::Constant | Prefix::Complex if self.takes_raw_lisp => {
                Open::Kept
            }
            Prefix::Foreign(letter) => return Err(Cause::NotAcl2(letter)),
            Prefix::Label(label) => Open::Label { label, tokens_before: self.tokens },
            Prefix::Backquote if self.backquotes == MAX_BACKQUOTES => {
                return Err(Cause::TooManyBackquotes);
            }
            Prefix::Backquote => {
                self.backquotes += 1;
                Open::Prefix(prefix)
            }
            Prefix::Comma | Prefix::Splice => {
                self.backquotes = self.backquotes.checked_sub(1).ok_or(Cause::MisplacedComma)?;
                Open::Prefix(prefix)
            }
            _ => Open::Prefix(prefix),
        };
        self.push(start, open)
    }

    fn dot(&mut self) -> Result<Option<Form>, Cause> {
        match self.open.last_mut() {
            Some((_, Open::List { parts, dot_after: dot @ None })) if !parts.is_empty() => {
                *dot = Some(parts.len());
                Ok(None)
            }
            _ => Err(Cause::MisplacedDot),
        }
    }

    fn close(&mut self) -> Result<Form, Cause> {
        let (start, open) = self.open.pop().ok_or(Cause::StrayClose)?;
        let Open::List { parts, dot_after } = open else { return Err(Cause::MissingObject) };
        let (elements, tail) = match dot_after.map(|count| parts.split_at(count)) {
            None => (parts.as_slice(), Value::NIL),
            Some((elements, [tail])) => (elements, tail.value.clone()),
            Some(_) => return Err(Cause::MisplacedDot),
        };
        let value =
            elements.iter().rev().fold(tail, |cdr, car| Value::cons(car.value.clone(), cdr));
        Ok(Form { value, span: start..self.position, prefix_start: start, parts })
    }

    /// Gives `form` to what was waiting for it, and returns the object that this ends, if any.
    fn give(&mut self, mut form: Form, start: usize, open: Open) -> Result<Option<Form>, Cause> {
        match open {
            Open::List { mut parts, dot_after } => {
                parts.push(form);
                return self.push(start, Open::List { parts, dot_after });
            }
            Open::Feature { wanted, was_skipping } => {
                let kept = self.features.satisfy(&form.value)? == wanted;
                self.skipping = was_skipping || !kept;
                let open = if kept { Open::Kept } else { Open::Skipped { was_skipping } };
                return self.push(start, open);
            }
            Open::Skipped { was_skipping } => {
                self.skipping = was_skipping;
                return Ok(None);
            }
            Open::Prefix(Prefix::Package) => {
                let name = form.value.as_symbol().map(|symbol| symbol.name());
                let name = name.or(form.value.as_bytes()).ok_or(Cause::BadPackage)?;
                self.packages.push(name.to_vec());
                return self.push(start, Open::InPackage);
            }
            Open::Prefix(prefix) => {
                form = Form::leaf(self.apply(prefix, &form.value)?, start..form.span.end);
            }
            Open::Label { label, tokens_before } => {
                self.labels.insert(label, (form.value.clone(), self.tokens - tokens_before));
            }
            Open::InPackage => drop(self.packages.pop()),
            Open::Kept => {}
        }
        form.prefix_start = start;
        Ok(Some(form))
    }

    fn apply(&mut self, prefix: Prefix, value: &Value) -> Result<Value, Cause> {
        match prefix {
            Prefix::Backquote => {
                self.backquotes -= 1;
                backquote::expand(value)
            }
            Prefix::Comma | Prefix::Splice => {
                self.backquotes += 1;
                Ok(list![backquote::marker(prefix == Prefix::Splice), value])
            }
            Prefix::Constant => value.as_symbol().map(Value::Sym).ok_or(Cause::BadConstant),
            Prefix::Complex => number::complex(value),
            Prefix::Function => Ok(list![sym!("FUNCTION"), value]),
            _ => Ok(list![sym!("QUOTE"), value]),
        }
    }
}
