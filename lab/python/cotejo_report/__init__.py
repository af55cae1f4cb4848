"""Runs Cotejo notebooks and turns them into HTML, PDF or Markdown reports."""
