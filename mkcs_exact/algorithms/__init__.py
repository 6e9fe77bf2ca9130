"""What methods share. Nothing here knows of trees, workers or the portfolio."""
