"""Who works next. `scheduler.py` decides, from the facts that `portfolio.py` gathers."""
