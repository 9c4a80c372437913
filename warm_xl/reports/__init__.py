"""The results of `compare`, `stocks`, `forecast` and `tables`, in every format."""
