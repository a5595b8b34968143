//! The prover of isolated solutions.

use boxwood_contract::testkit::Planted;
use boxwood_contract::{Effort, Prover, Verdict};
use boxwood_fixpoint::RootProver;
use fastrand::Rng;

use crate::models::{four_zeros, holds, near};

#[test]
fn planted_solutions_survive_and_lie_in_the_enclosure() {
    let mut proved = 0;
    for seed in 0..3000 {
        let mut planted = Planted::new(seed);
        let mut prover = RootProver::new(planted.problem());
        for effort in [Effort::Routine, Effort::Final].repeat(4) {
            let mut domain = planted.surrounding_box();
            let verdict = prover.prove(&mut domain, effort);
            assert!(verdict.is_ok() && planted.is_in(&domain), "seed {seed}");
            if let Ok(Verdict::Solution(root) | Verdict::AtMostOne(root)) = verdict {
                assert!(planted.is_in(root.enclosure()), "seed {seed}");
                proved += 1;
            }
        }
    }
    assert!(proved > 2000, "{proved}");
}

#[test]
fn verdicts_agree_with_the_known_zeros() {
    let (rng, mut proved) = (&mut Rng::with_seed(3), 0);
    for case in 0..400 {
        let (problem, zeros) = four_zeros(rng);
        let mut prover = RootProver::new(&problem);
        for zero in zeros.iter().cycle().take(12) {
            let before = near(rng, zero);
            let mut after = before.clone();
            let verdict = prover.prove(&mut after, Effort::Final);
            let mut inside = zeros.iter().filter(|zero| holds(&before, *zero));
            match verdict {
                Err(_) => assert_eq!(inside.count(), 0, "case {case}"),
                Ok(Verdict::Open) => assert!(inside.all(|zero| holds(&after, zero)), "case {case}"),
                Ok(Verdict::Solution(root)) => {
                    let count = |x| zeros.iter().filter(|zero| holds(x, *zero)).count();
                    assert_eq!(
                        [root.enclosure(), root.region()].map(count),
                        [1, 1],
                        "case {case}"
                    );
                    assert!(
                        inside.all(|zero| holds(root.enclosure(), zero)),
                        "case {case}"
                    );
                    proved += 1;
                }
                Ok(other) => panic!("case {case}: {other:?}"),
            }
        }
    }
    assert!(proved > 1000, "{proved}");
}
