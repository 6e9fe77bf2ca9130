"""Heavy stable sets: their exact search, their tabu search, and the prices of the stable-set bound."""
