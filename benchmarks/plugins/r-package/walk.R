# A source through tailbench::serve that is a chain: the returns to 0 of a simple random walk, with beta = 1/2.

walk <- function(n, with_path) {
  path <- c(0, cumsum(sample(c(-1, 1), n, replace = TRUE)))
  visits <- which(path == 0) - 1
  list(values = diff(visits), horizon = n, censored = n - max(visits), path = if (with_path) path)
}

tailbench::serve(walk)
