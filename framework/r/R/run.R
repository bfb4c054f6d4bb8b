run <- function(study, out = NULL, ..., tables = NULL, quiet = FALSE) {
  if (isTRUE(list(...)[["dry_run"]])) {
    fail("a dry run has no results to return; use `tailbench run FILE --dry-run`")
  }
  path <- if (is.list(study)) write_study(study) else path.expand(study)
  keep <- !is.list(study)
  on.exit(if (!keep) unlink(path))
  output <- call_binary(c("run", flags(list(..., out = if (!is.null(out)) path.expand(out))), "--", path), quiet = quiet)
  reports <- sub("^report: (.*).report[.]html$", "\\1", grep("^report: .*report[.]html$", output$log, value = TRUE))
  if (!output$status %in% c(0, some_failed) || length(c(out, reports)) == 0) {
    fail(output$message, output$status)
  }
  if (output$status == some_failed) {
    keep <- TRUE # the replay command names it
    caution(output$message)
  }
  read(as_native(c(out, rev(reports))[1]), tables)
}

# Writes a scenario file into the working folder, since its paths start where it lies.
write_study <- function(study) {
  study[["study"]] <- utils::modifyList(list(name = "study"), as.list(study[["study"]]))
  study <- Filter(Negate(is.null), study)
  lines <- Map(function(key, value) {
    if (key %in% repeated_tables) {
      c(paste(key, "= ["), paste0("  ", vapply(as_tables(value), toml, ""), ","), "]")
    } else {
      paste(toml(key), "=", toml(value))
    }
  }, names(study), study)
  path <- basename(tempfile("study-", ".", ".toml"))
  writeLines(unlist(lines), path, useBytes = TRUE)
  path
}

repeated_tables <- c("plugin", "estimator", "scenario")

# R does not tell a vector of one from its item, but these keys take only arrays.
arrays <- c("script", "command", "depends", "needs", "handles", "gives")

as_tables <- function(value) if (is.null(names(value))) value else list(value)

toml <- function(value, key = "", in_params = FALSE) {
  if (!in_params && key %in% repeated_tables) {
    value <- as_tables(value)
  }
  if (is.list(value) && !is.null(names(value)) || key == "params") {
    value <- Filter(Negate(is.null), as.list(value))
    items <- Map(toml, value, names(value), key == "params")
    sprintf("{%s}", paste(sprintf("%s = %s", vapply(names(value), toml, ""), unlist(items)), collapse = ", "))
  } else if (is.list(value) || length(value) != 1 || !in_params && key %in% arrays) {
    sprintf("[%s]", paste(vapply(as.list(value), toml, ""), collapse = ", "))
  } else {
    toml_scalar(value)
  }
}

toml_scalar <- function(value) {
  if (!is.atomic(value) || is.na(value)) {
    fail(sprintf("a study holds text, numbers, TRUE, FALSE, vectors and lists, but not %s", deparse(value)[1]))
  }
  if (is.logical(value)) {
    tolower(value)
  } else if (is.numeric(value)) {
    if (value == round(value) && abs(value) < 2^63) sprintf("%.0f", value) else tolower(exact(value))
  } else {
    as.character(jsonlite::toJSON(as_utf8(as.character(value)), auto_unbox = TRUE))
  }
}
