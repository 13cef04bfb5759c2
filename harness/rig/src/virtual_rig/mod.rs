//! What both virtual rigs plug in: a model module, its observer and an analyzer; and the `sim`
//! board, which is the engine on a virtual clock.

mod fx2;
mod observer;
mod options;
mod sim;
mod socket;

pub use fx2::{Fx2Behaviour, VirtualFx2};
pub use observer::GlassObserver;
pub use options::{RigFault, UnitOptions, product_of};
pub use sim::{SIMULATOR_BUILD_ID, SimRig};
pub use socket::VirtualModule;
