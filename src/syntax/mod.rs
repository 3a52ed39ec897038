//! ACL2's text and data: symbols, packages, values and terms, with their reader and printer.

mod atom;
mod backquote;
mod encoding;
mod error;
mod features;
#[cfg(test)]
mod fuzzing;
mod layout;
mod number;
mod package;
mod printer;
mod readable;
mod reader;
mod source;
mod symbol;
mod term;
#[cfg(test)]
mod tests;
mod token;
mod value;

pub use encoding::{latin1, shown, to_latin1, unicode};
pub use error::{Cause, MAX_NESTING, MAX_TEXT, ReadError, line_and_column};
pub use features::Features;
pub use layout::{is_keyword, layout, layout_at, layout_hints};
pub use package::Package;
pub use printer::print;
pub use readable::{operator, readable};
pub use reader::{BYTE_ORDER_MARK, Form, Reader, read, read_all, read_in};
pub use source::{SourceError, SourceFile};
pub use symbol::Symbol;
pub(crate) use symbol::sym;
pub use term::{Bindings, Lambda, Term, distinct};
pub(crate) use value::list;
pub use value::{Cons, Number, Value};
