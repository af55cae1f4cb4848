//! The tables, charts and checks that the lessons share, so that a cell holds only its idea.
//!
//! Every title, header and name given here is a [`term`]: write it in English, and it shows in the
//! reader's language.
//!
//! ```
//! use cotejo::prelude::*;
//!
//! let data = prep(&wine()?, "quality")?;
//! let model = train(&data, tree().depth(3))?;
//! let board = lesson::scoreboard(&data)?.model("depth 3", &model)?;
//! assert!(board.to_string().contains("Depth 3"));
//! # Ok::<(), Error>(())
//! ```

mod charts;
mod check;
mod files;
mod messages;
mod model_charts;
mod numbers;
mod rows;
mod scoreboard;
mod scratch;
mod tables;
mod terms;

pub use charts::{bars, by_class, by_step, curve, dots, regions, xy};
pub use check::Check;
pub use files::{last_path, links, next_path};
pub use model_charts::{by_fold, losses, score_by, scores_by_class, weights_by};
pub use numbers::{Numbers, Random, mean, near, within};
pub use rows::{invented, standardised_rows, test_rows, test_scores, training_rows};
pub use scoreboard::{Scoreboard, scoreboard};
pub use scratch::{Scratch, from_scratch};
pub use tables::{agreement, clock, columns, five_predictions, same_answers, table, weights};
pub use terms::{is_term, term};
