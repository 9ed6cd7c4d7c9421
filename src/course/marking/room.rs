//! The limit on what one file may unpack to, through all the archives and links in it.

pub(super) struct Room {
    megabytes: usize,
    taken: usize,
}

impl Room {
    pub fn of_megabytes(megabytes: usize) -> Room {
        Room { megabytes, taken: 0 }
    }

    /// In bytes.
    pub fn left(&self) -> usize {
        (self.megabytes * 1_000_000).saturating_sub(self.taken)
    }

    pub fn take(&mut self, bytes: usize) {
        self.taken = self.taken.saturating_add(bytes);
    }

    pub fn refusal(&self) -> String {
        format!("it comes in a file that unpacks to more than {} MB", self.megabytes)
    }
}
