//! One learned book as bytes: a line with the format's version, a checksum, and then the summary,
//! the index and the contents in postcard's encoding.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::contents::Contents;
use super::entries::Entries;
use crate::syntax::{Value, list, sym, to_latin1};
use crate::theory::Theory;

const MAGIC: &[u8] = b"acl2ml learned book, format ";
const VERSION: u32 = 1;

pub type Checksum = [u8; blake3::OUT_LEN];

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Damage {
    #[error("it is not a learned book")]
    Foreign,
    #[error("it is in format {0}, and this acl2ml reads only format {VERSION}; upgrade acl2ml")]
    Newer(u32),
    #[error("it is damaged; delete it and learn its book again")]
    Damaged,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BookSummary {
    /// As `include-book` takes it, in ACL2's characters: an absolute path with no `.lisp`, or a
    /// relative one for a book under the system books.
    pub name: String,
    /// Of the files that the book was learned from.
    pub digest: Checksum,
    /// How many of each the book itself has.
    pub theorems: usize,
    pub definitions: usize,
}

impl BookSummary {
    /// The library that the book belongs to, which is its folder.
    pub fn library(&self) -> &str {
        match self.name.rsplit_once('/') {
            Some(("", _)) => "/",
            Some((folder, _)) => folder,
            None => ".",
        }
    }

    pub fn include_form(&self) -> Value {
        let name = Value::string(to_latin1(&self.name));
        if self.name.starts_with('/') {
            return list![sym!("INCLUDE-BOOK"), name];
        }
        list![sym!("INCLUDE-BOOK"), name, sym!(:"DIR"), sym!(:"SYSTEM")]
    }
}

#[derive(Serialize, Deserialize)]
struct Sections<'a> {
    summary: BookSummary,
    /// The index only saves work, so it has a version of its own.
    index_version: u32,
    index: &'a [u8],
    contents: &'a [u8],
}

/// A file whose version and checksum are right.
pub struct BookFile {
    pub summary: BookSummary,
    pub checksum: Checksum,
    bytes: Vec<u8>,
    /// `None` if it is of another version.
    index: Option<Range<usize>>,
    contents: Range<usize>,
}

fn encoded(part: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(part).expect("plain data of known length can be encoded")
}

pub fn encode(name: &str, digest: Checksum, theory: &Theory) -> (BookSummary, Vec<u8>) {
    let index = Entries::of_book(theory);
    let (theorems, definitions) = (index.theorems.len(), index.definitions.len());
    let summary = BookSummary { name: name.to_string(), digest, theorems, definitions };
    let body = encoded(&Sections {
        summary: summary.clone(),
        index_version: Entries::VERSION,
        index: &encoded(&index),
        contents: &encoded(&Contents::new(theory)),
    });
    let version = format!("{VERSION}\n");
    (summary, [MAGIC, version.as_bytes(), blake3::hash(&body).as_bytes(), &body].concat())
}

impl BookFile {
    pub fn parse(bytes: Vec<u8>) -> Result<BookFile, Damage> {
        let unmarked = if MAGIC.starts_with(&bytes) { Damage::Damaged } else { Damage::Foreign };
        let rest = bytes.strip_prefix(MAGIC).ok_or(unmarked)?;
        let line = rest.iter().position(|&byte| byte == b'\n').ok_or(Damage::Damaged)?;
        match String::from_utf8_lossy(&rest[..line]).parse() {
            Ok(VERSION) => {}
            Ok(version) if version > VERSION => return Err(Damage::Newer(version)),
            _ => return Err(Damage::Damaged),
        }
        let (&checksum, body) = rest[line + 1..].split_first_chunk().ok_or(Damage::Damaged)?;
        if blake3::hash(body) != checksum {
            return Err(Damage::Damaged);
        }
        let sections: Sections = postcard::from_bytes(body).map_err(|_| Damage::Damaged)?;
        let range = |part: &[u8]| {
            let start = part.as_ptr().addr() - bytes.as_ptr().addr();
            start..start + part.len()
        };
        let index = (sections.index_version == Entries::VERSION).then(|| range(sections.index));
        let contents = range(sections.contents);
        Ok(BookFile { summary: sections.summary, checksum, index, contents, bytes })
    }

    pub fn entries(&self) -> Result<Entries, Damage> {
        match self.index.clone() {
            Some(index) => postcard::from_bytes(&self.bytes[index]).map_err(|_| Damage::Damaged),
            None => Ok(Entries::of_book(&self.theory()?)),
        }
    }

    pub fn theory(&self) -> Result<Theory, Damage> {
        let contents = postcard::from_bytes::<Contents>(&self.bytes[self.contents.clone()]);
        contents.ok().and_then(|contents| contents.theory()).ok_or(Damage::Damaged)
    }
}
