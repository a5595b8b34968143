//! Reads models written in Minibex, the language of Ibex, or in RealPaver's languages, and AMPL's
//! .nl files.
//!
//! ```
//! let model = boxwood_lang::parse(
//!     "Variables
//!        x[2] in [-2, 2];
//!      Constraints
//!        x'*x = 1;
//!        x(2) = exp(x(1)) - 1;
//!      end",
//! )?;
//! let problem = model.problem();
//! assert_eq!(problem.variables()[1].name(), "x(2)");
//! assert_eq!(problem.constraints().len(), 2);
//! # Ok::<(), boxwood_lang::Error>(())
//! ```
//!
//! [`open`] takes a path, [`read`] a stream, [`load`] bytes and [`parse`] text. An [`Error`] says
//! where the model is wrong, and prints the line:
//!
//! ```
//! let text = "Variables\n  radius;\nConstraints\n  raduis^2 = 2;\nend";
//! let error = boxwood_lang::load(text.as_bytes(), "disc.mbx").unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "disc.mbx:4:3: `raduis` is not declared
//!   |
//! 4 |   raduis^2 = 2;
//!   |   ^^^^^^
//!   |
//!   = did you mean `radius`?"
//! );
//! ```
//!
//! No input makes these functions panic or overflow the stack, and the [`limits`] bound their time
//! and memory.
#![forbid(unsafe_code)]

// Bytes are decoded, then cut into tokens. The parser of either language compiles one statement at
// a time to postfix instructions, and the machine runs them to build the problem.
mod advice;
mod ampl;
mod bounds;
mod builtin;
mod code;
mod declaration;
mod diagnostic;
mod diff;
mod doubt;
mod encoding;
mod expression;
mod fault;
mod formal;
mod hint;
mod inline;
mod language;
mod lexer;
pub mod limits;
mod logic;
mod machine;
mod minibex;
mod mistake;
mod model;
mod operand;
mod parser;
mod realpaver;
mod realpaver04;
mod scalar;
mod scope;
mod source;
mod table;
mod value;
mod walk;

pub use ampl::Sol;
pub use diagnostic::{Error, ErrorKind, Location, Warning};
pub use language::Language;
pub use model::{Model, Tolerance};
pub use source::{load, load_with_names, open, parse, parse_as, parse_inline, read};
