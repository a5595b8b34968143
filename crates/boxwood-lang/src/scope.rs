//! The declared names.

use rustc_hash::FxHashMap;

use crate::code::Slot;
use crate::fault::{Fault, Result, Span, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Value(Slot),
    /// A name that an assignment among the constraints has introduced.
    Temporary(Slot),
    Function(u32),
}

#[derive(Clone, Copy)]
struct Entry {
    symbol: Symbol,
    span: Span,
    /// Whether it was declared inside a function.
    local: bool,
    used: bool,
}

/// Names are case-sensitive. Those inside a function hide those outside.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    entries: FxHashMap<&'a str, Entry>,
    /// Each declaration in order, with what it hid.
    history: Vec<(&'a str, Option<Entry>)>,
    pub(crate) in_function: bool,
}

impl<'a> Scope<'a> {
    pub(crate) fn declare(&mut self, name: &'a str, span: Span, symbol: Symbol) -> Result<()> {
        let hidden = self.entries.insert(
            name,
            Entry {
                symbol,
                span,
                local: self.in_function,
                used: false,
            },
        );
        if hidden.is_some_and(|hidden| hidden.local == self.in_function) {
            return Err(Fault::name(format!("{} is already declared", quote(name))).at(span));
        }
        self.history.push((name, hidden));
        Ok(())
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    pub(crate) fn has_value(&self, name: &str) -> bool {
        self.entries
            .get(name)
            .is_some_and(|entry| !matches!(entry.symbol, Symbol::Function(_)))
    }

    pub(crate) fn resolve(&mut self, name: &str) -> Option<Symbol> {
        let entry = self.entries.get_mut(name)?;
        entry.used = true;
        Some(entry.symbol)
    }

    pub(crate) fn mark(&self) -> usize {
        self.history.len()
    }

    /// Forgets the names declared since `mark`, and returns the temporaries that were never read.
    pub(crate) fn close(&mut self, mark: usize) -> Vec<Span> {
        let mut unused = Vec::new();
        for (name, hidden) in self.history.drain(mark..).rev() {
            let entry = match hidden {
                Some(hidden) => self.entries.insert(name, hidden),
                None => self.entries.remove(name),
            };
            unused.extend(
                entry
                    .filter(|e| !e.used && matches!(e.symbol, Symbol::Temporary(_)))
                    .map(|e| e.span),
            );
        }
        unused.reverse();
        unused
    }

    /// The names in the order of their declarations.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.history.iter().map(|&(name, _)| name)
    }
}
