//! How nearest neighbours vote.

use crate::draw::View;
use crate::model::Neighbours;

pub(super) fn vote(neighbours: &Neighbours, is_regression: bool) -> View {
    let k = neighbours.k;
    let who = match k {
        _ if is_regression => text!(
            "A new row gets the mean value of the training rows most like it ({k}).",
            "Una fila nueva recibe la media de las filas de entrenamiento que más se le parecen ({k})."
        ),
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
