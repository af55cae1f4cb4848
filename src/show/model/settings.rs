use crate::draw::{Show, View};
use crate::model::{Logistic, Mlp, Settings, Svm, Tree};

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
