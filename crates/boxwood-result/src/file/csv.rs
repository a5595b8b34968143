//! Writing a result as CSV (RFC 4180), one box to a row.

use std::io::{self, Write};

use boxwood_dag::{Problem, Variable};
use boxwood_interval::Interval;

use super::shortest;
use crate::{Kind, Optimum, Outcome, Reason};

impl Outcome<'_> {
    /// Writes the boxes as CSV, one to a row. It makes many small writes, so buffer them.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        let (names, tiles) = (self.names(), self.paving().tiles());
        let has_parameters = tiles.iter().any(|tile| tile.kind() == Kind::Manifold);
        let has_reasons = tiles.iter().any(|tile| tile.reason().is_some());
        let mut labels = vec![0; tiles.len()];
        for (label, cluster) in (1..).zip(self.clusters().unwrap_or_default()) {
            cluster.iter().for_each(|&index| labels[index] = label);
        }

        let mut header = header(&names);
        header.extend(has_parameters.then(|| "parameters".to_owned()));
        header.extend(self.clusters().map(|_| "cluster".to_owned()));
        header.extend(has_reasons.then(|| "reason".to_owned()));
        writeln!(out, "{}", header.join(","))?;

        for (tile, label) in tiles.iter().zip(labels) {
            out.write_all(tile.kind().name().as_bytes())?;
            numbers(&mut out, ends(tile.bounds()))?;
            if has_parameters {
                let parameters: Vec<&str> = tile
                    .parameters()
                    .iter()
                    .map(|var| names[var.index()])
                    .collect();
                write!(out, ",{}", field(&parameters.join(" ")))?;
            }
            if self.clusters().is_some() {
                write!(out, ",{label}")?;
            }
            if has_reasons {
                out.write_all(b",")?;
                out.write_all(tile.reason().map_or("", Reason::name).as_bytes())?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

impl Optimum {
    /// Writes CSV: one row for the point and the bounds, and then one for each box. It makes many
    /// small writes, so buffer them.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_csv(&self, problem: &Problem, mut out: impl Write) -> io::Result<()> {
        let names: Vec<&str> = problem.variables().iter().map(Variable::name).collect();
        let header = header(&names).join(",");
        write!(
            out,
            "{header},lower,upper,equation_tolerance,reason\noptimum"
        )?;
        match self.point() {
            Some(point) => numbers(&mut out, ends(point))?,
            None => out.write_all(&b",".repeat(2 * names.len()))?,
        }
        let tolerance = self.accuracy().equation_tolerance();
        numbers(&mut out, [self.lower(), self.upper(), tolerance])?;
        out.write_all(b",\n")?;
        for tile in self.tiles() {
            out.write_all(tile.kind().name().as_bytes())?;
            numbers(&mut out, ends(tile.bounds()))?;
            writeln!(out, ",,,,{}", tile.reason().map_or("", Reason::name))?;
        }
        Ok(())
    }
}

/// The columns of a box.
fn header(names: &[&str]) -> Vec<String> {
    let sides =
        (names.iter()).flat_map(|name| ["lo", "hi"].map(|end| field(&format!("{name}_{end}"))));
    ["kind".to_owned()].into_iter().chain(sides).collect()
}

fn ends(sides: &[Interval]) -> impl Iterator<Item = f64> {
    sides.iter().flat_map(|side| [side.lo(), side.hi()])
}

/// Writes each number after a comma.
fn numbers(out: &mut impl Write, numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
    let mut buffer = zmij::Buffer::new();
    numbers.into_iter().try_for_each(|number| {
        out.write_all(b",")?;
        out.write_all(shortest(&mut buffer, number))
    })
}

/// A user's text as one field, which no spreadsheet takes for a formula.
fn field(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r', '\n']);
    let text = format!("{}{text}", if is_formula { "'" } else { "" });
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::field;

    #[test]
    fn text_stays_text() {
        assert_eq!(field("θ_lo"), "θ_lo");
        assert_eq!(field("A(1,2)"), "\"A(1,2)\"");
        assert_eq!(field("=SUM(\"a\")"), "\"'=SUM(\"\"a\"\")\"");
        assert_eq!(
            ["+1", "-1", "@x", " =1"].map(field),
            ["'+1", "'-1", "'@x", "' =1"]
        );
    }
}
