# Finds and calls the program.

bad_usage <- 2L
some_failed <- 3L
interrupted <- 130L

fail <- function(message, status = bad_usage) {
  stop(errorCondition(message, status = status, class = "tailbench_error"))
}

caution <- function(message) {
  warning(warningCondition(message, class = "tailbench_warning"))
}

find_binary <- function() {
  named <- Sys.getenv("TAILBENCH")
  found <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "tailbench"))
  if (!nzchar(found) && nzchar(named)) {
    fail(sprintf("the environment variable TAILBENCH is %s, which is no program; correct or unset it", named), 1L)
  }
  if (!nzchar(found)) {
    fail(paste("the program tailbench is not on PATH; run `go install ./cmd/tailbench` in its clone,",
               "or set the environment variable TAILBENCH to its path"), 1L)
  }
  found
}

# Without a locale R knows no encoding, and would garble text that is UTF-8 already.
as_utf8 <- function(text) {
  Encoding(text[Encoding(text) == "unknown" & validUTF8(text)]) <- "UTF-8"
  enc2utf8(text)
}

# The reverse, for a command line or a path: the same bytes, with no encoding to convert from.
as_native <- function(text) {
  if (!l10n_info()[["UTF-8"]] && .Platform$OS.type == "unix") {
    Encoding(text) <- "unknown"
  }
  text
}

read_utf8 <- function(path) {
  if (file.exists(path)) readLines(path, encoding = "UTF-8", warn = FALSE) else character()
}

# Spells a number with the fewest digits that give it back.
exact <- function(x) {
  text <- sprintf("%.15g", x)
  inexact <- is.finite(x) & suppressWarnings(as.numeric(text)) != x
  text[inexact] <- sprintf("%.17g", x[inexact])
  text
}

# plugin_dir is --plugin-dir, and a vector repeats its flag.
flags <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("every option needs its name, as in seed = 2")
  }
  words <- Map(function(name, value) {
    text <- if (is.numeric(value)) exact(value) else if (is.logical(value)) tolower(value) else as.character(value)
    sprintf("--%s=%s", gsub("_", "-", name), text)
  }, names(options), options)
  as.character(unlist(words))
}

# Runs the program to its end, with the lines of data on its standard input.
call_binary <- function(arguments, data = character(), quiet = TRUE) {
  folder <- tempfile("tailbench")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  files <- sapply(c("data", "printed", "log", "pid", "status"), function(name) file.path(folder, name), simplify = FALSE)
  writeLines(data, files$data)
  shown <- 0
  show_log <- function() {
    log <- if (quiet) character() else read_utf8(files$log)
    log <- log[cumsum(startsWith(log, "tailbench: ")) == 0] # the caller signals that
    lapply(log[seq_along(log) > shown], message)
    shown <<- length(log)
  }
  words <- shQuote(as_native(c(find_binary(), arguments)))
  status <- if (.Platform$OS.type == "unix") {
    await(words, files, show_log)
  } else {
    system2(find_binary(), words[-1], stdin = files$data, stdout = files$printed, stderr = files$log)
  }
  show_log()
  if (status == interrupted) {
    stop(structure(list(message = "interrupted", call = NULL), class = c("interrupt", "condition")))
  }
  log <- read_utf8(files$log)
  error <- log[seq_along(log) >= max(1, which(startsWith(log, "tailbench: ")))]
  error <- if (length(error) > 0) paste(error, collapse = "\n") else paste("tailbench ended with status", status)
  list(status = status, printed = read_utf8(files$printed), log = log, message = sub("^tailbench: ", "", error))
}

# R takes no interrupt while it waits in system(), so the program runs in the background.
await <- function(words, files, meanwhile) {
  quoted <- lapply(files, shQuote)
  ended <- function() isTRUE(file.size(files$status) > 0)
  wait <- function(seconds) {
    start <- Sys.time()
    while (!ended() && (waited <- as.numeric(Sys.time() - start, units = "secs")) < seconds) {
      Sys.sleep(min(0.002 + waited / 20, 0.2))
      meanwhile()
    }
  }
  on.exit({
    # A terminal's Ctrl-C has reached the program too, and a second signal would not let it write its report.
    wait(1)
    if (!ended()) {
      tools::pskill(as.integer(read_utf8(files$pid)), tools::SIGTERM)
      wait(60)
    }
  })
  system(sprintf("(%s <%s >%s 2>%s & echo $! >%s; wait $!; echo $? >%s)", paste(words, collapse = " "),
                 quoted$data, quoted$printed, quoted$log, quoted$pid, quoted$status), wait = FALSE)
  wait(Inf)
  as.integer(read_utf8(files$status))
}
