use boxwood_interval::{Interval, tight};
use fastrand::Rng;

use crate::exact::{enclose, with_bits};
use crate::sample::{INF, double, excess, interval};

fn read(text: &str) -> Interval {
    Interval::from_decimal(text).unwrap()
}

#[test]
fn decimals_get_their_tightest_enclosure() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let digits = rng.i64(-(1 << 53)..1 << 53) >> rng.u32(..53);
        let exponent = if rng.bool() {
            rng.i32(-5..25)
        } else {
            rng.i32(-345..320)
        };
        let scale = with_bits(10.0, 2000).powi(exponent.abs().into());
        let value = with_bits(digits as f64, 2000);
        let value = if exponent < 0 {
            value / scale
        } else {
            value * scale
        };
        assert_eq!(
            read(&format!("{digits}e{exponent}")),
            enclose(&value),
            "{digits}e{exponent}"
        );
        let x = double(&mut rng);
        assert_eq!(read(&format!("{x:.1100}")), Interval::point(x));
        let size = x.abs();
        assert_eq!(
            read(&format!("{size:.1100}1")),
            Interval::new(size, size.next_up())
        );
    }
}

#[test]
fn long_and_extreme_decimals() {
    assert_eq!(
        read(&format!("1.{}1", "0".repeat(5000))),
        Interval::new(1.0, 1f64.next_up())
    );
    assert_eq!(
        read(&format!("0.{}", "9".repeat(5000))),
        Interval::new(1f64.next_down(), 1.0)
    );
    assert_eq!(
        read(&format!("0.{}5e5001", "0".repeat(5000))),
        Interval::point(5.0)
    );
    assert_eq!(
        read("-1e99999999999999999999"),
        Interval::new(-INF, f64::MIN)
    );
    assert_eq!(read("1e-99999999999999999999"), Interval::new(0.0, 5e-324));
    assert_eq!(read("0e99999999999999999999"), Interval::ZERO);
    assert_eq!([read("+5."), read(".5E+1")], [Interval::point(5.0); 2]);
}

#[test]
fn other_text_is_refused_by_name() {
    for text in [
        "", ".", "-", "e5", "1e", "1e+", "--1", "1.2.3", "inf", "nan", " 1", "0x10", "1_0", "π",
    ] {
        let message = Interval::from_decimal(text).unwrap_err().to_string();
        assert!(message.starts_with(&format!("`{text}` is not")));
    }
}

#[test]
fn printed_bounds_enclose_the_interval() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1000 {
        let (x, digits) = (
            interval(&mut rng).intersect(Interval::new(-1e300, 1e300)),
            rng.usize(1..=18),
        );
        if x.is_empty() {
            continue;
        }
        let text = format!("{x:.digits$}");
        let (lo, hi) = text[1..text.len() - 1].split_once(", ").unwrap();
        // Even the inner neighbours of the printed numbers are outside.
        let printed = Interval::new(read(lo).hi(), read(hi).lo());
        assert!(x.is_subset_of(printed), "{x:?} {text}");
        let slack = Interval::from_mid_rad(1.0, 10f64.powi(1 - digits as i32));
        assert!(printed.is_subset_of(tight::mul(x, slack)), "{x:?} {text}");
        assert!(digits < 17 || excess(printed, x) == 0);
    }
}

#[test]
fn printing_is_compact() {
    assert_eq!(Interval::new(-0.0, 1200.0).to_string(), "[0, 1200]");
    assert_eq!(
        Interval::point(0.1).to_string(),
        "[0.1, 0.10000000000000001]"
    );
    assert_eq!(Interval::ENTIRE.to_string(), "[-inf, inf]");
    assert_eq!(
        format!("{:.3}", Interval::new(-999.9, 0.000_123_45)),
        "[-1000, 0.000124]"
    );
    assert_eq!(
        format!("{:.3}", Interval::new(1.2345e-7, 9.999e20)),
        "[1.23e-7, 1e21]"
    );
    assert_eq!(
        format!("{:>8.1}|{:<7}|", Interval::PI, Interval::ONE),
        "  [3, 4]|[1, 1] |"
    );
}
