"""The Jupyter side of the Cotejo kernel. The cells themselves run in `lab/engine`."""
