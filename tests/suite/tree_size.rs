//! The size that a tree chooses for itself, and how it settles ties.

use cotejo::polars::prelude::Column;
use cotejo::prelude::*;
use rand::Rng;

use crate::toy::{accuracy, answer, data, frame, random, rare, slope, table, with};

fn all_rows(frame: DataFrame) -> Data {
    let prep = Prep::new("y").split(Split::none());
    prep.run(&table(frame)).unwrap()
}

#[test]
fn it_ranks_noisy_rows_better_than_a_deep_tree_with_fewer_leaves() {
    let data = data(rare(2_000));
    let [chosen, deep] = [tree(), tree().depth(30)].map(|tree| train(&data, tree).unwrap());
    let auc = |model| evaluate(model, &data).unwrap().auc().unwrap();
    assert!(auc(&chosen) > auc(&deep) + 0.1, "{}", auc(&chosen));
    assert!(chosen.leaves().unwrap() < deep.leaves().unwrap());
}

#[test]
fn it_prunes_the_splits_that_fit_only_noise() {
    let data = data(frame(3_000, 5, |a, _, luck| {
        answer((a > 0.0) != (luck > 0.6))
    }));
    let leaves = |tree: cotejo::Tree| train(&data, tree).unwrap().leaves().unwrap();
    assert!(10 * leaves(tree()) < leaves(tree().depth(30)));
}

#[test]
fn leaves_that_agree_keep_their_probabilities() {
    let risky = |a: f64, _, luck: f64| answer(luck > if a > 0.0 { 0.4 } else { 0.9 });
    let data = data(frame(3_000, 5, risky));
    let model = train(&data, tree()).unwrap();
    let rows = array![[0.5, 0.0, 0.0], [-0.5, 0.0, 0.0]];
    let (scores, yes) = (model.scores(&rows).unwrap(), data.positive().unwrap());
    assert!((scores[(0, yes)] - 0.3).abs() < 0.06, "{scores}");
    assert!((scores[(1, yes)] - 0.05).abs() < 0.06, "{scores}");
    assert_eq!(train(&data, tree().depth(1)).unwrap().leaves(), Some(1));
}

#[test]
fn it_learns_rules_whose_first_split_gains_nothing() {
    let crossed = data(frame(3_000, 6, |a, b, _| answer(a * b > 0.0)));
    assert!(accuracy(&train(&crossed, tree()).unwrap(), &crossed) > 0.9);

    for rows in [8u32, 400] {
        let bit = |place: u32| Vec::from_iter((0..rows).map(|row| (row >> place) & 1));
        let odd = Vec::from_iter((0..rows).map(|row| answer((row % 8).count_ones() % 2 == 1)));
        let parity =
            all_rows(df!("a" => bit(0), "b" => bit(1), "c" => bit(2), "y" => odd).unwrap());
        assert_eq!(accuracy(&train(&parity, tree()).unwrap(), &parity), 1.0);
    }
}

#[test]
fn on_noise_it_stays_near_the_base_rate() {
    let data = data(frame(2_000, 7, |_, _, luck| answer(luck > 0.0)));
    let model = train(&data, tree()).unwrap();
    let scores = model.scores(data.test().records()).unwrap();
    assert!(scores.iter().all(|score| (score - 0.5).abs() < 0.15));
}

#[test]
fn reordering_columns_changes_no_tree() {
    let mut random = random(8);
    let mut frame = slope(240);
    let a = frame.column("a").unwrap().clone();
    let mut extra = vec![
        a.clone().with_name("copy".into()),
        (&a * 2.0).with_name("double".into()),
    ];
    for name in ["p", "q", "r", "s"] {
        let flags = Vec::from_iter((0..240).map(|_| random.gen_range(0..2)));
        extra.push(Column::new(name.into(), &flags));
        extra.push(Column::new(format!("{name}_again").into(), flags));
    }
    for column in extra {
        frame.with_column(column).unwrap();
    }
    let linfa = tree().engine(Engine::Linfa);
    for settings in [
        tree(),
        tree().depth(12),
        tree().balanced(),
        linfa.clone().depth(8),
        linfa,
    ] {
        let rules = |frame: DataFrame| {
            let model = train(&all_rows(frame), &settings).unwrap();
            model.rules().unwrap().to_string()
        };
        let (first, mut names) = (rules(frame.clone()), frame.get_column_names_owned());
        for turn in 1..4 {
            names.reverse();
            names.rotate_left(turn);
            assert_eq!(
                rules(frame.select(names.clone()).unwrap()),
                first,
                "{settings}"
            );
        }
    }
}

#[test]
fn people_seen_many_times_do_not_make_it_confident_about_noise() {
    let people = frame(80, 9, |_, _, luck| answer(luck > 0.0));
    let ids = Vec::from_iter((0..80).map(|at| format!("person {at}")));
    let people = with(&people, Column::new("person".into(), ids));
    let visits = (1..10).fold(people.clone(), |all, _| all.vstack(&people).unwrap());
    let prep = Prep::new("y").split(Split::by_group("person", 0.7));
    let data = prep.run(&table(visits)).unwrap();
    let model = train(&data, tree()).unwrap();
    let scores = model.scores(data.test().records()).unwrap();
    assert!(
        scores.iter().all(|score| (score - 0.5).abs() < 0.4),
        "{scores}"
    );
}
