use crate::model::settings::Spec;
use crate::{
    Colour, Engine, Kernel, Logistic, Mlp, ModelKind, Settings, Show, Svm, Text, Tree, View,
};

impl ModelKind {
    /// Its name in tables and charts.
    pub fn name(self) -> Text {
        match self {
            Self::Svm => "SVM".into(),
            Self::Tree => text!("Decision tree", "Árbol de decisión"),
            Self::Logistic => text!("Logistic regression", "Regresión logística"),
            Self::Mlp => "MLP".into(),
        }
    }

    /// Its colour in every chart.
    pub fn colour(self) -> Colour {
        match self {
            Self::Svm => Colour::Svm,
            Self::Tree => Colour::Tree,
            Self::Logistic => Colour::Logistic,
            Self::Mlp => Colour::Mlp,
        }
    }
}

impl Engine {
    /// Its name in tables and charts.
    pub fn name(self) -> Text {
        match self {
            Self::Native => text!("native", "nativo"),
            Self::Linfa => "linfa".into(),
            Self::Spark => "Spark".into(),
        }
    }
}

/// `name value`, for a setting that was given.
fn given(name: &str, value: Option<impl std::fmt::Display>) -> Option<String> {
    value.map(|value| format!("{name} {value}"))
}

impl Settings {
    /// The model's name, with its engine unless that is the native one.
    pub fn name(&self) -> Text {
        match self.engine() {
            Engine::Native => self.kind().name(),
            engine => self.kind().name() + " (" + engine.name() + ")",
        }
    }

    /// The settings that were given, by the names of their methods.
    pub fn describe(&self) -> Text {
        let own = match &self.spec {
            Spec::Svm(svm) => [
                match svm.kernel {
                    Kernel::Linear => None,
                    Kernel::Gaussian { gamma } => Some(format!("kernel Gaussian, gamma {gamma}")),
                    Kernel::Polynomial { degree, constant } => Some(format!(
                        "kernel Polynomial, degree {degree}, constant {constant}"
                    )),
                },
                given("reg", svm.reg),
                given("subsample", svm.subsample),
                given("iterations", svm.iterations),
            ],
            Spec::Tree(tree) => [
                given("depth", tree.depth),
                given("bins", tree.bins),
                given("min_leaf", tree.min_leaf),
                given("prune", tree.prune),
            ],
            Spec::Logistic(logistic) => [
                given("reg", logistic.reg),
                given("l1", Some(logistic.l1).filter(|&share| share != 0.0)),
                logistic
                    .multinomial
                    .map(|each| if each { "multinomial" } else { "binomial" }.to_owned()),
                given("iterations", logistic.iterations),
            ],
            Spec::Mlp(mlp) => [
                Some(format!("hidden {:?}", mlp.hidden)),
                given("reg", mlp.reg),
                given("scale", (!mlp.scale).then_some(false)),
                given("iterations", mlp.iterations),
            ],
        };
        let common = &self.common;
        let weights = common
            .class_weights
            .iter()
            .map(|(label, weight)| format!("class_weight {label} {weight}"));
        let shared = [
            common.balanced.then(|| "balanced".to_owned()),
            given("seed", common.seed),
        ];
        let parts: Vec<String> = own
            .into_iter()
            .chain(shared)
            .flatten()
            .chain(weights)
            .collect();
        match parts.is_empty() {
            true => text!("default settings", "configuración predeterminada"),
            false => parts.join(", ").into(),
        }
    }
}

impl Show for Settings {
    fn view(&self) -> View {
        (self.name() + ": " + self.describe())
            .view()
            .simulated(false)
    }
}

macro_rules! shows_as_settings {
    ($($builder:ty),+) => {$(
        impl Show for $builder {
            fn view(&self) -> View {
                Settings::from(self).view()
            }
        }
    )+};
}

shows_as_settings!(Svm, Tree, Logistic, Mlp);
shows_itself!(Settings, Svm, Tree, Logistic, Mlp);
