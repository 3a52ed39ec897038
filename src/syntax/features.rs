//! What `#+` and `#-` find.

use std::sync::{Arc, LazyLock};

use super::{Cause, Value};

/// Those of every ACL2.
const COMMON: [&str; 4] = ["ACL2", "COMMON-LISP", "CLTL2", "UNIX"];
/// Bounds the recursion over a test.
const MAX_DEPTH: usize = 100;

type FeatureNames = Vec<Vec<u8>>;
type Asked = LazyLock<Option<FeatureNames>, Box<dyn FnOnce() -> Option<FeatureNames> + Send>>;

/// The features of one ACL2, or by default those that every ACL2 has.
#[derive(Clone, Default)]
pub struct Features(Option<Arc<Asked>>);

impl Features {
    /// `ask` is called once a text needs its answer, which few do. `None` stands for the default.
    pub fn asking(ask: impl FnOnce() -> Option<FeatureNames> + Send + 'static) -> Features {
        Features(Some(Arc::new(LazyLock::new(Box::new(ask)))))
    }

    pub(super) fn has(&self, feature: &[u8]) -> bool {
        let own = || self.0.as_ref().and_then(|asked| LazyLock::force(asked).as_ref());
        COMMON.iter().any(|name| name.as_bytes() == feature)
            || own().is_some_and(|names| names.iter().any(|name| name == feature))
    }

    pub(super) fn satisfy(&self, test: &Value) -> Result<bool, Cause> {
        self.satisfy_at(test, 0)
    }

    fn satisfy_at(&self, test: &Value, depth: usize) -> Result<bool, Cause> {
        if let Some(feature) = test.as_symbol() {
            return Ok(self.has(feature.name()));
        }
        let operator = test.head().filter(|_| depth < MAX_DEPTH).ok_or(Cause::BadFeature)?;
        let operands = test.cdr().iter().map(|operand| self.satisfy_at(operand, depth + 1));
        match (operator.name(), operands.collect::<Result<Vec<_>, _>>()?.as_slice()) {
            (b"AND", operands) => Ok(!operands.contains(&false)),
            (b"OR", operands) => Ok(operands.contains(&true)),
            (b"NOT", [operand]) => Ok(!operand),
            _ => Err(Cause::BadFeature),
        }
    }
}
