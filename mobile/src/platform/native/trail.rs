//! The screens that the user has come through, which a browser would keep as its history.

pub(super) struct Trail {
    behind: Vec<String>,
    pub(super) address: String,
}

impl Trail {
    pub(super) fn new(address: String) -> Self {
        let mut trail = Self { behind: Vec::new(), address: String::new() };
        if !address.is_empty() {
            trail.show(address, false);
        }
        trail
    }

    pub(super) fn show(&mut self, address: String, replace: bool) {
        let left = std::mem::replace(&mut self.address, address);
        self.behind.extend((!replace).then_some(left));
    }

    pub(super) fn back(&mut self) -> bool {
        self.behind.pop().map(|address| self.address = address).is_some()
    }

    pub(super) fn is_deep(&self) -> bool {
        !self.behind.is_empty()
    }
}
