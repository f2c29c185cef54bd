//! How many bytes to risk in one request: more while the link holds, fewer once it breaks.

const SMALLEST: usize = 4 * 1024;
const FIRST: usize = 128 * 1024;
const LARGEST: usize = 1024 * 1024;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Budget {
    pub(super) bytes: usize,
    /// Below what a proxy has refused.
    ceiling: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { bytes: FIRST, ceiling: LARGEST }
    }
}

impl Budget {
    /// Only a request that used the budget says that the link can take more.
    pub(super) fn carried(&mut self, size: usize) {
        self.bytes = self.bytes.max(size * 2).min(self.ceiling);
    }

    pub(super) fn dropped(&mut self, size: usize) {
        // The loss of a request that carried nothing says that there is no link, not that it is weak.
        if size > 0 {
            self.bytes = (size / 4).max(SMALLEST).min(self.bytes);
        }
    }

    /// Whether a smaller request is worth trying.
    pub(super) fn refused(&mut self, size: usize) -> bool {
        let smaller = size.min(self.bytes) / 2;
        let worth_it = smaller >= SMALLEST / 16;
        if worth_it {
            (self.bytes, self.ceiling) = (smaller, smaller);
        }
        worth_it
    }

    /// Another network has other proxies.
    pub(super) fn forget_ceiling(&mut self) {
        self.ceiling = LARGEST;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_budget_shrinks_on_a_bad_link_and_grows_back_to_a_proxys_limit() {
        let mut budget = Budget::default();
        let mut after = |step: fn(&mut Budget, usize)| {
            let size = budget.bytes;
            step(&mut budget, size);
            budget.bytes / 1024
        };
        assert_eq!([(); 4].map(|()| after(Budget::dropped)), [32, 8, 4, 4]);
        assert_eq!([(); 4].map(|()| after(Budget::carried)), [8, 16, 32, 64]);
        assert_eq!(after(|budget, size| assert!(budget.refused(size))), 32);
        assert_eq!(after(Budget::carried), 32);
    }
}
