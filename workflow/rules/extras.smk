# Rules that the paper's figures do not need.
from lofa import extras


rule probe_task:
    """Build a task once and note some of its answers, which each of its jobs must get too."""
    input:
        recipe("probe_task", files=task_files_of),
    output:
        "results/{setting}/task.json",
    log:
        "logs/{setting}/task.log",
    params:
        options=task_options,
    run:
        job("lofa_extras.tasks.probe:write_probe", output[0], log=log, **params.options)


rule draw_ranking:
    """Draw one picture that ranks the learners across a study's problems."""
    input:
        recipe("draw_ranking", regret="results/{study}/regret.csv", style=style_of),
    output:
        png=report(
            "figures/{study}/ranking.png",
            caption="../report/ranking_figure.rst",
            category="Figures",
            labels={"study": "{study}", "figure": "ranking", "k": "all"},
        ),
        pdf="figures/{study}/ranking.pdf",
    log:
        "logs/{study}/ranking.log",
    params:
        options=style_options,
    run:
        folders = Path(input.regret).parent, Path(output.png).parent
        job("lofa_extras.ranking.figure:draw_ranking", *folders, log=log, **params.options)


rule cumulative:
    """Tabulate the regret so far against the round. It runs only if its file is asked for."""
    input:
        recipe("cumulative", cells=cells_of),
    output:
        "results/{study}/cumulative.csv",
    log:
        "logs/{study}/cumulative.log",
    params:
        options=table_options,
    run:
        job("lofa_extras.cumulative.table:write_cumulative", output[0], log=log, **params.options)


rule draw_cumulative:
    """Draw the regret so far against the round, for one k."""
    input:
        recipe("draw_cumulative", table="results/{study}/cumulative.csv", style=style_of),
    output:
        png="figures/{study}/cumulative_k{k}.png",
        pdf="figures/{study}/cumulative_k{k}.pdf",
    log:
        "logs/{study}/cumulative_k{k}.log",
    params:
        options=style_options,
    run:
        folders = Path(input.table).parent, Path(output.png).parent
        k = int(wildcards.k)
        job(
            "lofa_extras.cumulative.figure:draw_cumulative",
            *folders,
            log=log,
            k=k,
            **params.options,
        )


def swept_regret_of(wildcards):
    extras.load("sweeps").refuse_undrawable(
        study_of(wildcards), wildcards.parameter, int(wildcards.k)
    )
    return f"results/{wildcards.study}/regret.csv"


rule draw_sweep:
    """Draw the regret against a swept parameter, for one k."""
    input:
        recipe("draw_sweep", regret=swept_regret_of, style=style_of),
    output:
        png="figures/{study}/sweep_{parameter}_k{k}.png",
        pdf="figures/{study}/sweep_{parameter}_k{k}.pdf",
    log:
        "logs/{study}/sweep_{parameter}_k{k}.log",
    params:
        options=style_options,
    run:
        folders = Path(input.regret).parent, Path(output.png).parent
        options = params.options | {"parameter": wildcards.parameter, "k": int(wildcards.k)}
        job("lofa_extras.sweep.figure:draw_sweeps", *folders, log=log, **options)


rule walkthrough:
    """Run the notebook, which follows one study from its network to its verdicts."""
    input:
        recipe(
            "walkthrough",
            notebook=lambda wildcards: str(located("workflow/notebooks/walkthrough.ipynb")),
            cells=cells_of,
            regret="results/{study}/regret.csv",
            reward="results/{study}/reward.csv",
            statements="results/{study}/statements.csv",
        ),
    output:
        "results/{study}/walkthrough.html",
    log:
        "logs/{study}/walkthrough.log",
    run:
        job("lofa_extras.library.notebook:write_walkthrough", input.notebook, output[0], log=log)


rule notebook:
    """Run the notebook on the paper study."""
    input:
        "results/paper/walkthrough.html",
