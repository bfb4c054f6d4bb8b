# Skips without the program, and otherwise moves the calling test to a folder of its own.
local_bench <- function(frame = parent.frame()) {
  testthat::skip_if_not(nzchar(Sys.which("tailbench")) || nzchar(Sys.getenv("TAILBENCH_FULL_TESTS")), "tailbench is not on PATH")
  folder <- tempfile("my work's 100% folder")
  dir.create(folder)
  do.call(on.exit, list(call("setwd", setwd(folder)), add = TRUE), envir = frame)
}

rscript <- file.path(R.home("bin"), "Rscript")

zeta <- list(source = "zeta", params = list(beta = 1), n = 200, replicates = 4)

script_study <- function(code, params = NULL) {
  writeLines(code, "my script.R")
  list(plugin = list(name = "mine", script = c(rscript, "my script.R")),
       estimator = list(method = "mine", params = params), scenario = zeta)
}
