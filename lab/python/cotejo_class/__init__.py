"""The course in a classroom: JupyterLab in one language, handouts and grades."""
