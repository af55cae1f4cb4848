//! Views, tables and the prelude, through the public API.

use std::process::Command;

use cotejo::prelude::*;

fn scores() -> TableView {
    TableView::new(
        text!("Scores", "Resultados"),
        [text!("Model", "Modelo"), "n".into(), "x".into()],
    )
    .row(row!["tree", 31_usize, Cell::fixed(0.91400193, 3).strong()])
    .row(row!["日本語", None::<usize>, -12.5])
}

fn saved(table: &TableView) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    table.save_csv(&path).unwrap();
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn a_terminal_table_lines_up_even_with_wide_letters() {
    let shown = scores().simulated(false).to_string();
    assert!(
        shown.ends_with("------  --  -----\ntree    31  0.914\n日本語   –  -12.5"),
        "{shown}"
    );
}

#[test]
fn html_aligns_numbers_right_and_text_left() {
    let html = scores().view().html();
    assert!(html.contains(r#"<td style="text-align:left">tree</td>"#));
    assert!(html.contains(r#"<td style="text-align:right"><strong>0.914</strong></td>"#));
    assert!(html.contains("<caption") && !html.contains("<style"));
}

#[test]
fn cells_show_as_asked() {
    for (cell, expected) in [
        (Cell::exact(0.8901808785529716), "0.8901808785529716"),
        (Cell::exact(1e-300), "1e-300"),
        (Cell::fixed(-0.00001, 2), "0.00"),
        (Cell::seconds(0.0012345), "0.00123 s"),
        (Cell::seconds(367.98), "368 s"),
        (Cell::percent(0.1127), "11.3%"),
        (Cell::percent(f64::NAN), "–"),
        (Cell::from(0.000123), "0.00012"),
        (Cell::from(-3e-9), "-3.0e-9"),
        (Cell::from(f64::INFINITY), "∞"),
        (Cell::from(u64::MAX), "18446744073709551615"),
    ] {
        let shown = TableView::new("", [""]).row([cell]).to_string();
        assert_eq!(shown.lines().last().unwrap().trim(), expected);
    }
}

#[test]
fn a_frame_keeps_types_and_every_digit() {
    let frame = scores().frame().unwrap();
    assert_eq!(
        frame["n"].i64().unwrap().iter().collect::<Vec<_>>(),
        [Some(31), None]
    );
    assert_eq!(frame["x"].f64().unwrap().get(0), Some(0.91400193));
}

#[test]
fn ragged_rows_and_repeated_headers_lose_nothing() {
    let table = TableView::new("", ["a", "a"])
        .row(row![1])
        .row(row![2, 3, 4]);
    assert_eq!(saved(&table.simulated(false)), "a,a (2),\"\"\n1,,\n2,3,4\n");
}

#[test]
fn csv_escapes_formulas_and_leaves_numbers() {
    let frame = df!("=h" => ["=1+1", " @a", "-2+3", "-1", "ok"], "n" => [-1.5; 5]).unwrap();
    let table = &frame.view().simulated(false).tables()[0];
    assert_eq!(
        saved(table),
        "'=h,n\n'=1+1,-1.5\n' @a,-1.5\n'-2+3,-1.5\n-1,-1.5\nok,-1.5\n"
    );
}

#[test]
fn csv_with_accents_tells_excel_its_encoding() {
    let table = TableView::new("", ["año"]).row(row![1]).simulated(false);
    assert_eq!(saved(&table), "\u{FEFF}año\n1\n");
}

#[test]
fn users_text_stays_text() {
    let name = "<script>$x$ \\(y\\) \u{1b}[31m\u{0}\u{FFFF}\" onload=\"\nEVCXR_END_CONTENT\n";
    let chart = Chart::bars(name, name).bar(Bar::new(name, 1.0)).note(name);
    let table = TableView::new(name, [name]).row(row![name]).note(name);
    let view = show![table, chart].heading(name).text(name);
    let (html, svg) = (view.html(), chart.svg().unwrap());
    let pre = View::new().preformatted(name);
    for output in [
        &html,
        &svg,
        &view.to_string(),
        &pre.html(),
        &pre.to_string(),
    ] {
        assert!(
            !output.contains(['\u{1b}', '\u{0}', '\u{FFFF}']),
            "{output}"
        );
        assert!(
            !output.lines().any(|line| line.starts_with("EVCXR_")),
            "{output}"
        );
    }
    for markup in [&html, &svg, &pre.html()] {
        assert!(markup.contains("&lt;script&gt;") && !markup.contains("<script"));
        assert!(!markup.contains("\" onload"));
    }
    assert!(!table.view().html().contains("$x$"));
}

#[test]
fn a_long_frame_shows_its_first_rows_and_saves_them_all() {
    let frame = df!("n" => Vec::from_iter(1000..1100)).unwrap();
    let shown = frame.view().to_string();
    assert!(shown.contains("100 ") && shown.contains("1009") && !shown.contains("1010"));
    assert_eq!(saved(&frame.view().tables()[0]).lines().count(), 101);
}

#[test]
fn arrays_show_their_indices() {
    let shown = show![array![[1.0, 2.5], [3.0, 4.0]]].to_string();
    assert!(shown.ends_with("0  1  2.5\n1  3  4.0"), "{shown}");
    assert_eq!(
        show![array![7_usize, 8]].tables()[0]
            .frame()
            .unwrap()
            .shape(),
        (2, 2)
    );
}

#[test]
fn simulated_data_is_announced_once_and_labels_each_file() {
    let chart = Chart::bars("../Time", "s").bar(Bar::new("a", 1.0));
    let real = scores().simulated(false);
    let view = show![scores().simulated(true), chart, real].simulated(true);
    assert_eq!(view.html().matches("cotejo-simulated").count(), 1);
    assert!(
        view.to_string()
            .lines()
            .next()
            .unwrap()
            .contains("COTEJO_DATA")
    );

    let folder = tempfile::tempdir().unwrap();
    let paths = view.save(folder.path()).unwrap();
    assert_eq!(paths[1], folder.path().join("02-time.svg"));
    let text = |path| std::fs::read_to_string(path).unwrap().to_lowercase();
    let labelled: Vec<bool> = paths
        .iter()
        .map(|path| text(path).contains("simula"))
        .collect();
    assert_eq!(labelled, [true, true, false]);
}

#[test]
fn a_bad_chart_is_explained_in_place_and_nothing_is_saved() {
    let view = show![scores(), Chart::xy("", "", "").x_range(2.0, 1.0)];
    assert!(view.html().contains("<code>x_range</code>") && view.html().contains("<table"));
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        view.save(folder.path()).unwrap_err().kind(),
        ErrorKind::Setting
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

/// Runs itself as a child, to read what the kernel would.
#[test]
fn the_kernel_gets_one_html_and_one_plain_output_in_the_chosen_language() {
    const CHILD: &str = "COTEJO_TEST_DISPLAY";
    if std::env::var_os(CHILD).is_some() {
        let chart = Chart::xy(text!("Loss", "Pérdida"), "x", "y");
        return show![text!("Hello", "Hola"), scores(), chart].evcxr_display();
    }
    let output = |language| {
        let run = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", std::thread::current().name().unwrap()])
            .envs([(CHILD, "1"), ("COTEJO_LANG", language)])
            .output();
        String::from_utf8(run.unwrap().stdout).unwrap()
    };
    let both = output("both");
    for once in [
        "EVCXR_BEGIN_CONTENT text/html\n",
        "EVCXR_END_CONTENT\nEVCXR_BEGIN_CONTENT text/plain\n",
        "Model<br>Modelo",
        "Hello</p><p lang=\"es\"",
        "<img alt=\"Loss. ",
        "src=\"data:image/svg+xml;base64,",
    ] {
        assert_eq!(both.matches(once).count(), 1, "{once} in {both}");
    }
    let spanish = output("es");
    assert!(spanish.contains("Pérdida") && spanish.contains("Modelo"));
    assert!(
        !["Hello", "Scores", "Loss"]
            .iter()
            .any(|word| spanish.contains(word))
    );
}

mod through_the_prelude_alone {
    use cotejo::prelude::*;
    use own::*;

    /// A notebook may have modules named as the crate's private ones, and its own plotters.
    mod own {
        pub mod plotters {
            pub const WIDTH: usize = 1;
        }
        pub use self::{plotters as auto, plotters as prep, plotters as show, plotters as study};
    }

    #[test]
    fn the_macros_and_the_crates_resolve_and_no_other_name_clashes() {
        // Through `self`, the name cannot be this test's own dependency.
        let zeros: Array1<f64> = self::ndarray::Array::zeros(2);
        let table = TableView::new(text!("Zeros", "Ceros"), ["n"]).row(row![zeros.len()]);
        let frame: self::polars::frame::DataFrame = df!("n" => [1]).unwrap();
        assert_eq!(show![table, frame, array![1.0]].tables().len(), 3);
        assert!(check!(lesson::near(zeros.sum(), 0.0), "Add them again.").is_right());
        let widths = [
            plotters::WIDTH,
            auto::WIDTH,
            prep::WIDTH,
            show::WIDTH,
            study::WIDTH,
        ];
        assert_eq!(widths, [1; 5]);
    }
}
