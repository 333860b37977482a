"""The signed bipartite graph, and how one is built from edges."""
