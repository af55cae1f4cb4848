//! Exercises that check themselves.

use crate::base::Text;
use crate::base::contain::quietly;
use crate::draw::{Show, View};

/// Checks an exercise: "Right", or "Not yet" with the hint of the first condition that fails.
///
/// Each condition has an English and a Spanish hint, or a single one, written as in
/// [`text!`](crate::text). A panic in a condition, or an error from `?`, counts as not yet.
///
/// ```
/// # use cotejo::prelude::*;
/// let shares = vec![0.25, 0.5];
/// let count = shares.len();
/// let result = check!(
///     count == 2, "Give 2 shares, not {count}.", "Da 2 proporciones, no {count}.";
///     lesson::near(shares[0] + shares[1], 1.0), "They must add up to 1.", "Deben sumar 1."
/// );
/// assert_eq!(result.to_string(), "✗ Not yet. They must add up to 1.");
/// ```
#[macro_export]
macro_rules! check {
    ($($condition:expr, $($hint:literal),+ $(,)?);+ $(;)?) => {
        $(if !$crate::lesson::Check::holds(|| {
            let holds: bool = $condition;
            ::std::result::Result::Ok(holds)
        }) {
            $crate::lesson::Check::of(::std::option::Option::Some($crate::text!($($hint),+)))
        } else)+ {
            $crate::lesson::Check::of(::std::option::Option::None)
        }
    };
}

/// What [`check!`](crate::check!) found. As plain text it starts with `✓` or `✗`.
///
/// ```
/// let result = cotejo::check!(2 + 2 == 4, "Count again.");
/// assert!(result.is_right() && result.to_string().starts_with('✓'));
/// ```
#[derive(Clone)]
pub struct Check {
    hint: Option<Text>,
}

impl Check {
    #[doc(hidden)]
    pub fn of(hint: Option<Text>) -> Self {
        Self { hint }
    }

    #[doc(hidden)]
    pub fn holds(condition: impl FnOnce() -> Result<bool, Box<dyn std::error::Error>>) -> bool {
        let mut condition = Some(condition);
        is_true(&mut || {
            condition
                .take()
                .is_some_and(|run| matches!(run(), Ok(true)))
        })
    }

    /// Whether every condition held.
    pub fn is_right(&self) -> bool {
        self.hint.is_none()
    }
}

/// Not generic, so that a cell does not compile the catching of panics again.
fn is_true(condition: &mut dyn FnMut() -> bool) -> bool {
    quietly(condition).unwrap_or(false)
}

impl Show for Check {
    fn view(&self) -> View {
        let message = match &self.hint {
            None => text!("✓ Right.", "✓ Correcto."),
            Some(hint) => text!("✗ Not yet. ", "✗ Todavía no. ") + hint,
        };
        View::new().mark(self.is_right(), message)
    }
}

shows_itself!(Check);
