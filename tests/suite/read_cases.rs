//! Files that spreadsheets and other programs write in unusual ways.

mod json;
pub mod workbook;

use cotejo::prelude::*;

use crate::read::{assert_notice, read, read_with, refusal};

fn read_like(training: &Table, contents: &str) -> Table {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    Reader::new().load_like(training, &file).unwrap()
}

/// A file in which each value of `x` has a class of its own: `c0`, `c1` and so on.
fn labelled(values: &[&str]) -> String {
    let rows = (values.iter().enumerate()).map(|(at, value)| format!("{value},c{at}\n"));
    "x,y\n".to_owned() + &rows.collect::<String>().repeat(20)
}

/// A tree, after saving and loading it.
fn model_of(table: &Table) -> Model {
    let data = Prep::new("y").split(Split::none()).run(table).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    train(&data, tree()).unwrap().save(&path).unwrap();
    Model::load(&path).unwrap()
}

fn predicted(model: &Model, values: &[&str]) -> Vec<String> {
    let rows = values.iter().map(|value| format!("1,{value}\n"));
    let table = read("id,x\n".to_owned() + &rows.collect::<String>());
    model.predict(&table).unwrap().labels().to_vec()
}

const YES_AND_NO: [[&str; 2]; 10] = [
    ["yes", "no"],
    ["Sí", "No"],
    ["SI", "NO"],
    ["True", "False"],
    ["VERDADERO", "FALSO"],
    ["1", "0"],
    ["1.0", "0.0"],
    ["Y", "N"],
    ["S", "N"],
    ["t", "f"],
];

#[test]
fn the_spellings_of_yes_and_no_match_in_new_rows() {
    let typed = [df!("x" => [true, false]), df!("x" => [1, 0])];
    let typed = typed.map(|frame| Table::new(frame.unwrap()).unwrap());
    for trained in YES_AND_NO {
        let model = model_of(&read(labelled(&trained)));
        for new in YES_AND_NO {
            assert_eq!(predicted(&model, &new), ["c0", "c1"], "{trained:?} {new:?}");
            assert_eq!(predicted(&model, &new[..1]), ["c0"], "{trained:?} {new:?}");
        }
        for table in &typed {
            assert_eq!(
                model.predict(table).unwrap().labels(),
                ["c0", "c1"],
                "{trained:?}"
            );
        }
    }
}

#[test]
fn the_spellings_of_yes_and_no_match_in_a_test_table() {
    let table = |[yes, no]: [&str; 2]| {
        read("x,y\n".to_owned() + &format!("{yes},{no}\n{no},{yes}\n").repeat(20))
    };
    for trained in YES_AND_NO {
        for test in YES_AND_NO {
            let data = Prep::new("y").test_table(&table(test)).run(&table(trained));
            let data = data.unwrap_or_else(|error| panic!("{trained:?} {test:?}: {error}"));
            assert_eq!(
                data.test().records,
                data.train().records,
                "{trained:?} {test:?}"
            );
            assert_eq!(
                data.test().targets,
                data.train().targets,
                "{trained:?} {test:?}"
            );
        }
    }
}

#[test]
fn categories_that_training_keeps_apart_are_not_taken_for_yes_or_no() {
    let reread = |trained: &[&str], new: &[&str]| {
        read_like(&read(labelled(trained)), &labelled(new))
            .texts("x")
            .unwrap()[..new.len()]
            .to_vec()
    };
    assert_eq!(
        reread(&["yes", "no", "unknown"], &["True", "unknown", "0"]),
        ["yes", "unknown", "no"]
    );
    assert_eq!(reread(&["Y", "N", "U"], &["yes", "no"]), ["Y", "N"]);
    assert_eq!(
        reread(&["yes", "Y", "no"], &["Y", "yes", "true", "false"]),
        ["Y", "yes", "true", "no"]
    );
    assert_eq!(reread(&["N", "S", "E"], &["yes", "no"]), ["yes", "no"]);
    assert_eq!(reread(&["yes", "no"], &["0", "1", "2"]), ["0", "1", "2"]);
}

#[test]
fn times_of_day_are_seconds_for_training_and_for_new_rows() {
    let table = read(labelled(&["06:30", "14:05:30", "11:15 PM"]));
    assert_eq!(
        table.numbers("x").unwrap()[..3],
        [23_400.0, 50_730.0, 83_700.0]
    );
    assert_notice(&table, "\"06:30\" on line 2 is 23400");
    let new = ["7:00 a. m.", "2:00 PM", "24:00"];
    assert_eq!(predicted(&model_of(&table), &new), ["c0", "c1", "c2"]);
    let midnight = read("x\n2024-01-31 23:00\n2024-01-31 24:00\n");
    assert_eq!(midnight.texts("x").unwrap()[1], "2024-02-01");
}

#[test]
fn parquet_times_far_dates_and_long_decimals_keep_their_values() {
    for file in [
        &include_bytes!("../fixtures/read/extremes.parquet")[..],
        include_bytes!("../fixtures/read/extremes-no-schema.parquet"),
    ] {
        let table = read(file);
        for name in ["time_s", "time_ms", "time_us", "time_ns"] {
            assert_eq!(table.texts(name).unwrap(), ["1", "", "86399"], "{name}");
        }
        assert_eq!(
            table.texts("until").unwrap(),
            ["0001-01-01", "", "9999-12-31"]
        );
        for name in ["digits_50", "digits_76"] {
            let numbers = table.numbers(name).unwrap();
            assert_eq!([numbers[0], numbers[2]], [1.25, -3e30], "{name}");
        }
        let new = read_like(&table, "time_ms\n14:05\n");
        assert_eq!(new.numbers("time_ms").unwrap(), [50_700.0]);
    }
}

#[test]
fn dates_with_dots_start_with_the_month_when_told_or_shown() {
    let month_first = || Reader::new().day_first(false);
    let first = |table: &Table| table.texts("x").unwrap().swap_remove(0);
    let ambiguous = labelled(&["03.04.2024", "11.02.24"]);
    let told = read_with(month_first(), &ambiguous).unwrap();
    assert_eq!(first(&told), "2024-03-04");
    assert_eq!(first(&read(&ambiguous)), "2024-04-03");
    assert_eq!(
        first(&read(labelled(&["03.04.2024", "01.31.2024"]))),
        "2024-03-04"
    );
    assert_eq!(
        predicted(&model_of(&told), &["03.11.2024", "11.03.2024"]),
        ["c0", "c1"]
    );

    let contradicted = read_with(month_first(), labelled(&["03.04.2024", "31.01.2024"])).unwrap();
    assert_eq!(first(&contradicted), "2024-04-03");
    assert_notice(&contradicted, "does not fit the `day_first`");
    let versions = read_with(month_first(), labelled(&["1.2.10", "1.13.10"])).unwrap();
    assert_eq!(first(&versions), "1.2.10");
}

#[test]
fn a_repeated_header_is_skipped() {
    let rows = "31,1.5,no\n58,2.5,yes\n".repeat(20_000);
    let whole = read(format!("age,x,y\n{rows}{rows}"));
    for again in ["age,x,y", "AGE, X, Y", "\u{feff}\"age\",\"x\",\"y\""] {
        let table = read(format!("age,x,y\n{rows}{again}\n{rows}{again}\n"));
        assert_eq!(table.frame(), whole.frame());
        assert_notice(&table, "Line 40002 repeats the header");
    }
    for part in [",age,y\n0,31,no\n1,58,yes\n", "age   y\n 31  no\n 58 yes\n"] {
        let table = read(part.repeat(2));
        assert_eq!(table.numbers("age").unwrap(), [31.0, 58.0, 31.0, 58.0]);
    }
    let error = refusal(
        "age,x,y\n31,1,no\n58,2,no\nx,age,y\n1,31,no\n",
        "in another order",
    );
    assert_eq!(error.line(), Some(4));
    // Here the names are values too.
    let letters = read_with(Reader::new().header_line(1), "a,b\na,c\nc,b\na,b\nb,a\n");
    assert_eq!(letters.unwrap().rows(), 4);
    assert_eq!(read("0,1,2\n5,5,5\n0,1,2\n2,1,0\n").rows(), 3);
}

#[test]
fn spaces_invisible_characters_and_width_make_no_new_category() {
    let model = model_of(&read(labelled(&["Lima", "Old Lima"])));
    for other in [
        "Old\u{a0}Lima",
        "Old\u{202f}Lima",
        "Old\u{3000}Lima",
        "Old  Lima",
        "Old Li\u{ad}ma",
        "Old \u{200b}Lima",
        "\u{200e}Old Lima\u{2060}",
        "Ｏｌｄ Ｌｉｍａ",
    ] {
        let table = read(labelled(&[other, other, "Old Lima"]));
        assert_eq!(table.texts("x").unwrap(), ["Old Lima"; 60], "{other:?}");
        assert_notice(&table, "were merged");
        assert_eq!(
            predicted(&model, &[other, "Ｌｉｍａ"]),
            ["c1", "c0"],
            "{other:?}"
        );
    }
    assert_eq!(
        read(labelled(&["m²", "m2", "m 2"]))
            .counts("x")
            .unwrap()
            .height(),
        3
    );
    assert_eq!(
        read("x\n\u{200e}12\n7\n").numbers("x").unwrap(),
        [12.0, 7.0]
    );
}

#[test]
fn a_model_that_learned_two_spellings_still_tells_them_apart() {
    let spellings = ["old town", "old\u{a0}town"];
    let table = read_with(Reader::new().text(["x"]), labelled(&spellings)).unwrap();
    assert_eq!(predicted(&model_of(&table), &spellings), ["c0", "c1"]);
}

#[test]
fn notices_that_many_columns_share_are_joined() {
    let names = Vec::from_iter((1..=40).map(|at| format!("q{at}")));
    let rows = ["$1", "$2", "$3"].map(|cell| [cell; 40].join(","));
    let table = read(format!("{}\n{}\n", names.join(","), rows.join("\n")));
    assert_eq!(table.notices().len(), 1);
    assert_notice(&table, "\"q1\" was read as numbers");
    assert_notice(&table, "in 39 more columns: \"q2\", \"q3\"");
    assert_eq!(read("a,a,a,a,a,a\n1,2,3,4,5,6\n").notices().len(), 1);
    assert_eq!(read("a,b\n$1,$2\n$3,$4\n").notices().len(), 2);
}
