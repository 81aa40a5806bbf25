"""Routes from many good solutions, and the best solution that can be put together from them."""
