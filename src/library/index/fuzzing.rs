use std::path::Path;

use super::certificate::Certificate;
use super::events::BookOutline;
use super::rows::{COLUMNS, Column, rows};
use super::volume::{self, BookEntry, PARTS, Volume};
use super::{build, pattern, rules_of};
use crate::cluster::{Params, sketch_mates};
use crate::fuzz::fuzz;
use crate::library::contents::Contents;

const BOOK: &[u8] = include_bytes!("../../../examples/fibonacci.lisp");

#[test]
fn fuzz_certificates() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let printed = r#"(IN-PACKAGE "ACL2") "ACL2 Version 8.5" :BEGIN-PORTCULLIS-CMDS
        (("/a.lisp" "a" "a" ((:TTAGS)) (:BOOK-LENGTH . 9) (:BOOK-WRITE-DATE . 4007000000))
         (LOCAL ((:SYSTEM . "b.lisp") "b" "b" NIL . 77))) 5"#;
    let samples = [include_bytes!("../../../tests/corpus/tiny.certificate").into(), printed.into()];
    let words: [&[u8]; 4] = [b"\n#Z\xac\x12\x0b\xc9", b"\xff", b"(", b" -9223372036854775807 "];
    fuzz("certificate", &samples, &words, |bytes| {
        std::fs::write(&file, bytes).unwrap();
        let source = file.as_file().metadata().unwrap();
        Certificate::version(file.path())
            .and(Certificate::read(file.path(), &source, &[]))
            .is_some()
    });
}

/// Reads all of it, as the queries do.
fn is_usable(path: &Path) -> bool {
    let Some(volume) = Volume::open(path) else { return false };
    let is_decoded = |entry| {
        for row in [Column::Triggers, Column::Statements]
            .map(|it| rows(volume.rows(it, entry)))
            .into_iter()
            .flatten()
        {
            pattern::occurrence(pattern::split(row.nodes()).0, row.nodes());
        }
        let sketches =
            rows(volume.rows(Column::DefinitionSketches, entry)).map(|row| row.profile().1);
        if let [own, others @ ..] = &sketches.take(4).collect::<Vec<_>>()[..] {
            sketch_mates(own, others, Params::default());
        }
        let theory =
            postcard::from_bytes::<Contents>(&volume.parts(entry)?[COLUMNS]).ok()?.theory()?;
        Some(theory.theorems().iter().flat_map(rules_of).count())
    };
    (0..volume.entries().len()).all(|entry| is_decoded(entry).is_some())
}

/// The first byte picks what is damaged: the file as it lies, or under a right checksum its table or
/// one of a book's parts.
#[test]
fn fuzz_the_index() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    let text = [b"(in-package \"ACL2\")", BOOK].concat();
    let parts = build::parts(&BookOutline::read(&text, &Default::default()).unwrap().theory, false);
    let write = |parts| volume::write(&path, folder.path(), vec![(BookEntry::default(), parts)]);
    write(parts.clone()).unwrap();
    let whole = std::fs::read(&path).unwrap();
    let (table, rest) = volume::split_table(&whole);
    let samples = parts.iter().map(Vec::as_slice).chain([table, &whole]);
    let samples: Vec<_> = (0..).zip(samples).map(|(kind, it)| [&[kind], it].concat()).collect();
    fuzz("index", &samples, &[], |input| {
        let Some((&kind, bytes)) = input.split_first() else { return false };
        match usize::from(kind) {
            part @ ..PARTS => {
                let mut parts = parts.clone();
                parts[part] = bytes.into();
                write(parts).unwrap();
            }
            PARTS => std::fs::write(&path, [&volume::sealed(bytes)[..], rest].concat()).unwrap(),
            _ => {
                std::fs::write(&path, bytes).unwrap();
                assert_eq!(Volume::open(&path).is_some(), bytes == whole);
            }
        }
        is_usable(&path)
    });
}

#[test]
fn a_certificate_of_nothing_but_openings_is_soon_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, b"\n#Z\xac\x12\x0b\xc9".repeat(40_000)).unwrap();
    assert!(Certificate::read(file.path(), &file.as_file().metadata().unwrap(), &[]).is_none());
}
