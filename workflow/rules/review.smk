# What a reviewer reads: the verdicts, the results page, and the report and its check.
from lofa_workflow.verification.remaking import may_remake


def paper_cells(wildcards):
    return session.simulated(study_named("paper"))


def tables_of_the_report(wildcards):
    from lofa_workflow.pages.replication import STUDIES  # a slow import

    return [table for study in STUDIES for table in tables_of(study)]


def paper_files_to_remake(wildcards):
    with exit_on_error():
        remake = may_remake(tables_of("paper"), figures_of("paper"))
    return everything("paper", summary=False)(wildcards) if remake else []


rule statements:
    """Test each of the paper's ten statements, under each reading that the study has."""
    input:
        recipe("statements", runs="results/{study}/runs.csv", reward="results/{study}/reward.csv"),
    output:
        table("statements"),
    log:
        "logs/{study}/statements.log",
    run:
        job("lofa.verdict.table:write_statements", input.runs, input.reward, *output, log=log)


rule claims:
    """Run our further tests, some of which ask more than the paper says."""
    input:
        recipe("claims", runs="results/{study}/runs.csv"),
    output:
        table("claims"),
    log:
        "logs/{study}/claims.log",
    run:
        job("lofa.verdict.claims:write_claims", input.runs, output[0], log=log)


rule head_to_head:
    """Test every pair of learners for which has the lower regret."""
    input:
        recipe("head_to_head", regret="results/{study}/regret.csv"),
    output:
        table("head_to_head"),
    log:
        "logs/{study}/head_to_head.log",
    run:
        job("lofa_workflow.pages.head_to_head:write_head_to_head", input.regret, *output, log=log)


rule regret_tex:
    """Write the regret table in LaTeX, for a paper."""
    input:
        recipe("regret_tex", regret="results/{study}/regret.csv", style=style_of),
    output:
        table("regret", "tex"),
    log:
        "logs/{study}/regret_tex.log",
    params:
        options=style_options,
    run:
        paths = input.regret, output[0]
        job("lofa_workflow.pages.latex:write_latex", *paths, log=log, **params.options)


rule provenance:
    """Record the recipes, commit, packages and data behind the tables."""
    input:
        recipe("provenance", runs="results/{study}/runs.csv"),
    output:
        report(
            "results/{study}/provenance.json",
            caption="../report/provenance.rst",
            category="Provenance",
            labels={"study": "{study}"},
        ),
    log:
        "logs/{study}/provenance.log",
    localrule: True
    params:
        options=provenance_options,
    run:
        job("lofa_workflow.jobs.provenance:write_provenance", output[0], log=log, **params.options)


rule overview:
    """Write the results page: one file with the findings, figures, verdicts and provenance."""
    input:
        recipe(
            "overview",
            runs="results/{study}/runs.csv",
            regret="results/{study}/regret.csv",
            greedy="results/{study}/greedy.csv",
            statements="results/{study}/statements.csv",
            provenance="results/{study}/provenance.json",
            figures=lambda wildcards: figures_of(wildcards.study),
            reference=reference_of,
        ),
    output:
        "results/{study}/overview.html",
    log:
        "logs/{study}/overview.log",
    run:
        folders = Path(input.regret).parent, Path(input.figures[0]).parent
        job("lofa_workflow.pages.overview:write_page", *folders, output[0], log=log)


rule dart_decisions:
    """Count the runs in which DART accepted or rejected a node."""
    input:
        recipe("dart_decisions", runs="results/{study}/runs.csv"),
    output:
        "results/{study}/dart_decisions.csv",
    log:
        "logs/{study}/dart_decisions.log",
    run:
        function = "lofa_workflow.verification.dart_decisions:write_dart_decisions"
        job(function, input.runs, output[0], log=log)


# It declares no `output:`. One file that it writes is README.md, which Snakemake would delete first.
rule replication:
    """Run every study that the replication report rests on, and write the report."""
    input:
        everything("paper", summary=False),
        recipe(
            "replication",
            runs="results/paper/runs.csv",
            decisions="results/sensitivity/dart_decisions.csv",
            tables=tables_of_the_report,
        ),
    log:
        "logs/replication.log",
    localrule: True
    run:
        folder = Path(input.runs).parents[1]
        job("lofa_workflow.review:write_replication", folder, log=log, show=True)


rule verify:
    """Check the paper's cells and all that is reported about them. It changes no committed file."""
    input:
        paper_files_to_remake,
        recipe("verify", network="results/paper/network.npz", cells=paper_cells),
    log:
        "logs/paper/verify.log",
    # Run last and alone, since another target of the same call may be rewriting what it reads.
    priority: -1
    localrule: True
    threads: 1024  # Snakemake lowers this to all the cores that it was given
    run:
        folder = Path(input.network).parents[1]
        cores = min(threads, workflow.resource_settings.local_cores or threads)  # --local-cores
        job("lofa_workflow.review:verify", folder, log=log, show=True, cores=cores)


rule renew_reference:
    """Make the present results of the paper study the reference. No other rule changes it."""
    input:
        everything("paper", summary=False),
        recipe("renew_reference", runs="results/paper/runs.csv"),
    log:
        "logs/paper/renew_reference.log",
    localrule: True
    run:
        folder = Path(input.runs).parent
        job("lofa_workflow.verification.reference:renew_reference", folder, log=log, show=True)
