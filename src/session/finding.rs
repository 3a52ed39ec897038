//! What came of one failed proof.

use std::ops::Range;
use std::sync::Arc;

use crate::acl2::Failure;
use crate::advice::{Advice, StopReason, Verdict};
use crate::edit::Change;
use crate::report::{self, BlockStyle, Circumstances, Record};
use crate::syntax::{SourceFile, line_and_column};

#[derive(Clone)]
pub struct Finding {
    /// With the checkpoints.
    pub failure: Arc<Failure>,
    pub advice: Advice,
    pub circumstances: Circumstances,
    /// The bytes of the event that ran the proof, in the text as it was given.
    pub place: Range<usize>,
    pub fix: Option<Fix>,
    pub fate: Fate,
}

/// An edit that has passed the gate.
#[derive(Clone, Debug)]
pub struct Fix {
    /// To the text as it was given, in order and apart. They include the repairs before this one in
    /// the same command, on which it may depend.
    pub changes: Vec<Change>,
    /// Whether it makes the event say less than it did.
    pub is_changed: bool,
}

/// How the run went on from a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// With the fix in place.
    Fixed,
    /// There is a repair, but no edit that was made of it passed the gate.
    Unplaced,
    Assumed,
    Dropped,
    /// It did not.
    Stopped,
}

impl Finding {
    /// Whether a further search might settle it.
    pub fn is_open(&self) -> bool {
        matches!(&self.advice.verdict, Verdict::Open(open) if !matches!(open.reason, StopReason::Obstacle | StopReason::Refused))
    }

    /// Whether it is neither fixed nor refuted.
    pub fn is_unsettled(&self) -> bool {
        self.fate != Fate::Fixed && !matches!(self.advice.verdict, Verdict::False(_))
    }

    /// Whether the run went on with events of ours in the text.
    pub fn adds_events(&self) -> bool {
        let changed = report::correction(&self.advice).and_then(|it| it.repair.as_ref());
        let repair =
            if let Verdict::Proved(it) = &self.advice.verdict { Some(it) } else { changed };
        self.fate == Fate::Fixed && repair.is_some_and(|it| it.events().len() > 1)
    }

    /// What a run over a file should say of its fate.
    pub fn closing(&self) -> Option<&'static str> {
        match self.fate {
            Fate::Unplaced if self.circumstances.declined.is_some() => None,
            Fate::Unplaced => {
                Some("A macro or another file made this proof, and its place there is unclear.")
            }
            Fate::Assumed => Some("It is ASSUMED for the rest of this run."),
            Fate::Dropped => Some("It is dropped for the rest of this run."),
            Fate::Stopped if self.failure.setting.has_stalled && self.is_open() => Some(
                "It may only be slow, so ACL2 tries it again with no limit; --attempt sets one.",
            ),
            Fate::Fixed | Fate::Stopped => None,
        }
    }

    pub fn block(&self, style: BlockStyle) -> Vec<u8> {
        report::advice_in(&self.advice, &self.circumstances, style)
    }

    /// `source` is the text as it was given.
    pub fn record(&self, source: &SourceFile) -> Record {
        let mut record = Record::within(&self.advice, &self.circumstances);
        record.file = Some(source.path.display().to_string());
        record.line = Some(line_and_column(&source.text, self.place.start).0);
        record
    }
}
