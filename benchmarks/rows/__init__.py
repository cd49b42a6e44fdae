"""The rows of the table: what each side does, and how their answers are compared."""
