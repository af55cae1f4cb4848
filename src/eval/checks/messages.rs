use super::giveaways::Giveaway;
use crate::base::messages::listed;
use crate::base::{Notice, NoticeKind, Text};

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub(crate) fn imbalance(rare: &str, rare_share: f64, common: &str, common_share: f64) -> Notice {
    let (few, many) = (percent(rare_share), percent(common_share));
    let message = text!(
        "The classes are imbalanced: “{rare}” is {few} of the training rows and “{common}” {many}. Accuracy can be high without finding any “{rare}”, so read balanced accuracy and AUC too.",
        "Las clases están desbalanceadas: «{rare}» es el {few} de las filas de entrenamiento y «{common}», el {many}. La exactitud puede ser alta sin encontrar ningún «{rare}», así que mira también la exactitud balanceada y el AUC."
    );
    Notice::new(NoticeKind::Imbalance, message)
}

pub(crate) fn few_test_rows(class: &str, rows: usize) -> Notice {
    let message = text!(
        "Class “{class}” has only {rows} of the test rows, so figures that depend on it are rough. Gather more rows, or merge rare classes in the file or with `table.recode`.",
        "La clase «{class}» tiene solo {rows} de las filas de prueba, así que las cifras que dependen de ella son poco fiables. Reúne más filas, o junta las clases raras en el archivo o con `table.recode`."
    );
    Notice::new(NoticeKind::Method, message)
}

/// `columns` are the suspects with their scores, the strongest first. With no `classes`, the target
/// is a number.
pub(super) fn leak(
    columns: &[(&str, f64, Option<Giveaway>)],
    classes: &[String],
) -> Option<Notice> {
    const SHOWN: usize = 8;
    let (mut causes, mut alone) = (Vec::new(), Vec::new());
    for &(name, score, giveaway) in columns.iter().take(SHOWN) {
        match giveaway {
            Some(giveaway) => causes.push(gives_away(name, giveaway, classes)),
            None => alone.push(format!("`{name}` ({score:.3})")),
        }
    }
    if !alone.is_empty() {
        let names = listed(alone);
        let metric = match classes {
            [] => text!("rank R²", "un R² de los rangos casi perfecto"),
            _ => text!(
                "balanced accuracy",
                "una exactitud balanceada casi perfecta"
            ),
        };
        let cause = phrase!(
            "one column alone gives almost perfect {metric}: {names}",
            "una sola columna basta para {metric}: {names}",
            metric,
            names
        );
        causes.insert(0, cause);
    }
    let more = columns.len().saturating_sub(SHOWN);
    causes.extend((more > 0).then(|| {
        text!(
            "other such columns: {more} more",
            "otras columnas así: {more} más"
        )
    }));
    let causes = causes.into_iter().reduce(|all, next| all + "; " + next)?;
    let message = phrase!(
        "Probable leak: {causes}. If a column is known only after the outcome, leave it out with `without` (--without).",
        "Probable fuga: {causes}. Si una columna solo se conoce después del resultado, exclúyela con `without` (--without).",
        causes
    );
    Some(Notice::new(NoticeKind::Leak, message))
}

fn gives_away(column: &str, giveaway: Giveaway, classes: &[String]) -> Text {
    let (state, class) = match giveaway {
        Giveaway::Present(class) => (text!("has a value", "tiene valor"), class),
        Giveaway::Missing(class) => (text!("is missing", "falta"), class),
        Giveaway::Nonzero(class) => (text!("is not zero", "no vale cero"), class),
        Giveaway::ContainsLabel => {
            return text!(
                "the cells of `{column}` contain their row's label",
                "las celdas de `{column}` contienen la etiqueta de su fila"
            );
        }
    };
    let outcome = match (classes.get(class), class) {
        (Some(class), _) => text!(
            "the class is nearly always “{class}”",
            "la clase es casi siempre «{class}»"
        ),
        (None, 0) => text!(
            "the target is nearly always zero",
            "la variable objetivo casi siempre vale cero"
        ),
        (None, _) => text!(
            "the target is hardly ever zero",
            "la variable objetivo casi nunca vale cero"
        ),
    };
    phrase!(
        "where `{column}` {state}, {outcome}",
        "cuando `{column}` {state}, {outcome}",
        state,
        outcome
    )
}

pub(super) fn adds_up(columns: &[String]) -> Notice {
    let names = listed(columns.iter().take(8).map(|name| format!("`{name}`")));
    let message = phrase!(
        "Probable leak: a weighted sum of columns gives the target almost exactly, among them {names}. If a column is a part of the target, or is known only after it, leave it out with `without` (--without).",
        "Probable fuga: una suma ponderada de columnas da la variable objetivo casi exacta, entre ellas {names}. Si una columna es parte de la variable objetivo, o solo se conoce después, exclúyela con `without` (--without).",
        names
    );
    Notice::new(NoticeKind::Leak, message)
}

pub(crate) fn call_duration() -> Notice {
    let message = text!(
        "In the bank data, `duration` is a leak: a call's length is known only when it ends, and by then so is the answer. To choose whom to call, leave it out with `without` (--without).",
        "En los datos del banco, `duration` es una fuga: la duración de la llamada solo se conoce al colgar, cuando ya se sabe la respuesta. Para decidir a quién llamar, exclúyela con `without` (--without)."
    );
    Notice::new(NoticeKind::Leak, message)
}

pub(crate) fn duplicates(share: f64) -> Notice {
    let share = percent(share);
    let message = text!(
        "{share} of the test rows duplicate a training row, label included. If they are the same cases recorded twice, the scores are too optimistic: delete the copies from the file, or use `table.drop_duplicates()`. First `drop` any column that tells them apart, such as an identifier.",
        "El {share} de las filas de prueba duplica una fila de entrenamiento, incluida la etiqueta. Si son los mismos casos registrados dos veces, los resultados salen inflados: borra las copias del archivo o usa `table.drop_duplicates()`. Antes, quita con `drop` las columnas que las distingan, como un identificador."
    );
    Notice::new(NoticeKind::Duplicates, message)
}

pub(super) fn interpolated(class: &str, share: f64) -> Notice {
    let share = percent(share);
    let message = text!(
        "{share} of the checked test rows of class “{class}” lie on a straight line with two training rows. Oversampling, such as SMOTE, makes rows like these, and a model then recognises them. Use the table as it was before. To favour a rare class, use `metric` (--metric f1).",
        "El {share} de las filas de prueba revisadas de la clase «{class}» está en línea recta con dos filas de entrenamiento. El sobremuestreo, como SMOTE, fabrica filas así, y después el modelo las reconoce. Usa la tabla original. Para favorecer a una clase rara, usa `metric` (--metric f1)."
    );
    Notice::new(NoticeKind::NearDuplicates, message)
}

pub(super) fn near_copies(share: f64) -> Notice {
    let share = percent(share);
    let message = text!(
        "{share} of the checked test rows nearly equal a training row, and nearly always share its label. They may be copies with noise added, or one case measured twice. Keep one row of each case, or name the column that identifies the cases in `Split::by_group` (--group).",
        "El {share} de las filas de prueba revisadas es casi igual a una fila de entrenamiento, y casi siempre comparte su etiqueta. Pueden ser copias con ruido añadido, o un mismo caso medido dos veces. Deja una fila por caso, o indica en `Split::by_group` (--group) la columna que identifica los casos."
    );
    Notice::new(NoticeKind::NearDuplicates, message)
}

pub(super) fn two_errors(errors: [f64; 2]) -> Text {
    let [without, with] = errors.map(|error| crate::draw::brief(error, 3));
    text!(
        "a small forest has an MAE of {without} if it learns only from the rows before them. It has {with} if it also learns from their neighbours, as a random split allows.",
        "un bosque pequeño tiene un MAE de {without} si solo aprende de las filas anteriores. Tiene {with} si también aprende de sus vecinas, como permite una partición al azar."
    )
}

pub(super) fn two_aucs((without, with): (f64, f64)) -> Text {
    text!(
        "a small forest has an AUC of {without:.2} if it learns only from the rows before them. It has {with:.2} if it also learns from their neighbours, as a random split allows.",
        "un bosque pequeño logra un AUC de {without:.2} si solo aprende de las filas anteriores. Logra {with:.2} si también aprende de sus vecinas, como permite una partición al azar."
    )
}

pub(super) fn fails_on_later_rows(column: &str, has_missing: bool, scores: Text) -> Notice {
    let mut message = phrase!(
        "The score may not hold for later rows. On the latest training rows by `{column}`, {scores} To test on the future, name `{column}` in `Split::by_time` (--time-column).",
        "El resultado puede no sostenerse con filas posteriores. En las filas de entrenamiento más recientes según `{column}`, {scores} Para probar con el futuro, indica `{column}` en `Split::by_time` (--time-column).",
        scores
    );
    if has_missing {
        message = message
            + text!(
                " First remove the rows in which it is missing.",
                " Antes, elimina las filas en las que falta."
            );
    }
    Notice::new(NoticeKind::TimeOrder, message)
}

/// `counter` is a column that rises down the table.
pub(super) fn fails_on_last_rows(counter: Option<&str>, scores: Text) -> Notice {
    let remedy = match counter {
        Some(column) => text!(
            "name `{column}` in `Split::by_time` (--time-column)",
            "indica `{column}` en `Split::by_time` (--time-column)"
        ),
        None => text!(
            "use `Split::in_order`, or add a column that numbers them and name it in --time-column",
            "usa `Split::in_order`, o añade una columna que las numere e indícala en --time-column"
        ),
    };
    let message = phrase!(
        "Neighbouring rows of the table are alike, so the score may not hold for new ones. On the last training rows, {scores} If the rows are in order of time, {remedy}. If they come in groups, such as one person's rows, use `Split::by_group` (--group).",
        "Las filas vecinas de la tabla se parecen, así que el resultado puede no sostenerse con filas nuevas. En las últimas filas de entrenamiento, {scores} Si las filas están en orden de tiempo, {remedy}. Si vienen en grupos, como las de una misma persona, usa `Split::by_group` (--group).",
        scores,
        remedy
    );
    Notice::new(NoticeKind::TimeOrder, message)
}

pub(super) fn tested_on_training_rows(rows: usize, test_rows: usize) -> Notice {
    let message = text!(
        "The model was trained on {rows} of these {test_rows} test rows, so the scores are too optimistic. Evaluate it on the data that it was trained with, or `train` it again on this data.",
        "El modelo se entrenó con {rows} de estas {test_rows} filas de prueba, así que los resultados salen inflados. Evalúalo con los datos con los que se entrenó, o entrénalo de nuevo (`train`) con estos."
    );
    Notice::new(NoticeKind::TrainTestOverlap, message)
}

pub(super) fn saved_from_other_split() -> Notice {
    let message = text!(
        "The saved model seems to come from this same table, but from other training rows. It was then probably trained on some of these test rows, and the scores are too optimistic. Prepare the table with the model's own `seed` and split, or `train` it again on this data.",
        "El modelo guardado parece venir de esta misma tabla, pero de otras filas de entrenamiento. Entonces es probable que se entrenara con algunas de estas filas de prueba, y los resultados salen inflados. Prepara la tabla con la semilla (`seed`) y la partición del modelo, o entrénalo de nuevo (`train`) con estos datos."
    );
    Notice::new(NoticeKind::TrainTestOverlap, message)
}

pub(super) fn evaluated_on_training_rows(trained: usize, rows: usize) -> Notice {
    let message = text!(
        "The model learned from {trained} of these {rows} rows, so this score is too good. Evaluate it on rows that it has not seen.",
        "El modelo aprendió de {trained} de estas {rows} filas, así que este resultado es demasiado bueno. Evalúalo con filas que no haya visto."
    );
    Notice::new(NoticeKind::TrainTestOverlap, message)
}
