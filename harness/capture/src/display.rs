use crate::{
    Counts, Detail, Kind, Picos, Reference, Screen, Transfer, busy::BusyTracker, warnings::Warnings,
};

/// Follows one display's transfers, whichever bus brought them.
pub(crate) struct Display {
    pub screen: Screen,
    pub busy: BusyTracker,
    pub counts: Counts,
    pub transfers: Vec<Transfer>,
    pub warnings: Warnings,
    detail: Detail,
}

impl Display {
    pub fn new(reference: &Reference, uncertainty: Picos, detail: Detail) -> Self {
        Self {
            screen: Screen::new(&reference.geometry),
            busy: BusyTracker::new(&reference.execution, uncertainty),
            counts: Counts::default(),
            transfers: Vec::new(),
            warnings: Warnings::default(),
            detail,
        }
    }

    pub fn accept(&mut self, transfer: Transfer) {
        *match transfer.kind {
            Kind::Instruction => &mut self.counts.instructions,
            Kind::Data => &mut self.counts.data,
            Kind::Status => &mut self.counts.status_reads,
            Kind::Read => &mut self.counts.data_reads,
        } += 1;
        self.screen.apply(&transfer, &mut self.warnings);
        self.busy.observe(&transfer, &mut self.warnings);
        if self.detail == Detail::Everything {
            self.transfers.push(transfer);
        }
    }
}
