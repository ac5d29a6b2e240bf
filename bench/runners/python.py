"""Runs one job on a Python peer. A tool does its imports and returns the call that is timed."""

import json
import os
import re
import sys
import time
from pathlib import Path

import numpy as np


def scikit_learn(data, options, **_):
    from sklearn.cluster import KMeans

    model = KMeans(options["k"], n_init=1, random_state=options.get("seed", 0))
    return lambda: {"labels": model.fit(data).labels_}


def breathing(data, options, **_):
    from bkmeans import BKMeans

    model = BKMeans(n_clusters=options["k"], random_state=options.get("seed", 0))
    return lambda: {"labels": model.fit(data).labels_}


def faiss_k_means(data, options, **_):
    """Its OpenBLAS does not know newer processors, and would take a kernel that is three times as slow."""
    cpu = Path("/proc/cpuinfo")
    flags = cpu.read_text().split() if cpu.exists() else []
    if "avx2" in flags:
        os.environ["OPENBLAS_CORETYPE"] = "SkylakeX" if "avx512vl" in flags else "Haswell"
    import faiss

    model = faiss.Kmeans(data.shape[1], options["k"], niter=25, seed=1234 + options.get("seed", 0))

    def call():
        model.train(data)
        return {"labels": model.index.search(data, 1)[1]}

    return call


def super_k_means(data, options, **_):
    from superkmeans import SuperKMeans

    model = SuperKMeans(options["k"], data.shape[1], n_threads=1, seed=42 + options.get("seed", 0))
    return lambda: {"labels": model.assign(data, model.train(data))}


class OutOfTime(Exception):
    pass


def k_means_constrained(data, options, cap, **_):
    from k_means_constrained import KMeansConstrained, k_means_constrained_ as module

    starts = {"n_init": 1} if options.get("effort") == "fast" else {}
    size = options["size"]
    model = KMeansConstrained(options["k"], size["min"], size["max"], random_state=options.get("seed", 0), **starts)
    assign = module._labels_constrained

    def call():
        deadline = time.perf_counter() + cap
        best = {"inertia": np.inf}

        # Watches each iteration, so that a stopped run still has labels to show.
        def watched(*arguments, **keywords):
            if time.perf_counter() > deadline:
                raise OutOfTime
            labels, inertia = assign(*arguments, **keywords)
            if inertia < best["inertia"]:
                best.update(labels=labels, inertia=inertia)
            return labels, inertia

        module._labels_constrained = watched
        try:
            return {"labels": model.fit(data).labels_}
        except OutOfTime:
            return {"labels": best.get("labels"), "stopped": True}

    return call


def squared_distances(data, centers):
    centers = np.array(centers)
    return (data**2).sum(axis=1)[:, None] - 2 * data @ centers.T + (centers**2).sum(axis=1)


def or_tools(data, options, centers, **_):
    """Only the solve is timed: not the distances, the graph or reading the flows."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    n, k = len(data), len(centers)
    least, most = options["size"]["min"], options["size"]["max"]
    costs = squared_distances(data, centers)
    # It takes integers. Six digits of a typical point's cost keep the optimum to about as many.
    whole = np.rint(costs * (1e6 / costs.min(axis=1).mean())).astype(np.int64).ravel()
    clusters, sink = n + np.arange(k), n + k
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        np.repeat(np.arange(n), k), np.tile(clusters, n), np.ones(n * k, dtype=np.int64), whole
    )
    flow.add_arcs_with_capacity_and_unit_cost(clusters, np.full(k, sink), np.full(k, most - least), np.zeros(k, int))
    flow.set_nodes_supplies(np.arange(sink + 1), np.r_[np.ones(n, int), np.full(k, -least), k * least - n])

    def call():
        if flow.solve() != flow.OPTIMAL:
            raise RuntimeError("OR-Tools found no optimal flow")
        return {"labels": lambda: flow.flows(arcs).reshape(n, k).argmax(axis=1)}

    return call


def fasterpam(data, options, **_):
    import kmedoids

    def call():
        result = kmedoids.fasterpam(data, options["k"], random_state=options.get("seed", 0), n_cpu=1)
        return {"labels": result.labels, "centerIndices": result.medoids.tolist()}

    return call


def highs(data, options, centers=None, *, cap, **_):
    """Only the solve is timed, not building the model."""
    import highspy
    from models import capacitated_median, fair_assignment

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(cap)}.items():
        solver.setOptionValue(name, value)
    if centers:
        read = fair_assignment(solver, squared_distances(data, centers), options)
    else:
        read = capacitated_median(solver, data, options)

    def call():
        solver.run()
        status, info = solver.getModelStatus(), solver.getInfo()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
            raise RuntimeError(f"HiGHS ended with {status}")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return {
            **(read(np.array(solver.getSolution().col_value)) if found else {}),
            "stopped": status == highspy.HighsModelStatus.kTimeLimit,
            "bound": max(0, info.mip_dual_bound),
        }

    return call


TOOLS = {
    "scikit-learn": scikit_learn,
    "bkmeans": breathing,
    "faiss": faiss_k_means,
    "SuperKMeans": super_k_means,
    "k-means-constrained": k_means_constrained,
    "OR-Tools": or_tools,
    "FasterPAM": fasterpam,
    "HiGHS": highs,
}


def main():
    job = json.loads(Path(sys.argv[1]).read_text())
    source = job["data"]
    data = np.fromfile(source["file"], dtype=f"f{source['bytes']}").reshape(-1, source["dimensions"])
    call = TOOLS[job["tool"]](**{**job, "data": data})

    print("ready", flush=True)
    started, cpu_started = time.perf_counter(), time.process_time()
    result = call()
    result.update(seconds=time.perf_counter() - started, cpuSeconds=time.process_time() - cpu_started)

    labels = result.pop("labels", None)
    if labels is not None:
        (labels() if callable(labels) else labels).astype(np.int32).tofile(job["labels"])
    status = Path("/proc/self/status")
    if status.exists():
        kibibytes = int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
        Path(os.environ["BENCH_PEAK_FILE"]).write_text(str(kibibytes * 1024 / 1e6))
    print(json.dumps(result))


main()
