use cotejo::polars::prelude::Column;
use cotejo::prelude::*;

use crate::common::real_bank;
use crate::toy::{self, said};

fn notices(data: &Data, settings: impl Into<Settings>) -> Vec<Notice> {
    evaluate(&train(data, settings).unwrap(), data)
        .unwrap()
        .notices()
        .to_vec()
}

fn about(frame: DataFrame, kind: NoticeKind) -> Option<String> {
    said(&notices(&toy::data(frame), tree().depth(2)), kind)
}

#[test]
fn sound_data_and_a_sound_model_get_no_notice() {
    for frame in [toy::slope(1000), toy::three_classes(1000)] {
        assert_eq!(notices(&toy::data(frame), logistic()), []);
    }
}

#[test]
fn a_planted_leak_is_named_whatever_its_form() {
    for frame in [toy::slope(120), toy::rare(4000), toy::three_classes(600)] {
        let labels = toy::table(frame.clone()).texts("y").unwrap();
        let jitter = toy::table(frame.clone()).numbers("noise").unwrap();
        let code = |row: usize| labels[row].len() as f64;
        let rows = || 0..labels.len();
        let leaks = [
            Column::new("copy".into(), &labels),
            Column::new("code".into(), rows().map(code).collect::<Vec<_>>()),
            Column::new(
                "blurred".into(),
                rows()
                    .map(|row| code(row) + 0.4 * jitter[row])
                    .collect::<Vec<_>>(),
            ),
            Column::new(
                "smudged".into(),
                rows()
                    .map(|row| if row % 60 == 0 { 3.0 } else { code(row) })
                    .collect::<Vec<_>>(),
            ),
        ];
        for leak in leaks {
            let name = format!("`{}`", leak.name());
            let warning = about(toy::with(&frame, leak), NoticeKind::Leak).expect(&name);
            assert!(
                warning.contains(&name) && !warning.contains("`a`"),
                "{warning}"
            );
        }
    }
}

#[test]
fn the_banks_only_leak_is_duration() {
    let Some(table) = real_bank(Bank::Additional, "the leak check on the bank data") else {
        return;
    };
    let leaks = |prep: Prep| {
        said(
            &notices(&prep.run(&table).unwrap(), tree().depth(2)),
            NoticeKind::Leak,
        )
    };
    assert!(leaks(Prep::new("y")).unwrap().contains("`duration`"));
    assert_eq!(leaks(Prep::new("y").without(["duration"])), None);
}

#[test]
fn rows_on_both_sides_of_the_split_are_counted() {
    let once = toy::slope(300);
    let twice = once.vstack(&once).unwrap();
    assert!(about(twice, NoticeKind::Duplicates).is_some());

    let test = toy::ring(150).vstack(&once.head(Some(50))).unwrap();
    let data = Prep::new("y")
        .test_table(&toy::table(test))
        .run(&toy::table(once))
        .unwrap();
    let warning = said(&notices(&data, logistic()), NoticeKind::Duplicates).unwrap();
    assert!(warning.starts_with("25.0% of the test rows"), "{warning}");
}

#[test]
fn a_rare_class_is_named() {
    assert!(
        about(toy::rare(1000), NoticeKind::Imbalance)
            .unwrap()
            .contains("“yes” is 1")
    );
    assert!(
        about(toy::rare(100), NoticeKind::Method)
            .unwrap()
            .contains("“yes” has only")
    );
}

#[test]
fn a_model_that_always_says_no_is_told_so() {
    let notices = notices(&toy::data(toy::rare(1000)), logistic().reg(0.3).l1(1.0));
    assert!(
        said(&notices, NoticeKind::OneClassPredicted)
            .unwrap()
            .contains("“no”")
    );
    assert!(said(&notices, NoticeKind::NoBetterThanBaseline).is_some());
}

#[test]
fn a_tree_that_memorises_its_rows_overfits() {
    let data = toy::data(toy::rare(1500));
    assert!(said(&notices(&data, tree().depth(30)), NoticeKind::Overfitting).is_some());
    assert_eq!(
        said(&notices(&data, tree().depth(2)), NoticeKind::Overfitting),
        None
    );
}

#[test]
fn a_comparison_names_the_model_that_did_not_converge() {
    let compare = Compare::new().model(logistic()).model(mlp().iterations(2));
    let comparison = compare.run(&toy::data(toy::ring(300))).unwrap();
    let warning = said(comparison.notices(), NoticeKind::NotConverged).unwrap();
    assert!(warning.starts_with("MLP: not converged"), "{warning}");
}
