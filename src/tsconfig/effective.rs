//! Computes each flag's value after `strict` and the defaults, and where the value comes from.

use super::{Config, ConfigLine, Flag, FlagSet, Unset, Version};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Written(ConfigLine),
    /// The value follows another flag, which is set at this line or else has its default.
    Implied(Flag, Option<ConfigLine>),
    /// The value is a default of `jsconfig.json` or `deno.json`.
    FileKind(ConfigLine),
    Default,
    /// This compiler lacks the flag, or no longer obeys it.
    Unavailable,
}

impl Origin {
    /// Returns the line that decides the value, if there is one.
    pub fn location(&self) -> Option<&ConfigLine> {
        match self {
            Self::Written(location) => Some(location),
            Self::Implied(_, location) => location.as_ref(),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
struct State {
    /// The value if the configs that could not be read set nothing.
    as_read: bool,
    is_known: bool,
    origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Flags {
    pub version: Version,
    states: Vec<State>,
}

impl Flags {
    pub fn of(config: &Config) -> Self {
        Self { version: config.version, states: Flag::all().map(|flag| state(config, flag)).collect() }
    }

    /// Returns the flag's value, or `None` if a config that could not be read may decide it.
    pub fn value(&self, flag: Flag) -> Option<bool> {
        let state = &self.states[flag.index()];
        state.is_known.then_some(state.as_read)
    }

    /// Gives the value that follows from the configs that could be read. A missing base may make it wrong.
    pub fn as_read(&self, flag: Flag) -> bool {
        self.states[flag.index()].as_read
    }

    pub fn origin(&self, flag: Flag) -> &Origin {
        &self.states[flag.index()].origin
    }

    pub fn unknown(&self) -> FlagSet {
        FlagSet::matching(|flag| self.value(flag).is_none())
    }

    /// Returns the flags that have their safe value according to the configs that could be read.
    pub fn safe_as_read(&self) -> FlagSet {
        FlagSet::matching(|flag| self.as_read(flag) == flag.row().safe_value)
    }

    /// Returns the flags that are known to be safe. An unknown penalty counts as safe, unless a readable config turns
    /// it on.
    pub fn surely_safe(&self) -> FlagSet {
        (self.safe_as_read() - self.unknown()) | (self.safe_as_read() & self.unknown()).filter(Flag::is_penalty)
    }

    pub fn possibly_safe(&self) -> FlagSet {
        self.safe_as_read() | self.unknown()
    }

    /// Checks whether the flag is on but has no effect, because strictNullChecks is off.
    pub fn is_inert(&self, flag: Flag) -> bool {
        flag.row().needs_null_checks && self.as_read(flag) && self.value(Flag::STRICT_NULL_CHECKS) == Some(false)
    }
}

fn state(config: &Config, flag: Flag) -> State {
    if !flag.exists_in(config.version) {
        return State { as_read: false, is_known: true, origin: Origin::Unavailable };
    }
    let own = own_state(config, flag);
    if flag != Flag::ISOLATED_MODULES || (own.as_read && own.is_known) {
        return own;
    }
    let verbatim = state(config, Flag::VERBATIM_MODULE_SYNTAX);
    if verbatim.as_read {
        implied_by(Flag::VERBATIM_MODULE_SYNTAX, verbatim, true)
    } else {
        State { is_known: own.is_known && verbatim.is_known, ..own }
    }
}

fn own_state(config: &Config, flag: Flag) -> State {
    let setting = config.options.get(flag.name());
    let is_known = setting.map_or(config.unresolved.is_empty(), |setting| !setting.is_uncertain);
    if let Some((value, setting)) = setting.and_then(|setting| Some((setting.value.as_bool()?, setting))) {
        let location = setting.location.clone();
        let origin = if setting.is_implied { Origin::FileKind(location) } else { Origin::Written(location) };
        return State { as_read: value, is_known, origin };
    }
    if flag.follows_strict(config.version) {
        return implied_by(Flag::STRICT, state(config, Flag::STRICT), is_known);
    }
    if flag == Flag::ALLOW_JS && config.version >= Version(4, 1) && config.boolean("checkJs") == Some(true) {
        return implied_by(Flag::CHECK_JS, state(config, Flag::CHECK_JS), is_known);
    }
    let as_read = match flag.row().unset {
        Unset::Is(value) => value,
        Unset::TrueFrom(from) | Unset::FollowsStrictUntilTrueFrom(from) => config.version >= from,
        Unset::FollowsStrict => false,
    };
    State { as_read, is_known, origin: Origin::Default }
}

fn implied_by(parent: Flag, parent_state: State, is_known: bool) -> State {
    let origin = match parent_state.origin {
        Origin::Written(location) => Origin::Implied(parent, Some(location)),
        Origin::Default if parent_state.as_read => Origin::Implied(parent, None),
        Origin::Unavailable => Origin::Default,
        other => other,
    };
    State { as_read: parent_state.as_read, is_known: is_known && parent_state.is_known, origin }
}
