//! Each class's distribution under naive Bayes.

use crate::base::{SortShort, Text};
use crate::draw::{Cell, Show, TableView, View};
use crate::model::{Distributions, Likelihood, Model};

const MOST_FEATURES_SHOWN: usize = 20;

fn typical(likelihood: &Likelihood, class: usize) -> Option<Cell> {
    match likelihood {
        Likelihood::Constant => None,
        Likelihood::Bernoulli { shares } => Some(Cell::percent(shares[class])),
        Likelihood::Gaussian { means, deviations } => {
            let (mean, deviation) = (means[class], deviations[class]);
            // Three digits of the deviation.
            let decimals = (2.0 - deviation.log10().floor()).clamp(0.0, 12.0) as usize;
            Some(Text::from(format!("{mean:.decimals$} ± {deviation:.decimals$}")).into())
        }
    }
}

impl Model {
    pub(super) fn class_profiles(&self, distributions: &Distributions) -> View {
        let Distributions { priors, features } = distributions;
        let mut ranked: Vec<_> = (features.iter().zip(self.features()))
            .filter(|(likelihood, _)| **likelihood != Likelihood::Constant)
            .map(|(likelihood, name)| (likelihood.fisher_score(priors), likelihood, name))
            .collect();
        ranked.sort_short_by(|a, b| b.0.total_cmp(&a.0));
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
