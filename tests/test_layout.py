"""What `lint-imports` cannot say: the only import circles are those of mutual recursion."""

import grimp
import networkx

MUTUAL_RECURSIONS = [
    {"kernel.regions.region", "kernel.regions.signs"},
    {"kernel.normal_form.conversion", "kernel.normal_form.gammas"},
    {"oracle.evaluation.evaluator", "oracle.evaluation.summation"},
    {"solvers.one_index", "solvers.sums"},
    {"solvers.attempts", "solvers.moments"},
]


def test_each_import_circle_is_a_known_mutual_recursion():
    graph = grimp.build_graph("symlink", cache_dir=None)
    imports = networkx.DiGraph(
        (module.removeprefix("symlink."), other.removeprefix("symlink."))
        for module in graph.modules
        for other in graph.find_modules_directly_imported_by(module)
    )
    for circle in networkx.strongly_connected_components(imports):
        known = [pair for pair in MUTUAL_RECURSIONS if pair <= circle]
        assert len(circle) == 1 or len(known) == 1, sorted(circle)
        assert len({module.split(".")[0] for module in circle}) == 1, sorted(circle)
