//! Whitespace-delimited and fixed-width tables.

use cotejo::{Reader, Table};

use crate::read::{assert_notice, names, read, read_with, refusal};

const CLEAN: &str = "age,rate,town,y\n30,1.5,León,no\n41,-2.25,Tepic,yes\n5,0.5,León,no\n";
const LINED_UP: &str = "\
age  rate  town   y
 30  1.50  León  no
 41 -2.25 Tepic yes
  5  0.50  León  no
";

#[track_caller]
fn like(text: impl AsRef<[u8]>, csv: &str) -> Table {
    let table = read(text);
    assert_eq!(table.frame(), read(csv).frame());
    table
}

#[test]
fn spaces_of_any_width_separate_columns() {
    let table = like(LINED_UP, CLEAN);
    assert_eq!(table.notices(), []);
    assert!(table.how_read().unwrap().en().contains("by spaces"));
    for separator in [" ", "    ", " \t"] {
        for end in ["\n", "  \r\n", "\r"] {
            like(CLEAN.replace(',', separator).replace('\n', end), CLEAN);
        }
    }
    like(CLEAN.replace(',', "\t").replace("n\tno", "n\t\tno"), CLEAN);
    like(LINED_UP.replace('.', ","), CLEAN);
    like(format!("Clients\n\n{LINED_UP}"), CLEAN);
    like(format!("# saved on a Monday\n# {LINED_UP}"), CLEAN);
    like(LINED_UP.replace(" y\n", " y\n--- ----- ----- ---\n"), CLEAN);
}

#[test]
fn row_names_as_r_and_pandas_print_them_are_left_out() {
    let printed = |labels: [&str; 4]| -> String {
        let lines = labels.iter().zip(LINED_UP.lines());
        lines
            .map(|(label, line)| format!("{label} {line}\n"))
            .collect()
    };
    let pandas = printed(["  ", "0 ", "1 ", "2 "]);
    for text in [
        printed([" ", "1", "2", "3"]),
        printed(["     ", "Ana  ", "Li Na", "Bo 2 "]),
        format!("{pandas}\n[3 rows x 4 columns]\n"),
        pandas.replace(" y\n", " y\nid\n"),
        format!(
            "# A tibble: 3 × 4\n{}",
            pandas.replace(" y\n", " y\n <int> <dbl> <chr> <chr>\n")
        ),
        "\"age\" \"rate\" \"town\" \"y\"\n\"1\" 30 1.5 \"León\" \"no\"\n\
         \"2\" 41 -2.25 \"Tepic\" \"yes\"\n\"3\" 5 0.5 \"León\" \"no\"\n"
            .to_owned(),
    ] {
        assert_notice(&like(text, CLEAN), "Column 1 has no name");
    }
}

#[test]
fn names_and_cells_may_hold_spaces() {
    let csv = "net pay,home town,y\n30,La Paz,no\n41,Tepic,yes\n";
    like(
        "\"net pay\" 'home town' y\n30 \"La Paz\" no\n41 Tepic yes\n",
        csv,
    );
    like(
        "net pay  home town    y\n     30     La Paz   no\n     41      Tepic  yes\n",
        csv,
    );
    like(
        "net pay  home town  y\n30       La Paz     no\n41       Tepic      yes\n",
        csv,
    );
    like(
        "net pay  home town  y\n30  La Paz  no\n41  Tepic  yes\n",
        csv,
    );
    let times = "seen,x\n2024-01-31 12:00:00,1\n2024-02-01 08:30:00,2\n";
    like(
        "               seen  x\n2024-01-31 12:00:00  1\n2024-02-01 08:30:00  2\n",
        times,
    );
    like(
        "                 seen  x\n0 2024-01-31 12:00:00  1\n1 2024-02-01 08:30:00  2\n",
        times,
    );
    like(
        "       name  age  y\n0  Paz, Ana   30  a\n1   Li, Wei   41  b\n",
        "name,age,y\n\"Paz, Ana\",30,a\n\"Li, Wei\",41,b\n",
    );
}

#[test]
fn a_blank_cell_is_a_missing_value() {
    let csv = CLEAN.replace("-2.25", "");
    assert_notice(&like(LINED_UP.replace("-2.25", "     "), &csv), "line 3");
    like(csv.replace(',', " "), &csv);
}

#[test]
fn a_missing_header_is_noticed() {
    let (_, rows) = LINED_UP.split_once('\n').unwrap();
    assert_notice(&read(rows), "--header-line 0");
    let headless = |text: &str| read_with(Reader::new().header_line(0), text).unwrap();
    let csv = headless(CLEAN.split_once('\n').unwrap().1);
    assert_eq!(headless(rows).frame(), csv.frame());
    assert_eq!(headless("30 1.5 León no\n").frame(), csv.head(1).frame());
}

#[test]
fn other_files_with_spaces_keep_their_columns() {
    for (text, expected) in [
        ("full name\nAna Paz\nLi Wei\nBo Berg\n", &["full name"][..]),
        (
            "seen at\n2024-01-31 12:00\n2024-02-01 08:30\n",
            &["seen at"],
        ),
        ("note\n12 red hens\n3 old cats\n", &["note"]),
        (
            "seen at,x\n2024-01-31 12:00,1\n2024-02-01 08:30,2\n",
            &["seen at", "x"],
        ),
        (
            "full name\tage\nAna Paz\t30\nLi Wei\t41\n",
            &["full name", "age"],
        ),
        ("a  ,  b\n1  ,  2\n3  ,  4\n", &["a", "b"]),
    ] {
        assert_eq!(names(&read(text)), expected);
    }
}

#[test]
fn damaged_and_shortened_tables_name_their_line() {
    for (text, saying, line) in [
        (format!("{LINED_UP}7 León no\n"), "3 against 4", 5),
        (LINED_UP.replace("yes", "yes 9 9"), "6 against 4", 3),
        (
            CLEAN.replace(',', " ").replace("Tepic", "La Paz"),
            "5 against 4",
            3,
        ),
        (format!("{LINED_UP}...   ...   ... ...\n"), "shortened", 5),
        (
            "   a  ...  y\n0  1  ...  p\n1  2  ...  q\n".to_owned(),
            "shortened",
            1,
        ),
    ] {
        assert_eq!(refusal(&text, saying).line(), Some(line), "{text}");
    }
}
