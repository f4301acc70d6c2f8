//! Planted faults are shrunk to their least cases, and a run that passes draws as fastrand does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{env, process::Command};

use ambigraph_random::{Rng, for_seeds, show};

/// The message with which `property` fails in the end.
fn failure(property: impl FnMut(u64)) -> String {
    let payload = catch_unwind(AssertUnwindSafe(|| for_seeds(100, property))).unwrap_err();
    *payload.downcast().unwrap()
}

fn list(rng: &mut Rng) -> Vec<u32> {
    (0..rng.usize(..40)).map(|_| rng.u32(..1000)).collect()
}

#[test]
fn a_seed_draws_what_it_draws_in_fastrand() {
    macro_rules! draws {
        ($rng:expr) => {{
            let (mut rng, mut order) = ($rng, [1, 2, 3, 4, 5, 6]);
            rng.shuffle(&mut order);
            let numbers = (rng.u8(..), rng.u32(3..9), rng.u64(..), rng.usize(2..=70));
            (order, numbers, rng.choice(0..0), rng.choice(order), rng.bool(), rng.u8(..5))
        }};
    }
    for_seeds(100, |seed| {
        assert_eq!(draws!(Rng::with_seed(seed)), draws!(fastrand::Rng::with_seed(seed)));
    });
}

#[test]
fn a_list_loses_all_but_the_items_that_matter() {
    let message = failure(|seed| {
        let list = list(&mut Rng::with_seed(seed));
        assert!(list.iter().filter(|&&item| item >= 900).count() < 2, "{list:?}");
    });
    assert_eq!(message, "[900, 900]");
}

#[test]
fn the_small_case_fails_in_the_same_way() {
    let message = failure(|seed| {
        let list = list(&mut Rng::with_seed(seed));
        assert!(list.len() < 3, "long: {list:?}");
        assert!(list.len() > 1, "short: {list:?}");
    });
    assert_eq!(message, "long: [0, 0, 0]");
}

#[test]
fn one_seed_gives_one_value_and_may_serve_two_generators() {
    let message = failure(|seed| {
        let [one, same] = [(); 2].map(|()| list(&mut Rng::with_seed(seed)));
        let other = Rng::with_seed(seed).u32(..500);
        assert!(one == same && (one.len() < 2 || other < 77), "{one:?} {same:?} {other}");
    });
    assert_eq!(message, "[0, 0] [0, 0] 77");
}

#[test]
fn a_generator_that_loops_on_zeros_is_stopped() {
    let message = failure(|seed| {
        let mut rng = Rng::with_seed(seed);
        let number = std::iter::repeat_with(|| rng.u32(..100)).find(|&n| n > 0).unwrap();
        assert!(number < 50, "{number}");
    });
    assert_eq!(message, "50");
}

#[test]
fn the_printed_settings_replay_the_small_case() {
    if env::var_os("PLANTED").is_some() {
        return for_seeds(100, |seed| {
            let list = list(&mut Rng::with_seed(seed));
            show(|| format!("{list:?}"));
            assert!(list.iter().all(|&item| item < 990));
        });
    }
    let run = |settings: &str| {
        let mut test = Command::new(env::current_exe().unwrap());
        test.args(["the_printed_settings", "--nocapture"]).env("PLANTED", "");
        test.envs(settings.split(' ').filter_map(|setting| setting.split_once('=')));
        let output = test.output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    let first = run("");
    assert!(first.contains("\nwith [990]\n"), "{first}");
    assert_eq!(first.matches("panicked").count(), 2, "{first}");
    let second = run(first.lines().find(|line| line.starts_with("shrunk")).unwrap());
    assert!(second.contains("with [990]\n") && !second.contains("shrunk"), "{second}");
}
