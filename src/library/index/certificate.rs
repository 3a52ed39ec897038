//! What a certificate says of its book, and of the books that were included to certify it.
//!
//! ACL2 writes a certificate as a row of serialised objects. The list of books is the last but
//! one, so only the end of the file is read.

use std::fs::{File, Metadata};
use std::io::Read;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::installation::{BookKey, Root, book_key};
use crate::syntax::{Package, Reader, Symbol, Value, sym};

const OPENING: &[u8] = b"\n#Z\xac\x12\x0b\xc9";
const FIRST_READ: u64 = 1 << 15;
const LONGEST_READ: u64 = 1 << 24;
/// From the start of 1900, which Lisp counts from, to that of 1970.
const EPOCH_SECONDS: i64 = 2_208_988_800;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum CertificateState {
    /// It has no certificate, or has changed since.
    #[default]
    Uncertified,
    /// It rests on a skipped proof, an axiom or a trust tag.
    Untrusted,
    Certified,
}

pub struct Certificate {
    pub standing: CertificateState,
    /// Each with whether it is local. A book comes before those that it includes.
    pub books: Vec<(BookKey, bool)>,
}

impl Certificate {
    pub fn read(path: &Path, source: &Metadata, roots: &[Root]) -> Option<Certificate> {
        let file = File::open(path).ok()?;
        let metadata = file.metadata().ok()?;
        let mut length = FIRST_READ;
        let entries = loop {
            let mut tail = vec![0; length.min(metadata.len()) as usize];
            let start = metadata.len() - tail.len() as u64;
            file.read_exact_at(&mut tail, start).ok()?;
            match book_list(&tail, start == 0) {
                Some(entries) => break entries,
                None if start == 0 || length >= LONGEST_READ => return None,
                None => length *= 8,
            }
        };
        // An entry is (name given-name familiar-name annotations . hash).
        let (annotations, hash) = (entries.car().nth(3), entries.car().cdr().cdr().cdr().cdr());
        let field = |key: Symbol| hash.iter().find(|pair| pair.head() == Some(key))?.cdr().as_int();
        let is_fresh = match field(sym!(:"BOOK-LENGTH")).zip(field(sym!(:"BOOK-WRITE-DATE"))) {
            Some((length, date)) => {
                u64::try_from(length) == Ok(source.len())
                    && date.checked_sub(EPOCH_SECONDS) == Some(source.mtime())
            }
            // Only ACL2 can work out a checksum.
            None => metadata.mtime() >= source.mtime(),
        };
        let standing = match annotations.iter().all(|pair| pair.cdr().is_nil()) {
            _ if !is_fresh => CertificateState::Uncertified,
            true => CertificateState::Certified,
            false => CertificateState::Untrusted,
        };
        let books = entries.cdr().iter().filter_map(|entry| {
            let local = entry.head() == Some(sym!("LOCAL"));
            Some((book_key(roots, if local { entry.nth(1) } else { entry }.car())?, local))
        });
        Some(Certificate { standing, books: books.collect() })
    }

    /// Of the ACL2 that wrote it. It is the second object, whether printed or serialised.
    pub fn version(path: &Path) -> Option<Vec<u8>> {
        let mut head = Vec::new();
        File::open(path).ok()?.take(FIRST_READ).read_to_end(&mut head).ok()?;
        let start = (0..head.len()).find(|&at| head[at..].starts_with(b"ACL2 Version "))?;
        head[start..].split(|byte| b"\0\"".contains(byte)).next().map(Vec::from)
    }
}

fn book_list(tail: &[u8], is_whole: bool) -> Option<Value> {
    let is_list = |object: &Value| object.car().nth(2).as_bytes().is_some();
    let starts =
        (0..tail.len()).rev().filter(|&at| tail[at] == b'\n' && tail[at..].starts_with(OPENING));
    // Provisional certification leaves two more objects at the end.
    let mut objects = starts
        .take(4)
        .filter_map(|at| CertificateDecoder { rest: &tail[at + OPENING.len()..] }.object());
    objects.find(is_list).or_else(|| {
        let package = Package::acl2();
        let printed =
            Reader::new(if is_whole { tail } else { &[] }, &package).map_while(Result::ok);
        printed.map(|form| form.value.clone()).filter(is_list).last()
    })
}

/// For ACL2's serialisation format, version 3. Numbers past 63 bits, and all but naturals, come
/// out as nonsense: a list of books has none that matter.
struct CertificateDecoder<'a> {
    rest: &'a [u8],
}

impl<'a> CertificateDecoder<'a> {
    fn natural(&mut self) -> Option<usize> {
        let length = self.rest.iter().position(|&byte| byte < 128)? + 1;
        let digits = self.rest.split_off(..length)?.iter().rev();
        Some(digits.fold(0, |value, &byte| value << 7 | usize::from(byte & 127)))
    }

    fn text(&mut self) -> Option<&'a [u8]> {
        let length = self.natural()? >> 1;
        self.rest.split_off(..length)
    }

    fn object(mut self) -> Option<Value> {
        let whole = self.natural()?;
        let mut objects = vec![Value::NIL, Value::T];
        // Naturals, rationals and complex numbers are made of so many naturals.
        for parts in [1, 3, 6] {
            for _ in 0..self.natural()? {
                let number = (0..parts).try_fold(0, |_, _| self.natural())?;
                objects.push(Value::Int((number as i64).max(0)));
            }
        }
        let characters = self.natural()?;
        objects.extend(self.rest.split_off(..characters)?.iter().map(|&code| Value::Char(code)));
        for _ in 0..self.natural()? {
            objects.push(Value::string(self.text()?));
        }
        for _ in 0..self.natural()? {
            let package = self.text()?;
            for _ in 0..self.natural()? {
                objects.push(Symbol::intern(package, self.text()?).into());
            }
        }
        for _ in 0..self.natural()? {
            let [car, cdr] = [self.natural()? >> 1, self.natural()?];
            objects.push(Value::cons(objects.get(car)?.clone(), objects.get(cdr)?.clone()));
        }
        objects.get(whole).cloned()
    }
}
