//! What nearest neighbours and naive Bayes take each class to look like.

use crate::base::Text;
use crate::draw::{Cell, Show, TableView, View};
use crate::model::{Evidence, Likelihood, Model, Neighbours};

const MOST_FEATURES_SHOWN: usize = 20;

pub(super) fn vote(neighbours: &Neighbours) -> View {
    let k = neighbours.k;
    let who = match k {
        1 => text!(
            "A new row gets the class of the training row most like it.",
            "Una fila nueva recibe la clase de la fila de entrenamiento que más se le parece."
        ),
        _ => text!(
            "The {k} training rows most like a new row vote on its class.",
            "Las {k} filas de entrenamiento más parecidas a una fila nueva votan su clase."
        ),
    };
    let how = (neighbours.by_distance && k > 1).then(|| {
        text!(
            " The nearer a row, the more its vote counts.",
            " Cuanto más cerca está una fila, más cuenta su voto."
        )
    });
    let kept = text!(
        " The model holds the training rows, so share its file as you would the data.",
        " El modelo contiene las filas de entrenamiento: comparte su archivo con el mismo cuidado que los datos."
    );
    View::new().text(who + how.unwrap_or_default() + kept)
}

/// The variance of the classes' means, over the mean variance within a class.
fn separation(likelihood: &Likelihood, priors: &[f64]) -> f64 {
    let (means, variances): (_, Vec<f64>) = match likelihood {
        Likelihood::Constant => return 0.0,
        Likelihood::Flag { shares } => (shares, shares.iter().map(|p| p * (1.0 - p)).collect()),
        Likelihood::Normal { means, deviations } => {
            (means, deviations.iter().map(|one| one * one).collect())
        }
    };
    let average = |values: &[f64]| values.iter().zip(priors).map(|(a, b)| a * b).sum::<f64>();
    let centre = average(means);
    let gaps: Vec<f64> = means.iter().map(|mean| (mean - centre).powi(2)).collect();
    average(&gaps) / average(&variances)
}

fn typical(likelihood: &Likelihood, class: usize) -> Option<Cell> {
    match likelihood {
        Likelihood::Constant => None,
        Likelihood::Flag { shares } => Some(Cell::percent(shares[class])),
        Likelihood::Normal { means, deviations } => {
            let (mean, deviation) = (means[class], deviations[class]);
            // Three digits of the deviation.
            let decimals = (2.0 - deviation.log10().floor()).clamp(0.0, 12.0) as usize;
            Some(Text::from(format!("{mean:.decimals$} ± {deviation:.decimals$}")).into())
        }
    }
}

impl Model {
    pub(super) fn class_profiles(&self, evidence: &Evidence) -> View {
        let Evidence { priors, features } = evidence;
        let mut ranked: Vec<_> = (features.iter().zip(self.features()))
            .filter(|(likelihood, _)| **likelihood != Likelihood::Constant)
            .map(|(likelihood, name)| (separation(likelihood, priors), likelihood, name))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let headers = [text!("Feature", "Variable")].into_iter();
        let headers = headers.chain(self.classes().iter().map(Text::from));
        let title = text!("What each class looks like", "Cómo es cada clase");
        let prior = Cell::from(text!("Prior probability", "Probabilidad a priori"));
        let shares = priors.iter().map(|&prior| Cell::percent(prior));
        let mut table = TableView::new(title, headers).row([prior].into_iter().chain(shares));
        for &(_, likelihood, name) in ranked.iter().take(MOST_FEATURES_SHOWN) {
            let cells = (0..priors.len()).filter_map(|class| typical(likelihood, class));
            table = table.row([Text::from(name).into()].into_iter().chain(cells));
        }
        table = table.note(text!(
            "A quantity shows its mean ± its standard deviation, and a 0/1 feature how often it is 1. Those that best tell the classes apart come first.",
            "De una cantidad se da su media ± su desviación estándar, y de una variable 0/1, con qué frecuencia vale 1. Primero van las que mejor distinguen las clases."
        ));
        let all = ranked.len();
        if all > MOST_FEATURES_SHOWN {
            table = table.note(text!(
                "These are {MOST_FEATURES_SHOWN} of {all} features.",
                "Son {MOST_FEATURES_SHOWN} de {all} variables."
            ));
        }
        table.view()
    }
}
