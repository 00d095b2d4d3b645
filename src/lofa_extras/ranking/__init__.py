"""The learners ranked across several problems."""
