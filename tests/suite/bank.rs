//! The bundled data sets, real and simulated.

use cotejo::{Bank, Show, Table, wine};

use crate::common::real_bank;

/// Each file with its rows, its columns and its real number of "yes".
const FILES: [(Bank, usize, usize, usize); 4] = [
    (Bank::AdditionalFull, 41_188, 21, 4_640),
    (Bank::Additional, 4_119, 21, 451),
    (Bank::Full, 45_211, 17, 5_289),
    (Bank::Small, 4_521, 17, 521),
];

fn yes(table: &Table) -> Vec<bool> {
    table
        .texts("y")
        .unwrap()
        .iter()
        .map(|y| y == "yes")
        .collect()
}

fn share(flags: impl IntoIterator<Item = bool>) -> f64 {
    let flags: Vec<bool> = flags.into_iter().collect();
    flags.iter().filter(|flag| **flag).count() as f64 / flags.len() as f64
}

#[test]
fn the_real_files_are_read_whole_and_the_simulated_ones_have_their_schema() {
    for (file, rows, columns, subscribers) in FILES {
        let Some(table) = real_bank(file, "the real file's shape and schema") else {
            continue;
        };
        assert_eq!(table.frame().shape(), (rows, columns));
        assert_eq!(yes(&table).iter().filter(|yes| **yes).count(), subscribers);
        assert_eq!(table.notices(), []);
        // "unknown" is one of the bank's categories.
        assert!(
            table
                .frame()
                .columns()
                .iter()
                .all(|column| column.null_count() == 0)
        );
        assert!(table.view().html().contains("Moro"));
        assert_eq!(
            file.simulated().unwrap().frame().schema(),
            table.frame().schema()
        );
    }
}

#[test]
fn a_simulated_table_is_labelled_repeatable_and_like_the_real_one() {
    for (file, rows, columns, subscribers) in FILES {
        let table = file.simulated().unwrap();
        assert_eq!(table.frame().shape(), (rows, columns));
        assert_eq!(table.notices().len(), 1, "{:?}", table.notices());
        let yes = yes(&table);
        assert!((share(yes.clone()) - subscribers as f64 / rows as f64).abs() < 0.02);
        let durations = table.numbers("duration").unwrap();
        let long_calls = (durations.iter().zip(&yes)).filter(|(seconds, _)| **seconds > 600.0);
        assert!(share(long_calls.map(|(_, yes)| *yes)) > 0.3);
    }
    let table = Bank::Small.simulated().unwrap();
    assert_eq!(table.frame(), Bank::Small.simulated().unwrap().frame());
    let part = table.select(["y"]).unwrap().head(3);
    assert!(part.is_simulated());
    for shown in [part.to_string(), part.schema().to_string()] {
        assert!(
            shown.contains("COTEJO_DATA") && !shown.contains("Moro"),
            "{shown}"
        );
    }
}

#[test]
fn the_full_simulated_table_drifts_with_time() {
    let yes = yes(&Bank::AdditionalFull.simulated().unwrap());
    let (early, late) = yes.split_at(yes.len() * 7 / 10);
    assert!(share(late.to_vec()) > 3.0 * share(early.to_vec()));
}

#[test]
fn wine_has_its_rows_and_its_credit() {
    let table = wine().unwrap();
    assert_eq!(table.frame().shape(), (1_599, 12));
    assert_eq!(table.numbers("alcohol").unwrap()[..2], [9.4, 9.8]);
    assert_eq!(table.counts("quality").unwrap().height(), 6);
    assert!(!table.is_simulated() && table.to_string().contains("Cortez"));
}
