use crate::base::Result;
use crate::draw::Chart;
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Model};

impl Model {
    /// A drawing of an MLP's neurons and weights.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, mlp().hidden([4]).iterations(20))?;
    /// assert!(model.network_chart()?.to_string().contains("11-4-6"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn network_chart(&self) -> Result<Chart> {
        let Classifier::Mlp(network) = &self.0.classifier else {
            return Err(model_lacks("network_chart", text!("an MLP", "un MLP")));
        };
        let layers = network.weight_matrices();
        let sizes: Vec<String> = network.layers.iter().map(usize::to_string).collect();
        let title = self.settings().name() + " " + sizes.join("-");
        Ok(
            Chart::network(title, self.features(), &layers, &self.output_names())
                .simulated(self.is_simulated()),
        )
    }
}
