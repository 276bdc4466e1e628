"""Grammar and input to a finite problem, with what no solution can use removed."""
