use std::sync::Arc;

use super::{Survey, clusters_text};
use crate::cluster::Params;
use crate::cluster::tests::{FACT, FIB, FIB_CORRECT, LISTS, name, theory};
use crate::library::{EntryKind, Library};
use crate::syntax::Value;

struct EmptyWorld;

impl crate::acl2::protocol::Peer for EmptyWorld {
    fn answer(&mut self, _: Value) -> Result<Value, crate::acl2::CallError> {
        Ok(crate::syntax::read("(:value (nil nil))").unwrap())
    }
}

#[test]
fn the_text_for_the_repl_is_all_comments() {
    let session =
        Arc::new(theory(&format!("{FACT} {FIB} {LISTS} (defthm |two\nlines| {FIB_CORRECT})")));
    let similar =
        |subject| Library::default().similar(&session, name(subject), Params::default()).unwrap();
    let similar = |subject| super::words::commented(&similar(subject).lines());
    let texts = [
        similar("fact-correct"),
        similar("fact-loop"),
        Library::default().similar_text(&mut EmptyWorld, (name("nope"), None), Params::default()),
        clusters_text(&session, Params::default()),
    ];
    for (text, part) in
        texts.iter().zip(["two\n; lines", "FIB-LOOP", "NOPE is not", "9 definitions"])
    {
        assert!(text.contains(part) && text.lines().all(|line| line.starts_with(';')), "{text}");
    }
}

#[test]
fn a_name_cannot_break_out_of_the_page() {
    let hostile = "|</script><script>alert(1)</script><!--/*script*/|";
    let session = Arc::new(theory(&format!("{FACT} (defthm {hostile} (natp (fact {hostile})))")));
    let page = Survey::new(&Library::default(), &session, EntryKind::Theorems, Params::default())
        .page(None);
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<!--") && page.contains(r"\u003c/script>\u003cscript>alert(1)"));
}
