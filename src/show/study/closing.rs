use super::{accuracy, published_accuracy};
use crate::base::Text;
use crate::draw::TableView;
use crate::eval::messages::baseline;
use crate::eval::{Runs, mean};
use crate::model::{Engine, ModelKind};
use crate::show::eval::model_header;
use crate::study::{Replication, Study, Variant, is_baseline};

/// One table over several studies: the published accuracy, ours, the baseline's, and why they
/// differ. "Ours" is each study's first engine.
///
/// ```no_run
/// # use cotejo::prelude::*;
/// let (a, c) = (study(Study::A)?, study(Study::C)?);
/// assert!(closing_table([&a, &c]).frame()?.height() >= 2);
/// # Ok::<(), Error>(())
/// ```
pub fn closing_table<'a>(studies: impl IntoIterator<Item = &'a Replication>) -> TableView {
    let studies: Vec<&Replication> = studies.into_iter().collect();
    let any_real = studies.iter().any(|study| !study.is_simulated());
    let mut headers = vec![text!("Study", "Estudio"), model_header()];
    headers.extend(any_real.then(|| text!("Published", "Cifra publicada")));
    headers.extend([text!("Ours", "Nuestra cifra"), baseline()]);
    headers.extend(any_real.then(|| text!("Why they differ", "Por qué difieren")));
    let title = if any_real {
        text!(
            "Accuracy: published, ours and the baseline's",
            "Exactitud: la publicada, la nuestra y la de la línea base"
        )
    } else {
        text!(
            "Accuracy: ours and the baseline's",
            "Exactitud: la nuestra y la de la línea base"
        )
    };
    let mut table = TableView::new(title, headers);
    for study in &studies {
        for (runs, variant) in study.main_entries() {
            let published = study.published(runs, variant);
            let mut cells = row![study.study.letter(), runs.name()];
            cells.extend(any_real.then(|| published_accuracy(published)));
            cells.extend([runs.mean_accuracy(), mean(&runs.baselines)].map(accuracy));
            cells.extend(any_real.then(|| reason(study, runs, variant).into()));
            table = table.row(cells);
        }
    }
    table.simulated(studies.iter().any(|study| study.is_simulated()))
}

fn reason(study: &Replication, runs: &Runs, variant: Variant) -> Text {
    if study.is_simulated() {
        return text!("Simulated rows.", "Filas simuladas.");
    }
    if variant == Variant::Scaled {
        return text!(
            "Not in the study: its network, on standardised inputs.",
            "No está en el estudio: es su red, con entradas estandarizadas."
        );
    }
    let model = runs.kind();
    let ours = if is_baseline(runs) {
        text!(
            " Our model always answers “no”.",
            " Nuestro modelo siempre responde «no»."
        )
    } else {
        Text::default()
    };
    match (study.study, model) {
        _ if study.published_is_baseline(model) && is_baseline(runs) => text!(
            "They do not: both are the baseline's.",
            "No difieren: ambas son la de la línea base."
        ),
        (Study::A, _) | (Study::C, ModelKind::Mlp) => on_the_same_rows(study, runs),
        (Study::B, _) => text!("Other random splits.", "Otras particiones al azar.") + ours,
        (Study::C, ModelKind::Tree) => text!(
            "Another random split. The study's own log says 0.8937.",
            "Otra partición al azar. El propio registro del estudio dice 0.8937."
        ),
        (Study::C, _) => {
            text!(
                "The study's code never computes its figure.",
                "El código del estudio nunca calcula su cifra."
            ) + ours
        }
    }
}

fn on_the_same_rows(study: &Replication, runs: &Runs) -> Text {
    let model = runs.kind();
    let difference = runs.mean_accuracy() - study.study.published(model).accuracy;
    let rows = (difference * study.summary.test_rows as f64).round();
    if rows == 0.0 {
        return text!("They do not.", "No difieren.");
    }
    let at_optimum = runs.model().converged();
    let cause = match model {
        ModelKind::Svm if runs.engine() == Engine::Linfa => {
            text!(
                "Our model fits a subsample.",
                "Nuestro modelo se ajusta con una submuestra."
            )
        }
        ModelKind::Tree => text!(
            "Spark draws its thresholds from a random sample.",
            "Spark saca sus umbrales de una muestra al azar."
        ),
        ModelKind::Mlp => text!(
            "On unscaled inputs, much depends on the starting weights.",
            "Con entradas sin estandarizar, casi todo depende de los pesos iniciales."
        ),
        _ if at_optimum => text!(
            "Our model reaches the optimum; the study's fit stopped elsewhere.",
            "Nuestro modelo llega al óptimo; el del estudio se detuvo en otro punto."
        ),
        _ => text!(
            "The two fits stopped at different points.",
            "Los dos ajustes se detuvieron en puntos distintos."
        ),
    };
    let opening = if study.published_is_baseline(model) {
        text!(
            "The published figure is the baseline's. ",
            "La cifra publicada es la de la línea base. "
        )
    } else {
        Text::default()
    };
    opening
        + cause
        + text!(
            " Difference in test rows answered correctly: {rows:+}.",
            " Diferencia de aciertos en las filas de prueba: {rows:+}."
        )
}
