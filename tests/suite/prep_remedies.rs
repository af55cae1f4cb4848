//! The remedies in the messages of `prep`, followed.

use cotejo::prelude::*;
use serde_json::{Value, json};

use crate::command::{Reply, Workspace};
use crate::targets::{in_turn, loaded};
use crate::toy::{refused, said};

type Cell = fn(usize) -> String;

const ROWS: usize = 240;

/// A file with a measurement `x`, a label `y` unless it is given, and these columns.
fn file(rows: usize, columns: &[(&str, Cell)]) -> String {
    let mut all: Vec<(&str, Cell)> = vec![("x", |row| format!("{}.{row}1", row % 2 + row % 3))];
    all.extend(columns);
    if all.iter().all(|column| column.0 != "y") {
        all.push(("y", answer));
    }
    let line = |cells: Vec<String>| format!("\"{}\"\n", cells.join("\",\""));
    let row = |row| line(all.iter().map(|column| column.1(row)).collect());
    line(all.iter().map(|column| column.0.into()).collect())
        + &String::from_iter((0..rows).map(row))
}

fn with_column(name: &str, cell: Cell) -> String {
    file(ROWS, &[(name, cell)])
}

fn answer(row: usize) -> String {
    ["no", "yes"][row % 2].into()
}

fn number(row: usize) -> String {
    row.to_string()
}

fn ticket(row: usize) -> String {
    format!("T{row}")
}

fn glucose(row: usize) -> String {
    let level = if row % 15 == 4 { 0 } else { 90 + row * 7 % 41 };
    format!("{level}.000{}", if level == 0 { "" } else { "5" })
}

fn spent(row: usize) -> String {
    ((row % 5).min(1) * (row * 37 % 211)).to_string()
}

fn compare(workspace: &Workspace, flags: &str, more: &[String]) -> Reply {
    let line = format!("compare rows.csv --target y --models tree --json {flags}");
    let output = workspace.command(&line).args(more).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    let code = output.status.code();
    Reply { code, out, err }
}

/// Runs the command, and returns the line that `says` something.
fn complaint(workspace: &Workspace, flags: &str, says: &str) -> String {
    let err = compare(workspace, flags, &[]).err;
    let line = err.lines().find(|line| line.contains(says));
    line.unwrap_or_else(|| panic!("no `{says}` in: {err}"))
        .into()
}

/// Runs the command, which must succeed and no longer say that.
fn cured(workspace: &Workspace, flags: &str, more: &[String], says: &str) -> Value {
    let reply = compare(workspace, flags, more);
    assert!(
        reply.code == Some(0) && !reply.err.contains(says),
        "{says}: {}",
        reply.err
    );
    serde_json::from_str(&reply.out).unwrap()
}

/// The arguments that a shell would make of the `flag` that a message quotes.
fn advised(message: &str, flag: &str) -> Vec<String> {
    let after = |join| message.split_once(&format!("({flag}{join}"));
    let found = after(' ').or_else(|| after('='));
    let rest = found.unwrap_or_else(|| panic!("no {flag} in: {message}")).1;
    let value = match rest.strip_prefix('\'') {
        Some(quoted) => quoted.split_once("')").unwrap().0.replace(r"'\''", "'"),
        None => rest.split([')', ' ']).next().unwrap().to_owned(),
    };
    vec![format!("{flag}={value}")]
}

#[test]
fn each_flag_that_a_message_offers_cures_it() {
    let days: Cell = |row| format!("{}-{:02}-{:02}", 2020 + row % 3, 1 + row % 11, 1 + row % 28);
    let lists: Cell = |row| ["bus", "bike", "bus;bike"][row % 3].into();
    let words: Cell = |row| {
        format!(
            "the parcel {} came w{row}",
            ["late", "early", "wet"][row % 3]
        )
    };
    let towns = file(3_300, &[("town", |row| format!("t{}", row % 1_100))]);
    let coded: Cell = |row| if row % 9 == 0 { 999 } else { row % 20 }.to_string();
    let two_keys = file(ROWS, &[("n", number), ("Owner's ticket, no.", ticket)]);
    let patients: Cell = |row| format!("p{}", row % 40);
    let accents: Cell = |row| ["Sí", "Si", "No"][row % 3].into();
    let ticks: Cell = |row| ["x", ""][row % 2].into();
    let zeros = file(ROWS, &[("blood glucose, mg", glucose), ("spent", spent)]);
    // The file, the first flags, what is said, the flag offered, and what the result then holds.
    #[rustfmt::skip]
    let cases = [
        (two_keys, "", "left out", "--with", r#"["x","n","Owner's ticket, no.="#),
        (with_column("day", number), "--time-column day", "left out", "--with", r#"["x","day"]"#),
        (with_column("day", days), "", "its month", "--plain", r#"["x","day"]"#),
        (with_column("uses", lists), "", "multi-hot", "--without", r#"["x"]"#),
        (with_column("note", words), "", "bag of words", "--without", r#"["x"]"#),
        (towns.clone(), "", "target encoded", "--without", r#"["x"]"#),
        (towns, "--plain town", "the limit is 1000", "--without", r#"["x"]"#),
        (with_column("days", coded), "", "holds 999", "--missing-in", "days=(missing)"),
        (with_column("days", coded), "", "holds 999", "--missing", "days=(missing)"),
        (zeros, "", "holds 0", "--missing-in", r#"mg=(missing)","spent"]"#),
        (with_column("zip", |row| (28_001 + row % 7).to_string()), "", "like a code", "--text", "zip=28001"),
        (with_column("patient", patients), "", "seems to name people", "--group", r#""group":"patient""#),
        (with_column("y", accents), "", "count as one class", "--plain", r#"["No","Si","Sí"]"#),
        (with_column("y", ticks), "", "empty cells", "--missing-label", r#"["no","x"]"#),
    ];
    let workspace = Workspace::new();
    for (csv, flags, says, flag, result) in cases {
        workspace.write("rows.csv", csv);
        let message = complaint(&workspace, flags, says);
        let more = advised(&message, flag);
        let report = cured(&workspace, flags, &more, says).to_string();
        assert!(report.contains(result), "{says}: {report}");
    }
}

#[test]
fn each_change_of_flags_that_a_message_asks_for_cures_it() {
    let columns: [(&str, Cell); 5] = [
        ("day", number),
        ("site", |row| format!("s{}", row / 60)),
        ("same", |_| "1".into()),
        ("grade", |row| format!("g{}", row % 3)),
        ("uses", |row| ["bus", "bike", "bus;bike"][row % 3].into()),
    ];
    let workspace = Workspace::new();
    workspace.write("rows.csv", file(ROWS, &columns));
    workspace.write("test.csv", file(20, &columns));
    // The first flags, what is said, and the flags that follow from it.
    #[rustfmt::skip]
    let cases = [
        ("--time-column day --splits 3", "Use `folds` (--folds 5)", "--time-column day --folds 5"),
        ("--test test.csv --splits 3", "Use `folds` (--folds 5)", "--test test.csv --folds 5"),
        ("--group site --folds 5", "fewer `folds` (--folds 3)", "--group site --folds 3"),
        ("--features x,y", "Remove it from `features` (--features)", "--features x"),
        ("--with day,y", "Remove it from `with` (--with)", "--with day"),
        ("--group site --with site", "Remove it from `with` (--with)", "--group site"),
        ("--with day --without day", "Remove it from one of them", "--with day"),
        ("--time-column same", "Choose another time column", "--time-column day"),
        ("--group same", "Group by another column", "--group site"),
        ("--group y", "Group by the column that says", "--group site"),
        ("--positive maybe", "Choose one of: no, yes", "--positive no"),
        ("--without x,day,site,grade,uses", "leave fewer out", "--without day,site"),
        ("--missing-in day", "Write them as in glucose=0", "--missing-in day=0"),
        ("", "different values, `plain` (--plain)", "--plain uses"),
    ];
    for (flags, says, then) in cases {
        complaint(&workspace, flags, says);
        cured(&workspace, then, &[], says);
    }
}

#[test]
fn each_change_to_the_file_that_a_message_asks_for_cures_it() {
    let of_y = |cell: Cell| with_column("y", cell);
    let by_day = |cell: Cell| file(ROWS, &[("day", number), ("y", cell)]);
    let by_site = |cell: Cell| {
        file(
            ROWS,
            &[("site", |row| format!("s{}", row / 20)), ("y", cell)],
        )
    };
    let (sound, days) = (of_y(answer), with_column("day", number));
    fn or(rare: bool, row: usize) -> String {
        if rare { "rare".into() } else { answer(row) }
    }
    // The file, the flags, what is said, and the file once it is changed.
    #[rustfmt::skip]
    let cases = [
        (of_y(|row| format!("{row}.5")), "--task classification", "into ranges, in the file", of_y(|row| format!("from {}", row / 100))),
        (of_y(|row| format!("c{}", row / 2)), "", "Merge classes, in the file", of_y(|row| format!("c{}", row / 80))),
        (of_y(|row| or(row == 7, row)), "", "correct it in the file", sound.clone()),
        (of_y(|row| ["a", "b"][usize::from(row == 7)].into()), "", "correct the label, in the file", sound.clone()),
        (of_y(|row| ["0.5", "0.50", "1.5"][row % 3].into()), "", "write them alike", of_y(|row| ["0.5", "1.5"][row % 2].into())),
        (with_column("day", ticket), "--time-column day", "Write it as dates", days.clone()),
        (with_column("day", |row| number(row).replace("100", "")), "--time-column day", "data row 101. Enter the value", days),
        (by_day(|row| answer(row / 200)), "--time-column day", "Add rows of that class where they will train", by_day(answer)),
        (of_y(|row| or(row < 2, row)), "--folds 3", "Add rows of that class", of_y(|row| or(row < 9, row))),
        (by_site(|row| or(row < 20, row)), "--group site --folds 3", "give its rows another label", by_site(answer)),
        (with_column("on", |row| format!("{} brumaire {}", 1 + row % 28, 1800 + row)), "", "Write them as 2024-03-31", with_column("on", |row| format!("{}-11-09", 1800 + row))),
    ];
    let workspace = Workspace::new();
    for (csv, flags, says, changed) in cases {
        workspace.write("rows.csv", csv);
        complaint(&workspace, flags, says);
        workspace.write("rows.csv", changed);
        cured(&workspace, flags, &[], says);
    }

    workspace.write("rows.csv", by_site(answer));
    let apart = file(ROWS, &[("site", |row| format!("t{}", row / 20))]);
    let cases = [
        (
            file(ROWS, &[("site", ticket), ("y", |_| "".into())]),
            "Enter the labels",
        ),
        (
            by_site(|row| ["no", "ja"][row % 2].into()),
            "Spell the labels as in training",
        ),
        (sound, "has no column `site`"),
        (by_site(answer), "Keep each group in one table"),
    ];
    for (csv, says) in cases {
        workspace.write("test.csv", csv);
        complaint(&workspace, "--test test.csv --group site", says);
        workspace.write("test.csv", &apart);
        cured(&workspace, "--test test.csv --group site", &[], says);
    }
}

#[test]
fn each_call_that_a_message_names_cures_it() {
    type Step = fn(&Table) -> Result<Data>;
    let usual: Step = |table| prep(table, "y");
    fn by_day(table: &Table) -> Result<Data> {
        Prep::new("y").split(Split::by_time("day", 0.7)).run(table)
    }
    // The file, the first call, what is said, and the call that follows from it.
    #[rustfmt::skip]
    let cases: [(String, Step, &str, Step); 6] = [
        (with_column("y", |row| format!("{row}.5")), |it| Prep::new("y").task(Task::Classification).run(it), "table.bin(\"y\"", |it| prep(&it.bin("y", [100])?, "y")),
        (in_turn(&["no", "yes"], 40) + "3.5,yse\n", usual, "table.recode", |it| prep(&it.recode("y", [("yse", "yes")])?, "y")),
        (with_column("day", |row| number(row).replace("100", "")), by_day, "table.filter", |it| by_day(&it.filter(|row| !row.is_missing("day"))?)),
        (with_column("n", number), usual, "name it in `with`", |it| Prep::new("y").with(["n"]).run(it)),
        (with_column("level", glucose), usual, "`missing_in`", |it| Prep::new("y").missing_in("level", 0).run(it)),
        (in_turn(&["bug", "docs", "bug;docs"], 60), usual, "table.with_column", |it| {
            Prep::new("bug").without(["y"]).run(&it.with_column("bug", |row| row.text("y").contains("bug"))?)
        }),
    ];
    let words = |data: &Data| String::from_iter(data.notices().iter().map(|it| it.message().en()));
    for (csv, first, says, then) in cases {
        let table = loaded(&csv);
        let before = first(&table).map_or_else(|it| it.message().en().into(), |it| words(&it));
        assert!(before.contains(says), "{says}: {before}");
        assert!(!words(&then(&table).unwrap()).contains(says), "{says}");
    }
}

#[test]
fn a_saved_model_reads_a_code_as_missing_in_its_column_alone() {
    let workspace = Workspace::new();
    workspace.write(
        "rows.csv",
        file(ROWS, &[("glucose", glucose), ("spent", spent)]),
    );
    cured(
        &workspace,
        "--missing-in glucose=0 --test rows.csv --save m.json",
        &[],
        "holds 0",
    );
    let model = Model::load(workspace.path("m.json")).unwrap();
    let written = loaded("x,glucose,spent\n1.5,0,0\n1.5,0.000,0\n1.5,99.25,0\n");
    let typed = df!("x" => [1.5; 3], "glucose" => [0.0, 0.0, 99.0], "spent" => [0; 3]);
    for new in [written, Table::new(typed.unwrap()).unwrap()] {
        let notice = said(model.predict(&new).unwrap().notices(), NoticeKind::Imputed).unwrap();
        assert!(
            notice.starts_with("Missing values of `glucose`: 2 in"),
            "{notice}"
        );
    }
}

#[test]
fn a_frequency_table_can_be_used_once_its_rows_are_repeated() {
    let lines = |line: &dyn Fn(String, usize) -> String| {
        let cell = |at: usize| format!("a{},b{},{}", at / 8, at / 2 % 4, answer(at));
        String::from_iter((0..24).map(|at| line(cell(at), 2 + at * 7 % 11)))
    };
    let workspace = Workspace::new();
    let counted = lines(&|cell, count| format!("{cell},{count}\n"));
    workspace.write("rows.csv", format!("a,b,y,n\n{counted}"));
    complaint(&workspace, "", "repeat each row as many times as `n` says");
    let report = workspace.json("compare rows.csv --target y --models tree");
    assert_eq!(report["doubts"], json!(["frequency_table"]));
    let repeated = lines(&|cell, count| format!("{cell}\n").repeat(count));
    workspace.write("rows.csv", format!("a,b,y\n{repeated}"));
    let report = cured(&workspace, "", &[], "count of rows");
    assert_eq!(report["rows"], json!(repeated.lines().count()));
}

#[test]
fn an_error_lists_every_column_that_does_not_exist() {
    let options = Prep::new("y")
        .features(["x", "aa"])
        .without(["bb", "cc"])
        .with(["dd"])
        .plain(["ee"]);
    let table = loaded(&file(ROWS, &[]));
    refused(
        options.run(&table),
        ErrorKind::Column,
        &["aa", "bb", "cc", "dd", "ee"],
    );
}
