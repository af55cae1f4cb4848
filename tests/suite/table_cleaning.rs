//! Filtering, sorting, deriving and saving a table.

use cotejo::prelude::*;
use tempfile::TempDir;

use crate::toy;

const PEOPLE: &str = "\
id;name;age;fare;joined;member;port
007;Ñoño;31;7,50;03/04/2020;true;S
012;álvaro;;1.200,00;25/12/2019;false;C
003;Beto;9;;01/01/2021;true;
007;Ñoño;31;7,50;03/04/2020;true;S
044;Zoe;70;-3,25;15/06/2018;;S
";

fn loaded(text: &str) -> (Table, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("people.csv");
    std::fs::write(&path, text).unwrap();
    (load(path).unwrap(), folder)
}

fn people() -> Table {
    loaded(PEOPLE).0
}

fn column(table: Result<Table>, name: &str) -> String {
    table.unwrap().texts(name).unwrap().join("|")
}

fn told(notices: &[Notice]) -> String {
    notices.iter().map(Notice::to_string).collect()
}

fn refusal(table: Result<Table>) -> String {
    table.unwrap_err().message().en().to_owned()
}

#[test]
fn a_missing_value_fails_every_comparison_but_inequality() {
    let table = people();
    let kept = |keep: fn(&cotejo::Row) -> bool| column(table.filter(keep), "id");
    assert_eq!(kept(|row| row.number("age") >= 18.0), "7|7|44");
    assert_eq!(kept(|row| row.number("age") < 18.0), "3");
    assert_eq!(kept(|row| row.text("port") != "S"), "12|3");
    assert_eq!(kept(|row| row.is_missing("member")), "44");
    assert_eq!(kept(|row| row.text("member") == "false"), "12");
    assert_eq!(kept(|row| row.text("joined") >= "2020"), "7|3|7");
    assert_eq!(column(table.drop_missing(), "id"), "7|7");
    assert_eq!(column(table.drop_duplicates(), "id"), "7|12|3|44");
}

#[test]
fn sorting_is_stable_follows_the_alphabet_and_leaves_missing_values_last() {
    let table = people();
    assert_eq!(column(table.sort("name"), "id"), "12|3|7|7|44");
    assert_eq!(column(table.sort("fare"), "id"), "44|7|7|12|3");
    assert_eq!(column(table.sort_descending("fare"), "id"), "12|7|7|44|3");
    assert_eq!(column(table.sort_descending("port"), "id"), "7|7|44|12|3");
    assert_eq!(column(table.sort("joined"), "id"), "44|12|7|7|3");
    let binned = table.bin("age", [5, 10, 65]).unwrap().sort("age");
    assert_eq!(column(binned, "age"), "[5, 10)|[10, 65)|[10, 65)|[65, ∞)|");
}

#[test]
fn a_derived_column_takes_the_narrowest_type() -> Result<()> {
    let table = people()
        .with_column("half", |row| row.number("age") / 2.0)?
        .with_column("initial", |row| row.text("name").chars().next())?
        .with_column("year", |row| row.text("joined").split('-').next())?
        .with_column("letters", |row| row.text("port").len())?
        .with_column("child", |row| row.number("age") < 18.0)?
        .with_column("age", |row| 1.0 / (row.number("age") - 31.0))?
        .recode("port", [("s", Some(1)), ("C", Some(2)), ("", None)])?
        .recode("member", [(true, "yes"), (false, "no")])?;
    let types = [
        "half", "initial", "letters", "child", "age", "port", "member",
    ]
    .map(|name| table.frame().column(name).unwrap().dtype().to_string());
    assert_eq!(types, ["f64", "str", "i64", "bool", "f64", "i64", "str"]);
    assert_eq!(table.texts("half")?, ["15.5", "", "4.5", "15.5", "35"]);
    assert_eq!(table.texts("year")?[1], "2019");
    assert_eq!(table.texts("port")?, ["1", "2", "", "1", "1"]);
    assert_eq!(table.frame().column("age")?.null_count(), 3);
    assert!(told(table.notices()).contains("infinite"));
    Ok(())
}

#[test]
fn a_mistake_is_an_error_with_its_remedy() {
    let table = people();
    let first_letter = |row: &cotejo::Row| row.text("nmae")[..1].to_owned();
    for (outcome, remedy) in [
        (
            table.filter(|row| row.number("agee") > 1.0),
            "Did you mean \"age\"",
        ),
        (
            table.with_column("x", first_letter),
            "Did you mean \"name\"",
        ),
        (
            table.filter(|row| row.number("port") > 1.0),
            "row.text(\"port\")",
        ),
        (
            table.filter(|row| row.text("age") == "9"),
            "row.number(\"age\")",
        ),
        (table.sort("fares"), "Did you mean \"fare\""),
        (table.drop(["prot"]), "Did you mean \"port\""),
        (
            table.select(["id"]).unwrap().drop(["id"]),
            "Keep at least one",
        ),
        (table.rename("age", "Fare"), "already a column"),
        (table.rename("age", " "), "needs a name"),
        (
            table.recode("name", [("Alvaro", "A")]),
            "Did you mean \"álvaro\"",
        ),
        (table.bin("age", [65, 18]), "rising order"),
        (table.bin("age", [f64::NAN]), "finite"),
        (table.bin("port", [1]), "should hold numbers"),
    ] {
        let said = refusal(outcome);
        assert!(said.contains(remedy), "{said}");
    }
    let absent = table.recode("port", [("Q", "S")]).unwrap();
    assert!(told(absent.notices()).contains("found no row with \"Q\""));
}

#[test]
fn every_step_works_on_no_rows() -> Result<()> {
    let none = people().filter(|_| false)?;
    let after = (none.sort("age")?.drop_duplicates()?.drop_missing()?)
        .with_column("x", |row| row.number("age"))?
        .recode("port", [("S", "C")])?
        .bin("age", [1])?;
    assert_eq!(after.frame().shape(), (0, 8));
    assert_eq!(none.means_by("port")?.rows(), 0);
    let shown = show![
        none.describe(),
        none.crosstab("port", "age")?,
        none.correlations()?
    ];
    assert_eq!(shown.tables().len(), 3);
    for chart in [
        none.plot("age")?,
        none.box_plot("age", "port")?,
        none.heat_map("port")?,
    ] {
        assert!(chart.svg()?.starts_with("<svg"));
    }
    assert_eq!(explore(&none, "port").unwrap_err().kind(), ErrorKind::Data);
    Ok(())
}

#[test]
fn provenance_and_readings_survive_every_step() -> Result<()> {
    let table = people();
    let after = (table
        .sort_descending("id")?
        .drop_duplicates()?
        .drop(["port"])?)
    .filter(|row| row.number("id") > 3.0)?
    .rename("id", "code")?
    .with_column("x", |_| 1)?
    .bin("age", [18])?
    .recode("name", [("Zoe", "Zoé")])?;
    assert!(after.provenance() == table.provenance());
    assert_eq!(after.how_read(), table.how_read());
    assert_eq!(after.notices(), table.notices());

    let fares = Table::new(df!("fare" => [1.0, 2.0, 8.0, 9.0], "y" => [0, 0, 1, 1])?)?;
    let model = train(&Prep::new("y").split(Split::none()).run(&fares)?, tree())?;
    let kept = model.predict(&after)?.keep(["code", "fare"])?.csv()?;
    let written = kept
        .lines()
        .skip(1)
        .map(|line| line.rsplitn(4, ',').last().unwrap());
    assert!(
        written.eq(["044,\"'-3,25\"", "012,\"1.200,00\"", "007,\"7,50\""]),
        "{kept}"
    );

    let simulated = Bank::Small
        .simulated()?
        .filter(|row| row.number("age") > 60.0)?;
    assert!(simulated.is_simulated() && simulated.means_by("job")?.is_simulated());
    Ok(())
}

#[test]
fn a_saved_table_is_read_back_alike_and_spares_its_source() -> Result<()> {
    let timed = PEOPLE.replace("/2020;", "/2020 08:30;");
    for text in [PEOPLE, &timed] {
        let (table, folder) = loaded(text);
        let table = table.bin("age", [18])?;
        let [csv, parquet] = ["out.csv", "out.parquet"].map(|name| folder.path().join(name));
        table.save_csv(&csv)?;
        table.save_parquet(&parquet)?;
        for path in [&csv, &parquet] {
            assert_eq!(load(path)?.frame(), table.frame());
        }
        assert!(std::fs::read_to_string(&csv).unwrap().contains("\n007,"));

        let source = folder.path().join("people.csv");
        let said = table.save_csv(&source).unwrap_err().to_string();
        assert!(said.contains("was read from"), "{said}");
        assert_eq!(std::fs::read_to_string(source).unwrap(), text);
        assert!(table.save_csv(&parquet).is_err() && table.save_parquet(&csv).is_err());
        Bank::Small.simulated()?.head(2).save_csv(&csv)?;
        assert_eq!(load(&csv)?.texts("simulated")?, ["true", "true"]);
    }
    Ok(())
}

#[test]
fn a_model_says_which_steps_a_new_table_has_skipped() -> Result<()> {
    type Step = fn(&Table) -> Result<Table>;
    let raw = toy::table(toy::slope(200));
    let folder = tempfile::tempdir().unwrap();
    let saved = |step: Step| {
        let path = folder.path().join("model.json");
        train(&prep(&step(&raw)?, "y")?, logistic())?.save(&path)?;
        let model = Model::load(&path)?;
        assert_eq!(model.predict(&step(&raw)?)?.notices(), []);
        Ok::<_, Error>(model.predict(&raw))
    };
    let absent: [(Step, &str); 2] = [
        (
            |it| it.with_column("sum", |row| row.number("a") + 1.0),
            ".with_column(\"sum\", …)",
        ),
        (|it| it.rename("a", "first"), ".rename(\"a\", \"first\")"),
    ];
    for (step, call) in absent {
        let said = saved(step)?.err().unwrap().to_string();
        assert!(
            said.contains("derived before training") && said.contains(call),
            "{said}"
        );
    }
    let replaced: [(Step, &str); 2] = [
        (
            |it| it.with_column("a", |row| row.number("a").abs()),
            ".with_column(\"a\", …)",
        ),
        (|it| it.bin("b", [0.0, 0.5]), ".bin(\"b\", [0.0, 0.5])"),
    ];
    for (step, call) in replaced {
        assert!(told(saved(step)??.notices()).contains(call));
    }
    Ok(())
}

#[test]
fn the_calls_that_notices_name_are_their_remedies() -> Result<()> {
    let copies = |table: &Table| {
        let data = prep(table, "quality")?;
        let evaluation = evaluate(&train(&data, bayes())?, &data)?;
        Ok::<_, Error>(told(evaluation.notices()).contains("`table.drop_duplicates()`"))
    };
    assert!(copies(&wine()?)? && !copies(&wine()?.drop_duplicates()?)?);

    let as_classes = Prep::new("density").task(Task::Classification);
    let said = as_classes.run(&wine()?).unwrap_err().to_string();
    assert!(said.contains("`table.bin(\"density\", [edges])`"), "{said}");
    let data = prep(
        &wine()?
            .bin("density", [0.995, 0.998])?
            .bin("pH", [3.2, 3.4])?,
        "density",
    )?;
    assert_eq!(data.classes().len(), 3);
    assert!(data.features().contains(&"pH=[3.2, 3.4)".into()));
    Ok(())
}
