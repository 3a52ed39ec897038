use super::*;
use crate::fuzz::fuzz;

const SAMPLE: &str = r##"(in-package "ACL2") ; a comment
(defmacro m (x) `(a ,x ,@(f x) . ,`(b ,x))) #| outer #| inner |# |#
(defconst *all* '(-12 3/4 #c(1 2) #b101 #xff #36rz #u1_000 #f1.5e3 #d0.5 #\a #\Space "a\"b"
                  #{"""a"b"""} |a b| a\b p::q :k #!p (a b) #1=(a . b) #1# #.*c* #'f))
#+(or sbcl (not acl2)) (skipped 1.5 #:g) #-gcl (kept)
(set-raw-mode t) (f #(1) #p"a") (set-raw-mode nil) :pe m"##;

const WORDS: &str = r##"( ) ' ` , ,@ . ... " | \ ; #| |# #+ #- (not #!p #1= #1# #2=(#1#.#1#) #\ #c( #. :: #x
#f1e999999 #f1e-999999 #d1e999 #{""" """} 999999999 / #99999999999r (i-am-here) :q"##;

fn read_partly(text: &[u8]) -> Result<SourceFile, SourceError> {
    SourceFile::read_partly("f".as_ref(), text.into(), &Features::default())
}

#[test]
fn fuzz_the_reader() {
    let spaced = WORDS.split_whitespace().flat_map(|word| [word.into(), format!(" {word} ")]);
    let words: Vec<String> = spaced.collect();
    let words: Vec<&[u8]> = words.iter().map(String::as_bytes).collect();
    let samples = [SAMPLE.into(), include_bytes!("../../examples/fibonacci.lisp").into()];
    fuzz("reader", &samples, &words, |text| {
        let Ok(source) = read_partly(text) else { return false };
        let mut ends =
            source.forms.iter().flat_map(|it| [it.prefix_start, it.span.start, it.span.end]);
        assert!(ends.clone().is_sorted() && ends.all(|it| it <= source.end()));
        assert!(
            source.unreadable.iter().all(|it| (source.end()..=text.len()).contains(&it.offset))
        );
        drop((source.warnings(), source.commands(), source.certify_form()));
        source.unreadable.is_none()
    });
}

#[test]
fn a_short_text_takes_little_work() {
    assert_eq!(read_partly(&b")\n".repeat(200_000)).unwrap().stray_closes.len(), 200_000);
    let error = read_partly(&b"#fx1p999999 ".repeat(100_000)).err().unwrap();
    assert!(error.to_string().contains("more tokens than the limit"), "{error}");
}
