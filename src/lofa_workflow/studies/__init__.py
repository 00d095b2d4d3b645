"""From a config to its settings and cells, and the steps that read a study."""
