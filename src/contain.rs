//! Some libraries report damaged data or a lost device by panicking. That must end neither the program nor the work.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and turns a panic on this thread into its message, which is not printed.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CONTAINED.get() {
                print(panic);
            }
        }));
    });
    let outer = IS_CONTAINED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINED.set(outer);
    outcome.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().copied().unwrap_or_default().to_owned(),
    })
}

/// For a thread of a pool whose panics reach a caller of [`contain`].
#[cfg(feature = "ifc")]
pub(crate) fn keep_thread_quiet() {
    IS_CONTAINED.set(true);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_its_message_and_later_ones_are_printed_again() {
        assert_eq!(contain(|| 7), Ok(7));
        assert_eq!(contain(|| contain(|| panic!("index {}", std::hint::black_box(9)))), Ok(Err("index 9".into())));
        assert_eq!(contain(|| panic!("plain")), Err("plain".into()));
        assert!(!IS_CONTAINED.get());
    }
}
