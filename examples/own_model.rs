//! Ranks a model written from scratch beside Cotejo's own. In a notebook, paste this into a cell
//! and end it with `main()?`.

use cotejo::prelude::*;

/// A nearest centroid classifier: it predicts the class whose mean is nearest, on standardised
/// features. Each class's log prior is added to its score.
struct NearestMean;

impl Learner for NearestMean {
    fn name(&self) -> Text {
        text!("Nearest mean", "Media más cercana")
    }

    fn fit(&self, rows: &Training) -> Result<Box<dyn Scorer>> {
        let scaler = Scaler::fit(rows.records())?;
        let members = rows.one_hot();
        let counts = members.sum_axis(Axis(0));
        // A row for each feature and a column for each class.
        let means = scaler.apply(rows.records())?.t().dot(&members) / &counts;
        // The nearest mean m to a row x is the one with the greatest 2 x·m − |m|².
        let offsets = 2.0 * counts.ln() - means.pow2().sum_axis(Axis(0));
        Ok(Box::new(move |records: &Array2<f64>| {
            Ok(2.0 * scaler.apply(records)?.dot(&means) + &offsets)
        }))
    }
}

fn main() -> Result<()> {
    println!("{}", check_learner(NearestMean)?);

    let data = prep(&wine()?, "quality")?;
    let comparison = Compare::new()
        .model(svm())
        .model(tree())
        .model(logistic())
        .model(NearestMean)
        .folds(5)
        .run(&data)?;
    println!("{}", comparison.ranking_table());
    println!("{}", comparison.verdict());
    Ok(())
}
