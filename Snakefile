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
named_targets = {"figures/": everything("paper")}
for name in targets.study_names(is_rule=rules.has):
    named_targets[name] = everything(name)
# So is any folder of cells. There are too many to list, so only those asked for get a rule.
for folder in targets.slices_among(sys.argv[1:]):
    named_targets[folder] = cells_below(folder)

for target, files in named_targets.items():

    rule:
        name:
            target
        input:
            files,
