estimate <- function(x, methods = NULL, by = NULL, ..., counts = NULL, censored = NULL, observed = NULL, quiet = TRUE) {
  marks <- Filter(Negate(is.null), list(censored = censored, observed = observed))
  given <- if (is_path(x, list(...))) from_file(x, by, counts, marks) else from_vectors(x, by, counts, marks, list(...))
  options <- utils::modifyList(given$options, list(...))
  options <- c(options, list(method = methods, format = "json"))
  output <- call_binary(c("estimate", flags(options), "--", given$path), given$data, quiet)
  relabel <- function(text) in_own_terms(text, given$labels)
  if (!output$status %in% c(0, some_failed)) {
    fail(relabel(output$message), output$status)
  }
  if (output$status == some_failed) {
    caution(paste0(relabel(output$message), "; the column note says why"))
  }
  rows <- jsonlite::parse_json(paste(output$printed, collapse = "\n"))
  columns <- estimate_columns(rows)
  if (length(rows) == 0 || !all(trimws(sub(":.*", "", methods)) %in% c("all", columns$method))) {
    caution(paste(c("an estimator was left out:", relabel(output$log)), collapse = "\n"))
  }
  columns[c("note", "warnings")] <- lapply(list(columns$note, columns$warnings), relabel)
  if (!is.null(group <- columns[["group"]])) {
    columns[["group"]] <- NULL
    columns <- c(list(group = if (is.null(given$labels)) group else given$labels[decode(group)]), columns)
  }
  as_frame(columns)
}

is_path <- function(x, options) {
  is.character(x) && length(x) == 1 && (!identical(options[["as"]], "items") || file.exists(x))
}

from_file <- function(path, by, counts, marks) {
  list(path = path.expand(path), data = character(), options = c(list(by = by, count_column = counts), marks))
}

# Writes the vectors as CSV. Labels travel as codes, so no text needs quoting.
from_vectors <- function(x, by, counts, marks, options) {
  if (is.null(counts) && is.null(options[["as"]])) {
    check_table(x)
  }
  # Under "auto" the one column is read as values, but with a warning if it looks like a histogram.
  layout <- c(options[["as"]], if (!is.null(options[["set"]])) "path", if (!is.null(counts)) "counts", "auto")[1]
  vectors <- Filter(Negate(is.null), c(list(x = x, by = by, counts = counts), marks))
  check_vectors(vectors, length(x))
  labels <- if (!is.null(by)) sort(unique(by), na.last = TRUE)
  columns <- list(
    x = if (layout == "items") ifelse(is.na(x), "NA", encode(match(x, x))) else numbers(x, "x"),
    by = if (!is.null(by)) encode(match(by, labels)),
    count_column = if (!is.null(counts)) numbers(counts, "counts")
  )
  marks <- Map(function(mark, name) numbers(if (is.logical(mark)) as.numeric(mark) else mark, name), marks, names(marks))
  columns <- c(Filter(Negate(is.null), columns), marks)
  if (anyNA(x)) {
    caution(sprintf("%d of the %d values are missing, and left out", sum(is.na(x)), length(x)))
  }
  dialect <- list(as = layout, header = "yes", separator = "comma", decimal = "point", column = "x")
  list(
    path = "-", labels = labels, data = c(paste(names(columns), collapse = ","), do.call(paste, c(columns, sep = ","))),
    options = c(dialect, sapply(names(columns)[-1], identity, simplify = FALSE))
  )
}

# The labels of a table of numbers or of ranges may be sizes or mere identifiers, so it has two readings.
check_table <- function(x) {
  labels <- if (is.table(x)) stats::na.omit(names(x))
  if (length(labels) > 0 && all(!is.na(suppressWarnings(as.numeric(labels))) | grepl("^[[(].*,.*[])]$", labels))) {
    fail(paste(
      "x is a table with numbers as its labels. If those are the values, call estimate(as.numeric(names(x)), counts = x);",
      "if the entries of x are the values, add as = \"values\""
    ))
  }
}

check_vectors <- function(vectors, size) {
  for (name in names(vectors)) {
    vector <- vectors[[name]]
    if (!is.atomic(vector) || NCOL(vector) > 1) {
      fail(sprintf("%s must be a vector, not a %s; for groups of several keys, use interaction()", name, class(vector)[1]))
    }
    if (length(vector) != size) {
      fail(sprintf("x has %d items, but %s has %d", size, name, length(vector)))
    }
  }
}

numbers <- function(x, name) {
  if (inherits(x, "Date")) {
    return(ifelse(is.na(x), "NA", format(x)))
  }
  if (inherits(x, "POSIXct")) {
    return(ifelse(is.na(x), "NA", format(x, "%Y-%m-%d %H:%M:%OS6", tz = "UTC")))
  }
  if (!is.numeric(x) && !inherits(x, "difftime")) {
    fail(sprintf("%s is of class %s, not numeric; to count labels, add as = \"items\"", name, class(x)[1]))
  }
  x <- as.numeric(x)
  if (any(is.infinite(x))) {
    fail(sprintf("%s[%d] is infinite, not a finite number", name, which(is.infinite(x))[1]))
  }
  text <- sprintf("%.17g", x)
  text[is.na(x)] <- "NA"
  text
}

encode <- function(index) sprintf("G%09d", index)

decode <- function(code) as.integer(substring(code, 2))

# Puts positions in x in place of lines, and labels in place of their codes.
in_own_terms <- function(text, labels) {
  text <- as.character(text)
  rewrite <- function(pattern, how) {
    found <- gregexpr(pattern, text)
    regmatches(text, found) <<- lapply(regmatches(text, found), how)
  }
  rewrite("standard input(:|, line )[0-9]+", function(place) sprintf("x[%d]", as.integer(sub("^[^0-9]*", "", place)) - 1L))
  text <- gsub("standard input", "x", text, fixed = TRUE)
  if (!is.null(labels)) {
    rewrite("G[0-9]{9}", function(code) paste(labels[decode(code)]))
  }
  text
}

estimate_columns <- function(rows) {
  columns <- spread(lapply(rows, function(row) row[!names(row) %in% c("warnings", "extras", "quantiles", "probabilities")]))
  columns$verdict <- as.character(columns$verdict)
  columns$warnings <- vapply(rows, function(row) paste(row$warnings, collapse = " "), "")
  columns <- c(columns, prefixed(parameters(as.character(columns$estimator_params)), "estimator_", c(names(columns), "group")))
  columns <- c(columns, spread(lapply(rows, function(row) {
    c(answers(row$quantiles, "exceedance", "size"), answers(row$probabilities, "size", "probability"))
  })))
  c(columns, prefixed(spread(lapply(rows, `[[`, "extras")), "extra_", c(names(columns), "group")))
}

answers <- function(items, question, answer) {
  do.call(c, lapply(items, function(item) {
    asked <- c(item[[paste0("log_", question)]], item[[question]])[1]
    scales <- rep(c("", if (paste0("log_", answer) %in% names(item)) "log_"), each = 3)
    columns <- sprintf("%s%s_%.15g%s", scales, answer, asked, c("", "_lower", "_upper"))
    stats::setNames(item[paste0(scales, c(answer, "lower", "upper"))], columns)
  }))
}
