"""The MLP that tells the search which arcs are likely, and how it is trained."""
