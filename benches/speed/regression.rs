//! Regressors at equal error: boosting against LightGBM, and the forest against scikit-learn.

use std::path::Path;

use cotejo::prelude::*;
use serde_json::json;

use crate::peer::{Peer, number};
use crate::timing::{heading, in_turn};
use crate::{Outcome, THREADS};

const TABLES: [&str; 5] = ["airfoil", "california", "cps88_wages", "diamonds", "pol"];
/// An RMSE within this factor of the peer's counts as equal.
const EQUAL: f64 = 1.005;

pub fn run() -> Outcome {
    let columns = [
        "table",
        "Cotejo's settings",
        "Cotejo",
        "peer",
        "ratio",
        "test RMSE: Cotejo, peer",
    ];
    heading(
        "Regression: fit time against default LightGBM and scikit-learn's default forest",
        &columns,
    );
    let mut peer = Peer::start()?;
    let folder = Path::new(&std::env::var_os("COTEJO_DATA").unwrap_or_default()).join("arena");
    for name in TABLES {
        let Ok(table) = load(folder.join(format!("{name}.csv.gz"))) else {
            println!("| {name} | not run: it needs arena/{name}.csv.gz in COTEJO_DATA |");
            continue;
        };
        let data = Prep::new("y").task(Task::Regression).run(&table)?;
        peer.send(&data)?;
        // Each list goes from cheap to costly. The first that is as good as the peer is timed.
        let boosters = [50, 75, 100, 125, 150, 200, 300]
            .map(|rounds| boosting().patience(0).rate(0.1).leaves(31).rounds(rounds));
        let deep = forest().column_share(1.0).min_leaf(1);
        let forests = [
            forest(),
            deep.clone().column_share(0.7),
            deep.clone(),
            deep.trees(200),
        ];
        at_equal_error(&mut peer, name, &data, &boosters.map(Settings::from))?;
        at_equal_error(&mut peer, name, &data, &forests.map(Settings::from))?;
    }
    Ok(())
}

fn at_equal_error(peer: &mut Peer, name: &str, data: &Data, ladder: &[Settings]) -> Outcome {
    let kind = ladder[0].kind().key();
    let request =
        json!({"do": "regressor", "kind": kind, "features": data.features(), "threads": THREADS});
    let goal = number(&peer.ask(request.clone())?, "rmse");
    let (mut settings, mut rmse) = (&ladder[0], f64::NAN);
    for next in ladder {
        let residuals = train(data, next)?
            .scores(data.test().records())?
            .column(0)
            .to_owned()
            - data.test_values()?;
        (settings, rmse) = (next, residuals.pow2().mean().unwrap_or(f64::NAN).sqrt());
        if rmse <= EQUAL * goal {
            break;
        }
    }
    let ours = || Ok(train(data, settings)?.fit_seconds());
    let times = in_turn(ours, || Ok(number(&peer.ask(request.clone())?, "seconds")))?;
    println!(
        "| {name} | {kind}: {} | {times} | {rmse:.3}, {goal:.3} |",
        settings.describe()
    );
    Ok(())
}
