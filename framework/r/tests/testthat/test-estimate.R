set.seed(1)
x <- runif(600)^(-1 / 1.5)

# Hill's estimator at k = 50, from its definition.
hill <- function(x) {
  top <- sort(x, decreasing = TRUE)[1:51]
  1 / mean(log(top[1:50] / top[51]))
}

test_that("every digit arrives", {
  local_bench()
  for (scale in c(1, 1e-30, 1e200)) {
    found <- estimate(x * scale, "hill:k=50")
    expect_equal(found$estimate, hill(x), tolerance = 1e-12)
    expect_identical(found$threshold, sort(x * scale)[550])
    expect_identical(found$k, 50)
  }
})

test_that("the verdict, warnings and quantiles have columns", {
  local_bench()
  found <- estimate(x, exceedance = c(1e-3, 1e-9), above = 50)[1, ]
  expect_true(found$verdict %in% c("power tail", "cannot tell"))
  expect_match(found$warnings, "beyond the data")
  expect_true(found$size_0.001_lower < 100 && 100 < found$size_0.001_upper)
  expect_true(found$probability_50_lower < 50^-1.5 && 50^-1.5 < found$probability_50_upper)
})

test_that("groups keep their labels", {
  local_bench()
  for (labels in list(c("a,\"b\"", "Z\u00fcrich\n\u6771", "", "NA", NA), c(10, 9, 1.5), factor(1:2, 2:1), as.Date("2020-01-01") + 0:1)) {
    by <- rep(labels, length.out = 600)
    found <- estimate(x, "hill:k=50", by)
    expect_identical(found$group, sort(labels, na.last = TRUE))
    expect_equal(found$estimate, vapply(seq_along(labels), function(i) hill(x[by %in% found$group[i]]), 0), tolerance = 1e-12)
  }
})

test_that("data come in other shapes", {
  local_bench()
  whole <- floor(3 * x)
  want <- estimate(sort(whole), "hill:k=50")$estimate
  writeLines(c("size", sort(whole)), "-my data.csv")
  table <- table(whole)
  expect_equal(estimate(as.numeric(names(table)), "hill:k=50", counts = table)$estimate, want)
  expect_equal(estimate(rep(paste0("a \"word\",", 1:600), whole), "hill:k=50", as = "items")$estimate, want)
  expect_equal(estimate(as.Date("2000-01-01") + cumsum(c(0, whole)), "hill:k=50", as = "times")$estimate, want)
  expect_equal(estimate(-whole, "hill:k=50", tail = "left")$estimate, want)
  expect_equal(estimate("-my data.csv", "hill:k=50")$estimate, want)
  expect_warning(found <- estimate(c(NA, NaN, whole), "hill:k=50"), "2 of the 602 values are missing")
  expect_equal(found$estimate, want)
  expect_warning(estimate(x, c("pickands", "hill"), censored = seq_along(x) %% 2 == 0), "left out.*censored")
})

test_that("observed is the opposite of censored", {
  local_bench()
  marks <- seq_along(x) %% 4 == 0
  found <- estimate(x, "hill:k=50", observed = !marks)$estimate
  expect_identical(found, estimate(x, "hill:k=50", censored = marks)$estimate)
  expect_lt(found, 0.95 * hill(x))
})

test_that("a table of numbers is refused with both cures", {
  local_bench()
  tally <- table(floor(x))
  expect_error(estimate(tally), "counts = x")
  expect_error(estimate(table(cut(x, c(0, 2, 4, Inf)))), "counts = x")
  expect_equal(estimate(as.numeric(names(tally)), "hill:k=5", counts = tally)$n, 600)
  expect_equal(estimate(tally, "hill:k=5", as = "values")$n, length(tally))
  expect_equal(estimate(table(paste("word", floor(x))), "hill:k=5")$n, length(tally))
})

test_that("answers on logarithms have both scales", {
  local_bench()
  found <- estimate(log10(x), "hill:k=50", log = 10, above = 2, exceedance = 0.001)
  expect_equal(found$probability_2, estimate(x, "hill:k=50", above = 100)$probability_100)
  expect_equal(10^found$log_size_0.001, found$size_0.001)
})

test_that("mistakes are errors with the program's message", {
  local_bench()
  error <- expect_error(estimate(x, "hil"), "^unknown estimator \"hil\".*did you mean \"hill\"", class = "tailbench_error")
  expect_identical(error$status, 2L)
  expect_error(estimate(c(1, 2, -3, x)), "x\\[3\\].*negative")
  expect_error(estimate(x, levl = 0.9), "--levl")
  expect_error(estimate(c(1, Inf)), "x\\[2\\] is infinite")
  expect_error(estimate(factor(c(5, 7))), "not numeric")
  expect_error(estimate(x, by = 1:2), "by has 2")
  expect_error(estimate(data.frame(x)), "must be a vector")
})
