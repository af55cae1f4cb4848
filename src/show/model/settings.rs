use crate::draw::{Show, View};
use crate::model::{FnLearner, Settings, for_each_builder};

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

        shows_itself!($builder);
    )+};
}

for_each_builder!(shows_as_settings);
shows_as_settings!(FnLearner);
shows_itself!(Settings);
