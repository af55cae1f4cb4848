//! The lesson helper: its terms, checks, from-scratch models, tables and charts.

use cotejo::lesson::{self, Random, is_term, near, term};
use cotejo::prelude::*;

/// Two features, of which the first tells more about the class.
fn clients() -> Data {
    let mut random = Random::new(3);
    let (mut minutes, mut rates, mut answers) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..400 {
        let (a, b) = (random.normal(), random.normal());
        minutes.push(300.0 + 80.0 * a);
        rates.push(3.0 + b);
        let said_yes = 2.0 * a - b + random.normal() > 1.0;
        answers.push(if said_yes { "yes" } else { "no" });
    }
    let frame = df!("duration" => minutes, "euribor3m" => rates, "y" => answers).unwrap();
    prep(&Table::new(frame).unwrap(), "y").unwrap()
}

fn sum(w: &[f64; 3], row: &[f64]) -> f64 {
    w[0] * row[0] + w[1] * row[1] + w[2]
}

fn probability(w: &[f64; 3], row: &[f64]) -> f64 {
    1.0 / (1.0 + f64::exp(-sum(w, row)))
}

fn descend(x: &[Vec<f64>], y: &[f64]) -> [f64; 3] {
    let mut w = [0.0; 3];
    for _ in 0..2_000 {
        let before = w;
        for (row, y) in x.iter().zip(y) {
            let step = 2.0 * (y - probability(&before, row)) / x.len() as f64;
            w = [w[0] + step * row[0], w[1] + step * row[1], w[2] + step];
        }
    }
    w
}

fn column(table: &TableView, index: usize) -> Vec<f64> {
    let frame = table.frame().unwrap();
    let name = frame.get_column_names()[index].to_string();
    Table::new(frame).unwrap().numbers(&name).unwrap()
}

#[test]
fn terms_join_into_phrases_and_names_pass_through() {
    for (phrase, en, es) in [
        ("depth", "Depth", "Profundidad"),
        ("loss by step", "Loss by step", "Pérdida según el paso"),
        (
            "weights of model 2",
            "Weights of model 2",
            "Pesos del modelo 2",
        ),
        ("number of trees", "Number of trees", "Número de árboles"),
        ("SVM from scratch", "SVM from scratch", "SVM desde cero"),
        ("without duration", "Without duration", "Sin duration"),
        (
            "reg 0.1: width 2.5",
            "reg 0.1: width 2.5",
            "reg 0.1: ancho 2.5",
        ),
        ("Age (years)", "Age (years)", "Edad (años)"),
        ("no penalty", "No penalty", "Sin penalización"),
        ("mean of `sales`", "Mean of sales", "Media de sales"),
    ] {
        assert_eq!((term(phrase).en(), term(phrase).es()), (en, es));
    }
    for name in [
        "",
        "age",
        "no",
        "yes",
        "f(x)",
        "x₁ ≤ 6.5",
        "nr.employed",
        "λ",
    ] {
        assert!(is_term(name) && term(name) == Text::from(name), "{name}");
    }
    for english in ["a wide street", "tree depth", "loss on Monday", "`open"] {
        assert!(
            !is_term(english) && term(english).es() == english,
            "{english}"
        );
    }
    assert_eq!(term(text!("depth", "hondura")).es(), "hondura");
}

#[test]
fn the_vocabulary_agrees_with_the_glossary() {
    let rows = include_str!("../../docs/glossary.md").lines();
    let rows = rows.filter_map(|row| row.strip_prefix("| ")?.split_once(" | "));
    let mut checked = 0;
    for (en, rest) in rows.filter(|(en, _)| *en != "English") {
        let es = rest.split(" | ").next().unwrap();
        assert_eq!(term(en).es().to_lowercase(), es.to_lowercase(), "{en}");
        checked += 1;
    }
    assert!(checked > 100);
}

#[test]
fn english_left_in_spanish_is_marked_on_request() {
    if std::env::var_os("COTEJO_MARK_TERMS").is_some() {
        assert_eq!(term("a wide street").es(), "⟦a wide street⟧");
        return assert_eq!(term("depth of x₁").es(), "Profundidad de x₁");
    }
    let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
    let output = alone.arg("english_left_in").env("COTEJO_MARK_TERMS", "1");
    let output = output.output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"));
}

#[test]
fn a_check_gives_the_first_failing_hint_and_never_fails() {
    let (answer, nothing) = (3, Vec::<f64>::new());
    let result = check!(
        answer > 0, "Positive.", "Positivo.";
        answer == 4, "Not {answer} <b>.", "No es {answer}.";
        answer == 5, "Five.", "Cinco.";
    );
    assert_eq!(result.to_string(), "✗ Not yet. Not 3 <b>.");
    assert!(result.view().html().contains("cotejo-not-yet"));
    assert!(!result.view().html().contains("<b>"));
    assert!(!check!(nothing[answer] > 0.0, "Index.").is_right());
    assert!(!check!(wine()?.numbers("none")?.is_empty(), "Column.").is_right());

    let mut random = Random::new(1);
    let right = check!(random.below(2) < 2, "Below."; nothing.is_empty(), "Empty.");
    assert_eq!(right.to_string(), "✓ Right.");
    assert!(right.view().html().contains("cotejo-right"));
}

#[test]
fn nearness_needs_as_many_numbers_and_no_nan() {
    assert!(near(array![[1.0, 2.0], [3.0, 4.0]], [[1, 2], [3, 4]]));
    assert!(near(Some(0.1 + 0.2), 0.3) && !near(None::<f64>, None::<f64>));
    assert!(!near([1.0, 2.0], [1.0]) && !near(1.0, 1.001));
}

#[test]
fn a_model_from_scratch_agrees_with_ours_and_enters_a_comparison() -> Result<()> {
    let data = clients();
    let theirs = train(&data, logistic().reg(0.0))?;
    let weights = theirs.coefficients()?.standardised();
    let (x, y) = lesson::standardised_rows(&data)?;
    lesson::agreement("weights", data.features(), descend(&x, &y), &weights, 1e-3)?;
    assert!(lesson::agreement("weights", data.features(), [0, 0], &weights, 1e-3).is_err());

    let ours = lesson::from_scratch("logistic from scratch", descend, probability).standardised();
    let scores = lesson::test_scores(&train(&data, &ours)?, &data)?;
    assert!(lesson::within(
        scores,
        lesson::test_scores(&theirs, &data)?,
        1e-3
    ));
    let signed = train(
        &data,
        lesson::from_scratch("line", descend, sum)
            .standardised()
            .signed(),
    )?;
    assert_eq!(
        column(&lesson::same_answers(&signed, &theirs, &data)?, 2),
        [0.0]
    );

    let comparison = Compare::new().model(&ours).model(tree()).run(&data)?;
    assert_eq!(
        comparison.results()[0].name().es(),
        "Regresión logística desde cero"
    );
    let six_classes = train(&prep(&wine()?, "quality")?, &ours).unwrap_err();
    assert!(six_classes.message().en().contains("two classes"));
    Ok(())
}

#[test]
fn the_tables_hold_the_models_own_figures() -> Result<()> {
    let data = clients();
    let model = train(&data, logistic())?;
    let result = evaluate(&model, &data)?;
    let board = lesson::scoreboard(&data)?.model("logistic", &model)?;
    assert!(near(
        column(&board.table(), 1),
        [data.baseline_accuracy(), result.accuracy()]
    ));
    assert!(near(
        column(&board.table(), 2),
        [0, result.confusion()[1][1]]
    ));
    assert!(near(
        column(&board.table(), 3),
        [0, result.confusion()[0][1]]
    ));
    let board = board.published(Study::A, ModelKind::Tree).to_string();
    assert!(board.contains("as published in study A") && board.contains("0.9140"));

    let five = lesson::five_predictions(&model, &data)?;
    let (scores, shown) = (lesson::test_scores(&model, &data)?, column(&five, 1));
    assert!(shown.is_sorted() && shown.len() == 5);
    assert!(near(
        &shown,
        Vec::from_iter(column(&five, 0).iter().map(|&row| scores[row as usize]))
    ));

    let weights = lesson::weights(&[("logistic", &model)])?;
    assert!(near(
        column(&weights, 1),
        model.coefficients()?.standardised()
    ));
    let lists = lesson::columns("loss", &[("y", &[1, -1]), ("loss", &shown[..2].to_vec())]);
    assert_eq!(column(&lists, 0), [1.0, -1.0]);

    let xor = lesson::invented(
        &["x₁", "x₂"],
        [[0, 0], [0, 1], [1, 0], [1, 1]],
        [0, 1, 1, 0],
    )?;
    let (x, y) = lesson::training_rows(&xor);
    assert!(near(x, [0, 0, 0, 1, 1, 0, 1, 1]) && near(y, [0, 1, 1, 0]));
    assert!(lesson::invented(&["x"], [1, 2, 3], [0, 1]).is_err());
    Ok(())
}

#[test]
fn each_chart_is_drawn_with_its_labels() -> Result<()> {
    let data = clients();
    let (mut trees, mut lines) = (Vec::new(), Vec::new());
    for depth in 1..=6 {
        let reg = 10f64.powi(-(depth as i32));
        trees.push((depth as f64, train(&data, tree().depth(depth))?));
        lines.push((reg, train(&data, logistic().reg(reg))?));
    }
    let network = train(&data, mlp().hidden([3]).iterations(30))?;
    let folds = Compare::new()
        .model(tree())
        .model(logistic())
        .folds(4)
        .run(&data)?;
    let hinge = lesson::curve("hinge loss", -2.0, 3.0, |score| f64::max(0.0, 1.0 - score));
    let charts = [
        (
            lesson::xy("loss by score", "score", "loss").series(hinge),
            "Hinge loss",
        ),
        (
            lesson::bars("rows by class", "rows", &["no", "yes"], [89, 11])?,
            "89",
        ),
        (
            lesson::by_class(&wine()?, "alcohol", "quality", "alcohol (%)")?,
            "alcohol (%)",
        ),
        (lesson::dots("training rows", &data)?, "euribor3m"),
        (
            lesson::regions("rule", &data, |row| row[0] > 350.0)?,
            "background",
        ),
        (
            lesson::score_by("depth", Metric::Accuracy, &data, &trees)?,
            "Accuracy by depth",
        ),
        (lesson::weights_by("penalty", &lines)?.log_x(), "duration"),
        (
            lesson::losses(&data, &[("MLP", &network), ("logistic", &lines[0].1)])?,
            "Ignoring",
        ),
        (
            lesson::scores_by_class(&network, &data)?,
            "Probability of the class",
        ),
        (lesson::by_fold(&folds)?, "Round"),
    ];
    for (chart, label) in charts {
        assert!(chart.svg()?.contains(label), "{label}");
    }
    assert!(lesson::losses(&data, &[("tree", &trees[0].1)]).is_err());
    assert!(lesson::dots("wines", &prep(&wine()?, "quality")?).is_err());
    Ok(())
}

#[test]
fn a_numbered_path_never_names_what_is_already_there() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let name = folder.path().join("my-scores.csv");
    let missing = lesson::last_path(&name).unwrap_err();
    assert!(missing.to_string().contains("my-scores-1.csv"));
    for taken in [
        "my-scores-2.csv",
        "my-scores-10.csv",
        "my-scores-70.txt",
        "other-90.csv",
    ] {
        std::fs::write(folder.path().join(taken), "")?;
    }
    assert!(
        lesson::last_path(&name)
            .unwrap()
            .ends_with("my-scores-10.csv")
    );
    assert!(lesson::next_path(&name).ends_with("my-scores-11.csv"));
    Ok(())
}

#[test]
fn a_files_name_stays_text_in_its_link() -> std::io::Result<()> {
    let folder = tempfile::tempdir_in(".")?;
    std::fs::write(folder.path().join("<b> \"ñ\" #1.csv"), "")?;
    let html = lesson::links(folder.path().file_name().unwrap())
        .unwrap()
        .html();
    assert!(html.contains("/%3Cb%3E%20%22%C3%B1%22%20%231.csv\" download=\"&lt;b&gt; &quot;"));
    assert!(!html.contains("<b>") && lesson::links("no such folder").is_err());
    Ok(())
}

#[test]
fn the_first_rows_of_a_table_are_titled_with_its_whole_size() {
    let table = wine().unwrap();
    let title = |part: Table| part.view().tables()[0].title().en().to_owned();
    let first = title(table.head(9).select(["pH"]).unwrap().head(5));
    assert_eq!(
        first,
        "winequality-red: 1599 rows × 1 column (first 5 shown)"
    );
    assert_eq!(title(table.head(2000)), title(table));
}
