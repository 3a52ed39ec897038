//! Where to go on in a file whose loading a failure has stopped.

use std::path::Path;

use crate::edit::site::alike;
use crate::syntax::{Form, SourceFile, Value, latin1, line_and_column, to_latin1};

/// `command` is the file's form that failed, or `nil` if that is not known.
pub fn where_to_go_on(file: &Path, command: &Value, is_changed: bool) -> Vec<u8> {
    let name =
        latin1(file.as_os_str().as_encoded_bytes()).replace(|it: char| it.is_ascii_control(), "?");
    let place = SourceFile::open(file).ok().and_then(|source| {
        let index = source.forms.iter().position(|form| alike(&form.value, command))?;
        let line = |form: &Form| line_and_column(&source.text, form.span.start).0;
        let own = line(&source.forms[index]);
        Some(match source.forms.get(index + 1).map(line) {
            Some(next) => format!("; The advice belongs at line {own}. Go on from line {next}.\n"),
            None => format!("; The advice belongs at line {own}, in its last form.\n"),
        })
    });
    to_latin1(&format!(
        "; acl2ml: the file is not changed. To put the advice into it, run\n\
         ;   acl2ml repair --write {}{}\n{}",
        if is_changed { "--accept-changed " } else { "" },
        shell_words::quote(&name),
        place.unwrap_or_default()
    ))
}
