//! How a certificate is made: by the commands that `cert.pl` would give.

use std::fs;

use super::repairer::Repairer;
use crate::acl2::protocol::Manner;
use crate::session::{Error, Session, Submission};
use crate::syntax::{Package, Reader, SourceFile, Value, print, to_latin1};

/// Only this makes a certificate, and in an ACL2 of its own, in which nothing was assumed. If it
/// fails, that ACL2 comes with the failure, as it was before the book.
pub fn certify_book(
    repairer: &Repairer,
    book: &SourceFile,
) -> Result<Option<(Submission, Session)>, Error> {
    let certificate = book.path.with_extension("cert");
    let fault = |problem| Error::Load { place: certificate.display().to_string(), problem };
    match fs::remove_file(&certificate) {
        Err(error) if certificate.exists() => {
            return Err(fault(format!("cannot remove it: {error}")));
        }
        _ => {}
    }
    for commands in passes(book)? {
        let mut session = repairer.open(book, Manner::Real)?;
        let outcome = session.submit(&commands);
        if outcome.problem().is_some() {
            // Our reader can name the place, which Lisp's does not.
            let unreadable = book.unreadable.as_ref().map(|it| it.to_string().into());
            return Ok(Some((unreadable.map_or(outcome, Submission::Refused), session)));
        }
    }
    certificate.is_file().then_some(None).ok_or(fault("ACL2 did not write it".into()))
}

/// The commands for each ACL2 in turn. A book may ask for two, of which the first only writes what
/// its `make-event`s expand to.
fn passes(book: &SourceFile) -> Result<Vec<Vec<u8>>, Error> {
    let portcullis = book.portcullis()?;
    let name = Value::string(book.path.file_stem().unwrap_or_default().as_encoded_bytes());
    let name = to_latin1(&print(&name, &Package::acl2()));
    let arguments = portcullis.as_ref().and_then(arguments).unwrap_or(b"t");
    let certify = |before: &[u8], more: &[u8]| {
        [before, b"(certify-book ", &name, b" ? ", arguments, b"\n", more, b")"].concat()
    };
    let is_set = |name| portcullis.iter().chain([book]).any(|it| has_parameter(&it.text, name));
    if !is_set("acl2x") {
        return Ok(vec![certify(b"", b"")]);
    }
    let mode = if is_set("acl2xskip") { "'(t)" } else { "t" };
    let expand = format!("(set-write-acl2x {mode} state) ");
    Ok([expand.as_bytes(), b""].into_iter().map(|before| certify(before, b":acl2x t")).collect())
}

/// From the `cert-flags:` comment, or else from the file's `certify-book` or `begin-book`.
fn arguments(portcullis: &SourceFile) -> Option<&[u8]> {
    let flags = comments(&portcullis.text).find_map(|line| line.strip_prefix(b"cert-flags:"));
    flags.map(without_count).or_else(|| {
        let form = portcullis.certify_form()?;
        let is_acl2s = form.operator() == b"BEGIN-BOOK";
        let start = form.parts.get(if is_acl2s { 0 } else { 1 })?.span.end;
        let arguments = &portcullis.text[start..form.span.end - 1];
        Some(if is_acl2s { arguments } else { without_count(arguments) })
    })
}

/// The first argument counts the portcullis commands, to which the included books add their own.
fn without_count(arguments: &[u8]) -> &[u8] {
    let count = Reader::new(arguments, &Package::acl2()).next().and_then(Result::ok);
    count.map_or(arguments, |count| &arguments[count.span.end..])
}

/// The words of each line that is all comment.
fn comments(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n').filter_map(|line| {
        let comment = line.trim_ascii_start().strip_prefix(b";")?;
        Some(&comment[comment.iter().position(|byte| !b"; \t".contains(byte))?..])
    })
}

/// Whether a line such as `; cert_param: (name, other = 0)` switches the parameter on.
fn has_parameter(text: &[u8], name: &str) -> bool {
    let text = String::from_utf8_lossy(text).replace("cert-param", "cert_param");
    let lists = text.lines().filter_map(|line| line.split_once("cert_param"));
    let lists =
        lists.filter_map(|(_, rest)| rest.trim_start_matches([':', ' ', '(']).split(')').next());
    let mut entries =
        lists.flat_map(|list| list.split(',')).map(|it| it.split_once('=').unwrap_or((it, "1")));
    entries.any(|(key, value)| key.trim() == name && value.trim() != "0")
        || name == "acl2x" && text.contains(";; two-pass certification")
}

#[test]
fn parameters_are_read_in_each_spelling() {
    for text in
        ["; cert_param: (acl2x)", ";; cert-param ( a = b , acl2x=1 )", "; cert_param: acl2x\r"]
    {
        assert!(has_parameter(text.as_bytes(), "acl2x"), "{text}");
    }
    for text in ["; cert_param: (acl2xskip)", "; cert_param: (acl2x=0) acl2x", "; acl2x"] {
        assert!(!has_parameter(text.as_bytes(), "acl2x"), "{text}");
    }
}
