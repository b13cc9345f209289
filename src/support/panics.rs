//! Turns a panic into its message, so that it can be reported like any other failure.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static LAST_LOCATION: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Keeps panics off stderr, unless `RUST_BACKTRACE` is set.
pub fn silence() {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|panic| LAST_LOCATION.set(panic.location().map(ToString::to_string))));
    }
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        let location = LAST_LOCATION.take().map(|location| format!(" (at {location})"));
        format!("{}{}", text.unwrap_or("a panic with no message"), location.unwrap_or_default())
    })
}

#[test]
fn a_panic_keeps_its_message() {
    assert_eq!(catch(|| panic!("index {} is out of range", 7)), Err::<(), _>("index 7 is out of range".to_owned()));
    assert_eq!(catch(|| 1), Ok(1));
}
