use ndarray::Array2;

use crate::base::Result;
use crate::draw::Chart;
use crate::model::messages::model_lacks;
use crate::model::{Classifier, Model, Network};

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
        let mut start = 0;
        let layer = |pair: &[usize]| {
            let own = &network.weights[start..];
            start += Network::weight_count(pair);
            Array2::from_shape_fn((pair[1], pair[0]), |(neuron, input)| {
                own[neuron * (pair[0] + 1) + input]
            })
        };
        let layers: Vec<_> = network.layers.windows(2).map(layer).collect();
        let sizes: Vec<String> = network.layers.iter().map(usize::to_string).collect();
        let title = self.settings().name() + " " + sizes.join("-");
        Ok(
            Chart::network(title, self.features(), &layers, self.classes())
                .simulated(self.is_simulated()),
        )
    }
}
