# The paper's chain, in order: download, Louvain, network, greedy, cell, tables, figures.
# common.smk explains `recipe` and `job`, and docs/one-cell.md follows one number through it all.


rule dataset:
    """Find or download the graph's file, check it, and read its edges."""
    input:
        recipe("dataset", file=graph_file_of),
    output:
        "results/{setting}/graph.npz",
    log:
        "logs/{setting}/graph.log",
    localrule: True
    run:
        job("lofa_workflow.studies.source:write_graph", output[0], log=log)


rule louvain:
    """Cut out the community that the study names, with the Louvain method."""
    input:
        recipe("louvain", graph="results/{setting}/graph.npz"),
    output:
        "results/{setting}/community.npz",
    log:
        "logs/{setting}/community.log",
    run:
        job("lofa_workflow.studies.source:write_community", input.graph, output[0], log=log)


rule network:
    """Turn the edges into arcs, and give each arc its probability."""
    input:
        recipe("network", graph=graph_of),
    output:
        "results/{setting}/network.npz",
    log:
        "logs/{setting}/network.log",
    run:
        k = largest_k_of(wildcards)  # only checked against n, so a new k reruns nothing
        job("lofa_workflow.studies.source:write_network", input.graph, output[0], log=log, k=k)


rule greedy:
    """Find the set that regret is measured against at one k, and its mean reward."""
    input:
        recipe("greedy", network=network_of, larger=larger_greedy_of),
    output:
        "results/{setting}/greedy/k{k}.npz",
    log:
        "logs/{setting}/greedy/k{k}.log",
    priority: 1
    run:
        paths = input.network, output[0], *input.larger
        job("lofa.experiment.yardstick:write_yardstick", *paths, log=log)


rule cell:
    """Run one learner once, for one k, horizon and random seed."""
    input:
        recipe("cell", network=network_of),
    output:
        "results/{setting}/runs/{algorithm}/k{k}/T{horizon}/seed{seed}.npz",
    log:
        "logs/{setting}/runs/{algorithm}/k{k}/T{horizon}/seed{seed}.log",
    run:
        job("lofa.experiment.cell:write_cell", input.network, output[0], log=log)


rule tables:
    """Check every cell of a study, and gather them into four tables."""
    input:
        recipe("tables", cells=cells_of),
    output:
        runs=table("runs"),
        regret=table("regret"),
        reward=table("reward"),
        greedy=table("greedy"),
    log:
        "logs/{study}/tables.log",
    run:
        job("lofa_workflow.studies.collect:write_study_tables", Path(output.runs).parent, log=log)


rule draw:
    """Draw the reward figure and the regret figure for one k."""
    input:
        recipe(
            "draw",
            regret="results/{study}/regret.csv",
            reward="results/{study}/reward.csv",
            greedy="results/{study}/greedy.csv",
        ),
    output:
        reward=figure("reward"),
        regret=figure("regret"),
        reward_pdf="figures/{study}/reward_k{k}.pdf",
        regret_pdf="figures/{study}/regret_k{k}.pdf",
    log:
        "logs/{study}/figures_k{k}.log",
    priority: 1
    run:
        folders = Path(input.regret).parent, Path(output.regret).parent
        job("lofa.analysis.figures:draw_figures", *folders, log=log, k=int(wildcards.k))
