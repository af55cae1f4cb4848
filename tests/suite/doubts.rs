//! Scores that are too good, and honest ones that must not be doubted.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use crate::command::Workspace;
use crate::toy::{self, answer, said};

/// The lines of a CSV file, to be shuffled or stacked.
#[derive(Clone)]
struct Csv(&'static str, Vec<String>);

impl Csv {
    fn of(header: &'static str, rows: usize, line: impl FnMut(usize) -> String) -> Self {
        Self(header, (0..rows).map(line).collect())
    }

    fn shuffled(mut self) -> Self {
        self.1.shuffle(&mut toy::random(5));
        self
    }

    fn and(mut self, lines: &[String]) -> Self {
        self.1.extend_from_slice(lines);
        self
    }

    fn saved(&self) -> Workspace {
        let workspace = Workspace::new();
        workspace.write("rows.csv", format!("{}\n{}\n", self.0, self.1.join("\n")));
        workspace
    }

    fn table(&self) -> Table {
        load(self.saved().path("rows.csv")).unwrap()
    }

    fn compared(&self, flags: &str) -> Value {
        let line = format!("compare rows.csv --target y --models forest {flags}");
        let report = self.saved().json(&line);
        let says_so = report["verdict"].to_string().contains("may be too good");
        assert_eq!(says_so, report["doubts"] != json!([]), "{report}");
        report
    }

    #[track_caller]
    fn is_not_doubted(&self, flags: &str) {
        let report = self.compared(flags);
        assert_eq!(report["doubts"], json!([]), "{}", report["notices"]);
    }

    /// The doubt is the first notice.
    #[track_caller]
    fn is_doubted(&self, kind: &str, words: &[&str]) {
        let report = self.compared("");
        assert_eq!(report["doubts"], json!([kind]), "{}", report["notices"]);
        let notice = report["notices"][0].as_str().unwrap();
        assert!(words.iter().all(|word| notice.contains(word)), "{notice}");
    }
}

fn draws(seed: u64) -> impl FnMut() -> f64 {
    let mut random = toy::random(seed);
    move || (0..3).map(|_| random.gen_range(-1.0..1.0)).sum()
}

fn date(day: usize) -> String {
    let (year, month) = (2015 + day / 336, 1 + day / 28 % 12);
    format!("{year}-{month:02}-{:02}", 1 + day % 28)
}

/// Whether a random walk will be higher in 20 steps, which nothing can predict.
fn random_walk(header: &'static str, rows: usize, time: fn(usize) -> String) -> Csv {
    let (mut draw, mut level) = (draws(1), 0.0);
    let step = |_| {
        level += draw();
        level
    };
    let levels: Vec<f64> = (0..rows + 50).map(step).collect();
    Csv::of(header, rows, |row| {
        let (level, mean) = (levels[row + 30], levels[row..row + 30].iter().sum::<f64>());
        let y = answer(levels[row + 50] > level);
        format!("{}{level:.2},{mean:.1},{y}", time(row))
    })
}

#[test]
fn a_score_that_fails_on_later_rows_is_doubted_however_time_is_written() {
    let dated = random_walk("when,level,mean,y", 1200, |day| date(day) + ",");
    let counted = random_walk("step,level,mean,y", 1200, |step| format!("{step},"));
    let numbered = random_walk("id,level,mean,y", 6000, |id| format!("{id},"));
    for (csv, column) in [
        (dated.clone(), "when"),
        (dated.shuffled(), "when"),
        (counted.shuffled(), "step"),
        (numbered, "id"),
    ] {
        csv.is_doubted("time_order", &["--time-column", &format!("`{column}`")]);
        let followed = csv.compared(&format!("--time-column {column}"));
        assert_eq!(followed["doubts"], json!([]));
        assert!(followed["results"][0]["auc"].as_f64().unwrap() < 0.75);
    }
    let undated = random_walk("level,mean,y", 1200, |_| String::new());
    undated.is_doubted("time_order", &["`Split::in_order`"]);
    let in_order = Prep::new("y").split(Split::in_order(0.7));
    let comparison = compare(&in_order.run(&undated.table()).unwrap()).unwrap();
    assert!(!comparison.verdict().en().contains("too good"));
}

#[test]
fn harmless_dates_and_sorted_tables_are_not_doubted() {
    for seed in 0..4 {
        let (mut draw, mut slow) = (draws(seed), 0.0);
        // The cause changes slowly and the class grows commoner, but the rule stays.
        let dated = Csv::of("when,slow,x,y", 300 << seed, |row| {
            slow = 0.97 * slow + 0.25 * draw();
            let y = answer(slow + row as f64 / 2000.0 + draw() > 0.0);
            format!("{},{slow:.3},{:.3},{y}", date(row), draw())
        });
        dated.is_not_doubted("");
    }
    let mut draw = draws(9);
    let seasons = Csv::of("day,x,y", 1400, |day| {
        let y = answer((5..9).contains(&(day / 28 % 12)));
        format!("{},{:.3},{y}", date(day), draw())
    });
    seasons.is_not_doubted("");
    let mut sorted = Csv::of("x,z,y", 900, |row| {
        let y = answer((row as f64 / 50.0).sin() + 0.5 * draw() > 0.0);
        format!("{:.3},{:.3},{y}", row as f64 / 7.0, draw())
    });
    sorted.is_not_doubted("");
    sorted.1.sort_by_key(|line| line.ends_with("yes"));
    sorted.is_not_doubted("");
}

#[test]
fn auto_says_the_same_verdict_on_its_page_and_in_its_json() {
    let table = random_walk("when,level,mean,y", 600, |day| date(day) + ",").table();
    let choice = auto(&prep(&table, "y").unwrap()).unwrap();
    let report: Value = serde_json::from_str(&choice.json()).unwrap();
    let verdict = report["verdict"].as_str().unwrap();
    assert!(verdict.contains("may be too good") && choice.to_string().contains(verdict));
    assert_eq!(report["doubts"], json!(["time_order"]));
}

/// `extra` makes a cell from whether the label is yes, and from a chance between 0 and 1.
fn with_extra(extra: impl Fn(bool, f64) -> String) -> Csv {
    let (mut draw, mut random) = (draws(2), toy::random(3));
    Csv::of("x,extra,y", 900, |_| {
        let x = draw();
        let yes = x + draw() > 0.5;
        format!("{x:.4},{},{}", extra(yes, random.r#gen()), answer(yes))
    })
}

#[test]
fn a_column_that_gives_one_class_away_is_a_leak() {
    let only_for_yes = |filled: fn(f64) -> String, otherwise: &'static str| {
        with_extra(move |yes, chance| match yes && chance < 0.65 {
            true => filled(chance),
            false => otherwise.into(),
        })
    };
    let amount = |chance: f64| format!("{:.0}", 10.0 + 900.0 * chance);
    let reason = |chance: f64| ["price", "moved"][usize::from(chance < 0.3)].to_owned();
    let erased = with_extra(|yes, chance| match yes && chance < 0.6 {
        true => String::new(),
        false => format!("{:.2}", (1e4 * chance).fract()),
    });
    for (csv, cause) in [
        (only_for_yes(amount, ""), "`extra` has a value"),
        (only_for_yes(reason, ""), "`extra` has a value"),
        (only_for_yes(amount, "0"), "`extra` is not zero"),
        (erased, "`extra` is missing"),
    ] {
        csv.is_doubted("leak", &[cause, "“yes”", "--without"]);
        csv.is_not_doubted("--without extra");
    }
    let often = with_extra(|yes, chance| match chance < if yes { 0.7 } else { 0.2 } {
        true => amount(chance),
        false => String::new(),
    });
    often.is_not_doubted("");
}

#[test]
fn cells_that_contain_the_label_are_a_leak() {
    let kinds = ["lorry", "bus", "motor bike", "car", "van"];
    let mut random = toy::random(4);
    for separator in ["-", " hit a ", ";"] {
        let csv = Csv::of("x,parties,y", 500, |_| {
            let [own, other] = [(); 2].map(|()| kinds[random.gen_range(0..5)]);
            let x: f64 = random.r#gen();
            format!("{x:.4},{own}{separator}{other},{own}")
        });
        csv.is_doubted("leak", &["`parties`"]);
    }
}

fn points(rows: &[(Vec<f64>, bool)]) -> Csv {
    Csv::of("a,b,c,d,e,y", rows.len(), |row| {
        let cells = rows[row].0.iter().map(|value| format!("{value:.3},"));
        cells.collect::<String>() + answer(rows[row].1)
    })
    .shuffled()
}

#[test]
fn rows_made_from_other_rows_are_doubted() {
    let (mut draw, mut random) = (draws(6), toy::random(7));
    let mut point = || Vec::from_iter((0..5).map(|_| draw()));
    let noise = Vec::from_iter((0..600).map(|row| (point(), row % 6 == 0)));
    points(&noise).is_not_doubted("");

    let rare = Vec::from_iter(noise.iter().filter(|row| row.1).map(|row| &row.0));
    let mut oversampled = noise.clone();
    for from in rare.iter().cycle().take(400) {
        let distance = |to: &[f64]| from.iter().zip(to).map(|(a, b)| (a - b).powi(2)).sum();
        let mut near = rare.clone();
        near.sort_by(|a, b| f64::total_cmp(&distance(a), &distance(b)));
        let (to, step) = (near[random.gen_range(1..6)], random.r#gen::<f64>());
        let between = from.iter().zip(to).map(|(a, b)| a + step * (b - a));
        oversampled.push((between.collect(), true));
    }
    points(&oversampled).is_doubted("near_duplicates", &["SMOTE", "“yes”", "--metric f1"]);
    points(&noise).is_not_doubted("--metric f1");

    let blurred = noise.iter().chain(&noise).map(|(values, yes)| {
        let values = values.iter().zip(point()).map(|(a, b)| a + 0.02 * b);
        (values.collect(), *yes)
    });
    points(&Vec::from_iter(blurred)).is_doubted("near_duplicates", &["nearly equal"]);
}

#[test]
fn copies_are_told_from_rows_that_are_equal_by_chance() {
    let (mut draw, mut random) = (draws(8), toy::random(8));
    let members = Csv::of("age,grade,children,y", 700, |_| {
        let age = random.gen_range(18..70);
        let (grade, children) = (age / 15 + random.gen_range(0..2), random.gen_range(0..4));
        let y = answer(f64::from(age) + 20.0 * draw() > 45.0);
        format!("{age},{grade},{children},{y}")
    });
    assert!(
        !members.compared("")["notice_kinds"]
            .to_string()
            .contains("duplicates")
    );
    let stacked = members.clone().and(&members.1);
    stacked.is_doubted("duplicates", &["drop_duplicates"]);
    let followed = compare(&prep(&stacked.table().drop_duplicates().unwrap(), "y").unwrap());
    assert_eq!(
        said(followed.unwrap().notices(), NoticeKind::Duplicates),
        None
    );

    let shops = Csv::of("x,shop,y", 3000, |_| {
        let shop = random.gen_range(0..1200);
        format!("{:.4},s{shop},{}", draw(), answer(draw() > 0.0))
    });
    (shops.clone().and(&shops.1)).is_doubted("duplicates", &[]);
    let few = shops.clone().and(&shops.1[..90]).compared("");
    assert!(few["notice_kinds"].to_string().contains("duplicates"));
    assert_eq!(few["doubts"], json!([]));
    let mode = shops.and(&vec!["0.0,s1,no".to_owned(); 900]);
    mode.is_not_doubted("");
}

#[test]
fn a_test_on_rows_that_trained_the_model_is_noticed() {
    let table = toy::table(toy::slope(600));
    let seeded = |table: &Table, seed: u64| Prep::new("y").seed(seed).run(table).unwrap();
    let overlap = |model: &Model, data: &Data| {
        let evaluation = evaluate(model, data).unwrap();
        said(evaluation.notices(), NoticeKind::TrainTestOverlap)
    };
    let (first, second) = (seeded(&table, 1), seeded(&table, 2));
    let model = train(&first, tree()).unwrap();
    let in_train = |row: &cotejo::ndarray::ArrayView1<f64>| {
        first
            .train()
            .records()
            .rows()
            .into_iter()
            .any(|own| own == row)
    };
    let shared = second.test().records().rows().into_iter().filter(in_train);
    let expected = format!("on {} of these {} test", shared.count(), second.test_rows());
    assert!(overlap(&model, &second).unwrap().contains(&expected));
    assert!(overlap(&model, &seeded(&table.head(500), 1)).is_some());
    assert!(overlap(auto(&first).unwrap().model(), &second).is_some());

    let file = Workspace::new();
    model.save(file.path("model.json")).unwrap();
    let saved = Model::load(file.path("model.json")).unwrap();
    assert!(overlap(&saved, &second).unwrap().contains("`seed`"));
    let new_rows = seeded(&toy::table(toy::ring(600)), 2);
    for model in [model, saved] {
        assert_eq!(overlap(&model, &seeded(&table, 1)), None);
        assert_eq!(overlap(&model, &new_rows), None);
    }
    assert_eq!(overlap(&train(&second, tree()).unwrap(), &second), None);
}

#[test]
fn test_rows_of_one_class_or_one_group_are_named_in_the_verdict() {
    let mut draw = draws(10);
    let csv = Csv::of("day,site,x,y", 300, |row| {
        let x = draw();
        let y = answer(row < 200 && x + draw() > 0.0);
        format!("{row},s{},{x:.3},{y}", row % 3)
    });
    let workspace = csv.saved();
    for command in ["auto", "compare"] {
        for (flags, cause) in [
            ("--time-column day", "only one class, “no”"),
            ("--group site", "only one group of `site`"),
        ] {
            let report = workspace.json(&format!("{command} rows.csv --target y {flags}"));
            let verdict = report["verdict"].as_str().unwrap();
            assert!(verdict.contains(cause), "{verdict}");
            assert!(!verdict.contains("--folds") && !verdict.contains("other columns"));
        }
    }
}

#[test]
fn groups_and_tied_times_stay_whole_in_inner_folds() {
    let mut draw = draws(11);
    let mut visits = Csv("patient,street,x,y", Vec::new());
    for patient in 0..1700 {
        let x = draw();
        let y = answer(x + draw() > 0.0);
        let visit = |_| format!("p{patient},s{},{:.2},{y}", patient % 1650, x + 0.3 * draw());
        visits.1.extend((0..4).map(visit));
    }
    let auc = |flags| {
        visits.compared(flags)["results"][0]["auc"]
            .as_f64()
            .unwrap()
    };
    assert!(auc("--group patient") > auc("--group patient --without street") - 0.03);

    // Each year has a rule of its own, which `rate` gives away within a year.
    let years = Csv::of("a,b,year,rate,y", 1200, |row| {
        let (a, b, year) = (draw(), draw(), row / 300);
        let y = answer([a, b, -a, -b][year] + 0.3 * draw() > 0.0);
        format!("{a:.2},{b:.2},{},0.{year},{y}", 2020 + year)
    });
    let report = years
        .saved()
        .json("auto rows.csv --target y --time-column year");
    assert!(report["search"]["score"].as_f64().unwrap() < 0.7);
    years.is_doubted("time_order", &["`year`"]);
}

#[test]
fn recall_and_precision_get_a_useful_threshold_and_a_true_verdict() {
    let data = toy::data(toy::rare(2000));
    let usual = auto(&data).unwrap().evaluation().clone();
    let [recall, precision] = [Metric::Recall, Metric::Precision]
        .map(|metric| Auto::new().metric(metric).run(&data).unwrap());
    assert!(recall.evaluation().recall() > usual.recall());
    assert!(precision.evaluation().precision() > usual.precision());
    for choice in [recall, precision] {
        assert!(choice.evaluation().balanced_accuracy() > 0.6);
        assert!(
            choice
                .to_string()
                .contains("predicts `y` better than chance")
        );
    }
    let tuned = tune_threshold(&data, logistic(), Metric::Recall).unwrap();
    assert!(toy::accuracy(&tuned, &data) > 0.6);
    let noise = data.with_shuffled_labels(1).unwrap();
    let choice = Auto::new().metric(Metric::Recall).run(&noise).unwrap();
    assert_eq!(choice.outcome(), Outcome::NothingBeatsBaseline);
}

#[test]
fn the_page_says_when_being_missing_is_what_matters() {
    for (missing_in, effect) in [(true, "more"), (false, "less")] {
        let csv = with_extra(|yes, chance| match (yes == missing_in) == (chance > 0.05) {
            true => String::new(),
            false => format!("{:.2}", (1e4 * chance).fract()),
        });
        let page = auto(&prep(&csv.table(), "y").unwrap()).unwrap().to_string();
        let sentence = format!("“yes” is {effect} likely when the value is missing");
        assert!(page.contains(&sentence), "{page}");
    }
    let by_value = with_extra(|yes, chance| match chance < 0.4 {
        true => String::new(),
        false => format!("{:.2}", chance + 0.4 * f64::from(yes)),
    });
    let page = auto(&prep(&by_value.table(), "y").unwrap())
        .unwrap()
        .to_string();
    assert!(
        page.contains("extra   “yes” is more likely with higher values"),
        "{page}"
    );
}

#[test]
fn a_perfect_score_lies_within_its_interval() {
    let table = toy::table(toy::frame(1800, 1, |a, _, _| answer(a > 0.0)));
    let apart = table.filter(|row| row.number("a").abs() > 0.1).unwrap();
    for rows in (1500..1600).step_by(5) {
        let data = prep(&apart.head(rows), "y").unwrap();
        let comparison = Compare::new().model(logistic()).run(&data).unwrap();
        let standing = &comparison.standings()[0];
        assert_eq!((standing.score(), standing.interval().1), (1.0, 1.0));
    }
}

#[test]
fn boosting_that_is_cut_short_says_so_and_more_rounds_mend_it() {
    let data = toy::data(toy::ring(1000));
    for settings in [boosting(), boosting().patience(0)] {
        let short = train(&data, settings.clone().rounds(3)).unwrap();
        let notice = said(short.notices(), NoticeKind::NotConverged).unwrap();
        assert!(!short.converged() && notice.contains("Raise `rounds`"));
        assert!(
            train(&data, settings.clone().rounds(300))
                .unwrap()
                .converged()
        );
        assert!(train(&data, settings).unwrap().converged());
    }
}

#[test]
fn a_flag_too_rare_for_the_sample_of_the_bins_is_still_split_on() {
    let rows = 200_000;
    let is_set = |row: usize| row % 6_667 == 5;
    let frame = df!(
        "x" => Vec::from_iter((0..rows).map(|row| (row * 37 % 1009) as f64)),
        "y" => Vec::from_iter((0..rows).map(|row| answer(is_set(row))))
    );
    let flag = Column::new(
        "flag".into(),
        Vec::from_iter((0..rows).map(|row| i64::from(is_set(row)))),
    );
    let data = toy::data(toy::with(&frame.unwrap(), flag));
    for seed in 0..8 {
        let models: [Settings; 3] = [
            tree().seed(seed).into(),
            forest().trees(10).seed(seed).into(),
            boosting().seed(seed).into(),
        ];
        for settings in models {
            let model = train(&data, settings).unwrap();
            // Without the flag, it would miss all nine.
            assert!(
                data.test_rows() - toy::rows_right(&model, &data) < 3,
                "{model}"
            );
        }
    }
}

#[test]
fn a_page_has_at_most_ten_notices_with_the_most_harmful_first() {
    let leaky = with_extra(|yes, _| answer(yes).into()).table();
    let mut notices = Vec::new();
    for name in 0..14 {
        let constant = leaky.with_column(&format!("same{name}"), |_| 1.0).unwrap();
        notices.extend_from_slice(prep(&constant, "y").unwrap().notices());
    }
    notices.extend_from_slice(compare(&prep(&leaky, "y").unwrap()).unwrap().notices());
    let page = View::new().notices(&notices).simulated(false).to_string();
    assert!(page.starts_with("! Probable leak"), "{page}");
    assert_eq!(
        page.lines().filter(|line| line.starts_with('!')).count(),
        10
    );
    assert!((0..14).all(|name| page.contains(&format!("`same{name}`"))));
}

#[test]
fn the_remedies_of_a_comparison_work() {
    let csv = with_extra(|_, chance| format!("{chance:.3}"));
    let workspace = csv.saved();
    let cases = [
        ("--repeats 2", "--folds", "--repeats 2 --folds 3"),
        ("--splits 3 --runs 2", "Remove one", "--splits 3"),
        (
            "--splits 3 --time-column x",
            "--folds",
            "--folds 3 --time-column x",
        ),
        ("--tune-threshold auc", "F1", "--tune-threshold f1"),
        ("--subsample 50", "Add svm", "--subsample 50 --models svm"),
        (
            "--models boosting --engine linfa",
            "native",
            "--models boosting --engine native",
        ),
    ];
    for (flags, remedy, followed) in cases {
        let run = |flags: &str| {
            let models = if flags.contains("--models") {
                ""
            } else {
                "--models tree"
            };
            workspace.run(&format!("compare rows.csv --target y {models} {flags}"))
        };
        let (refused, done) = (run(flags), run(followed));
        assert!(
            refused.code != Some(0) && refused.err.contains(remedy),
            "{}",
            refused.err
        );
        assert_eq!(done.code, Some(0), "{}", done.err);
    }
}
