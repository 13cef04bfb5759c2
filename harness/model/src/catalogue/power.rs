//! Faults of the supply pin and of the power-on reset.

use super::{Catalogue, Fits};
use crate::Flaw;

pub(super) fn all(all: &mut Catalogue) {
    let description = "The logic draws too much current";
    all.add(
        (Fits::LimitedCurrent, "supply-current"),
        "excess-current",
        description,
        |rng, unit| {
            // Much more would be off the fixture's scale, and would count as a short.
            [Flaw::CurrentMa(unit.product.max_current_ma * (1.22 + 0.6 * rng.f64()))]
        },
    );
    all.add((Fits::Any, "supply-short"), "vdd-short", "VDD is shorted to ground", |rng, unit| {
        // A backpack's backlight may draw as much as a short of some tens of ohms.
        let most_ohms: f64 = if unit.backpack.is_some() { 10.0 } else { 300.0 };
        [Flaw::SupplyShort(0.1 * (10.0 * most_ohms).powf(rng.f64()))]
    })
    .signals = vec!["VDD".into()];
    let description = "VDD has an open joint, and the chip runs on its input diodes";
    all.add((Fits::Any, "supply-open"), "vdd-open", description, |_, _| [Flaw::SupplyOpen])
        .signals = vec!["VDD".into()];

    let reset = (Fits::Parallel, "power-on-reset");
    all.add(reset, "no-reset-when-cold", "The reset fails at the first power-on alone", |_, _| {
        [Flaw::ResetFailsAt(0)]
    });
    all.add(
        reset,
        "reset-fails-once",
        "The reset fails at one of the later power-ons",
        |rng, _| [Flaw::ResetFailsAt(rng.u32(1..5))],
    );
    all.add(reset, "slow-reset", "The reset takes 60 to 200 ms", |rng, _| {
        [Flaw::SlowReset(rng.u64(60_000_000..200_000_000))]
    });
}
