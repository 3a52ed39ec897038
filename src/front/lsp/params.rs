//! The parts of the editor's messages that we use. Those of `lsp_types` refuse a URI that is not
//! fully escaped, which some editors send, and expect back as they spelled it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use lsp_types::{CodeActionKind, Position, Range, TextDocumentContentChangeEvent};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Uri(pub String);

impl Uri {
    /// `None` for a buffer with no file behind it.
    pub fn path(&self) -> Option<PathBuf> {
        let (_, rest) = self.0.split_once(':').filter(|it| it.0.eq_ignore_ascii_case("file"))?;
        let path = rest.strip_prefix("//").map_or(Some(rest), |it| it.get(it.find('/')?..))?;
        let bytes: Vec<u8> = percent_encoding::percent_decode_str(path).collect();
        Some(OsStr::from_bytes(&bytes).into())
    }
}

/// A message about one document, with its other fields.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct About<Document = Named, Rest = Nothing> {
    pub text_document: Document,
    #[serde(flatten)]
    pub rest: Rest,
}

#[derive(Deserialize)]
pub struct Nothing {}

#[derive(Deserialize)]
pub struct Named {
    pub uri: Uri,
}

#[derive(Deserialize)]
pub struct Versioned {
    pub uri: Uri,
    pub version: i32,
}

#[derive(Deserialize)]
pub struct Opened {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Changes {
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
pub struct Cursor {
    pub position: Position,
}

#[derive(Deserialize)]
pub struct Selection {
    pub range: Range,
    pub context: Wanted,
}

#[derive(Deserialize)]
pub struct Wanted {
    pub only: Option<Vec<CodeActionKind>>,
}

#[test]
fn a_path_is_the_same_however_much_of_it_is_escaped() {
    let path = |uri: &str| Uri(uri.into()).path();
    let spellings = [
        "file:///a [1]^|#?é/100%.lisp",
        "FILE://localhost/a%20%5B1%5d%5E%7C%23%3F%C3%A9/100%25.lisp",
        "file:/a%20[1]^|#?é/100%.lisp",
    ];
    for uri in spellings {
        assert_eq!(path(uri), Some("/a [1]^|#?é/100%.lisp".into()));
    }
    assert_eq!([path("untitled:1"), path("file://host"), path("")], [None, None, None]);
}
