//! Certificates with a valid fingerprint, so that only the proof's own conditions can reject them.

use std::collections::BTreeSet;

use crate::forger::trial;

#[test]
fn a_forged_certificate_is_accepted_only_if_its_claim_is_true() {
    let mut rng = fastrand::Rng::with_seed(13);
    let outcomes: BTreeSet<_> = (0..60_000).map(|_| trial(&mut |count| rng.usize(..count))).collect();
    let expected = [
        "dense accepted",
        "dense direction",
        "dense loads",
        "dense order",
        "dense shares",
        "loads accepted",
        "loads connectivity",
        "loads loads",
        "loads nesting",
        "loads order",
        "loads shares",
    ];
    assert_eq!(outcomes, expected.map(String::from).into());
}
