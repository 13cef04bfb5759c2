//! What the host and the rig say to each other. `docs/protocol.md` describes the exchange.
#![no_std]

pub mod board_config;
pub mod frame;
pub mod line;
mod message;
mod op;
pub mod sequence;

pub use message::*;
pub use op::*;

/// Raised whenever a wire type changes. The handshake's own layout never does.
pub const PROTOCOL_VERSION: u16 = 1;

/// The rig's clock period: the step of every bus interval and of the on-board capture.
pub const TICK_NS: u32 = 8;

/// The rig switches the module off when the host has been silent for this long.
pub const HOST_SILENCE_MS: u32 = 3000;

/// A batch that runs for longer is stopped.
pub const BATCH_LIMIT_MS: u32 = 2000;

/// Samples that the on-board capture holds.
pub const CAPTURE_SAMPLES: usize = 80 * 1024;

/// A shared test identity from pid.codes, so a rig is also known by [`USB_SERIAL_PREFIX`].
pub const USB_VENDOR_ID: u16 = 0x1209;
pub const USB_PRODUCT_ID: u16 = 0x0001;
pub const USB_SERIAL_PREFIX: &str = "LCDQ-";

/// Where the firmware keeps its RTT control block; a stripped image has no symbol for it.
pub const RTT_CONTROL_BLOCK: u32 = 0x2000_0000;
