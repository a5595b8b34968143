//! Replacing very many rectangles by a few that cover the same pixels.

use std::collections::HashMap;

use crate::Size;
use crate::shape::Rect;

/// More rectangles of one kind than this are drawn as the area that they cover.
pub(crate) const DRAWN_SINGLY: usize = 5_000;

/// The time is linear in the number of rectangles, however they overlap.
pub(crate) fn flatten(rects: impl IntoIterator<Item = Rect>, size: Size) -> Vec<Rect> {
    let [columns, rows] = size.raster().map(|pixels| pixels + 1);
    // Summed over both axes, these marks at the corners count the rectangles on each pixel.
    let mut marks = vec![0i32; columns * rows];
    for [x, y] in rects.into_iter().map(|rect| size.pixels_of(rect)) {
        for (column, row, mark) in [
            (x.start, y.start, 1),
            (x.end, y.start, -1),
            (x.start, y.end, -1),
            (x.end, y.end, 1),
        ] {
            marks[row * columns + column] += mark;
        }
    }
    let point = |pixel: usize| pixel as f64 / size.density;
    let mut flat: Vec<Rect> = Vec::new();
    let mut changes = vec![0; columns];
    // The runs of the row above. A run that repeats one extends its rectangle.
    let mut above: HashMap<[usize; 2], usize> = HashMap::new();
    for (row, marks) in marks.chunks(columns).enumerate() {
        let (mut runs, mut depth, mut start) = (HashMap::new(), 0, None);
        for (column, (change, mark)) in changes.iter_mut().zip(marks).enumerate() {
            *change += mark;
            depth += *change;
            if depth > 0 {
                start.get_or_insert(column);
            } else if let Some(start) = start.take() {
                let index = above.get(&[start, column]).copied().unwrap_or_else(|| {
                    flat.push(Rect {
                        x: [start, column].map(point),
                        y: [point(row); 2],
                    });
                    flat.len() - 1
                });
                flat[index].y[1] = point(row + 1);
                runs.insert([start, column], index);
            }
        }
        above = runs;
    }
    flat
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_same_pixels_are_covered() {
        let size = Size::centimetres(4.0, 4.0).unwrap();
        let pixels = |rects: &[Rect]| -> BTreeSet<_> {
            let ranges = rects.iter().map(|&rect| size.pixels_of(rect));
            ranges
                .flat_map(|[x, y]| x.flat_map(move |x| y.clone().map(move |y| (x, y))))
                .collect()
        };
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rect = || {
            Rect::around(
                [20.0 + 40.0 * rng.f64(), 20.0 + 40.0 * rng.f64()],
                4.0 * rng.f64(),
                4.0 * rng.f64(),
            )
        };
        let rects: Vec<Rect> = (0..500).map(|_| rect()).collect();
        assert_eq!(pixels(&flatten(rects.clone(), size)), pixels(&rects));
        assert_eq!(flatten([rects[0]; 100], size).len(), 1);
    }
}
