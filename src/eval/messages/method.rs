//! How a ranking was scored and tested.

use crate::base::Text;
use crate::eval::{Judgement, Method};

/// Which rows the ranking's scores come from.
pub(crate) fn scored_on(method: Method) -> Text {
    match method {
        Method::Folds { count, repeats: 1 } => text!("{count} folds", "{count} pliegues"),
        Method::Folds { count, repeats } => {
            text!("{repeats} × {count} folds", "{repeats} × {count} pliegues")
        }
        Method::Splits(count) => text!("{count} splits", "{count} particiones"),
        Method::McNemar | Method::Bootstrap => text!("test rows", "filas de prueba"),
    }
}

pub(crate) fn test_used(judgement: &Judgement) -> Text {
    let test = match judgement.method {
        Method::Folds { .. } | Method::Splits(_) => {
            text!(
                "Corrected resampled t-test",
                "Prueba t corregida por remuestreo"
            )
        }
        Method::McNemar => text!("McNemar's exact test", "Prueba exacta de McNemar"),
        Method::Bootstrap => text!("Paired bootstrap", "Bootstrap pareado"),
    };
    let shuffles = matches!(judgement.method, Method::Folds { .. } | Method::Bootstrap);
    let test = match shuffles {
        true => {
            test + text!(
                ", with a permutation test against the baseline",
                ", con una prueba de permutación frente a la línea base"
            )
        }
        false => test,
    };
    phrase!(
        "{test}; p-values carry Holm's adjustment, and intervals do not. A difference counts as real when p < 0.05.",
        "{test}; los valores p llevan la corrección de Holm, y los intervalos no. Una diferencia se considera real si p < 0.05.",
        test
    )
}

pub(crate) fn counted_in_groups(column: &str) -> Text {
    text!(
        "Intervals and tests count the groups of `{column}`, not the rows.",
        "Los intervalos y las pruebas cuentan los grupos de `{column}`, no las filas."
    )
}
