# An example of a tailbench estimator that wraps an R package: the power-law fit of poweRlaw.
# On Debian it needs r-base-core, r-cran-powerlaw and r-cran-jsonlite.

suppressPackageStartupMessages(library(poweRlaw))

# poweRlaw wants every observation, and tries each distinct value as xmin.
most_observations <- 1e6
most_values <- 2000

# xmax is the package's own bound on its search, at the package's default.
fit <- function(values, counts, xmax = 1e5) {
  counts <- counts[values > 0]
  values <- values[values > 0]
  if (sum(counts) > most_observations || length(values) > most_values) {
    return(list(undefined = "too large a sample for poweRlaw"))
  }
  if (sum(values <= xmax) < 3) {
    return(list(undefined = "fewer than three distinct positive values up to xmax"))
  }
  law <- if (all(values == round(values))) displ else conpl
  best <- suppressMessages(estimate_xmin(law$new(rep(values, counts)), xmax = xmax))
  if (!is.finite(best$pars)) {
    return(list(undefined = "poweRlaw found no fit"))
  }
  # poweRlaw reports alpha, the exponent of the density.
  list(estimate = best$pars - 1, threshold = best$xmin, used = best$ntail)
}

requests <- file("stdin", "r")
while (length(line <- readLines(requests, n = 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  reply <- do.call(fit, c(list(as.numeric(request$values), as.numeric(request$counts)), request$params))
  # Without digits = NA, jsonlite rounds to four decimals.
  cat(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = NA), "\n", sep = "")
  flush(stdout())
}
