//! A debug probe for probe-rs, whose wires go to the emulated board.

use super::{EmulatedBoard, debug_port::DebugPort};
use probe_rs::{
    CoreStatus,
    architecture::arm::{
        ArmCommunicationInterface, ArmDebugInterface, ArmError, DapProbe, RawDapAccess,
        RegisterAddress, sequences::ArmDebugSequence,
    },
    probe::{DebugProbe, DebugProbeError, WireProtocol},
};
use std::{sync::Arc, time::Duration};

const SPEED_KHZ: u32 = 4000;
/// The board runs on while a transfer is on the wires.
const TRANSFER_TIME: Duration = Duration::from_micros(12);
/// A write of TARGETSEL is never acknowledged, so it arrives as a raw sequence of bits.
const TARGETSEL_BITS: u8 = 48;
const TARGETSEL_SHIFT: u32 = 13;

#[derive(Debug)]
pub struct EmulatedProbe(pub EmulatedBoard);

impl EmulatedProbe {
    fn transfer<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut DebugPort) -> T + Send + 'static,
    ) -> Result<T, DebugProbeError> {
        let done = self.0.call(|port| {
            port.chip.run_for(TRANSFER_TIME);
            job(port)
        });
        done.ok_or(DebugProbeError::Other("the emulator has stopped".into()))
    }
}

fn not_wired<T>(function_name: &'static str) -> Result<T, DebugProbeError> {
    Err(DebugProbeError::NotImplemented { function_name })
}

impl DebugProbe for EmulatedProbe {
    fn get_name(&self) -> &str {
        "emulated probe"
    }

    fn speed_khz(&self) -> u32 {
        SPEED_KHZ
    }

    fn set_speed(&mut self, _: u32) -> Result<u32, DebugProbeError> {
        Ok(SPEED_KHZ)
    }

    fn attach(&mut self) -> Result<(), DebugProbeError> {
        Ok(())
    }

    fn detach(&mut self) -> Result<(), probe_rs::Error> {
        Ok(())
    }

    // The Pico's debug header has no reset line.
    fn target_reset(&mut self) -> Result<(), DebugProbeError> {
        not_wired("target_reset")
    }

    fn target_reset_assert(&mut self) -> Result<(), DebugProbeError> {
        not_wired("target_reset_assert")
    }

    fn target_reset_deassert(&mut self) -> Result<(), DebugProbeError> {
        not_wired("target_reset_deassert")
    }

    fn select_protocol(&mut self, protocol: WireProtocol) -> Result<(), DebugProbeError> {
        if protocol == WireProtocol::Swd {
            Ok(())
        } else {
            Err(DebugProbeError::UnsupportedProtocol(protocol))
        }
    }

    fn active_protocol(&self) -> Option<WireProtocol> {
        Some(WireProtocol::Swd)
    }

    fn has_arm_interface(&self) -> bool {
        true
    }

    fn try_get_arm_debug_interface<'probe>(
        self: Box<Self>,
        sequence: Arc<dyn ArmDebugSequence>,
    ) -> Result<Box<dyn ArmDebugInterface + 'probe>, (Box<dyn DebugProbe>, ArmError)> {
        Ok(ArmCommunicationInterface::create(self, sequence, false))
    }

    fn into_probe(self: Box<Self>) -> Box<dyn DebugProbe> {
        self
    }

    fn try_as_dap_probe(&mut self) -> Option<&mut dyn DapProbe> {
        Some(self)
    }
}

impl RawDapAccess for EmulatedProbe {
    fn raw_read_register(&mut self, address: RegisterAddress) -> Result<u32, ArmError> {
        Ok(self.transfer(move |port| port.read(address.is_ap(), address.a2_and_3()))?)
    }

    fn raw_read_block(
        &mut self,
        address: RegisterAddress,
        values: &mut [u32],
    ) -> Result<(), ArmError> {
        let count = values.len();
        let read = move |port: &mut DebugPort| {
            (0..count).map(|_| port.read(address.is_ap(), address.a2_and_3())).collect::<Vec<u32>>()
        };
        values.copy_from_slice(&self.transfer(read)?);
        Ok(())
    }

    fn raw_write_register(&mut self, address: RegisterAddress, value: u32) -> Result<(), ArmError> {
        self.raw_write_block(address, &[value])
    }

    fn raw_write_block(
        &mut self,
        address: RegisterAddress,
        values: &[u32],
    ) -> Result<(), ArmError> {
        let values = values.to_vec();
        Ok(self.transfer(move |port| {
            values
                .into_iter()
                .for_each(|value| port.write(address.is_ap(), address.a2_and_3(), value))
        })?)
    }

    fn jtag_sequence(&mut self, _: u8, _: bool, _: u64) -> Result<(), DebugProbeError> {
        not_wired("jtag_sequence")
    }

    fn swj_sequence(&mut self, length: u8, bits: u64) -> Result<(), DebugProbeError> {
        if length != TARGETSEL_BITS {
            return Ok(());
        }
        self.transfer(move |port| port.target = (bits >> TARGETSEL_SHIFT) as u32)
    }

    fn swj_pins(&mut self, _: u32, _: u32, _: u32) -> Result<u32, DebugProbeError> {
        not_wired("swj_pins")
    }

    fn into_probe(self: Box<Self>) -> Box<dyn DebugProbe> {
        self
    }

    fn core_status_notification(&mut self, _: CoreStatus) -> Result<(), DebugProbeError> {
        Ok(())
    }
}

impl DapProbe for EmulatedProbe {}
