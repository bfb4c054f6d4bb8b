test_that("parameters get typed columns", {
  local_bench()
  results <- run(list(
    study = list(name = "a \"1\"", seed = NULL),
    estimator = list(
      list(method = "hill", name = "=1", params = list(k = c(10, 20), jitter = TRUE)),
      list(method = "exponential", name = "NA")
    ),
    scenario = list(name = "2024", source = "burr", params = list(beta = c(0.5, 1), rho = -1, scale = 2), n = 1e5)
  ), replicates = 3, quiet = TRUE)
  summary <- results$summary
  expect_identical(c(attr(results, "folder"), dir()), c("results/a _1_", "results"))
  expect_identical(summary$estimator, rep(c("=1", "=1", "NA"), 2))
  expect_identical(summary$k, rep(c(10, 20, NA), 2))
  expect_identical(summary$jitter, rep(c(TRUE, TRUE, NA), 2))
  expect_identical(as.list(summary[1, c("scenario", "beta", "rho", "source_scale", "scale")]),
                   list(scenario = "2024", beta = 0.5, rho = -1, source_scale = 2, scale = "beta"))
  expect_true("rival_k" %in% names(results$head_to_head))
  rows <- subset(results$estimates, k == 10 & beta == 0.5)
  expect_equal(sqrt(mean((rows$estimate - 0.5)^2)), summary$rmse[1])
  expect_named(read(attr(results, "folder"), "summary"), "summary")
})

test_that("mistakes are errors with the program's message", {
  local_bench()
  expect_error(run(list(estimator = list(method = "hil"), scenario = zeta)), "did you mean \"hill\"", class = "tailbench_error")
  expect_length(dir(), 0)
  expect_error(run("absent.toml"), "absent.toml")
  expect_error(read("."), "no summary.csv")
})

test_that("a failed estimate warns, and its note has the line", {
  local_bench()
  study <- script_study(c(
    "helper <- function(x) {", "  y <- x + 1", "  solve(matrix(0, 2, 2))", "}",
    "tailbench::serve(function(x) {", "  helper(x)", "})"
  ))
  expect_warning(results <- run(study, "out", workers = 1, quiet = TRUE), "4 estimates failed")
  expect_match(results$estimates$note, "singular.*\\(my script.R, line 3\\)$")
  expect_length(dir(pattern = "^study-.*toml$"), 1)
})

test_that("printing keeps out of the protocol, and text arrives without a locale", {
  local_bench()
  study <- script_study(c(
    "f <- function(x, text) {", "  print(1); cat('two'); system('echo three'); sink(tempfile())",
    "  list(estimate = nchar(text), note = text)", "}", "tailbench::serve(f)"
  ), list(text = "Z\u00fcrich \U0001d6fd"))
  study$plugin$script <- c("env", "LC_ALL=C", study$plugin$script)
  estimates <- run(study, "out", workers = 1, quiet = TRUE)$estimates
  expect_identical(unique(estimates[c("estimate", "note")]), data.frame(estimate = 8, note = study$estimator$params$text))
  expect_match(paste(readLines("out/plugins.log"), collapse = " "), "\\[1\\] 1.*two.*three")
})

test_that("an interrupt stops the run", {
  skip_on_os("windows")
  local_bench()
  study <- script_study(sprintf(
    "tailbench::serve(function(x) { writeLines(format(Sys.getpid()), 'pid'); tools::pskill(%d, tools::SIGINT); Sys.sleep(300) })",
    Sys.getpid()
  ))
  expect_identical(tryCatch(run(study, workers = 1, quiet = TRUE), interrupt = function(condition) "stopped"), "stopped")
  state <- suppressWarnings(system2("ps", c("-o", "stat=", "-p", readLines("pid")), stdout = TRUE))
  expect_false(any(grepl("^ *[^Z ]", state)))
  expect_length(dir(pattern = "^study-"), 0)
  expect_warning(read("results/study"), "^results/study: ", class = "tailbench_warning")
})

test_that("the version is the program's", {
  local_bench()
  expect_match(call_binary("--version")$printed, paste("version", utils::packageVersion("tailbench")), fixed = TRUE)
})
