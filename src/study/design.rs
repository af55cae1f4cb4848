use std::str::FromStr;

use crate::base::messages::bad_setting;
use crate::base::{Error, Result};
use crate::eval::LINFA_SVM_ROWS;
use crate::model::{Engine, ModelKind, Settings, logistic, mlp, svm, tree};
use crate::prep::{Data, Prep, Split};
use crate::read::{Bank, Table, bank};

const SEED: u64 = 1234;
const TARGET: &str = "y";
const FEATURES_OF_A: [&str; 10] = [
    "age",
    "duration",
    "campaign",
    "pdays",
    "previous",
    "emp.var.rate",
    "cons.price.idx",
    "cons.conf.idx",
    "euribor3m",
    "nr.employed",
];
const FEATURES_OF_B_AND_C: [&str; 5] = ["balance", "day", "duration", "pdays", "previous"];

/// A published comparison of the four models on the bank data, with its rows and settings.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = Bank::AdditionalFull.simulated()?; // `Study::A.table()` gives the real rows
/// let data = Study::A.data_for(&table, ModelKind::Tree, 0)?;
/// let model = train(&data, Study::A.settings(ModelKind::Tree))?;
/// assert!(data.is_simulated());
/// assert!(model.depth().is_some_and(|depth| depth <= 5));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Study {
    /// Pardini and Reynoso (2020): ten features, ten runs on one seeded split.
    A,
    /// Aulis and Bojórquez (2021): five features, ten runs on ten new splits.
    B,
    /// An unsigned course report: five features, one run, other rows for each model.
    C,
}

/// One of the ways in which a study's model is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Published,
    /// The MLP on standardised inputs, which no study tried.
    Scaled,
    /// Study C's second logistic regression.
    Multinomial,
}

impl Study {
    /// The three, in order.
    pub const ALL: [Self; 3] = [Self::A, Self::B, Self::C];

    /// The study's file, or its simulated stand-in when the file cannot be had.
    pub fn table(self) -> Result<Table> {
        bank(match self {
            Self::A => Bank::AdditionalFull,
            Self::B => Bank::Small,
            Self::C => Bank::Full,
        })
    }

    /// The columns that its models learn from. The target is `y`.
    pub fn features(self) -> &'static [&'static str] {
        match self {
            Self::A => &FEATURES_OF_A,
            Self::B | Self::C => &FEATURES_OF_B_AND_C,
        }
    }

    /// Its seeded split, to be used with seed 1234: A's, C's for the MLP, or our first for B.
    pub fn split(self) -> Split {
        self.split_for(ModelKind::Mlp, self.partitions().iter().sum())
    }

    /// The study's file, prepared with its [`features`](Self::features) and [`split`](Self::split).
    pub fn data(self) -> Result<Data> {
        self.data_for(&self.table()?, ModelKind::Mlp, 0)
    }

    /// The rows that one model gets in one run, counted from 0. They depend on the run only in B,
    /// and on the model only in C.
    pub fn data_for(self, table: &Table, model: ModelKind, run: usize) -> Result<Data> {
        let seed = match self {
            Self::B => SEED.wrapping_add(run as u64),
            Self::A | Self::C => SEED,
        };
        let prep = Prep::new(TARGET).features(self.features()).positive("yes");
        prep.split(self.split_for(model, table.rows()))
            .seed(seed)
            .run(table)
    }

    /// One model's published settings, on the native engine.
    pub fn settings(self, model: ModelKind) -> Settings {
        self.settings_on(model, Engine::Native)
    }

    /// The nearest settings on an engine.
    ///
    /// On linfa the tree tries every threshold and the SVM takes 2,000 rows. The studies' limits of
    /// 10 or 100 iterations count steps of Spark's optimiser, so only Spark's linear models get
    /// them: elsewhere those models run to their optimum.
    pub fn settings_on(self, model: ModelKind, engine: Engine) -> Settings {
        self.settings_in(Variant::Published, model, engine)
    }

    /// Its MLP on standardised inputs.
    pub fn scaled_mlp(self) -> Settings {
        self.settings_in(Variant::Scaled, ModelKind::Mlp, Engine::Native)
    }

    /// How many times it ran each model.
    pub fn runs(self) -> usize {
        match self {
            Self::A | Self::B => 10,
            Self::C => 1,
        }
    }

    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::C => "C",
        }
    }

    /// Its models, in the order of its tables.
    pub(crate) fn models(self) -> [ModelKind; 4] {
        use ModelKind::{Logistic, Mlp, Svm, Tree};
        match self {
            Self::A => [Svm, Tree, Logistic, Mlp],
            Self::B => [Svm, Logistic, Tree, Mlp],
            Self::C => [Mlp, Logistic, Svm, Tree],
        }
    }

    pub(crate) fn variants(self, model: ModelKind) -> &'static [Variant] {
        match (self, model) {
            (Self::A, ModelKind::Mlp) => &[Variant::Published, Variant::Scaled],
            (Self::C, ModelKind::Logistic) => &[Variant::Published, Variant::Multinomial],
            _ => &[Variant::Published],
        }
    }

    /// The limit that it set on Spark's optimiser, for the linear models.
    pub(crate) fn spark_iterations(self) -> usize {
        if self == Self::A { 100 } else { 10 }
    }

    pub(crate) fn settings_in(
        self,
        variant: Variant,
        model: ModelKind,
        engine: Engine,
    ) -> Settings {
        let iterations = self.spark_iterations();
        let settings: Settings = match (model, engine) {
            (ModelKind::Svm, Engine::Linfa) => svm().reg(0.1).subsample(LINFA_SVM_ROWS).into(),
            (ModelKind::Svm, Engine::Spark) => svm().reg(0.1).iterations(iterations).into(),
            (ModelKind::Svm, _) => svm().reg(0.1).into(),
            (ModelKind::Tree, Engine::Linfa) => tree().depth(5).into(),
            (ModelKind::Tree, _) => tree().depth(5).bins(32).into(),
            (ModelKind::Logistic, _) => {
                let penalised = match self {
                    Self::A => logistic().reg(0.0),
                    Self::B | Self::C => logistic().reg(0.3).l1(0.8),
                };
                let family =
                    penalised.multinomial(self == Self::B || variant == Variant::Multinomial);
                match engine {
                    Engine::Spark => family.iterations(iterations).into(),
                    _ => family.into(),
                }
            }
            (ModelKind::Mlp, _) => {
                let hidden = match self {
                    Self::A => [11, 3],
                    Self::B => [4, 1],
                    Self::C => [2, 2],
                };
                let network = mlp().hidden(hidden).reg(0.0).iterations(100).seed(SEED);
                // So small that a fit that still learns runs to the published limit of steps.
                network
                    .tolerance(1e-7)
                    .scale(variant == Variant::Scaled)
                    .into()
            }
            _ => model.into(),
        };
        settings.with_engine(engine)
    }

    /// The rows in each partition that Spark cut the authors' file into.
    fn partitions(self) -> &'static [usize] {
        match self {
            Self::A => &[34_990, 6_198],
            Self::B => &[4_521],
            Self::C => &[41_118, 4_093],
        }
    }

    fn split_for(self, model: ModelKind, rows: usize) -> Split {
        let whole = [rows];
        let same_length = self.partitions().iter().sum::<usize>() == rows;
        let partitions = if same_length {
            self.partitions()
        } else {
            &whole
        };
        match (self, model) {
            (Self::A | Self::B, _) => Split::spark(0.7, partitions),
            (Self::C, ModelKind::Mlp) => Split::spark(0.6, partitions).first_class("yes"),
            (Self::C, ModelKind::Tree) => Split::spark(0.7, partitions).first_class("yes"),
            (Self::C, _) => Split::none(),
        }
    }
}

impl FromStr for Study {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = |study: &Self| study.letter().eq_ignore_ascii_case(name.trim());
        Self::ALL
            .into_iter()
            .find(named)
            .ok_or_else(|| bad_setting("study", text!("a, b or c", "a, b o c"), name))
    }
}
