//! Settings that look safer than they are.

use super::{ConfigLine, Effect, Flag, Flags, Origin};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trap {
    pub flag: Flag,
    pub location: ConfigLine,
    pub message: String,
}

pub fn traps(flags: &Flags) -> Vec<Trap> {
    let trap = |flag: Flag| {
        let (name, origin) = (flag.name(), flags.origin(flag));
        let is_on = flags.value(flag)?;
        let is_written = matches!(origin, Origin::Written(_));
        let message = match flag.row().effect {
            Effect::ZeroesScore if is_on => format!("{name} turns off all type checking"),
            Effect::Costs(points) if is_on => format!("{name} hides errors and costs {points} points"),
            _ if flags.is_inert(flag) => format!("{name} does nothing without strictNullChecks"),
            _ if !is_on && is_written && flag.follows_strict(flags.version) && flags.as_read(Flag::STRICT) => {
                format!("{name} is turned off despite `strict: true`")
            }
            _ => return None,
        };
        let location = origin.location().or(flags.origin(Flag::STRICT_NULL_CHECKS).location())?;
        Some(Trap { flag, location: location.clone(), message })
    };
    Flag::all().filter_map(trap).collect()
}
