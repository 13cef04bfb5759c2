//! Named faults. The unit's seed picks each one's cell, bit, moment and size.

mod lines;
mod logic;
mod memory;
mod surface;
mod time;

use crate::{Defect, Product, Unit};
use fastrand::Rng;

#[derive(Clone, Copy)]
enum Fits {
    Any,
    Parallel,
    I2c,
    NamedFont,
    LimitedCurrent,
}

type Placer = dyn Fn(&mut Rng, &Product) -> Vec<Defect> + Send + Sync;

pub struct Fault {
    pub name: String,
    pub description: String,
    /// The code of the diagnosis that would be right, for scoring only.
    pub cause: &'static str,
    /// Signals that a right diagnosis names.
    pub signals: Vec<String>,
    /// A word that it contains.
    pub keyword: &'static str,
    fits: Fits,
    place: Box<Placer>,
}

impl Fault {
    pub fn applies_to(&self, product: &Product) -> bool {
        match self.fits {
            Fits::Any => true,
            Fits::Parallel => product.i2c_base.is_none(),
            Fits::I2c => product.i2c_base.is_some(),
            Fits::NamedFont => product.names_its_font,
            Fits::LimitedCurrent => product.limits_current,
        }
    }

    pub fn inject(&self, unit: &mut Unit) {
        let defects = (self.place)(&mut unit.rng(&self.name), &unit.product);
        unit.defects.extend(defects);
    }
}

#[derive(Default)]
struct Catalogue(Vec<Fault>);

impl Catalogue {
    fn add<D: IntoIterator<Item = Defect>>(
        &mut self,
        (fits, cause): (Fits, &'static str),
        name: impl Into<String>,
        description: impl Into<String>,
        place: impl Fn(&mut Rng, &Product) -> D + Send + Sync + 'static,
    ) -> &mut Fault {
        let place = Box::new(move |rng: &mut Rng, product: &Product| {
            place(rng, product).into_iter().collect()
        });
        let (name, description) = (name.into(), description.into());
        self.0.push_mut(Fault {
            name,
            description,
            cause,
            signals: Vec::new(),
            keyword: "",
            fits,
            place,
        })
    }
}

pub fn catalogue() -> Vec<Fault> {
    let mut all = Catalogue::default();
    for group in [lines::parallel, memory::both, logic::all, time::all, lines::i2c, surface::all] {
        group(&mut all);
    }
    all.0
}
