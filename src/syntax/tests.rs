use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn reprinted(text: &str) -> String {
    print(&read(text).unwrap(), &Package::acl2())
}

fn cause(text: &str) -> Cause {
    read_all(text).unwrap_err().cause
}

fn own_package() -> Package {
    Package::new(b"P", ["CAR", "NIL", "QUOTE", "LEN"].map(Symbol::acl2))
}

#[test]
fn reads_every_notation() {
    for (text, printed) in [
        ("(A . (b . nil))", "(a b)"),
        ("(a b . c)", "(a b . c)"),
        ("(+5 -0 12. 6/4 -1/3 1+ - +. 1/2.)", "(5 0 12 3/2 -1/3 1+ - +. 1/2.)"),
        ("(#b101 #o17 #xFf #x-a/4 #36rZ)", "(5 15 255 -5/2 35)"),
        ("(#u1_000 #ux_ff_ff #uB1_1 #u#x10)", "(1000 65535 3 16)"),
        ("(#f1.5 #f-1_0e-2 #fx1.8p1 #f.5)", "(3/2 -1/10 3 1/2)"),
        ("(#d0.5 #D-1.25d2 #d1e1 #d0.1)", "(1/2 -125 10 3602879701896397/36028797018963968)"),
        ("(#C(1 1/2) #c(3 0))", "(#c(1 1/2) 3)"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        (r"(#\a #\A #\( #\space #\  #\; #\\)", r"(#\a #\A #\( #\Space #\Space #\; #\\)"),
        (r#""a\"b\\c\d""#, r#""a\"b\\cd""#),
        (r#"#{"""a "b" \ """\} c"""}"#, r#""a \"b\" \\ \"\"\"} c""#),
        (r"(|a b| a|b|c \1 || |.| a#b |A\|B|)", r"(|a b| |AbC| |1| || |.| a#b |A\|B|)"),
        ("(:k keyword::k acl2::car common-lisp:car p::x)", "(:k :k car car p::x)"),
        ("(#!p (x acl2::y) x #!\"Q\" z)", "((p::x y) x q::z)"),
        ("(a #| b #| c |# d |# e ; f\r\n g)", "(a e g)"),
        ("(#+acl2 a #-acl2 b #+(or nil (not unix)) (#(1.5) #:x ,y) c)", "(a c)"),
        ("(#+no #+no a b #+no #+acl2 c #+no #!p d e)", "(e)"),
        ("(#.*c* #'f ''a)", "(*c* (function f) ''a)"),
        ("(#1=(a) #1#)", "((a) (a))"),
        ("`(a (b))", "'(a (b))"),
        ("`(a ,b ,@c d)", "(cons 'a (cons b (append c '(d))))"),
        ("`(,@a ,@b)", "(append a b)"),
        ("`(a . ,b)", "(cons 'a b)"),
        ("`((lambda (x) x) lambda)", "(cons (cons 'lambda '((x) x)) '(lambda))"),
        ("``,,a", "a"),
        ("\u{feff}a", "a"),
    ] {
        assert_eq!(reprinted(text), printed, "{text}");
    }
}

#[test]
fn names_the_cause_of_an_error() {
    for (text, expected) in [
        ("(a (b)", Cause::UnclosedList),
        ("\"a\\\"", Cause::UnclosedString),
        ("#{\"\"\"a\"\"", Cause::UnclosedString),
        ("#| #| |#", Cause::UnclosedComment),
        ("|a", Cause::UnclosedSymbol),
        ("a\\", Cause::UnclosedSymbol),
        ("a)", Cause::StrayClose),
        ("(')", Cause::MissingObject),
        ("#", Cause::MissingObject),
        ("(. a)", Cause::MisplacedDot),
        ("(a . b c)", Cause::MisplacedDot),
        ("(a .)", Cause::MisplacedDot),
        ("`,,a", Cause::MisplacedComma),
        ("`(a . ,@b)", Cause::MisplacedSplice),
        ("1.5", Cause::Float),
        ("1e5", Cause::Float),
        ("1/0", Cause::BadNumber),
        ("#d1", Cause::BadNumber),
        ("#d1e999", Cause::BadNumber),
        ("#b2", Cause::BadNumber),
        ("#99999999999999999999999r1", Cause::BadNumber),
        ("#c(1 a)", Cause::BadNumber),
        ("#\\Foo", Cause::BadCharacter),
        ("a:b:c", Cause::BadColon),
        ("#.(+ 1 2)", Cause::BadConstant),
        ("#!1 a", Cause::BadPackage),
        ("#+1 a", Cause::BadFeature),
        ("#1=(#1#)", Cause::BadLabel),
        ("#(1)", Cause::NotAcl2('(')),
        ("\u{ff}\u{fe}(\0)\0", Cause::WideEncoding),
        ("(\0a\0)\0", Cause::WideEncoding),
        ("(a) ; b\r(c)\r", Cause::BareReturns),
        ("#f1e99999999999", Cause::TooManyDigits),
        ("```````a", Cause::TooManyBackquotes),
    ] {
        assert_eq!(cause(text), expected, "{text}");
    }
}

#[test]
fn places_an_error_by_line_and_character() {
    let error = read_in("(a\r\n \"é\" 1.5)".as_bytes(), &Package::acl2()).unwrap_err();
    assert_eq!((error.line, error.column), (2, 6));
    let error = read_all("(a)\n(b\n(c)\n(d").unwrap_err();
    assert_eq!(error.to_string(), "line 2, column 1: this list is never closed");
}

#[test]
fn keeps_spans() {
    let (text, package) = ("; c\n#+acl2 (f 'x #-acl2 y \"s\") z", Package::acl2());
    let form = Reader::new(text.as_bytes(), &package).next().unwrap().unwrap();
    let parts: Vec<_> = form.parts.iter().map(|part| &text[part.span.clone()]).collect();
    assert_eq!(parts, ["f", "'x", "\"s\""]);
    assert_eq!((form.prefix_start, form.span.clone()), (4, 11..30));
}

#[test]
fn qualifies_only_what_the_package_lacks() {
    let value = read_in(b"(car (acl2::cdr x) acl2::len q::y :k)", &own_package()).unwrap();
    assert_eq!(print(&value, &own_package()), "(car (acl2::cdr x) len q::y :k)");
    assert_eq!(format!("{value:?}"), "(car (cdr p::x) len q::y :k)");
}

#[test]
fn long_and_deep_lists_overflow_no_stack() {
    let long = format!("({}1)", "1 ".repeat(999_999));
    assert_eq!(reprinted(&long), long);
    let template = format!("`({},x)", "1 ".repeat(100_000));
    assert!(reprinted(&template).starts_with("(cons '1 (cons '1"));
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    let deepest = nested(MAX_NESTING);
    assert_eq!(layout(&read(&deepest).unwrap(), &Package::acl2()), deepest);
    assert_eq!(cause(&nested(MAX_NESTING + 1)), Cause::TooDeep);
    assert_eq!(cause(&"'".repeat(1_000_000)), Cause::TooDeep);
}

#[test]
fn labels_cannot_make_an_endless_object() {
    let doublings: String = (1..60).map(|n| format!("#{n}=(#{0}# #{0}#)", n - 1)).collect();
    assert_eq!(cause(&format!("(#0=a {doublings})")), Cause::TooManyTokens);
}

#[test]
fn lays_events_out_as_the_books_do() {
    let events = r#"
(defthm helper-fib-in-terms-of-fib
  (implies (and (posp n) (natp j) (natp k))
           (equal (helper-fib n j k)
                  (+ (* j (fib (- n 1))) (* k (fib n))))))

(local
 (defthm len-of-rev
   (equal (len (rev x)) (len x))
   :rule-classes (:rewrite :linear)
   :hints (("Goal"
            :induct (rev x)
            :in-theory (enable rev))
           ("Subgoal *1/2" :expand ((rev x))))))

(defun scheme (x n)
  (declare (xargs :measure (len x)))
  (cond ((atom x) n)
        (t (let ((y (cdr x))
                 (m 'a))
             (scheme y m)))))

(defun walk (x y)
  (if (and (consp x) (consp y))
      (walk (cdr x) (cdr y))
    (list x y)))

(encapsulate ()
  (local (include-book "arithmetic-5/top" :dir :system))
  (thm (natp (len x))))"#;
    for event in events.trim().split("\n\n") {
        assert_eq!(layout(&read(event).unwrap(), &Package::acl2()), event);
    }
}

fn symbols() -> impl Strategy<Value = Symbol> {
    let familiar = "QUOTE NIL CAR CDR DEFTHM DEFUN LET IF COND IMPLIES LOCAL HINTS X";
    let name = prop_oneof![
        prop::sample::select(familiar.split(' ').collect::<Vec<_>>()).prop_map(Vec::from),
        "[-+./0-9EDX#:|]{0,4}".prop_map(String::into_bytes),
        prop::collection::vec(any::<u8>(), 0..6),
    ];
    (0..5, name).prop_map(|(home, name)| match home {
        0 => Symbol::keyword(name),
        1 => own_package().intern(&name),
        2 => Symbol::intern(b"odd pkg", &name),
        _ => Symbol::acl2(name),
    })
}

fn values() -> impl Strategy<Value = Value> {
    let rational = || {
        (any::<i128>(), 1..9_u8).prop_map(|(n, d)| RBig::from_parts(IBig::from(n), UBig::from(d)))
    };
    let atom = prop_oneof![
        6 => symbols().prop_map(Value::Sym),
        1 => any::<i64>().prop_map(Value::Int),
        1 => rational().prop_map(Value::rational),
        1 => (rational(), rational()).prop_map(|(real, imaginary)| Value::complex(real, imaginary)),
        1 => any::<u8>().prop_map(Value::Char),
        1 => prop::collection::vec(any::<u8>(), 0..8).prop_map(Value::string),
    ];
    atom.prop_recursive(5, 60, 5, |inner| {
        prop_oneof![
            4 => prop::collection::vec(inner.clone(), 0..6).prop_map(Value::list),
            1 => (inner.clone(), inner).prop_map(|(car, cdr)| Value::cons(car, cdr)),
        ]
    })
}

/// Pieces of every notation, to be joined at random.
const FRAGMENTS: &str = r##"( ( ( ) ) ) ' ` , ,@ . " | \ : :: # #| |# #\ #+ #- #. #! #u #f #d #x #c #'
#1= #1# #3r #{""" """} ; a acl2 or not e 0 1 9 / - + _ p é"##;

proptest! {
    #![proptest_config(Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn what_is_printed_reads_back(value in values()) {
        for package in [Package::acl2(), own_package()] {
            for text in [print(&value, &package), layout(&value, &package)] {
                prop_assert_eq!(&read_in(&to_latin1(&text), &package)?, &value, "{}", text);
            }
        }
    }

    #[test]
    fn any_text_reads_or_has_an_error_within_it(pieces in prop::collection::vec(
        prop::sample::select(FRAGMENTS.split_whitespace().chain([" ", " ", "\n"]).collect::<Vec<_>>()),
        0..12,
    )) {
        check_any_text(pieces.concat().as_bytes())?;
    }

    #[test]
    fn so_does_a_damaged_text(damage in prop::collection::vec(any::<(Index, Index, u8)>(), 1..6)) {
        let mut text = SAMPLE.as_bytes().to_vec();
        for (target, origin, byte) in damage {
            let (target, copied) = (target.index(text.len()), *origin.get(&text));
            match byte % 4 {
                0 => text[target] = byte / 4 * 3,
                1 => text[target] = copied,
                2 => text.insert(target, copied),
                _ => drop(text.remove(target)),
            }
        }
        check_any_text(&text)?;
    }
}

const SAMPLE: &str = r#"(defmacro m (|a b| &rest p::r) #|c|# `(f ,x ,@(g `(,,y)) . #1=(#\( "s\"")))
#-acl2 (#(1.5)) #!p '(#c(1/2 -3) #ux_f #f1.5e2 #3r12 #.*c* #2=#{"""a"""} #2# #\Space) ; end"#;

fn check_any_text(text: &[u8]) -> Result<(), TestCaseError> {
    let package = Package::acl2();
    for form in Reader::new(text, &package) {
        match form {
            Ok(form) => {
                let printed = to_latin1(&print(&form.value, &package));
                prop_assert_eq!(&read_in(&printed, &package)?, &form.value);
                prop_assert!(form.prefix_start <= form.span.start && form.span.end <= text.len());
            }
            Err(error) => prop_assert!(error.offset < text.len()),
        }
    }
    Ok(())
}
