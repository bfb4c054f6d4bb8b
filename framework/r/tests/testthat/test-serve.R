reply_to <- function(f, ..., limit = 99) {
  request <- list(values = c(1, 2, 9), counts = c(30, 20, 1), params = list(), level = 0.9, seed = 5)
  request[names(list(...))] <- list(...)
  answer(f, request, limit)
}

test_that("the vector holds the table in random order", {
  seen <- function(...) reply_to(function(x) list(x = x), ...)$x
  expect_identical(sort(seen()), rep(c(1, 2, 9), c(30, 20, 1)))
  expect_true(is.unsorted(seen()) && identical(seen(), seen()) && !identical(seen(), seen(seed = 8)))
  expect_identical(seen(values = 7, counts = 1), 7)
  expect_identical(seen(values = 1:2, counts = 2:1, series = c(1, 2, 1)), c(1, 2, 1))
  expect_match(reply_to(length, limit = 50)$undefined, "more than 50 observations")
})

test_that("a function gets what it names", {
  f <- function(values, counts, level, exceedance, k, above = 20) list(x = c(sum(values * counts), level, length(exceedance), k, above))
  expect_identical(reply_to(f, params = list(k = 3), limit = 1)$x, c(79, 0.9, 0, 3, 20))
  expect_identical(reply_to(function(x, horizon) horizon, values = numeric(), counts = numeric(), horizon = 8), list(estimate = 8))
  expect_identical(reply_to(length, values = 0, counts = 3), list(undefined = "no value is above 0"))
  expect_match(reply_to(function(x, counts) 1, incomplete = list(cap = 9))$error, "for exact")
})

test_that("a request holds doubles, and a reply every digit", {
  request <- read_request(' {"values":[],"counts":[3000000000],"params":{"k":2,"on":true},"incomplete":{"upper":[2,null]}}')
  expect_identical(request, list(values = numeric(), counts = 3e9, params = list(k = 2, on = TRUE), incomplete = list(upper = c(2, Inf))))
  expect_identical(jsonlite::fromJSON(to_json(list(values = c(0.1 + 0.2, 2^53 + 2, 1e-300))))$values, c(0.1 + 0.2, 2^53 + 2, 1e-300))
})

test_that("the generator is seeded", {
  draw <- function(seed) answer(function(n) runif(n), list(n = 3, params = list(), seed = seed), 1)$values
  expect_true(identical(draw(1), draw(1)) && !any(draw(1) == draw(2)))
})

test_that("results become replies", {
  none <- '{"undefined":"the function returned no finite number"}'
  for (case in list(
    list(c(shape = 1.5), '{"estimate":1.5}'),
    list(c(estimate = 1.5, se = NA), '{"estimate":1.5,"se":null}'),
    list(c(xi = -0.5), '{"xi":-0.5}'),
    list(list(xi = c(estimate = 2, se = 1), extras = c(p = 0.5)), '{"xi":{"estimate":2,"se":1},"extras":{"p":0.5}}'),
    list(list(estimate = Inf, se = Inf, xi = 0), '{"xi":0}'),
    list(list(estimate = 1, quantiles = data.frame(exceedance = 0.5, size = 2)),
         '{"estimate":1,"quantiles":[{"exceedance":0.5,"size":2}]}'),
    list(NULL, none), list(NA, none), list(NaN, none), list(-Inf, none), list(numeric(), none)
  )) {
    expect_identical(as.character(to_json(reply_to(function(x) case[[1]]))), case[[2]])
  }
  expect_error(reply_to(function(x) 1:2), "returned 2 items")
})

test_that("a dumped request is answered in the session", {
  writeLines('{"values":[1,3],"counts":[2,1],"params":{},"level":0.9,"seed":1}', dumped <- tempfile())
  Sys.setenv(TAILBENCH_REQUEST = dumped)
  on.exit(Sys.unsetenv("TAILBENCH_REQUEST"))
  expect_output(serve(function(x) sum(x)), '{"estimate":5}', fixed = TRUE)
  expect_error(serve(function(x) stop("no luck")), "no luck")
})
