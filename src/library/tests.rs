use std::fs;
use std::sync::Arc;

use super::entries::Entries;
use super::file::{self, BookFile, Damage};
use super::*;
use crate::cluster::Params;
use crate::cluster::tests::{FACT, FIB, FIB_CORRECT, LISTS, name, term, theory};
use crate::sources::{Neighbour, Scope, Sources};
use crate::syntax::read;

fn home_with(books: &[(&str, &str)]) -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    for (book, text) in books {
        Store::new(home.path()).save(book, [0; 32], &theory(text)).unwrap();
    }
    home
}

fn loaded(home: &tempfile::TempDir) -> Library {
    let (library, warnings) = Library::load(home.path());
    assert_eq!(warnings, [""; 0]);
    library
}

fn sources_for_fib(library: Library) -> Arc<[Neighbour]> {
    let sources =
        Sources::new(library.into(), theory(FIB).into(), Params::default(), Default::default());
    sources.theorems(&crate::theory::Statement::from_formula(&term(FIB_CORRECT)), Scope::Near)
}

#[test]
fn a_theory_comes_back_as_it_was_stored() {
    let odd = r#"(defun |a b| (x) ((lambda (y z) (cons y z)) '(1/2 #c(1 -2/3) #\a "é" p::q . 7) x))
                 (defthm big (equal (|a b| 123456789012345678901234567890) x))"#;
    let original = theory(&format!("{FACT} {LISTS} {odd}"));
    let stored = BookFile::parse(file::encode("b", [0; 32], &original).1).unwrap();
    let theory = stored.theory().unwrap();
    assert_eq!(theory.functions(), original.functions());
    assert_eq!(theory.theorems(), original.theorems());
    assert_eq!(stored.entries().unwrap(), Entries::of_book(&original));
}

#[test]
fn any_cut_or_changed_byte_is_noticed() {
    let (_, bytes) = file::encode("b", [0; 32], &theory(FACT));
    for place in 0..bytes.len() {
        assert_eq!(BookFile::parse(bytes[..place].to_vec()).err(), Some(Damage::Damaged));
        let mut changed = bytes.clone();
        changed[place] ^= 0x10;
        assert!(BookFile::parse(changed).is_err(), "byte {place}");
    }
}

#[test]
fn fuzz_learned_books() {
    let odd = "(defthm odd (equal ((lambda (y) (f y)) '(1/2 #c(1 -2/3) #\\a \"s\" . 7)) x))";
    let (_, bytes) = file::encode("b", [0; 32], &theory(&format!("{FACT} {odd}")));
    let line = bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1;
    let (session, goal) = (Arc::new(theory(FIB)), term(FIB_CORRECT));
    let home = home_with(&[("b", FACT)]);
    let path = fs::read_dir(home.path().join("library")).unwrap().next().unwrap().unwrap().path();
    // The checksum is made right, or little would get past it.
    crate::fuzz::fuzz("learned", &[bytes[line + 32..].into()], &[b"/0", b"-", b"_"], |body| {
        fs::write(&path, [&bytes[..line], blake3::hash(body).as_bytes(), body].concat()).unwrap();
        let (library, warnings) = Library::load(home.path());
        assert!(warnings.iter().all(|it| it.contains(".book") && it.contains("it is damaged")));
        assert_eq!(library.books.len() + warnings.len(), 1);
        library.lemmas_about(&session, &goal.functions(), 4);
        let entries = library.books().next().map(|(_, theory)| Entries::of_book(&theory));
        sources_for_fib(library);
        entries.is_some()
    });
}

#[test]
fn a_source_is_found_in_a_learned_book() {
    let home = home_with(&[("lib/lists", LISTS), ("lib/fact", FACT)]);
    let found = sources_for_fib(loaded(&home));
    let (theorem, book) = (found[0].theorem(), found[0].book.as_deref());
    assert_eq!(
        (theorem.name, book, found[0].in_cluster),
        (name("fact-correct"), Some("lib/fact"), true)
    );
    assert_eq!(theorem.used, Some(vec![name("fact-lemma")]));
}

#[test]
fn a_known_lemma_needs_the_same_names_and_definitions() {
    let home = home_with(&[("lib/lists", LISTS), ("/mine/fact", FACT)]);
    let library = loaded(&home);
    let about =
        |session: &str, function| library.lemmas_about(&theory(session), &[name(function)], 5);
    let app = "(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))";
    let rev = "(defun rev (x) (if (endp x) nil (app (rev (cdr x)) (cons (car x) nil))))";

    let found = about(app, "app");
    assert_eq!(found[0].name, name("app-assoc"));
    assert_eq!(found[0].include, read(r#"(include-book "lib/lists" :dir :system)"#).unwrap());
    let found = about(&FACT[..FACT.find("(defthm").unwrap()], "fact");
    assert_eq!(found[0].include, read(r#"(include-book "/mine/fact")"#).unwrap());

    assert_eq!(about(&format!("{app} {rev}"), "rev").len(), 1);
    assert!(about("(defun app (x y) (cons x y))", "app").is_empty());
    assert!(about(&format!("(defun app (x y) (cons x y)) {rev}"), "rev").is_empty());
    assert!(about(LISTS, "app").is_empty(), "the session has them already");
}

#[test]
fn a_book_that_changes_under_a_loaded_library_is_passed_over() {
    let home = home_with(&[("fact", FACT)]);
    let library = loaded(&home);
    Store::new(home.path()).save("fact", [1; 32], &theory(LISTS)).unwrap();
    assert!(sources_for_fib(library).is_empty());
}

#[test]
fn readers_see_only_whole_files_while_writers_race() {
    let home = home_with(&[("book", FACT)]);
    let (store, theories) = (Store::new(home.path()), [theory(FACT), theory(LISTS)]);
    std::thread::scope(|scope| {
        for theory in &theories {
            scope
                .spawn(|| (0..20).for_each(|_| drop(store.save("book", [0; 32], theory).unwrap())));
        }
        (0..200).for_each(|_| assert_eq!(loaded(&home).books.len(), 1));
    });
    assert_eq!(fs::read_dir(home.path().join("library")).unwrap().count(), 1);
}
