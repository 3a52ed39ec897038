//! `acl2ml learn`, `library`, `similar` and `clusters`, against real ACL2.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use acl2ml::acl2::Launch;
use acl2ml::library::Learner;
use acl2ml::syntax::SourceFile;
use acl2ml::theory::Origin;
use serde_json::Value as Json;

const LOOPS: &str = include_str!("corpus/loops.lisp");
/// `loops.lisp` as format 1 stored it. It must stay readable, so never make it anew.
const FORMAT_1: &[u8] = include_bytes!("corpus/loops-format-1.book");

const FIBONACCI: &str = "
    (defun fib (n) (if (zp n) 0 (if (equal n 1) 1 (+ (fib (- n 1)) (fib (- n 2))))))
    (defun helper (n j k) (if (zp n) j (if (equal n 1) k (helper (- n 1) k (+ j k)))))
    (defun fib-tail (n) (helper n 0 1))
    (defthm fib-correct (implies (natp n) (equal (fib-tail n) (fib n))))";

/// A folder to work in, with a home of its own.
struct Place(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Place {
    fn new() -> Place {
        Place(tempfile::Builder::new().prefix("a 'b' ").tempdir().unwrap())
    }

    fn with_format_1() -> Place {
        let place = Place::new();
        place.write("home/library/loops.book", FORMAT_1);
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn run(&self, words: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(words.split(' ')).current_dir(&self.0).env("ACL2ML_HOME", self.path("home"));
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    fn passes(&self, words: &str) -> String {
        let Ran { status, out, err } = self.run(words);
        assert_eq!(status, 0, "{words}: {out}{err}");
        out
    }

    fn refuses(&self, words: &str, cause: &str) {
        let Ran { status, err, .. } = self.run(words);
        assert!(status == 2 && err.contains(cause), "{words}: {status} {err}");
    }

    fn json(&self, words: &str) -> Json {
        serde_json::from_str(&self.passes(&format!("{words} --json"))).unwrap()
    }

    fn stored(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(self.path("home/library")).unwrap();
        files.map(|entry| entry.unwrap().path()).collect()
    }
}

fn book(events: &str) -> String {
    format!("(in-package \"ACL2\")\n{events}")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn learning_a_folder_goes_on_past_bad_books_and_skips_unchanged_ones() {
    let place = Place::new();
    place.write("books/loops.lisp", LOOPS);
    place.write("books/deep/own.acl2", "(defpkg \"OWN\" *acl2-exports*)\n(certify-book \"own\" 1)");
    place.write("books/deep/own.lisp", "(in-package \"OWN\") (defun twice (x) (cons x x))");
    place.write("books/false.lisp", book("(defthm wrong (equal (car x) x))"));
    place.write("books/unread.lisp", book("(defun f (x)"));
    place.write("books/script.lisp", "(+ 1 2)");
    let Ran { status, out, err } = place.run("learn books -j 2");
    assert_eq!(status, 1, "{out}{err}");
    assert_has(&out, &["loops: 6 theorems, 4 definitions", "Learned 2 books", "2 failed"]);
    assert_has(&err, &["false.lisp does not load: the proof of WRONG fails", "unread.lisp:2:"]);

    assert_has(&place.passes("learn books/loops books/deep"), &["Learned 0 books", "2 unchanged"]);
    place.write("books/deep/own.acl2", "(defpkg \"OWN\" (cons 'b *acl2-exports*))");
    assert_has(&place.passes("learn books/loops books/deep"), &["Learned 1 book ", "1 unchanged"]);

    let similar = place.json("similar count-loop-correct");
    assert_eq!(similar["subject"]["used"][0], "COUNT-LOOP-ADDS");
    assert_eq!(similar["cluster"][0]["name"], "FLIP-LOOP-CORRECT");
    assert_eq!(similar["cluster"][0]["used"][0], "FLIP-LOOP-APPENDS");
    assert_eq!(place.json("similar own::twice")["subject"]["package"], "OWN");

    place.refuses("learn nowhere", "nowhere is no book or folder");
    place.refuses("learn books --acl2 /no/acl2", "/no/acl2");
}

#[test]
fn a_book_that_never_ends_is_given_up() {
    let place = Place::new();
    let fib = FIBONACCI.lines().nth(1).unwrap();
    place.write("slow.lisp", book(&format!("{fib} (defconst *big* (fib 90))")));
    let Ran { status, err, .. } = place.run("learn slow --timeout 1");
    assert!(status == 1 && err.contains("slow.lisp took more than 1 s"), "{err}");
    assert!(place.stored().is_empty());
}

#[test]
fn a_damaged_or_newer_file_is_reported_and_left_as_it_is() {
    let place = Place::new();
    place.write("tiny.lisp", book("(defun same (x) x)"));
    place.passes("learn tiny.lisp");
    let file = &place.stored()[0];
    let good = fs::read(file).unwrap();
    let newer = b"acl2ml learned book, format 2\n...";
    for (bytes, cause) in [(&good[..good.len() - 1], "damaged"), (newer, "in format 2")] {
        fs::write(file, bytes).unwrap();
        for words in ["library", "learn tiny.lisp --force", "clusters"] {
            assert_has(&place.run(words).err, &[file.to_str().unwrap(), cause]);
        }
        assert_eq!(fs::read(file).unwrap(), bytes);
    }
}

#[test]
fn libraries_merge_by_copying_and_can_be_switched_and_removed() {
    let (place, other) = (Place::with_format_1(), Place::new());
    other.passes("learn sorting/perm");
    for file in other.stored() {
        fs::copy(&file, place.path("home/library").join(file.file_name().unwrap())).unwrap();
    }
    assert_has(&place.passes("learn sorting/perm"), &["1 unchanged"]);
    let count = || place.json("clusters")["count"].as_u64().unwrap();
    let both = count();
    assert!(both > 6);

    place.refuses("library off sorting sort", "nothing has been learned from sort;");
    assert_eq!(count(), both);
    place.passes("library off sorting");
    assert_eq!(count(), 6);
    assert!(
        place.passes("library").lines().any(|l| l.starts_with("off") && l.ends_with("sorting"))
    );
    place.passes("library on sorting/perm");
    assert_eq!(count(), both);
    place.passes("library remove sorting/");
    assert_eq!(place.json("library --books")["libraries"].as_array().unwrap().len(), 1);
}

#[test]
fn a_file_of_format_1_is_still_read_and_shown() {
    let place = Place::with_format_1();
    let text = place.passes("similar Count-Loop-Correct --algorithm em --granularity 5");
    assert_has(&text, &["FLIP-LOOP-CORRECT", "used FLIP-LOOP-APPENDS", "They share", "EQUAL"]);
    assert_eq!(place.json("similar flip-loop")["cluster"][0]["name"], "COUNT-LOOP");
    assert_eq!(place.json("clusters --definitions")["count"], 4);
    assert_has(&place.passes("clusters --json"), &["#c(1 2)", "<script>"]);

    place.passes("clusters --html");
    let page = fs::read_to_string(place.path("clusters.html")).unwrap();
    assert!(page.contains("COUNT-LOOP-ADDS") && !page.contains("<script>alert"));
    assert!(!page.contains("http://") && !page.contains("https://"));

    place.write("mine.lisp", "; precious");
    place.refuses("clusters --html mine.lisp", "must end in .html");
    assert_eq!(fs::read_to_string(place.path("mine.lisp")).unwrap(), "; precious");
    place.refuses("similar nobody", "no learned or indexed book has nobody");
    place.refuses("clusters --granularity 6", "1..=5");
}

#[test]
fn a_files_failing_theorem_is_clustered_with_the_library() {
    let place = Place::with_format_1();
    place.write(
        "sum.lisp",
        "(defun sum (x) (if (endp x) 0 (+ (car x) (sum (cdr x)))))
         (defun sum-loop (x a) (if (endp x) a (sum-loop (cdr x) (+ (car x) a))))
         (defthm sum-correct (equal (sum-loop x 0) (sum x)))",
    );
    let similar = place.json("similar sum-correct sum.lisp");
    assert_eq!(similar["cluster"][0]["name"], "COUNT-LOOP-CORRECT");
    assert_eq!(place.json("clusters sum.lisp --definitions")["count"], 2);
}

#[test]
fn a_portcullis_that_is_only_in_the_certificate_is_found() {
    assert_has(&Place::new().passes("learn powerlists/algebra"), &["Learned 1 book "]);
}

#[test]
fn a_learned_factorial_repairs_fibonacci() {
    let place = Place::new();
    place.passes("learn models/jvm/m1/fact");
    place.write("fib.lisp", FIBONACCI);
    let advice = place.passes("repair fib.lisp --engines analogy --budget 60");
    assert_has(&advice, &["FIB-CORRECT goes through", "models/jvm/m1/fact", "HELPER-IS-THETA"]);
}

#[test]
fn an_uncertified_learned_book_lends_its_lemmas_and_is_never_included() {
    let place = Place::new();
    place.write("loops.lisp", LOOPS);
    place.passes("learn loops");
    let definitions = "
        (defun count-all (x) (if (consp x) (+ 1 (count-all (cdr x))) 0))
        (defun count-loop (x n) (if (consp x) (count-loop (cdr x) (+ 1 n)) n))";
    let events = |theorem: &str| {
        place.write("goal.lisp", format!("{definitions} {theorem}"));
        place.json("repair goal.lisp --budget 60")["events"].to_string()
    };
    let doubled = events("(defthm doubled (equal (count-all (append x x)) (* 2 (count-all x))))");
    assert_has(&doubled, &["(count-all (append x y))"]);
    assert!(!doubled.contains("include-book"), "{doubled}");
    let from_one = events("(defthm from-one (equal (count-loop x 1) (+ 1 (count-all x))))");
    assert!(!from_one.contains("include-book"), "{from_one}");
}

#[test]
fn a_local_theorem_is_not_exported_whatever_macro_hides_that() {
    let place = Place::new();
    let events = "
        (defmacro lemma (name claim) `(local (defthm ,name ,claim)))
        (defun twice (x) (cons x x))
        (lemma by-macro (consp (twice x)))
        (make-event '(local (defthm by-expansion (equal (car (twice x)) x))))
        (with-output :off :all (local (defthm wrapped (equal (cdr (twice x)) x))))
        (lemma restated (not (atom (twice x))))
        (defthm restated (not (atom (twice x))))
        (defthm plain (equal (len (twice x)) (+ 1 (len x))))";
    place.write("own.lisp", book(events));
    let learner = Learner::new(Launch::new(None), Duration::from_secs(300)).unwrap();
    let theory = learner.load_exports(&SourceFile::open(&place.path("own.lisp")).unwrap()).unwrap();
    let own = theory.theorems().iter().filter(|theorem| theorem.origin == Origin::User);
    let (exported, local): (Vec<_>, Vec<_>) = own.partition(|theorem| theorem.in_world);
    let names = exported.iter().map(|theorem| theorem.name.name());
    assert_eq!((names.collect::<Vec<_>>(), local.len()), (vec![&b"RESTATED"[..], b"PLAIN"], 3));
}
