//! The ten lines of text that open a .nl file.

use std::ops::Range;

use super::cursor::{Cursor, Form};
use crate::ErrorKind;
use crate::fault::{Fault, Result};
use crate::limits::{Budget, VARIABLES};

/// What a .sol file must repeat.
#[derive(Clone, Debug, Default)]
pub(crate) struct Echo {
    pub(super) options: Vec<i32>,
    /// A tolerance on bounds, which follows the options if the second of them is 3.
    pub(super) tolerance: Option<f64>,
    pub(super) constraints: usize,
}

pub(super) struct Header {
    pub(super) echo: Echo,
    pub(super) variables: usize,
    pub(super) defined_variables: usize,
    pub(super) logical_constraints: usize,
    pub(super) objectives: usize,
    /// The linear terms of all the constraints, and of all the objectives.
    pub(super) terms: [usize; 2],
    integers: [Range<usize>; 4],
    pub(super) binaries: Range<usize>,
}

const MOST_OPTIONS: usize = 9;

impl Header {
    /// Leaves the cursor in the form of the rest of the file.
    pub(super) fn read(cursor: &mut Cursor, budget: &mut Budget) -> Result<Self> {
        let is_binary = match cursor.key() {
            Some(key @ (b'g' | b'b')) => key == b'b',
            _ => return Err(cursor.expected("`g` or `b`, which opens a .nl file")),
        };
        let (options, tolerance) = options(cursor)?;
        let [variables, constraints, objectives, _, _, logical] = line(cursor, 3)?;
        line::<6>(cursor, 2)?;
        line::<2>(cursor, 2)?;
        let nonlinear = line(cursor, 3)?;
        let [_, _, arithmetic, _] = line(cursor, 2)?;
        let discrete = line(cursor, 5)?;
        let terms = line(cursor, 2)?;
        line::<2>(cursor, 2)?;
        let defined = line::<5>(cursor, 5)?;
        let defined_variables = defined.into_iter().fold(0, usize::saturating_add);

        if variables == 0 {
            return Err(Fault::value("the model has no variables"));
        }
        if variables > VARIABLES {
            let message = format!("the model has more than the limit of {VARIABLES} variables");
            return Err(Fault::new(ErrorKind::Limit, message));
        }
        let counts = [
            variables,
            constraints,
            objectives,
            logical,
            defined_variables,
        ];
        let items = counts.into_iter().fold(0, usize::saturating_add);
        budget.operations(items)?;
        if items > cursor.remaining() {
            return Err(Fault::syntax(
                "the file is cut short: it is too small for what its header declares",
            ));
        }
        let (integers, binaries) = integers(variables, nonlinear, discrete).ok_or_else(|| {
            Fault::value("the header's counts of nonlinear and integer variables do not add up")
        })?;
        cursor.form = match arithmetic {
            _ if !is_binary => Form::Text,
            0 if cfg!(target_endian = "big") => Form::BigEndian,
            0 | 1 => Form::LittleEndian,
            2 => Form::BigEndian,
            _ => return Err(Fault::value("the file's numbers are not IEEE doubles")),
        };
        Ok(Self {
            echo: Echo {
                options,
                tolerance,
                constraints,
            },
            variables,
            defined_variables,
            logical_constraints: logical,
            objectives,
            terms,
            integers,
            binaries,
        })
    }

    pub(super) fn is_integer(&self, variable: usize) -> bool {
        self.integers.iter().any(|run| run.contains(&variable))
    }
}

fn options(cursor: &mut Cursor) -> Result<(Vec<i32>, Option<f64>)> {
    let count = match cursor.is_at_line_end() {
        true => 0,
        false => cursor.count()?,
    };
    if count > MOST_OPTIONS {
        return Err(cursor.expected("at most nine options"));
    }
    let options = (0..count).map(|_| cursor.integer());
    let options = options.collect::<Result<Vec<_>>>()?;
    let tolerance = (options.get(1) == Some(&3)).then(|| cursor.double());
    let tolerance = tolerance.transpose()?;
    while !cursor.is_at_line_end() {
        cursor.double()?;
    }
    cursor.end_line()?;
    Ok((options, tolerance))
}

/// A line of counts. Those after the `required` ones are zero if left out, and later versions add more.
fn line<const N: usize>(cursor: &mut Cursor, required: usize) -> Result<[usize; N]> {
    let (mut counts, mut position) = ([0; N], 0);
    while position < required || !cursor.is_at_line_end() {
        let count = cursor.count()?;
        if let Some(slot) = counts.get_mut(position) {
            *slot = count;
        }
        position += 1;
    }
    cursor.end_line()?;
    Ok(counts)
}

/// The runs of integer variables, and of binary ones.
///
/// First come the variables that are nonlinear in both constraints and objectives, then in
/// constraints alone, then in objectives alone, and last the linear ones. The integers end each
/// group: Gay, "Hooking Your Solver to AMPL", tables 3 and 4.
fn integers(
    variables: usize,
    [in_constraints, in_objectives, in_both]: [usize; 3],
    [binary, linear, both, constraints, objectives]: [usize; 5],
) -> Option<([Range<usize>; 4], Range<usize>)> {
    let last = |count: usize, group: Range<usize>| {
        let start = group.end.checked_sub(count)?;
        (start >= group.start).then_some(start..group.end)
    };
    let nonlinear = in_constraints.max(in_objectives);
    let runs = [
        last(both, 0..in_both)?,
        last(constraints, in_both..in_constraints)?,
        last(objectives, in_constraints..nonlinear)?,
        last(binary + linear, nonlinear..variables)?,
    ];
    let binaries = runs[3].start..runs[3].start + binary;
    Some((runs, binaries))
}
