"""The set-up steps that need JSON or archives. They use only the standard library."""
