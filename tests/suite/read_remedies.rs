//! Each remedy in the reader's messages works when it is followed.

use std::process::Output;

use cotejo::prelude::*;

use crate::command::Workspace;
use crate::read::{read, read_with};
use crate::read_cases::workbook::{number, row, text, workbook};

const ROWS: usize = 40;

/// A file with the columns `a`, `x` and `y`. `cell` gives each row's `x`.
fn file(separator: char, cell: impl Fn(usize) -> String) -> String {
    let line = |at: usize| {
        let (a, y) = (at * at % 7 + at % 2 * 9, ["no", "yes"][at % 2]);
        format!("{a}{separator}{}{separator}{y}\n", cell(at))
    };
    format!("a{separator}x{separator}y\n") + &(0..ROWS).map(line).collect::<String>()
}

fn repeating(cells: &[&str]) -> String {
    file(',', |at| cells[at / 2 % cells.len()].to_owned())
}

fn numbers() -> String {
    file(',', |at| (at * 7 % 23).to_string())
}

/// Numbers, with these words in the first rows.
fn numbers_after(words: &[&str]) -> String {
    file(',', |at| {
        words
            .get(at)
            .map_or((at * 7 % 23).to_string(), |word| word.to_string())
    })
}

fn sheet() -> Vec<u8> {
    let data = |at: usize| row(&[number((at % 9) as f64, 0), text(["no", "yes"][at % 2])]);
    let rows = row(&[text("a"), text("y")]) + &(0..ROWS).map(data).collect::<String>();
    workbook(&rows, &[], "")
}

/// A file that gets a message, and the remedy that makes the message go away.
struct Case {
    file: Vec<u8>,
    /// The flags that lead to the message.
    given: &'static str,
    saying: &'static str,
    /// The call and the flag as the message writes them, with the value if it has one.
    call: &'static str,
    flag: &'static str,
    /// What the user does with them.
    reader: Reader,
    typed: Vec<&'static str>,
}

fn case(
    file: impl Into<Vec<u8>>,
    saying: &'static str,
    [call, flag]: [&'static str; 2],
    reader: Reader,
) -> Case {
    let typed = flag
        .splitn(2, ' ')
        .map(|word| word.trim_matches('"'))
        .collect();
    Case {
        file: file.into(),
        given: "",
        saying,
        call,
        flag,
        reader,
        typed,
    }
}

impl Case {
    fn with_value(mut self, value: &'static str) -> Self {
        self.typed.push(value);
        self
    }

    fn after(self, given: &'static str) -> Self {
        Self { given, ..self }
    }

    /// Runs `line`, checks its message, and runs it again with the remedy.
    #[track_caller]
    fn follow(&self, workspace: &Workspace, line: &str) {
        let said = |output: &Output| {
            let both = [&output.stdout[..], &output.stderr].concat();
            Vec::from_iter(String::from_utf8_lossy(&both).split_whitespace()).join(" ")
        };
        let before = said(
            &workspace
                .command(&format!("{line} {}", self.given))
                .output()
                .unwrap(),
        );
        for part in [self.saying, self.call, self.flag] {
            assert!(before.contains(part), "{line}: {part} is not in {before}");
        }
        let after = workspace.command(line).args(&self.typed).output().unwrap();
        let is_solved = after.status.success() && !said(&after).contains(self.saying);
        assert!(is_solved, "{line} {:?}: {}", self.typed, said(&after));
    }
}

/// Messages about the layout of a file, which any command can print.
fn layout_cases() -> Vec<Case> {
    let new = Reader::new;
    let plain = numbers();
    let accented = [b"a,x\xe9,y\n", &plain.as_bytes()[6..]].concat();
    let mostly_utf8 = [repeating(&["Ã©", "b", "c"]).as_bytes(), b"1,\xe9,no\n"].concat();
    vec![
        case(
            accented,
            "not UTF-8",
            [".encoding()", "--encoding"],
            new().encoding("macintosh"),
        )
        .with_value("macintosh"),
        case(
            mostly_utf8,
            "not valid UTF-8",
            [".encoding(\"windows-1252\")", "--encoding windows-1252"],
            new().encoding("windows-1252"),
        ),
        case(
            plain.replace('\n', ",p;q\n"),
            "fits as well",
            [".separator(',')", "--separator \",\""],
            new().separator(','),
        ),
        case(
            plain.replace(',', "~").replace("yes", "y,e,s"),
            "as many cells",
            [".separator()", "--separator"],
            new().separator('~'),
        )
        .with_value("~")
        .after("--separator ,"),
        case(
            format!("Report\n{plain}"),
            "taken from line 2",
            [".header_line()", "--header-line"],
            new().header_line(2),
        )
        .with_value("2"),
        case(
            format!(
                "Person,,Before,,\n{}",
                file(',', |at| format!("{0},{0},{0}", at % 5)).replacen('x', "x,x,w", 1)
            ),
            "put together",
            [".header_line(2)", "--header-line 2"],
            new().header_line(2),
        ),
        case(
            plain.clone(),
            "ends before line",
            [".header_line()", "--header-line"],
            new().header_line(1),
        )
        .with_value("1")
        .after("--header-line 99"),
        case(
            sheet(),
            "has no sheet",
            [".sheet()", "--sheet"],
            new().sheet("Data"),
        )
        .with_value("Data")
        .after("--sheet Sales"),
    ]
}

/// Messages about the values of a training file.
fn value_cases() -> Vec<Case> {
    let new = Reader::new;
    let as_text = |file: String, saying| {
        case(
            file,
            saying,
            [".text([\"x\"])", "--text x"],
            new().text(["x"]),
        )
    };
    let thousands = |separator, mark| {
        file(separator, |at| {
            format!("{}{mark}{}", 1 + at % 3, 250 + at % 5)
        })
    };
    vec![
        as_text(
            repeating(&["2029-06", "2029-07", "2029-08"]),
            "read as dates",
        ),
        as_text(repeating(&["$5", "$6", "$8"]), "read as numbers"),
        as_text(repeating(&["09:30", "14:05", "18:00"]), "read as seconds"),
        as_text(
            repeating(&["red", "blue", "N/A"]),
            "read as a missing value",
        ),
        as_text(repeating(&["a b", "a\u{a0}b", "c"]), "only in spaces"),
        as_text(numbers_after(&["unknown"]), "unlike the other values"),
        case(
            repeating(&["$5", "$6", "$8"]).replacen('x', "net pay", 1),
            "read as numbers",
            [".text([\"net pay\"])", "--text \"net pay\""],
            new().text(["net pay"]),
        ),
        case(
            repeating(&["EU", "NA", "APAC"]),
            "kept as a category",
            [".missing([\"NA\"])", "--missing NA"],
            new().missing(["NA"]),
        ),
        case(
            numbers_after(&["-x-", "lost", "lost", "lost"]),
            "mostly numbers",
            [".missing([\"-x-\", \"lost\"])", "--missing=-x-,lost"],
            new().missing(["-x-", "lost"]),
        ),
        case(
            thousands(';', ','),
            "If the decimal mark",
            [".decimal('.')", "--decimal \".\""],
            new().decimal('.'),
        ),
        case(
            thousands(';', '.'),
            "may separate thousands",
            [".decimal(',')", "--decimal \",\""],
            new().decimal(','),
        ),
        case(
            repeating(&["01/02/2024", "03/04/2024"]),
            "is ambiguous",
            [".day_first(true)", "--day-first"],
            new().day_first(true),
        ),
        case(
            repeating(&["01/02/2024", "03/04/2024"]),
            "is ambiguous",
            [".day_first(false)", "--month-first"],
            new().day_first(false),
        ),
    ]
}

#[test]
fn each_call_that_a_notice_names_removes_the_notice() {
    for case in layout_cases().into_iter().chain(value_cases()) {
        let table = read_with(case.reader, &case.file).unwrap();
        let notices = format!("{:?}", table.notices());
        assert!(!notices.contains(case.saying), "{notices}");
        assert_eq!(table.texts("y").unwrap()[0], "no", "{}", case.saying);
    }
}

#[test]
fn each_flag_works_in_training() {
    for case in layout_cases().into_iter().chain(value_cases()) {
        let workspace = Workspace::new();
        workspace.write("f", &case.file);
        for line in [
            "compare f --target y --models tree",
            "compare f --target y --models tree --test f",
            "auto f --target y --budget 0.1",
        ] {
            case.follow(&workspace, line);
        }
    }
}

/// A workspace with `train`, the model `m` of it, and `new`.
fn trained_on(training: &str, flags: &str, new: &[u8]) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("train", training);
    workspace.write("new", new);
    let reply = workspace.run(&format!(
        "compare train --target y --models tree --save m {flags}"
    ));
    assert_eq!(reply.code, Some(0), "{}", reply.err);
    workspace
}

#[test]
fn each_flag_about_layout_works_in_predict() {
    for case in layout_cases() {
        case.follow(
            &trained_on(&numbers(), "--features a", &case.file),
            "predict m new",
        );
    }
}

#[test]
fn each_flag_about_new_rows_works_in_predict_and_for_a_test_file() {
    let new = Reader::new;
    let fractions = |first: &str| file(';', |at| format!("{first}{}", at % 7));
    let with_points = file(';', |at| format!("1.25{};0.5", at % 7)).replacen('x', "x;z", 1);
    let with_commas = file(';', |at| format!("1,{};0,{at}", at % 7)).replacen('x', "x;z", 1);
    let iso = repeating(&["2024-02-01", "2024-04-03", "2024-05-20"]);
    let cases = [
        (
            numbers(),
            case(
                numbers_after(&["lost", "lost", "not asked"]),
                "held numbers",
                [
                    ".missing([\"lost\", \"not asked\"])",
                    "--missing \"lost,not asked\"",
                ],
                new().missing(["lost", "not asked"]),
            ),
        ),
        (
            iso,
            case(
                repeating(&["01/02/2024", "03/04/2024"]),
                "may start with",
                [".day_first(true)", "--day-first"],
                new().day_first(true),
            ),
        ),
        (
            with_commas,
            case(
                with_points,
                "\"1.250\" in data row 1 is 1.25.",
                [".decimal(',')", "--decimal \",\""],
                new().decimal(','),
            ),
        ),
    ];
    for (training, case) in cases {
        let workspace = trained_on(&training, "", &case.file);
        case.follow(&workspace, "predict m new");
        case.follow(
            &workspace,
            "compare train --target y --models tree --test new",
        );
        let model = Model::load(workspace.path("m")).unwrap();
        let table = case.reader.load_for(&model, workspace.path("new")).unwrap();
        assert_eq!(model.predict(&table).unwrap().labels().len(), ROWS);
    }
    // No option can change a column that fits only one convention.
    let workspace = trained_on(&fractions("1,"), "", fractions("1.").as_bytes());
    let said = workspace.run("predict m new").err;
    assert!(
        said.contains("correct the file") && !said.contains("--decimal"),
        "{said}"
    );
}

#[test]
fn predict_offers_no_flag_that_only_helps_in_training() {
    for case in value_cases()
        .into_iter()
        .filter(|case| case.flag == "--text x")
    {
        let text = String::from_utf8(case.file).unwrap();
        let reply = trained_on(&text, "", text.as_bytes()).run("predict m new");
        assert!(
            reply.code == Some(0) && !reply.err.contains("--text"),
            "{}",
            reply.err
        );
    }
}

#[test]
fn a_file_with_no_header_takes_the_flags_too() {
    let workspace = Workspace::new();
    workspace.write("f", &repeating(&["007", "012", "031"])[6..]);
    let rows = workspace.read("f");
    let header = [".header_line(0)", "--header-line 0"];
    let line = "compare f --target column_3 --models tree";
    case(&*rows, "looks like data", header, Reader::new()).follow(&workspace, line);
    let as_text = [".text([\"column_2\"])", "--text column_2"];
    case(&*rows, "read as numbers", as_text, Reader::new()).follow(&workspace, line);
    let named = read_with(Reader::new().header_line(1), rows).unwrap();
    assert_eq!(
        (
            named.rows(),
            named
                .notices()
                .iter()
                .any(|one| one.to_string().contains("looks like"))
        ),
        (ROWS - 1, false)
    );
}

#[test]
fn a_flag_for_the_training_file_does_not_break_the_test_file() {
    let workspace = Workspace::new();
    workspace.write(
        "train",
        format!("Report\n{}", repeating(&["$5", "$6", "$8"])),
    );
    workspace.write("test", numbers().replacen('x', "other", 1));
    let line = "compare train --target y --models tree --test test --features a";
    let reply = workspace.run(&format!("{line} --header-line 2 --text x"));
    assert_eq!(reply.code, Some(0), "{}", reply.err);
}

#[test]
fn keep_matches_predictions_to_a_file_with_empty_rows() {
    let workspace = trained_on(&numbers(), "", b"id,a,x\nfirst,1,2\n,,\nlast,9,2\n");
    assert!(workspace.run("predict m new").err.contains("--keep"));
    let out = workspace.run("predict m new --keep id").out;
    assert!(out.contains("\nfirst,") && out.contains("\nlast,"), "{out}");
}

#[test]
fn a_remedy_that_cannot_work_is_not_offered() {
    let marked = [b"\xef\xbb\xbfa,y\n", &b"\xe9,no\n"[..]].concat();
    let error = read_with(Reader::new(), marked).unwrap_err();
    assert!(!error.to_string().contains("--encoding"), "{error}");
    // The command would split this name at its comma.
    let notice = read("\"pay, net\",y\n$5,no\n$6,yes\n").notices()[0].to_string();
    assert!(
        notice.contains(".text([\"pay, net\"])") && !notice.contains("--text"),
        "{notice}"
    );
}

#[test]
fn an_error_names_every_absent_column() {
    let (training, lacking) = (read(numbers()), read("id,y\n1,no\n2,yes\n"));
    let model = train(&prep(&training, "y").unwrap(), tree()).unwrap();
    for error in [
        model.predict(&lacking).err(),
        Prep::new("y").test_table(&lacking).run(&training).err(),
        lacking.select(["a", "y", "x"]).err(),
        lacking.drop(["a", "x", "a"]).err(),
        read_with(Reader::new().text(["a", "x"]), "id,y\n1,no\n").err(),
    ] {
        let error = error.unwrap();
        assert!(
            error
                .message()
                .en()
                .contains("lacks 2 columns: \"a\", \"x\"."),
            "{error}"
        );
    }
    let error = wine().unwrap().select(["alcool", "qualty"]).unwrap_err();
    assert!(
        error
            .message()
            .en()
            .ends_with("Did you mean \"alcohol\", \"quality\"?")
    );
}

#[test]
fn keep_names_every_absent_column() {
    let workspace = trained_on(&numbers(), "", numbers().as_bytes());
    let said = workspace.run("predict m new --keep id,name").err;
    assert!(
        said.contains("lacks 2 columns: \"id\", \"name\"."),
        "{said}"
    );
}

#[test]
fn a_model_of_many_features_predicts_any_number_of_rows() {
    let rows = (0..9000).map(|at| format!("c{},{}\n", at % 900, at / 900 % 2));
    let training = read("x,y\n".to_owned() + &rows.collect::<String>());
    let data = Prep::new("y").plain(["x"]).split(Split::none());
    let model = train(&data.run(&training).unwrap(), tree()).unwrap();
    let many = read("x\n".to_owned() + &"c1\n".repeat(1_200_000));
    assert_eq!(model.predict(&many).unwrap().labels().len(), 1_200_000);
}
