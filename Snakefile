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
for target, study in [("figures/", "paper"), *((name, name) for name in study_names(rules))]:

    rule:
        name:
            target
        input:
            everything(study),
