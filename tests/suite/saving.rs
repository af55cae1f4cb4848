//! Saving harms no other file, and a file holds what its name says.

use std::fs;
use std::io::{Cursor, Read};

use calamine::{Data as Excel, Reader as _, Xlsx};
use cotejo::polars::prelude::{Column, DataType};
use cotejo::prelude::*;

use crate::command::Workspace;
use crate::toy;

pub const COMPARE: &str = "compare in.csv --target y --models tree";

/// 60 rows, whose label `y` follows from `x`.
pub fn rows(labels: [&str; 2]) -> String {
    let row = |row: usize| format!("{row:03},{}.5,{}\n", row % 10, labels[row % 10 / 5]);
    "code,x,y\n".to_owned() + &(0..60).map(row).collect::<String>()
}

/// A folder with `in.csv`, and its model in `m.json`.
pub fn trained(labels: [&str; 2]) -> (Workspace, Table, Model) {
    let workspace = Workspace::new();
    workspace.write("in.csv", rows(labels));
    let table = load(workspace.path("in.csv")).unwrap();
    let model = train(&Prep::new("y").features(["x"]).run(&table).unwrap(), tree()).unwrap();
    model.save(workspace.path("m.json")).unwrap();
    (workspace, table, model)
}

#[track_caller]
pub fn assert_refused(outcome: Result<()>, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.message().en().contains(words), "{error}");
}

/// The command must stop before it reads any row.
#[track_caller]
pub fn refusal(workspace: &Workspace, line: &str) -> String {
    let reply = workspace.run(line);
    assert_eq!((reply.code, reply.out.as_str()), (Some(1), ""), "{line}");
    assert!(reply.err.starts_with("error: "), "{}", reply.err);
    reply.err
}

fn sheet(workspace: &Workspace, name: &str) -> Vec<Vec<Excel>> {
    let mut book: Xlsx<_> = calamine::open_workbook(workspace.path(name)).unwrap();
    assert!(book.worksheet_formula("Sheet1").unwrap().is_empty());
    let cells = book.worksheet_range("Sheet1").unwrap();
    cells.rows().map(<[_]>::to_vec).collect()
}

fn text(text: &str) -> Excel {
    Excel::String(text.to_owned())
}

#[test]
fn the_command_spares_its_inputs_under_any_spelling() {
    let (workspace, ..) = trained(["no", "yes"]);
    fs::hard_link(workspace.path("in.csv"), workspace.path("hard")).unwrap();
    fs::hard_link(workspace.path("m.json"), workspace.path("model")).unwrap();
    workspace.write("test.csv", rows(["no", "yes"]));
    let model = workspace.read("m.json");
    for line in [
        "predict m.json in.csv --out absent/../in.csv",
        "predict m.json in.csv --out a/b/./../../hard",
        "predict m.json in.csv --out absent/../m.json",
        "predict m.json in.csv --out model",
        &format!("{COMPARE} --save hard"),
        &format!("{COMPARE} --test test.csv --report absent/../test.csv"),
    ] {
        assert!(
            refusal(&workspace, line).contains("would overwrite"),
            "{line}"
        );
    }
    assert_eq!(workspace.read("in.csv"), rows(["no", "yes"]));
    assert_eq!(workspace.read("m.json"), model);
    assert!(!workspace.path("absent").exists());
}

#[test]
fn no_saving_call_replaces_the_file_that_was_scored() -> Result<()> {
    let (workspace, table, model) = trained(["scored", "unscored"]);
    let [input, hard, page, file] =
        ["absent/../in.csv", "hard", "in.html", "model"].map(|name| workspace.path(name));
    fs::hard_link(workspace.path("in.csv"), &hard).unwrap();
    fs::hard_link(workspace.path("in.csv"), &page).unwrap();
    model.save(&file)?;
    let predictions = Model::load(&file)?.predict(&table)?;
    let comparison = Compare::new().model(tree()).run(&prep(&table, "y")?)?;
    for outcome in [
        predictions.save(&input),
        predictions.save_csv(&input),
        predictions.save(&file),
        predictions.save_csv(&file),
        predictions.view().tables()[0].save_csv(&input),
        table.head(3).save(&input),
        table.save_parquet(&hard),
        model.save(&hard),
        Chart::bars("a", "b")
            .bar(Bar::new("c", 1.0))
            .save_svg(&hard),
        comparison.save_report(&page),
    ] {
        assert_refused(outcome, "would overwrite");
    }
    assert_eq!(workspace.read("in.csv"), rows(["scored", "unscored"]));
    Ok(())
}

#[test]
fn a_cell_that_saves_and_loads_can_run_again() -> Result<()> {
    let (workspace, table, model) = trained(["again", "once"]);
    let [clean, answers, shown, file] =
        ["clean.csv", "answers.csv", "shown.csv", "m.json"].map(|name| workspace.path(name));
    for rows in [7, 8] {
        table.head(rows).save_csv(&clean)?;
        model.predict(&table.head(rows))?.save_csv(&answers)?;
        table.head(rows).view().tables()[0].save_csv(&shown)?;
        for path in [&clean, &answers, &shown] {
            assert_eq!(load(path)?.rows(), rows);
        }
    }
    Model::load(&file)?.with_threshold(0.25)?.save(&file)?;
    assert_eq!(Model::load(&file)?.threshold(), Some(0.25));
    Ok(())
}

#[test]
fn every_bad_output_is_named_before_the_work_starts() {
    let (workspace, ..) = trained(["no", "yes"]);
    fs::create_dir(workspace.path("folder")).unwrap();
    for (flags, named) in [
        ("--save folder --report r.pdf", ["names a folder", ".html"]),
        (
            "--save new/ --report in.csv/r.html",
            ["new/", "in.csv/r.html"],
        ),
        (
            "--save a.html --report x/../a.html",
            ["same file", "in .json"],
        ),
        ("--save a --report a/r.html", ["same file", "a/r.html"]),
    ] {
        for command in [COMPARE, "auto in.csv --target y"] {
            let said = refusal(&workspace, &format!("{command} {flags}"));
            assert!(named.iter().all(|it| said.contains(it)), "{said}");
        }
    }
    assert_eq!(fs::read_dir(workspace.path("")).unwrap().count(), 3);
}

#[test]
fn the_saved_line_counts_the_rows_that_the_model_learned_from() {
    let (workspace, ..) = trained(["no", "yes"]);
    let said = workspace.run(&format!("{COMPARE} --save new/m.json")).err;
    assert!(said.contains("learned from 42 of the 60 rows"), "{said}");
    let model = Model::load(workspace.path("new/m.json")).unwrap();
    assert_eq!(model.fitted_rows(), 42);
}

#[test]
fn a_file_has_the_format_of_its_name_or_is_refused() -> Result<()> {
    let (workspace, table, model) = trained(["no", "sí"]);
    let predictions = model.predict(&table)?;
    for (name, opening) in [
        ("a.XLSX", &b"PK"[..]),
        ("a.parquet", b"PAR1"),
        ("a.csv.gz", b"\x1f\x8b"),
        ("a.tsv", "\u{feff}prediction\t".as_bytes()),
        ("a.txt", "\u{feff}prediction,".as_bytes()),
    ] {
        let reply = workspace.run(&format!("predict m.json in.csv --out {name}"));
        assert_eq!(reply.code, Some(0), "{}", reply.err);
        let [by_command, by_call] = [name, &format!("b{name}")].map(|name| workspace.path(name));
        predictions.save_csv(&by_call)?;
        for path in [by_command, by_call] {
            assert!(fs::read(&path).unwrap().starts_with(opening), "{name}");
            assert_eq!(load(&path)?.texts("prediction")?, predictions.labels());
        }
    }
    for name in ["c.xls", "c.json", "c.zip", "c.xlsx.gz", "c.ipynb"] {
        let said = refusal(&workspace, &format!("predict m.json in.csv --out {name}"));
        assert!(said.contains(".csv, .xlsx, .parquet"), "{said}");
        assert_refused(table.save_csv(workspace.path(name)), name);
        assert!(!workspace.path(name).exists());
    }
    assert_refused(table.save_parquet(workspace.path("c.xlsx")), "`save`");
    assert_refused(model.save(workspace.path("c.csv")), "in .json");
    let chart = Chart::bars("a", "b").bar(Bar::new("c", 1.0));
    assert_refused(chart.save_svg(workspace.path("c.png")), "in .svg");
    Ok(())
}

#[test]
fn a_workbook_keeps_text_as_text_and_numbers_as_numbers() -> Result<()> {
    let workspace = Workspace::new();
    let words = [
        "=1+1",
        "<r><t>a</t></r>",
        "http://example.org",
        "a\u{1b}_x0041_",
    ];
    let mut frame = df!(
        "=SUM(A1)" => words,
        "whole" => [Some(7), None, Some(-3), Some(1_234_567_890_123_456_789_i64)],
        "real" => [0.1, f64::NAN, 1e300, -2.5],
        "flag" => [true, false, true, false],
    )?;
    let days = Column::new("day".into(), [19_813, -25_509, -40_000, 0]);
    frame.with_column(days.cast(&DataType::Date)?)?;
    Table::new(frame)?.save(workspace.path("a.xlsx"))?;

    let cells = sheet(&workspace, "a.xlsx");
    let column = |at: usize| Vec::from_iter(cells[1..].iter().map(|row| row[at].clone()));
    assert_eq!(cells[0][0], text("=SUM(A1)"));
    assert_eq!(column(0), words.map(text));
    let (empty, number) = (Excel::Empty, Excel::Float);
    assert_eq!(
        column(1),
        [
            number(7.0),
            empty.clone(),
            number(-3.0),
            text("1234567890123456789")
        ]
    );
    assert_eq!(column(2), [number(0.1), empty, number(1e300), number(-2.5)]);
    assert_eq!(cells[1][3], Excel::Bool(true));
    assert!(matches!(cells[1][4], Excel::DateTime(day) if day.as_f64() == 45_382.0));
    assert_eq!(column(4)[1..3], ["1900-02-28", "1860-06-26"].map(text));

    let mut book =
        zip::ZipArchive::new(Cursor::new(fs::read(workspace.path("a.xlsx")).unwrap())).unwrap();
    let mut xml = String::new();
    (book
        .by_name("xl/worksheets/sheet1.xml")
        .unwrap()
        .read_to_string(&mut xml))
    .unwrap();
    assert!(!xml.contains("hyperlink"));

    let shown = TableView::new("Odds", ["ratio"]).row(row![f64::INFINITY]);
    shown.simulated(false).save(workspace.path("b.xlsx"))?;
    assert_eq!(
        sheet(&workspace, "b.xlsx"),
        [[text("ratio")], [text("inf")]]
    );
    Ok(())
}

#[test]
fn kept_columns_and_labels_become_numbers_only_if_nothing_is_lost() {
    let (workspace, ..) = trained(["0", "1"]);
    workspace.write(
        "new.csv",
        "code,x,version,size\n007,1.50,4.1,5 kg\n012,8.5,4.10,6 kg\n",
    );
    workspace.run("predict m.json new.csv --keep code,x,version,size --out a.xlsx");
    let [x, label] = [1.5, 0.0].map(Excel::Float);
    assert_eq!(
        sheet(&workspace, "a.xlsx")[1][..5],
        [text("007"), x, text("4.1"), text("5 kg"), label]
    );
}

#[test]
fn the_limits_of_excel_are_errors_whose_remedy_works() -> Result<()> {
    let workspace = Workspace::new();
    let wide = (0..16_385).map(|at| Column::new(format!("c{at}").into(), [1]));
    for (frame, named) in [
        (df!("a" => vec![true; 1_048_576])?, "1048576 rows"),
        (DataFrame::new(1, wide.collect())?, "16385 columns"),
        (
            df!("note" => ["a", &"😀".repeat(16_384)])?,
            "row 2 of column `note`",
        ),
    ] {
        let table = Table::new(frame)?;
        assert_refused(table.save(workspace.path("a.xlsx")), named);
        assert!(!workspace.path("a.xlsx").exists());
        table.save(workspace.path("a.csv"))?;
    }
    Ok(())
}

#[test]
fn an_input_is_known_by_its_path_and_not_by_its_bytes() -> Result<()> {
    let (workspace, table, model) = trained(["edited", "copied"]);
    let [input, copy] = ["in.csv", "copy.csv"].map(|name| workspace.path(name));
    let for_model = Reader::new().load_for(&model, &input)?;
    fs::copy(&input, &copy).unwrap();
    workspace.write("in.csv", rows(["edited", "since"]));
    for table in [table, for_model] {
        let predictions = model.predict(&table)?;
        assert_refused(predictions.save_csv(&input), "would overwrite");
        predictions.save_csv(&copy)?;
    }
    Ok(())
}

#[test]
fn a_view_names_every_file_that_it_cannot_save_and_writes_none() {
    let workspace = Workspace::new();
    workspace.write("01-a.csv", rows(["view", "input"]));
    load(workspace.path("01-a.csv")).unwrap();
    fs::create_dir(workspace.path("03-c.csv")).unwrap();
    let table = |title| TableView::new(title, ["x"]).row(row![1]);
    let view = View::new()
        .with(&table("a"))
        .with(&table("b"))
        .with(&table("c"));
    let error = view.save(workspace.path("")).unwrap_err();
    let said = error.message().en();
    assert!(
        said.contains("overwrite") && said.contains("03-c.csv"),
        "{said}"
    );
    assert!(!workspace.path("02-b.csv").exists());
}

#[test]
fn a_printed_verdict_spells_out_the_control_characters_of_a_label() {
    let label = |a: f64, _, _| if a > -0.3 { "\u{1b}[2Jup" } else { "down" };
    let data = toy::data(toy::frame(200, 1, label));
    let verdict = Compare::new().model(tree()).run(&data).unwrap().verdict();
    assert!(verdict.en().contains('\u{1b}') && verdict.to_string().contains("\\u{1b}[2Jup"));
}
