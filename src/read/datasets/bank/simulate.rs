//! Made-up calls with the real files' columns, for a machine that has no copy of them.
//!
//! The shares are round figures near the real ones. As in the real data, a long call, an earlier
//! success and a low interest rate make a "yes" likelier, and the rate falls as the months pass.

use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::files::Bank;

const SEED: u64 = 222;
const ADDITIONAL_HEADER: &str = "age;job;marital;education;default;housing;loan;contact;month;\
    day_of_week;duration;campaign;pdays;previous;poutcome;emp.var.rate;cons.price.idx;\
    cons.conf.idx;euribor3m;nr.employed;y\n";
const ORIGINAL_HEADER: &str = "age;job;marital;education;default;balance;housing;loan;contact;\
    day;month;duration;campaign;pdays;previous;poutcome;y\n";

/// Categories, each with its share in thousandths.
type Shares = &'static [(&'static str, u32)];

#[rustfmt::skip]
mod shares {
    use super::Shares;

    pub const JOB: Shares = &[
        ("admin.", 200), ("blue-collar", 235), ("technician", 175), ("management", 145),
        ("services", 100), ("entrepreneur", 35), ("self-employed", 35), ("housemaid", 30),
        ("unemployed", 35), ("unknown", 10),
    ];
    pub const MARITAL: Shares = &[("married", 600), ("single", 280), ("divorced", 115), ("unknown", 5)];
    pub const SCHOOLING: Shares = &[
        ("university.degree", 295), ("high.school", 230), ("basic.9y", 145),
        ("professional.course", 130), ("basic.4y", 100), ("basic.6y", 55), ("unknown", 43),
        ("illiterate", 2),
    ];
    pub const LEVEL: Shares = &[("secondary", 515), ("tertiary", 295), ("primary", 150), ("unknown", 40)];
    pub const DEFAULT: Shares = &[("no", 790), ("unknown", 208), ("yes", 2)];
    pub const HOUSING: Shares = &[("yes", 530), ("no", 445), ("unknown", 25)];
    pub const LOAN: Shares = &[("no", 825), ("yes", 150), ("unknown", 25)];
    pub const WEEKDAY: Shares = &[("mon", 205), ("tue", 195), ("wed", 200), ("thu", 210), ("fri", 190)];
}

/// A month of the campaign: its name, the share of all calls made by its end, and the indicators
/// `emp.var.rate`, `cons.price.idx`, `cons.conf.idx`, `euribor3m` and `nr.employed`.
struct Month(&'static str, f64, [f64; 5]);

const MONTHS: [Month; 14] = [
    Month("may", 0.19, [1.1, 94.0, -36.5, 4.85, 5190.0]),
    Month("jun", 0.30, [1.4, 94.45, -42.0, 4.95, 5228.5]),
    Month("jul", 0.46, [1.4, 93.9, -42.5, 4.96, 5228.5]),
    Month("aug", 0.585, [1.4, 93.45, -36.0, 4.97, 5228.5]),
    Month("nov", 0.675, [-0.1, 93.2, -42.0, 4.1, 5195.5]),
    Month("mar", 0.685, [-1.8, 92.85, -50.0, 1.6, 5099.5]),
    Month("apr", 0.745, [-1.8, 93.05, -47.0, 1.4, 5099.5]),
    Month("may", 0.885, [-1.8, 92.9, -46.0, 1.3, 5099.5]),
    Month("jun", 0.905, [-2.9, 92.95, -41.0, 1.25, 5076.5]),
    Month("aug", 0.925, [-2.9, 92.2, -31.5, 0.88, 5076.5]),
    Month("oct", 0.945, [-3.4, 92.45, -27.0, 0.74, 5017.5]),
    Month("dec", 0.955, [-3.0, 92.7, -33.0, 0.71, 5023.5]),
    Month("jul", 0.98, [-1.7, 94.2, -40.0, 0.85, 4991.5]),
    Month("sep", 1.0, [-1.1, 94.2, -37.5, 0.9, 4963.5]),
];

pub(super) fn csv(file: Bank) -> String {
    let (rows, additional, in_date_order) = match file {
        Bank::AdditionalFull => (41_188, true, true),
        Bank::Additional => (4_119, true, false),
        Bank::Full => (45_211, false, true),
        Bank::Small => (4_521, false, false),
    };
    let mut sampler = Sampler(Xoshiro256PlusPlus::seed_from_u64(SEED + file as u64));
    let mut text = String::from(match additional {
        true => ADDITIONAL_HEADER,
        false => ORIGINAL_HEADER,
    });
    for row in 0..rows {
        let when = if in_date_order {
            f64::from(row) / f64::from(rows)
        } else {
            sampler.uniform()
        };
        let month = &MONTHS[MONTHS.partition_point(|month| month.1 <= when)];
        let call = Call::new(month, &mut sampler);
        // Writing to a String cannot fail.
        _ = if additional {
            call.write_additional(month, &mut sampler, &mut text)
        } else {
            call.write_original(month, &mut sampler, &mut text)
        };
    }
    text
}

/// What both kinds of file record about a call.
struct Call {
    age: u32,
    job: &'static str,
    mobile: bool,
    duration: u32,
    campaign: u32,
    previous: u32,
    succeeded_before: bool,
    /// The log odds of a "yes", from all of the above.
    log_odds: f64,
}

impl Call {
    fn new(
        &Month(_, progress, [_, _, _, euribor, employed]): &Month,
        sampler: &mut Sampler,
    ) -> Self {
        let age = sampler.log_normal(38.5, 0.25).clamp(18.0, 95.0) as u32;
        let job = match age {
            58.. if sampler.chance(0.7) => "retired",
            ..26 if sampler.chance(0.4) => "student",
            _ => sampler.pick(shares::JOB),
        };
        let mobile = progress > 0.3 && sampler.chance(0.9);
        let duration = sampler.log_normal(180.0, 0.87).min(4900.0);
        let campaign = 1 + sampler.log_normal(1.2, 1.0).min(55.0) as u32;
        let (low_rates, late) = (euribor < 2.0, employed < 5090.0);
        let called_before = sampler.chance(match euribor {
            _ if late => 0.5,
            ..4.5 => 0.27,
            _ => 0.0,
        });
        let previous = u32::from(called_before) * (1 + sampler.log_normal(0.5, 0.8) as u32);
        let succeeded_before = called_before && sampler.chance(if late { 0.48 } else { 0.08 });
        // A long call decides the matter in hard times; later a short one is enough.
        let log_odds = -4.9 + 2.3 * (duration / 180.0).ln() - 0.04 * f64::from(campaign)
            + 1.5 * f64::from(low_rates)
            + 2.6 * f64::from(late)
            + 1.8 * f64::from(succeeded_before)
            + 0.5 * f64::from(matches!(job, "retired" | "student"))
            + 0.4 * f64::from(mobile);
        let duration = duration as u32;
        Self {
            age,
            job,
            mobile,
            duration,
            campaign,
            previous,
            succeeded_before,
            log_odds,
        }
    }

    fn outcome(&self, never_called: &'static str) -> &'static str {
        match (self.previous, self.succeeded_before) {
            (0, _) => never_called,
            (_, true) => "success",
            (_, false) => "failure",
        }
    }

    fn write_additional(
        &self,
        month: &Month,
        sampler: &mut Sampler,
        text: &mut String,
    ) -> std::fmt::Result {
        use shares::*;
        let (age, job, previous) = (self.age, self.job, self.previous);
        let (duration, campaign) = (self.duration, self.campaign);
        let Month(month, _, [employment, prices, confidence, euribor, employed]) = month;
        let [marital, education, default, housing, loan, weekday] =
            [MARITAL, SCHOOLING, DEFAULT, HOUSING, LOAN, WEEKDAY]
                .map(|shares| sampler.pick(shares));
        let contact = if self.mobile { "cellular" } else { "telephone" };
        let pdays = if self.succeeded_before {
            sampler.log_normal(5.5, 0.6).min(27.0) as u32
        } else {
            999
        };
        let poutcome = self.outcome("nonexistent");
        let euribor = euribor + (sampler.uniform() - 0.5) * 0.04;
        let y = sampler.answer(self.log_odds);
        writeln!(
            text,
            "{age};{job};{marital};{education};{default};{housing};{loan};{contact};{month};\
             {weekday};{duration};{campaign};{pdays};{previous};{poutcome};{employment};{prices};\
             {confidence};{euribor:.3};{employed};{y}"
        )
    }

    fn write_original(
        &self,
        month: &Month,
        sampler: &mut Sampler,
        text: &mut String,
    ) -> std::fmt::Result {
        let (age, job, previous) = (self.age, self.job, self.previous);
        let (duration, campaign) = (self.duration, self.campaign);
        let marital = sampler.pick(&shares::MARITAL[..3]);
        let education = sampler.pick(shares::LEVEL);
        let [default, housing, loan] =
            [0.02, 0.56, 0.16].map(|share| yes_or_no(sampler.chance(share)));
        let balance = (sampler.log_normal(650.0, 1.35).min(100_000.0) - 200.0) as i64;
        let contact = match month.1 {
            _ if self.mobile => "cellular",
            ..=0.3 => "unknown",
            _ => "telephone",
        };
        let day = sampler.0.gen_range(1..=30u32);
        let pdays = if previous > 0 {
            sampler.log_normal(200.0, 0.5).min(870.0) as i32
        } else {
            -1
        };
        let poutcome = match self.outcome("unknown") {
            "failure" if sampler.chance(0.27) => "other",
            outcome => outcome,
        };
        let debts = 0.5 * f64::from(housing == "yes") + 0.4 * f64::from(loan == "yes");
        let y = sampler.answer(self.log_odds + 0.35 - debts + 0.3 * f64::from(balance > 1500));
        let month = month.0;
        writeln!(
            text,
            "{age};{job};{marital};{education};{default};{balance};{housing};{loan};{contact};\
             {day};{month};{duration};{campaign};{pdays};{previous};{poutcome};{y}"
        )
    }
}

fn yes_or_no(yes: bool) -> &'static str {
    if yes { "yes" } else { "no" }
}

struct Sampler(Xoshiro256PlusPlus);

impl Sampler {
    fn uniform(&mut self) -> f64 {
        self.0.gen_range(0.0..1.0)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.uniform() < share
    }

    fn answer(&mut self, log_odds: f64) -> &'static str {
        yes_or_no(self.chance(1.0 / (1.0 + (-log_odds).exp())))
    }

    /// By the Box-Muller transform.
    fn log_normal(&mut self, median: f64, spread: f64) -> f64 {
        let radius = (-2.0 * (1.0 - self.uniform()).ln()).sqrt();
        median * (spread * radius * (std::f64::consts::TAU * self.uniform()).cos()).exp()
    }

    fn pick(&mut self, shares: Shares) -> &'static str {
        let total: u32 = shares.iter().map(|(_, share)| share).sum();
        let mut left = self.0.gen_range(0..total);
        for &(label, share) in shares {
            match left.checked_sub(share) {
                Some(rest) => left = rest,
                None => return label,
            }
        }
        shares[0].0
    }
}
