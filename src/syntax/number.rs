//! The notations for numbers.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit0, digit1, one_of};
use nom::combinator::{all_consuming, opt, recognize};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::error::MAX_DIGITS;
use super::{Cause, Value};

type Parsed<'a, T> = IResult<&'a [u8], T, Cause>;

/// Whether there is a minus sign.
fn sign(input: &[u8]) -> Parsed<'_, bool> {
    opt(one_of("+-")).map(|sign| sign == Some('-')).parse_complete(input)
}

fn digits(radix: u32) -> impl Fn(&[u8]) -> Parsed<'_, &[u8]> {
    move |input| take_while(|byte| char::from(byte).is_digit(radix))(input)
}

fn natural(digits: &[u8], radix: u32) -> Result<UBig, Cause> {
    if digits.len() > MAX_DIGITS {
        return Err(Cause::TooManyDigits);
    }
    let digits = str::from_utf8(digits).map_err(|_| Cause::BadNumber)?;
    UBig::from_str_radix(digits, radix).map_err(|_| Cause::BadNumber)
}

fn signed(negative: bool, magnitude: RBig) -> Value {
    Value::rational(if negative { -magnitude } else { magnitude })
}

/// `None` if `word` is not of the shape `-n/d`.
fn rational(word: &[u8], radix: u32) -> Option<Result<Value, Cause>> {
    let shape = (sign, digits(radix), opt(preceded(char('/'), digits(radix))));
    let (_, (negative, above, below)) = all_consuming(shape).parse_complete(word).ok()?;
    if above.is_empty() || below.is_some_and(<[u8]>::is_empty) {
        return None;
    }
    Some(natural(above, radix).and_then(|above| {
        let below = below.map_or(Ok(UBig::ONE), |below| natural(below, radix))?;
        if below.is_zero() {
            return Err(Cause::BadNumber);
        }
        Ok(signed(negative, RBig::from_parts(IBig::from(above), below)))
    }))
}

fn is_float(word: &[u8]) -> bool {
    let exponent = || (one_of("esfdlESFDL"), sign, digit1);
    let with_fraction = recognize((digit0, char('.'), digit1, opt(exponent())));
    let with_exponent = recognize((digit1, opt(char('.')), exponent()));
    all_consuming((sign, alt((with_fraction, with_exponent)))).parse_complete(word).is_ok()
}

/// `None` if `word` is a symbol.
pub fn decimal(word: &[u8]) -> Option<Result<Value, Cause>> {
    if !matches!(word.first()?, b'0'..=b'9' | b'+' | b'-' | b'.') {
        return None;
    }
    let integer = word.strip_suffix(b".").filter(|digits| !digits.contains(&b'/'));
    rational(integer.unwrap_or(word), 10).or_else(|| is_float(word).then_some(Err(Cause::Float)))
}

pub fn in_radix(word: &[u8], radix: usize) -> Result<Value, Cause> {
    let radix = u32::try_from(radix).ok().filter(|radix| (2..=36).contains(radix));
    radix.and_then(|radix| rational(word, radix)).unwrap_or(Err(Cause::BadNumber))
}

fn without_underscores(word: &[u8]) -> Vec<u8> {
    word.iter().filter(|&&byte| byte != b'_').map(u8::to_ascii_lowercase).collect()
}

/// What follows `#u`, as in `#u1_000` and `#ux_ff_ff`.
pub fn underscored(word: &[u8]) -> Result<Value, Cause> {
    match without_underscores(word).as_slice() {
        [b'b', digits @ ..] | [b'#', b'b', digits @ ..] => in_radix(digits, 2),
        [b'o', digits @ ..] | [b'#', b'o', digits @ ..] => in_radix(digits, 8),
        [b'x', digits @ ..] | [b'#', b'x', digits @ ..] => in_radix(digits, 16),
        digits => decimal(digits).unwrap_or(Err(Cause::BadNumber)),
    }
}

/// What follows `#f`, as in `#f1.5e3` and `#fx1.8p-1`: an exact rational, and the size of its exponent.
pub fn scientific(word: &[u8]) -> Result<(Value, usize), Cause> {
    let word = without_underscores(word);
    let (word, radix, marker, base) = match word.strip_prefix(b"x") {
        Some(rest) => (rest, 16, 'p', 2_u8),
        None => (word.as_slice(), 10, 'e', 10),
    };
    let fraction = opt(preceded(char('.'), digits(radix))).map(Option::unwrap_or_default);
    let exponent = opt(preceded(char(marker), (sign, digit1)));
    let mut shape = all_consuming((sign, digits(radix), fraction, exponent));
    let (_, (negative, whole, fraction, exponent)) =
        shape.parse_complete(word).map_err(|_| Cause::BadNumber)?;
    let significand = natural(&[b"0", whole, fraction].concat(), radix)?;
    let magnitude = RBig::from_parts(significand.into(), UBig::from(radix).pow(fraction.len()));
    let (shrinks, exponent) = exponent.unwrap_or((false, b"0"));
    let exponent = usize::try_from(natural(exponent, 10)?).ok().filter(|&n| n <= MAX_DIGITS);
    let exponent = exponent.ok_or(Cause::TooManyDigits)?;
    let scale = RBig::from(UBig::from(base).pow(exponent));
    Ok((signed(negative, if shrinks { magnitude / scale } else { magnitude * scale }), exponent))
}

/// What follows `#d`, as in `#d0.1`: the rational that the nearest double-float is.
pub fn double(word: &[u8]) -> Result<Value, Cause> {
    let text = super::latin1(word).to_ascii_lowercase().replace(['d', 'l'], "e");
    let float = text.parse::<f64>().ok().filter(|_| is_float(word));
    float.and_then(|float| RBig::try_from(float).ok()).map(Value::rational).ok_or(Cause::BadNumber)
}

/// The number for the list in `#c(real imaginary)`.
pub fn complex(parts: &Value) -> Result<Value, Cause> {
    let part = |value: &Value| match value {
        Value::Int(integer) => Ok(RBig::from(*integer)),
        Value::Big(number) if number.imaginary.is_zero() => Ok(number.real.clone()),
        _ => Err(Cause::BadNumber),
    };
    if !parts.cdr().cdr().is_nil() {
        return Err(Cause::BadNumber);
    }
    Ok(Value::complex(part(parts.car())?, part(parts.nth(1))?))
}
