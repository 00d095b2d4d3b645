# What a reviewer reads: the verdicts, the results page, and the comparison with the reference.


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
        recipe("regret_tex", regret="results/{study}/regret.csv"),
    output:
        table("regret", "tex"),
    log:
        "logs/{study}/regret_tex.log",
    run:
        job("lofa_workflow.pages.latex:write_latex", input.regret, output[0], log=log)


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


rule verify:
    """Compare every cell of the paper study with the committed reference."""
    input:
        everything("paper", summary=False),
        recipe("verify", runs="results/paper/runs.csv"),
    log:
        "logs/paper/verify.log",
    localrule: True
    run:
        folder = Path(input.runs).parent
        job("lofa_workflow.verification.verify:verify_study", folder, log=log, show=True)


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
        job("lofa_workflow.verification.verify:renew_reference", folder, log=log, show=True)
