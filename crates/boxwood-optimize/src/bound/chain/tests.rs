//! Long trees of terms, each of which is zero at a planted point and nowhere below.

use boxwood_lang::parse_inline;
use fastrand::Rng;

use super::*;

/// The text of a problem with this global minimiser.
fn tree(point: &[f64], rng: &mut Rng) -> String {
    let forms = [
        "sin(A*B)",
        "A*B - B",
        "abs(A - B)",
        "cos(2*A + B)",
        "sqrt(A + B + 1)",
    ];
    let (mut terms, mut lines) = (Vec::new(), Vec::new());
    for (var, x) in point.iter().enumerate() {
        let below = f64::from(rng.u8(..4)) / 2.0;
        lines.push(format!("x{var} in [{}, {}]", x - below, x + rng.f64()));
        terms.push(format!("(x{var} - {x})^2/{}", rng.u8(1..10)));
        if var > 0 {
            let parent = var - rng.usize(1..=var.min(2));
            let form = forms[rng.usize(..forms.len())];
            let g = (form.replace('A', &format!("x{var}"))).replace('B', &format!("x{parent}"));
            let c = (form.replace('A', &x.to_string())).replace('B', &point[parent].to_string());
            terms.push(format!("({g} - ({c}))^2"));
        }
    }
    format!("{}; minimize {}", lines.join("; "), terms.join(" + "))
}

#[test]
fn an_exchange_keeps_the_minimizer_whatever_the_reference() {
    let mut dropped = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let point: Vec<f64> = (0..14).map(|_| f64::from(rng.u8(..6)) / 4.0).collect();
        let text = tree(&point, &mut rng);
        let model = parse_inline(&text).unwrap();
        let program =
            Program::new(model.problem(), &model.objective().unwrap().cost(), 0.0).unwrap();
        let mut chain = Chain::new(&program).unwrap();
        chain.start(&model.problem().domain());
        for _ in 0..4 {
            chain.refine(&program, f64::INFINITY, &Stop::new()).unwrap();
            let spread = [0.0, 0.01, 1.0][rng.usize(..3)];
            let near = |(var, x)| program.nearest(var, x + spread * (rng.f64() - 0.5));
            let reference: Vec<f64> = point.iter().enumerate().map(near).collect();
            let before = chain.size();
            chain.exchange(&program, 0, &reference);
            dropped += before - chain.size();
            for (var, &x) in point.iter().enumerate() {
                let holds = |var: usize, k: u32, x: f64| {
                    let cell = chain.cells[var][k as usize];
                    cell.is_alive && cell.side.contains(x)
                };
                let Some((parent, _)) = chain.forest.links[var] else {
                    continue;
                };
                let is_kept = |&Pair { cells: [a, b], .. }: &Pair| {
                    holds(var, a, x) && holds(parent, b, point[parent])
                };
                assert!(chain.pairs[var].iter().any(is_kept), "x{var} in {text}");
            }
        }
    }
    assert!(dropped > 10_000, "{dropped}");
}
