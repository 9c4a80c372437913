"""Users' yearly tonnages: reading them, running the stocks and the forecast on them, and reporting the results."""
