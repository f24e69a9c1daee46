"""The existence of disjoint paths as a satisfiability problem, solved by clause learning."""
