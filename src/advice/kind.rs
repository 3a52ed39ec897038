//! What a failed proof was of. Only `obligation` and `report` tell the kinds apart; all else asks
//! the questions here.

use crate::syntax::{Symbol, sym};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Theorem,
    Termination,
    Guard,
    /// Of nothing: ACL2 refused outright an event that is no theorem.
    Event,
}

impl Kind {
    const ALL: [Kind; 4] = [Kind::Theorem, Kind::Termination, Kind::Guard, Kind::Event];

    /// The hook's name for it.
    pub fn keyword(self) -> Symbol {
        match self {
            Kind::Theorem => sym!(:"THEOREM"),
            Kind::Termination => sym!(:"TERMINATION"),
            Kind::Guard => sym!(:"GUARD"),
            Kind::Event => sym!(:"EVENT"),
        }
    }

    pub fn of_keyword(keyword: Symbol) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| kind.keyword() == keyword)
    }

    /// Whether the conjecture is written in the event, and not made by ACL2 from a definition.
    pub fn is_stated(self) -> bool {
        match self {
            Kind::Theorem => true,
            Kind::Termination | Kind::Guard | Kind::Event => false,
        }
    }

    /// Whether the logic lacks the event without this proof. If not, only execution does.
    pub fn is_logical(self) -> bool {
        match self {
            Kind::Theorem | Kind::Termination | Kind::Event => true,
            Kind::Guard => false,
        }
    }

    /// Whether it is the proof by which functions get into the logic.
    pub fn admits_functions(self) -> bool {
        self.is_logical() && !self.is_stated()
    }
}
