//! The format of messages to and from the hook. acl2-books/raw/wire.lisp is the other end.
//!
//! A frame is a four-byte length and then a program for a stack machine, so neither end recurses
//! to decode it. Each instruction is a tag and a count (LEB128), and some go on with that many
//! bytes of text.

use bytes::{BufMut, BytesMut};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use tokio_util::codec::{Decoder, Encoder, LengthDelimitedCodec};

use crate::syntax::{Symbol, Value};

/// The top `count` objects as a list.
const LIST: u8 = 0;
/// The same, with the object on top of them as its tail.
const DOTTED: u8 = 1;
const NATURAL: u8 = 2;
const NEGATIVE: u8 = 3;
/// An integer in hexadecimal text.
const INTEGER: u8 = 4;
/// The top two numbers as a quotient (count 0) or as a complex number (count 1).
const PAIR: u8 = 5;
const CHARACTER: u8 = 6;
const STRING: u8 = 7;
/// A name, in the package that the top string names.
const NEW_SYMBOL: u8 = 8;
/// The frame's symbol with this number.
const OLD_SYMBOL: u8 = 9;

/// Counts stay within every Lisp's fixnums.
const SMALL: i64 = 1 << 27;
const MAX_FRAME: usize = 1 << 27;

pub struct Codec(LengthDelimitedCodec);

impl Default for Codec {
    fn default() -> Codec {
        Codec(LengthDelimitedCodec::builder().max_frame_length(MAX_FRAME).new_codec())
    }
}

impl Decoder for Codec {
    type Item = Value;
    type Error = std::io::Error;

    fn decode(&mut self, source: &mut BytesMut) -> std::io::Result<Option<Value>> {
        let malformed = || std::io::Error::other("the hook sent a malformed message");
        self.0.decode(source)?.map(|frame| decode(&frame).ok_or_else(malformed)).transpose()
    }
}

impl Encoder<&Value> for Codec {
    type Error = std::io::Error;

    fn encode(&mut self, value: &Value, target: &mut BytesMut) -> std::io::Result<()> {
        self.0.encode(encode(value).freeze(), target)
    }
}

#[derive(Default)]
struct FrameWriter {
    bytes: BytesMut,
    symbols: FxHashMap<Symbol, usize>,
}

impl FrameWriter {
    fn count(&mut self, tag: u8, mut count: usize) {
        self.bytes.put_u8(tag);
        while count >= 128 {
            self.bytes.put_u8(count as u8 | 128);
            count >>= 7;
        }
        self.bytes.put_u8(count as u8);
    }

    fn text(&mut self, tag: u8, text: &[u8]) {
        self.count(tag, text.len());
        self.bytes.put_slice(text);
    }

    fn integer(&mut self, integer: &IBig) {
        self.text(INTEGER, format!("{integer:x}").as_bytes());
    }

    fn rational(&mut self, rational: &RBig) {
        self.integer(rational.numerator());
        self.integer(&rational.denominator().clone().into());
        self.count(PAIR, 0);
    }

    fn symbol(&mut self, symbol: Symbol) {
        if let Some(&number) = self.symbols.get(&symbol) {
            return self.count(OLD_SYMBOL, number);
        }
        self.symbols.insert(symbol, self.symbols.len());
        self.text(STRING, symbol.package());
        self.text(NEW_SYMBOL, symbol.name());
    }
}

fn encode(value: &Value) -> BytesMut {
    let mut writer = FrameWriter::default();
    // The lists under way, each with the number of its elements written; `None` after its tail.
    let mut open: Vec<(Option<&Value>, usize)> = Vec::new();
    let mut next = Some(value);
    loop {
        match next.take() {
            None => {}
            Some(list @ Value::Cons(_)) => open.push((Some(list), 0)),
            Some(&Value::Sym(symbol)) if symbol == Symbol::NIL => writer.count(LIST, 0),
            Some(&Value::Sym(symbol)) => writer.symbol(symbol),
            Some(&Value::Int(small @ 0..SMALL)) => writer.count(NATURAL, small as usize),
            Some(&Value::Int(small)) if (-SMALL..0).contains(&small) => {
                writer.count(NEGATIVE, -small as usize);
            }
            Some(&Value::Int(large)) => writer.integer(&large.into()),
            Some(Value::Big(number)) => {
                writer.rational(&number.real);
                writer.rational(&number.imaginary);
                writer.count(PAIR, 1);
            }
            Some(&Value::Char(code)) => writer.count(CHARACTER, code.into()),
            Some(Value::Str(text)) => writer.text(STRING, text),
        }
        match open.pop() {
            None => return writer.bytes,
            Some((None, count)) => writer.count(DOTTED, count),
            Some((Some(rest), count)) if rest.is_nil() => writer.count(LIST, count),
            Some((Some(Value::Cons(cons)), count)) => {
                open.push((Some(&cons.cdr), count + 1));
                next = Some(&cons.car);
            }
            Some((tail, count)) => {
                open.push((None, count));
                next = tail;
            }
        }
    }
}

fn take_count(bytes: &mut &[u8]) -> Option<usize> {
    let mut count = 0;
    for shift in (0..32).step_by(7) {
        let byte = *bytes.split_off_first()?;
        count |= usize::from(byte & 127) << shift;
        if byte < 128 {
            return Some(count);
        }
    }
    None
}

fn as_rational(value: Value) -> Option<RBig> {
    match value {
        Value::Int(integer) => Some(integer.into()),
        Value::Big(number) => number.imaginary.is_zero().then(|| number.real.clone()),
        _ => None,
    }
}

fn decode(mut bytes: &[u8]) -> Option<Value> {
    let (mut stack, mut symbols) = (Vec::<Value>::new(), Vec::new());
    while let Some(&tag) = bytes.split_off_first() {
        let count = take_count(&mut bytes)?;
        let object = match tag {
            LIST | DOTTED => {
                let tail = if tag == DOTTED { stack.pop()? } else { Value::NIL };
                let start = stack.len().checked_sub(count)?;
                stack.drain(start..).rev().fold(tail, |cdr, car| Value::cons(car, cdr))
            }
            NATURAL => Value::Int(count as i64),
            NEGATIVE => Value::Int(-(count as i64)),
            INTEGER => {
                let digits = str::from_utf8(bytes.split_off(..count)?).ok()?;
                Value::integer(IBig::from_str_radix(digits, 16).ok()?)
            }
            PAIR => {
                let (second, first) = (as_rational(stack.pop()?)?, as_rational(stack.pop()?)?);
                match count {
                    0 if second.is_zero() => return None,
                    0 => Value::rational(first / second),
                    _ => Value::complex(first, second),
                }
            }
            CHARACTER => Value::Char(count.try_into().ok()?),
            STRING => Value::string(bytes.split_off(..count)?),
            NEW_SYMBOL => {
                let symbol = Symbol::intern(stack.pop()?.as_bytes()?, bytes.split_off(..count)?);
                symbols.push(symbol);
                symbol.into()
            }
            OLD_SYMBOL => Value::Sym(*symbols.get(count)?),
            _ => return None,
        };
        stack.push(object);
    }
    stack.pop().filter(|_| stack.is_empty())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn values() -> impl Strategy<Value = Value> {
        let ratio =
            || (any::<i128>(), 1..u64::MAX).prop_map(|(n, d)| RBig::from(n) / RBig::from(d));
        let atoms = prop_oneof![
            Just(Value::NIL),
            any::<i64>().prop_map(Value::Int),
            (-300..300i64).prop_map(Value::Int),
            ratio().prop_map(Value::rational),
            (ratio(), ratio()).prop_map(|(real, imaginary)| Value::complex(real, imaginary)),
            any::<u8>().prop_map(Value::Char),
            any::<Vec<u8>>().prop_map(Value::string),
            "[A-C]{0,2}".prop_map(|name| Symbol::keyword(name).into()),
        ];
        atoms.prop_recursive(5, 60, 6, |inner| {
            (prop::collection::vec(inner.clone(), 0..6), inner)
                .prop_map(|(items, tail)| Value::dotted(items, tail))
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn values_survive_the_wire(value in values()) {
            prop_assert_eq!(decode(&encode(&value)), Some(value));
        }

        #[test]
        fn damaged_frames_decode_consistently_or_not_at_all(
            value in values(),
            damage in prop::collection::vec((any::<prop::sample::Index>(), 0..12u8), 1..4),
        ) {
            let mut bytes = encode(&value);
            for (place, byte) in damage {
                *place.get_mut(&mut bytes) = byte;
            }
            if let Some(other) = decode(&bytes) {
                prop_assert_eq!(decode(&encode(&other)), Some(other));
            }
        }
    }

    #[test]
    fn malformed_frames_are_refused() {
        let frames: [&[u8]; 8] = [
            &[],
            &[LIST, 1],
            &[NATURAL, 1, NATURAL, 0, PAIR, 0],
            &[NATURAL, 255, 255, 255, 255, 255, 1],
            &[STRING, 2, b'a'],
            &[OLD_SYMBOL, 0],
            &[CHARACTER, 128, 2],
            &[NATURAL, 1, NATURAL, 2],
        ];
        for frame in frames {
            assert_eq!(decode(frame), None, "{frame:?}");
        }
    }

    #[test]
    fn long_and_deep_lists_overflow_no_stack() {
        let long = Value::list((0..1_000_000).map(Value::Int));
        let deep = (0..1_000_000).fold(long, |inner, _| Value::cons(inner, Value::NIL));
        assert!(decode(&encode(&deep)) == Some(deep));
    }
}
