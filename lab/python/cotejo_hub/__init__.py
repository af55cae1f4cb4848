"""A JupyterHub for a class: one read-only build, and a system account for each student."""
