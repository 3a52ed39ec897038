//! `certify` and `save`.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use super::failures::described_as;
use super::tools::{Certify, Save};
use crate::acl2::driver::Limits;
use crate::files::{self, Readers};
use crate::repair::{self, Certification, Certifier, Repairer};
use crate::report::{self, Record};
use crate::session::Setup;
use crate::settings::Settings;
use crate::syntax::{Form, SourceFile};

pub fn certify(
    setup: &Setup,
    settings: &Settings,
    call: Certify,
    limits: Limits,
) -> Result<Json, String> {
    if call.books.is_empty() {
        return Err("name at least one book".into());
    }
    let books: Vec<PathBuf> = call.books.into_iter().map(repair::book_file).collect();
    if let Some(other) = books.iter().find(|it| !(it.is_file() && is_named_as_book(it))) {
        return Err(format!("{} is no plain file whose name ends in .lisp", other.display()));
    }
    let repairer = Repairer::new(setup.launch.clone(), setup.attempt, settings.clone());
    let certifier = Certifier {
        repairer: Repairer { limits: limits.clone(), ..repairer },
        jobs: call.jobs.map_or(1, usize::from),
        writes: call.write,
        keeps_going: true,
        accepts_changed: call.accept_changed,
    };
    let results = certifier.certify(&books, |_| {});
    let cause = |it: &repair::SharedCause| json!({ "cause": report::cause(&it.cause), "failures": it.failures, "books": it.books });
    let is_whole = results.iter().all(Certification::passed);
    let mut result = json!({
        "ok": is_whole,
        "causes": repair::shared_causes(&results).iter().map(cause).collect::<Json>(),
        "books": results.iter().map(book).collect::<Json>(),
    });
    if let Some(reason) = limits.reached().filter(|_| !is_whole) {
        result["error"] =
            format!("{reason}; another call goes on from the books that are certified").into();
    }
    Ok(result)
}

fn is_named_as_book(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lisp")
}

fn book(result: &Certification) -> Json {
    let failures = result.findings.iter().map(|(place, finding)| {
        let mut failure =
            described_as(finding, Record::within(&finding.advice, &finding.circumstances));
        failure["place"] = place.as_str().into();
        failure
    });
    json!({
        "path": result.path.display().to_string(),
        "result": result.outcome().to_lowercase(),
        "problem": result.problem(),
        "written": result.written,
        "shared_fix": result.shared_fix.as_ref().map(|it| crate::syntax::unicode(&it.event)),
        "failures": failures.collect::<Json>(),
        "errors": result.errors,
        "warnings": result.warnings,
    })
}

/// `commands` are the session's events and changes of package, in order.
pub fn save(
    setup: &Setup,
    settings: &Settings,
    commands: &[&[u8]],
    Save { path, overwrite }: Save,
    limits: Limits,
) -> Result<Json, String> {
    if !is_named_as_book(&path) {
        return Err("the name of a book ends in .lisp".into());
    }
    let (portcullis, book) = texts(setup, commands)?;
    let portcullis = (!portcullis.is_empty()).then(|| (path.with_extension("acl2"), portcullis));
    let files = Vec::from_iter(portcullis.into_iter().chain([(path.clone(), book)]));
    let is_in_the_way =
        |it: &&PathBuf| it.symlink_metadata().is_ok() && !(overwrite && it.is_file());
    if let Some(file) = files.iter().map(|it| &it.0).find(is_in_the_way) {
        return Err(format!(
            "{} is there already; overwrite: true replaces a plain file",
            file.display()
        ));
    }
    for (file, text) in &files {
        files::replace(file, text, Readers::Usual).map_err(|error| error.to_string())?;
    }
    let call = Certify { books: vec![path], ..Certify::default() };
    let mut result = certify(setup, settings, call, limits)?;
    result["saved"] = files.iter().map(|it| it.0.display().to_string()).collect();
    Ok(result)
}

/// The portcullis, which has all that comes before the book's package, and the book.
fn texts(setup: &Setup, commands: &[&[u8]]) -> Result<(Vec<u8>, Vec<u8>), String> {
    let spaced = commands.iter().flat_map(|it| [it.trim_ascii(), b"\n\n"]);
    let source = SourceFile::new_in(
        "the session".as_ref(),
        spaced.flatten().copied().collect(),
        &setup.launch.features(),
    );
    let source = source.map_err(|error| error.to_string())?;
    let is_package = |form: &Form| matches!(form.operator(), b"IN-PACKAGE" | b"DEFPKG");
    let is_usual = |form: &Form| {
        form.operator() == b"IN-PACKAGE" && form.value.nth(1).as_bytes() == Some(b"ACL2")
    };
    let has_packages = source.forms.iter().any(|form| is_package(form) && !is_usual(form));
    let count =
        source.forms.iter().rposition(|it| has_packages && is_package(it)).map_or(0, |at| at + 1);
    let (opening, events) = source.forms.split_at(count);
    let is_early = |it: &&Form| {
        !is_package(it) && !matches!(it.operator(), b"INCLUDE-BOOK" | b"LD" | b"DEFCONST")
    };
    let is_no_event = |it: &&Form| it.operator() == b"LD" || !it.value.is_cons();
    let text = |form: &Form| &source.text[form.prefix_start..form.span.end];
    if let Some(form) = opening.iter().find(is_early).or(events.iter().find(is_no_event)) {
        let form = super::workspace::label(text(form));
        return Err(format!(
            "nothing was saved: a book has only events, after its packages, and so not {form}"
        ));
    }
    let package = opening.iter().rfind(|it| it.operator() == b"IN-PACKAGE");
    let mut book = [package.map_or(&b"(in-package \"ACL2\")"[..], text), b"\n\n"].concat();
    let mut copied = opening.last().map_or(0, |form| form.span.end);
    let mut portcullis = source.text[..copied].to_vec();
    if has_packages {
        portcullis.extend(b"\n(acl2::in-package \"ACL2\")\n");
    }
    // Comments stay with the events that they precede.
    for form in events {
        if !is_usual(form) {
            book.extend([source.text[copied..form.span.end].trim_ascii(), b"\n\n"].concat());
        }
        copied = form.span.end;
    }
    book.pop();
    Ok((portcullis, book))
}
