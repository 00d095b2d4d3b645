"""The learners beyond the paper's three, and the loading of a user's own."""
