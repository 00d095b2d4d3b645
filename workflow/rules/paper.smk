# The paper's chain, in order: download, Louvain, network, greedy, cell, tables, figures.
# common.smk explains the parts of a rule, and docs/one-cell.md follows one number through it all.


rule dataset:
    """Find or download the graph's file, check it, and read its edges."""
    input:
        recipe("dataset", file=graph_file_of),
    output:
        "results/{setting}/graph.npz",
    log:
        "logs/{setting}/graph.log",
    localrule: True
    params:
        options=graph_options,
    run:
        job("lofa_workflow.studies.source:write_graph", output[0], log=log, **params.options)


rule louvain:
    """Cut out the community that the study names, with the Louvain method."""
    input:
        recipe("louvain", graph="results/{setting}/graph.npz"),
    output:
        "results/{setting}/community.npz",
    log:
        "logs/{setting}/community.log",
    params:
        options=community_options,
    run:
        paths = input.graph, output[0]
        job("lofa_workflow.studies.source:write_community", *paths, log=log, **params.options)


rule network:
    """Turn the edges into arcs, and give each arc its probability."""
    input:
        recipe("network", graph=graph_of),
    output:
        "results/{setting}/network.npz",
    log:
        "logs/{setting}/network.log",
    params:
        options=network_options,
    run:
        paths = input.graph, output[0]
        # The largest k is only checked against n. It is not in `params:`, so it reruns nothing.
        options = params.options | {"k": study_of(wildcards).ks[-1]}
        job("lofa_workflow.studies.source:write_network", *paths, log=log, **options)


rule greedy_order:
    """Search once for greedy's set at the study's largest k. It begins with each smaller set."""
    input:
        recipe("greedy_order", network=network_of),
    output:
        "results/{setting}/greedy/order.npz",
    log:
        "logs/{setting}/greedy/order.log",
    priority: 1
    params:
        options=greedy_order_options,
    run:
        paths = input.network, output[0]
        job("lofa.experiment.yardstick:write_yardstick", *paths, log=log, **params.options)


rule greedy:
    """Find the set that regret is measured against at one k, and its mean reward."""
    input:
        recipe("greedy", network=network_of, order=greedy_order_of, files=task_files_of),
    output:
        "results/{setting}/greedy/k{k}.npz",
    log:
        "logs/{setting}/greedy/k{k}.log",
    priority: 1
    params:
        options=greedy_options,
    run:
        paths = input.network, output[0], *input.order
        job("lofa.experiment.yardstick:write_yardstick", *paths, log=log, **params.options)


rule cell:
    """Run one learner once, for one k, horizon and random seed."""
    input:
        recipe("cell", network=network_of, learner=learner_files_of, task=task_files_of),
    output:
        "results/{setting}/runs/{algorithm}/k{k}/T{horizon}/seed{seed}.npz",
    log:
        "logs/{setting}/runs/{algorithm}/k{k}/T{horizon}/seed{seed}.log",
    params:
        options=cell_options,
    run:
        job("lofa.experiment.cell:write_cell", input.network, output[0], log=log, **params.options)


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
    params:
        options=table_options,
    run:
        folder = Path(output.runs).parent
        job(
            "lofa_workflow.studies.collect:write_study_tables",
            folder,
            log=log,
            **params.options,
        )


rule draw:
    """Draw the reward figure and the regret figure for one k."""
    input:
        recipe(
            "draw",
            regret="results/{study}/regret.csv",
            reward="results/{study}/reward.csv",
            greedy="results/{study}/greedy.csv",
            style=style_of,
        ),
    output:
        reward=figure("reward"),
        regret=figure("regret"),
        reward_pdf="figures/{study}/reward_k{k}.pdf",
        regret_pdf="figures/{study}/regret_k{k}.pdf",
    log:
        "logs/{study}/figures_k{k}.log",
    priority: 1
    params:
        options=style_options,
    run:
        folders = Path(input.regret).parent, Path(output.regret).parent
        k = int(wildcards.k)
        job("lofa.analysis.figures:draw_figures", *folders, log=log, k=k, **params.options)
