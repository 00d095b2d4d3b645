"""The names of the tasks. Cells never import this file, so a new line reruns none of them."""

TASKS = {
    "weighted-cover": "lofa_extras.tasks.weighted_cover:weighted_cover",
    "sensors": "lofa_extras.tasks.detection:sensors",
    "advertising": "lofa_extras.tasks.detection:advertising",
    "drug-trial": "lofa_extras.tasks.detection:drug_trial",
    "topics": "lofa_extras.tasks.coverage:topics",
    "depots": "lofa_extras.tasks.coverage:depots",
}
