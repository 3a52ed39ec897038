//! Runs the reader on every `.lisp` file under a folder, and counts by cause those that it rejects.
//! Each rejection is named on stderr. `#+` follows `$ACL2ML_ACL2`, or else `acl2`.
//!
//! ```sh
//! cargo run --release --example read_books -- /usr/share/acl2-*/books
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

use acl2ml::acl2::Launch;
use acl2ml::syntax::{Form, Package, SourceError, SourceFile, distinct, print, read_in, to_latin1};
use walkdir::WalkDir;

fn nesting(form: &Form) -> usize {
    let mut pending = vec![(&form.value, 0)];
    let mut deepest = 0;
    while let Some((value, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        pending.extend(value.iter().map(|element| (element, depth + 1)));
    }
    deepest
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: read_books FOLDER")?);
    let (package, features) = (Package::acl2(), Launch::new(None).features());
    let mut certified = 0;
    let mut rejected = BTreeMap::<_, Vec<_>>::new();
    let (mut files, mut forms, mut largest, mut deepest, mut most_nodes) = (0, 0, 0, 0, 0);
    for entry in WalkDir::new(&folder).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_none_or(|extension| extension != "lisp") || !path.is_file() {
            continue;
        }
        let relative = path.strip_prefix(&folder)?;
        let name = relative.display();
        files += 1;
        let source = match SourceFile::open_in(&path, &features) {
            Ok(source) => source,
            Err(SourceError::Syntax { error, .. }) => {
                eprintln!("{name}: {error}");
                certified += usize::from(path.with_extension("cert").exists());
                let top: PathBuf = relative.iter().take(2).collect();
                rejected.entry(error.cause).or_default().push(top.display().to_string());
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        largest = largest.max(source.text.len());
        for form in &source.forms {
            forms += 1;
            deepest = deepest.max(nesting(form));
            most_nodes = most_nodes.max(form.value.nodes().count());
            if read_in(&to_latin1(&print(&form.value, &package)), &package)? != form.value {
                return Err(format!("{name}: a form does not read back").into());
            }
        }
    }
    println!("{files} files, {forms} forms; each form reads back from its printed text.");
    println!("Largest file: {largest} bytes. Deepest form: {deepest}. Most nodes: {most_nodes}.");
    println!("Rejected although it has a certificate: {certified}.");
    println!("\n| Cause | Files | Where |\n|---|---|---|");
    for (cause, places) in rejected {
        let cause = cause.to_string().replace('|', "\\|");
        println!("| {cause} | {} | `{}` |", places.len(), distinct(places).join("`, `"));
    }
    Ok(())
}
