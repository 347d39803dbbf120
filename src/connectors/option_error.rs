use std::fmt;

/// An option of a widget that cannot work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionError {
    widget: &'static str,
    option: &'static str,
    demand: &'static str,
}

impl OptionError {
    /// Fails unless an option is fine. `demand` ends the sentence, as "must be above 0" does.
    pub fn unless(
        is_fine: bool,
        widget: &'static str,
        option: &'static str,
        demand: &'static str,
    ) -> Result<(), Self> {
        if is_fine { Ok(()) } else { Err(Self { widget, option, demand }) }
    }

    pub(super) fn if_empty(
        is_empty: bool,
        widget: &'static str,
        option: &'static str,
    ) -> Result<(), Self> {
        Self::unless(!is_empty, widget, option, "must not be empty")
    }

    /// Backends return at most 1,000 hits, and as many values of a facet.
    pub(super) fn unless_count(
        count: u32,
        widget: &'static str,
        option: &'static str,
    ) -> Result<(), Self> {
        Self::unless((1..=1000).contains(&count), widget, option, "must be from 1 to 1000")
    }
}

impl fmt::Display for OptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: `{}` {}", self.widget, self.option, self.demand)
    }
}

impl std::error::Error for OptionError {}
