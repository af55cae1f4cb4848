//! ARFF and libsvm, the formats that can leave zeros unwritten.

use cotejo::ErrorKind;
use cotejo::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::read::{assert_notice, names, read, read_with, refusal};
use crate::read_formats::gzip;

const CLEAN: &str = "net pay,town,y\n1.250,La Paz,no\n0,\"Ávila, ES\",yes\n,La Paz,no\n";
const DECLARED: &str = "% Pay, by town\n@RELATION 'pay by town'\n\n\
    @Attribute 'net pay'\tREAL % monthly\n\
    @attribute town{ 'La Paz' ,\n \"Ávila, ES\" }\n\
    @attribute y {no, yes}\n@DATA\n";
const LIBSVM: &str = "+1 1:0.5 3:1.250\n-1\n-1 2:-4 3:1e-2\n";

#[test]
fn arff_in_each_spelling_is_the_clean_table() {
    for rows in [
        "1.250,'La Paz',no\n0,'Ávila, ES',yes\n?,'La Paz',no\n",
        "1.250, La Paz, no, % first\r\n% none\r\n\r\n0,\"Ávila, ES\",yes\r\n?,La Paz,no",
        "1.250 'La Paz' no\n0\t'Ávila, ES'\tyes\n? 'La Paz' no\n",
        "{0 1.250}\n{ 1 'Ávila, ES', 2 yes }\n{0 ?}\n",
        "1.250,'La Paz',no,{2}\n{1 'Ávila, ES',2 yes}, {0.5}\n?,'La Paz',no\n",
    ] {
        let text = format!("{DECLARED}{rows}");
        assert_eq!(read(&text).frame(), read(CLEAN).frame(), "{rows}");
        assert_eq!(read(gzip(text.as_bytes())).frame(), read(CLEAN).frame());
    }
    assert_notice(&read(format!("{DECLARED}1,La Paz,no,{{2}}\n")), "weights");
}

#[test]
fn arff_types_are_as_declared() {
    let table = read(
        "@relation r\n@attribute zone {1,2,NA}\n@attribute note string\n\
         @attribute day date 'MM/dd/yyyy'\n@attribute seen date\n\
         @attribute late date \"yyyyMMdd h:mm a Z\"\n@attribute month date yyyy-MM\n@data\n\
         2,'it\\'s 5%',01/02/2024,2024-01-31T15:30:00,'20240131 3:30 PM -0600',2024-05\n\
         NA,007,?,?,?,?\n",
    );
    for (name, cells) in [
        ("zone", ["2", "NA"]),
        ("note", ["it's 5%", "007"]),
        ("day", ["2024-01-02", ""]),
        ("seen", ["2024-01-31 15:30:00", ""]),
        ("late", ["2024-01-31 21:30:00", ""]),
        ("month", ["2024-05-01", ""]),
    ] {
        assert_eq!(table.texts(name).unwrap(), cells);
    }

    let rows = (0..60).map(|row| format!("{},{}\n", row % 3 + 1, row % 2));
    let header = "@relation r\n@attribute zone {1,2,3}\n@attribute y {0,1}\n@data\n";
    let table = read(header.to_owned() + &rows.collect::<String>());
    let data = Prep::new("y").run(&table).unwrap();
    assert_eq!(data.features(), ["zone=1", "zone=2", "zone=3"]);
}

#[test]
fn a_damaged_arff_names_its_line() {
    for (row, saying) in [
        ("1,La Paz", "2 against 3"),
        ("1,La Paz,no,no", "4 against 3"),
        ("one,La Paz,no", "declared as numeric"),
        ("1,Lima,no", "does not declare"),
        ("1,'La Paz,no", "Close its quotes"),
        ("{3 1}", "counting from 0"),
        ("{0 1, 0 2}", "at most once"),
        ("{0 1", "Close its quotes and braces"),
    ] {
        assert_eq!(
            refusal(format!("{DECLARED}{row}\n"), saying).line(),
            Some(9)
        );
    }
    refusal(DECLARED, "no rows");
    refusal(DECLARED.replace("@DATA", ""), "ends before its @data");
    refusal(
        DECLARED.replace("REAL", "money"),
        "not a valid ARFF declaration",
    );
    refusal(DECLARED.replace("REAL", "relational"), "Flatten");
    refusal(
        "@relation r\n@attribute d date yyyy-MM-dd\n@data\n2024-13-01\n",
        "yyyy-MM-dd",
    );
}

#[test]
fn libsvm_in_each_spelling_is_the_clean_table() {
    let clean = read("label,feature_1,feature_2,feature_3\n1,0.5,0,1.25\n-1,0,0,0\n-1,0,-4,0.01\n");
    for text in [
        LIBSVM.to_owned(),
        LIBSVM.replace(' ', "\t").replace('\n', " \r\n"),
        format!("# made up\n\n{}", LIBSVM.replace('\n', " # a: b, c\n")),
        LIBSVM.replace("1 ", "1 qid:7 "),
        LIBSVM.replace("1:0.5 3:1.250", "3:1.250 1:.5"),
    ] {
        assert_eq!(read(&text).frame(), clean.frame(), "{text}");
    }
    assert_eq!(
        names(&read("0\n1 0:2 1:3\n")),
        ["label", "feature_0", "feature_1"]
    );
    assert_eq!(
        names(&read("day hour\n1 12:30\n2 13:30\n")),
        ["day", "hour"]
    );
}

#[test]
fn a_libsvm_file_that_lacks_features_has_zeros_there() {
    let rows =
        (0..60).map(|row| format!("{} 0:{} 1:{}.5 4:{}\n", row % 2, row % 3, row % 4, row % 5));
    let table = read(rows.collect::<String>());
    let model = train(&Prep::new("label").run(&table).unwrap(), logistic()).unwrap();
    let scores = |text: &str| model.predict(&read(text)).unwrap().scores().clone();
    let (short, whole) = ("1 1:3.5\n0 1:2 2:1\n", "1 0:0 1:3.5 4:0\n0 1:2 2:1\n");
    assert_eq!(scores(short), scores(whole));
    assert_eq!(scores("1:3.5\n1:2 2:1\n"), scores(whole));
    Prep::new("label")
        .test_table(&read(short))
        .run(&table)
        .unwrap();
}

#[test]
fn a_damaged_or_vast_libsvm_file_is_refused() {
    for (row, saying, kind) in [
        ("1 2:", "\"2:\"", ErrorKind::Format),
        ("1 2:x", "an index and a number", ErrorKind::Format),
        ("1 -2:1", "an index and a number", ErrorKind::Format),
        ("1 2:1 2:3", "twice", ErrorKind::Format),
        ("1,2 2:1", "several labels", ErrorKind::Format),
        ("1 4000000000:1", "20000 columns", ErrorKind::Limit),
        (
            "1 99999999999999999999999:1",
            "20000 columns",
            ErrorKind::Limit,
        ),
    ] {
        let error = refusal(format!("{LIBSVM}{row}\n"), saying);
        assert_eq!((error.line(), error.kind()), (Some(4), kind));
    }
    refusal("1 19000:1\n".repeat(30_000), "million cells");
}

#[test]
fn no_damage_to_these_formats_causes_a_panic() {
    let arff = format!("{DECLARED}1,'La Paz',no,{{2}}\n{{1 'Ávila, ES'}}\n");
    let printed = "   año  el día  y\n0  1,5  La Paz  'a b'\n1  2,5     Ñu   b\n";
    let survey = "id,Trip,,y\n,bus,car,Response\n1,bus,,no\n2,,car,sí\n";
    let signs: Vec<char> = " \t\n,:'\"\\{}%#?@0é".chars().collect();
    let rng = &mut Generator::seed_from_u64(0);
    for text in [&*arff, LIBSVM, printed, survey].repeat(400) {
        let mut text: Vec<char> = text.chars().collect();
        for _ in 0..rng.gen_range(1..5) {
            let at = rng.gen_range(0..text.len());
            match rng.gen_range(0..8) {
                0 => text.truncate(at + 1),
                _ => text[at] = signs[rng.gen_range(0..signs.len())],
            }
        }
        match read_with(Reader::new(), String::from_iter(text)) {
            Ok(table) => assert!(table.rows() > 0),
            Err(error) => assert_ne!(error.message().en(), error.message().es()),
        }
    }
}
