# Run a study with `snakemake --cores 8 <study>`, where config/<study>.yaml describes it.
from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/review.smk"
include: "workflow/rules/extras.smk"


rule figures:
    """Run the paper's experiment, and draw its figures. This is the default."""
    input:
        everything("paper"),


# Each study is a target. So is `figures/`, which would otherwise mean the committed folder.
named_targets = {name: everything(name) for name in targets.study_names(is_rule=rules.has)}
named_targets["figures/"] = everything("paper")
# This one asks for what a cell, a slice or a study's folder of figures needs as a target.
named_targets[targets.IMPLIED] = implied_files

for target, files in named_targets.items():

    rule:
        name:
            target
        input:
            files,


session.note_study_rules(named_targets)
