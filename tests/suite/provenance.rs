//! Results carry their files, seeds and simulated label, whatever else the process reads.

use cotejo::polars::prelude::{ChunkCompareIneq, Column, IntoColumn};
use cotejo::prelude::*;
use sha2::{Digest, Sha256};

use crate::common::real_bank;

fn long_calls(table: &Table) -> DataFrame {
    let frame = table.frame();
    let long = frame.column("duration").unwrap().i64().unwrap().gt(300);
    frame.filter(&long).unwrap()
}

/// What people do to a frame before they wrap it again.
fn reworked(table: &Table) -> Vec<(&'static str, DataFrame)> {
    let long = long_calls(table);
    let with = |column: Column| long.clone().with_column(column).unwrap().clone();
    let changed = |name: &str, change: fn(i64) -> i64| {
        let cells = long.column(name).unwrap().i64().unwrap();
        let values: Vec<i64> = cells.iter().flatten().map(change).collect();
        Column::new(name.into(), values)
    };
    let minutes = changed("duration", |seconds| seconds / 60).with_name("minutes".into());
    let renamed = table
        .frame()
        .column("age")
        .unwrap()
        .clone()
        .with_name("years".into());
    vec![
        ("whole", table.frame().clone()),
        (
            "renamed",
            DataFrame::new(table.rows(), vec![renamed]).unwrap(),
        ),
        ("filtered", long.clone()),
        ("three rows", long.head(Some(3))),
        ("reordered", long.reverse()),
        ("derived", with(minutes)),
        ("altered", with(changed("age", |age| age + 1))),
        ("narrowed", long.select(["age", "duration", "y"]).unwrap()),
        ("repeated", long.vstack(&long).unwrap()),
        (
            "widened",
            with(
                long.column("age")
                    .unwrap()
                    .i64()
                    .unwrap()
                    .gt(40)
                    .into_column()
                    .with_name("older".into()),
            ),
        ),
    ]
}

#[test]
fn a_simulated_frame_stays_labelled_through_polars() {
    let table = Bank::Small.simulated().unwrap();
    wine().unwrap();
    for (how, frame) in reworked(&table) {
        let rebuilt = Table::new(frame).unwrap();
        assert!(rebuilt.is_simulated(), "{how}");
        assert_eq!(rebuilt.notices()[0].kind(), NoticeKind::Simulated);
    }
    let rebuilt = Table::new(long_calls(&table)).unwrap();
    let model = train(&prep(&rebuilt, "y").unwrap(), tree()).unwrap();
    assert!(model.is_simulated() && model.provenance().to_string().contains("bank.csv"));
    assert!(
        table
            .with_frame(table.counts("job").unwrap())
            .unwrap()
            .is_simulated()
    );
}

#[test]
fn other_frames_are_not_taken_for_simulated_ones() {
    for file in [
        Bank::Small,
        Bank::Full,
        Bank::Additional,
        Bank::AdditionalFull,
    ] {
        file.simulated().unwrap();
    }
    let typed = df!("age" => [30, 41, 52, 35], "y" => ["no", "yes", "no", "no"]).unwrap();
    let typed = Table::new(typed).unwrap();
    assert!(!typed.is_simulated());
    assert!(typed.provenance().sources().eq([("DataFrame", None)]));
    for file in [Bank::Small, Bank::Additional] {
        let Some(real) = real_bank(file, "real rows are not recognised as simulated") else {
            return;
        };
        for (how, frame) in reworked(&real) {
            assert!(!Table::new(frame).unwrap().is_simulated(), "{how}");
        }
    }
}

#[test]
fn each_result_names_its_own_file_and_seeds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.csv");
    let rows = (0..80).map(|row| format!("{}.5,{}\n", row % 17, row % 17 > 8));
    let text = format!("x,big\n{}", rows.collect::<String>());
    std::fs::write(&path, &text).unwrap();
    let sha256 = format!("{:x}", Sha256::digest(&text));
    let table = load(&path).unwrap();
    let data = Prep::new("big").seed(7).run(&table).unwrap();
    Bank::Small.simulated().unwrap();

    let model = train(&data, mlp().seed(9)).unwrap();
    let comparison = Compare::new()
        .model(tree())
        .model(mlp().seed(9))
        .run(&data)
        .unwrap();
    for (made, seeds) in [
        (table.head(3).provenance(), &[][..]),
        (data.provenance(), &[7]),
        (data.sample(20, 8).unwrap().provenance(), &[7, 8]),
        (model.provenance(), &[7, 9]),
        (model.predict(&table).unwrap().provenance(), &[7, 9]),
        (evaluate(&model, &data).unwrap().provenance(), &[7, 9]),
        (importance(&model, &data).unwrap().provenance(), &[7, 9]),
        (comparison.provenance(), &[7, 9]),
    ] {
        assert!(
            made.sources().eq([("own.csv", Some(sha256.as_str()))]),
            "{made}"
        );
        assert_eq!(made.seeds().collect::<Vec<_>>(), seeds);
        assert!(made.to_string().contains("own.csv") && !made.is_simulated());
    }
    assert!(!comparison.view().html().contains("cotejo-simulated"));
}

#[test]
fn a_saved_model_keeps_its_label_and_passes_it_on() {
    let table = Bank::Small.simulated().unwrap();
    let steps = Prep::new("y").features(["age"]);
    let model = train(&steps.run(&table).unwrap(), tree()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calls.model");
    model.save(&path).unwrap();
    let loaded = Model::load(&path).unwrap();
    assert!(loaded == model && loaded.provenance().is_simulated());
    assert_eq!(
        loaded.provenance().sources().next().unwrap().0,
        "calls.model"
    );

    let typed = df!("age" => [30, 41, 52, 35], "y" => ["no", "yes", "no", "yes"]).unwrap();
    let real = steps
        .split(Split::none())
        .run(&Table::new(typed).unwrap())
        .unwrap();
    let evaluation = evaluate(&loaded, &real).unwrap();
    assert!(!real.is_simulated() && evaluation.view().html().contains("cotejo-simulated"));
}
