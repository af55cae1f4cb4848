//! The proper scoring rules, as scikit-learn's `log_loss` and `brier_score_loss`. Lower is better.

use super::LabelledPredictions;

#[derive(Clone, Copy)]
pub(crate) struct Losses {
    pub log_loss: f64,
    pub brier: f64,
}

impl Losses {
    /// The scores must be probabilities.
    pub fn of(rows: &LabelledPredictions) -> Self {
        let mut each = (0..rows.truth.len()).map(|row| {
            let mut scores = rows
                .scores
                .iter()
                .map(|(class, scores)| (*class, scores[row]));
            (1, Self::of_row(rows.truth[row], rows.positive, &mut scores))
        });
        Self::mean(&mut each)
    }

    /// Of always giving each class its share of the training rows.
    pub fn of_shares(trained: &[usize], tested: &[usize], positive: Option<usize>) -> Self {
        let total = trained.iter().sum::<usize>().max(1) as f64;
        let mut each = tested.iter().enumerate().map(|(truth, &rows)| {
            let shares = trained.iter().map(|&rows| rows as f64 / total).enumerate();
            let mut shares = shares.filter(|(class, _)| positive.is_none_or(|it| it == *class));
            (rows, Self::of_row(truth, positive, &mut shares))
        });
        Self::mean(&mut each)
    }

    /// With two classes, `scores` has the positive one alone.
    fn of_row(
        truth: usize,
        positive: Option<usize>,
        scores: &mut dyn Iterator<Item = (usize, f64)>,
    ) -> Self {
        let (mut own, mut brier) = (None, 0.0);
        for (class, score) in scores {
            brier += (score - f64::from(class == truth)).powi(2);
            if class == truth {
                own = Some(score);
            } else if positive.is_some() {
                own = Some(1.0 - score);
            }
        }
        // A class that the model lacks has a probability of zero.
        Self {
            log_loss: -own.unwrap_or(0.0).clamp(f64::EPSILON, 1.0).ln(),
            brier: brier + f64::from(own.is_none()),
        }
    }

    fn mean(weighted: &mut dyn Iterator<Item = (usize, Self)>) -> Self {
        let (mut count, mut log_loss, mut brier) = (0.0, 0.0, 0.0);
        for (rows, losses) in weighted {
            count += rows as f64;
            log_loss += rows as f64 * losses.log_loss;
            brier += rows as f64 * losses.brier;
        }
        Self {
            log_loss: log_loss / count,
            brier: brier / count,
        }
    }
}
