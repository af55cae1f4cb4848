//! The studies' names and protocols.

use super::{Replication, Study, Variant};
use crate::base::Text;
use crate::model::Settings;

pub(crate) fn title(study: Study) -> Text {
    let letter = study.letter();
    text!("Study {letter}", "Estudio {letter}")
}

pub(crate) fn heading(study: Study) -> Text {
    title(study)
        + match study {
            Study::A => text!(": Pardini and Reynoso (2020)", ": Pardini y Reynoso (2020)"),
            Study::B => text!(": Aulis and Bojórquez (2021)", ": Aulis y Bojórquez (2021)"),
            Study::C => text!(
                ": an unsigned course report",
                ": un informe de curso sin firma"
            ),
        }
}

pub(crate) fn variant_name(variant: Variant) -> Option<Text> {
    match variant {
        Variant::Published => None,
        Variant::Scaled => Some(text!("scaled", "estandarizado")),
        Variant::Multinomial => Some("multinomial".into()),
    }
}

pub(crate) fn entry_name(settings: &Settings, variant: Variant) -> Text {
    match variant_name(variant) {
        Some(variant) => settings.name() + " (" + variant + ")",
        None => settings.name(),
    }
}

pub(crate) fn protocol(replication: &Replication) -> Text {
    let summary = &replication.summary;
    let (rows, train, test) = (summary.rows, summary.train_rows, summary.test_rows);
    let (features, runs) = (
        summary.features.len(),
        replication.results[0].accuracies().len(),
    );
    let data = text!(
        "{rows} rows and {features} features. Runs of each model: {runs}. ",
        "{rows} filas y {features} variables. Corridas de cada modelo: {runs}. "
    );
    let split = match replication.study {
        Study::A => text!(
            "Every run uses the study's 70/30 split with seed 1234: {train} training and {test} test rows.",
            "Todas usan la partición 70/30 del estudio, con semilla 1234: {train} filas de entrenamiento y {test} de prueba."
        ),
        Study::B => text!(
            "Each run has a new 70/30 split. The study's had no seed; ours use 1234, 1235 and so on, and all models share them.",
            "Cada corrida tiene una nueva partición 70/30. Las del estudio no tenían semilla; las nuestras usan 1234, 1235, etc., y son las mismas para todos los modelos."
        ),
        Study::C => text!(
            "The MLP uses the study's 60/40 split with seed 1234 ({train} training and {test} test rows), and has two outputs where the study gave it four. The linear models are fitted and scored on all the rows. The tree uses a 70/30 split, with our seed 1234.",
            "El MLP usa la partición 60/40 del estudio, con semilla 1234 ({train} filas de entrenamiento y {test} de prueba), y tiene dos salidas en vez de las cuatro del estudio. Los modelos lineales se ajustan y se evalúan con todas las filas. El árbol usa una partición 70/30, con nuestra semilla 1234."
        ),
    };
    let steps = replication.study.spark_iterations();
    data + split
        + text!(
            " The study stops its linear models after {steps} steps of Spark's optimiser. Other solvers' steps are not comparable, so off Spark they run to their optimum.",
            " El estudio detiene sus modelos lineales tras {steps} pasos del optimizador de Spark. Los pasos de otros métodos no son comparables, así que fuera de Spark se ajustan hasta el óptimo."
        )
}

pub(crate) fn about_times(study: Study) -> Text {
    let clock = match study {
        Study::B => text!(
            ", and include start-up and loading",
            " e incluyen el arranque y la carga"
        ),
        Study::A | Study::C => Text::default(),
    };
    text!(
        "Published times come from Spark on another machine",
        "Los tiempos publicados son de Spark en otra máquina"
    ) + clock
        + text!(
            ", so no speed-up can be read from them.",
            ", así que no permiten decir cuánto más rápido es un programa que otro."
        )
}
