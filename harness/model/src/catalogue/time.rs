//! Faults of the busy flag, the oscillator and the bus timing.

use super::{Catalogue, Fits};
use crate::{Defect, Ns, family::BusTimes, rules::Action};

type Pick = fn(&mut BusTimes) -> &mut Ns;

pub(super) fn all(all: &mut Catalogue) {
    let flag = (Fits::Parallel, "busy-flag");
    all.add(flag, "bf-stuck-high", "BF never falls", |_, _| [Defect::BusyFlagStuck { high: true }]);
    all.add(flag, "bf-stuck-low", "BF never rises", |_, _| [Defect::BusyFlagStuck { high: false }]);
    all.add(flag, "bf-falls-early", "BF falls before the work is done", |rng, _| {
        [Defect::BusyFlagEarly(rng.u64(30..70))]
    });

    all.add(
        (Fits::Parallel, "power-on-reset"),
        "bf-low-during-reset",
        "BF is low before the power-on reset is over",
        |_, _| [Defect::NotBusyDuringReset],
    );

    let description = "The oscillator runs at 100 to 170 kHz";
    all.add((Fits::Parallel, "oscillator"), "slow-oscillator", description, |rng, _| {
        [Defect::OscillatorKhz(100.0 + 70.0 * rng.f64())]
    });
    for (name, description, action) in [
        ("slow-clear", "Clear alone is too slow", Action::Clear),
        ("slow-cgram-write", "CGRAM writes alone are too slow", Action::WriteCgram),
        ("slow-display-shift", "Display shifts alone are too slow", Action::DisplayShift),
    ] {
        let slow = move |rng: &mut fastrand::Rng, _: &_| {
            [Defect::SlowAction { action, as_at_khz: 100.0 + 50.0 * rng.f64() }]
        };
        all.add((Fits::Parallel, "slow-instruction"), name, description, slow);
    }

    let times: [(&str, &str, &str, Pick); 6] = [
        ("output-delay", "slow-output", "Read data comes later than tDDR", |times| {
            &mut times.output_delay
        }),
        ("bus-timing", "needs-long-e-pulse", "E must be high for longer than PWEH", |times| {
            &mut times.enable_high
        }),
        (
            "bus-timing",
            "needs-long-address-setup",
            "RS and R/W must lead E by more than tAS",
            |times| &mut times.address_setup,
        ),
        (
            "bus-timing",
            "needs-long-address-hold",
            "RS and R/W must be held for more than tAH",
            |times| &mut times.address_hold,
        ),
        (
            "bus-timing",
            "needs-long-data-setup",
            "Data must be set up for more than tDSW",
            |times| &mut times.data_setup,
        ),
        ("bus-timing", "needs-long-data-hold", "Data must be held for more than tH", |times| {
            &mut times.data_hold
        }),
    ];
    for (cause, name, description, which) in times {
        all.add((Fits::Parallel, cause), name, description, move |rng, _| {
            [Defect::BusTime { which, excess: rng.u64(20..=55) }]
        });
    }
    let description = "A nibble is lost under sustained 4-bit traffic";
    all.add((Fits::Parallel, "lost-nibble"), "nibble-lost", description, |rng, _| {
        [Defect::LosesNibbleAfter(rng.u32(200..1000))]
    });
}
