"""The families of constraints, each of which states one side of a ground problem in the model."""
