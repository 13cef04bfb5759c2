//! I2C: changes become messages, and a display's messages become transfers.

mod bus;
mod device;

pub(crate) use bus::I2cDecoder;
pub use bus::Message;
pub(crate) use device::Devices;
