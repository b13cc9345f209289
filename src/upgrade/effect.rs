//! What a patch does to one config.

use std::sync::Arc;

use crate::tsconfig::{Config, FlagSet};

pub struct Effect {
    /// As it was before.
    pub config: Arc<Config>,
    /// Its index in the report, if it is one of the projects being raised.
    pub project: Option<usize>,
    /// It lies outside the audit, and only inherits from a project inside.
    pub is_bystander: bool,
    pub gained: FlagSet,
}
