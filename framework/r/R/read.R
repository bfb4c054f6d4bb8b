table_names <- c("summary", "estimates", "extras", "ranking", "head_to_head", "timings", "quantiles", "verdicts")

# These stay text whatever they hold, as for a scenario called 2024 or NA.
text_columns <- "^(scenario|source|estimator|rival|.*method|.*_params|status|note|name|scale|verdict)$"

read <- function(folder, tables = NULL) {
  paths <- stats::setNames(file.path(folder, paste0(gsub("_", "-", table_names), ".csv")), table_names)
  paths <- paths[file.exists(paths)]
  if (!"summary" %in% names(paths)) {
    fail(sprintf("%s has no summary.csv; name the folder that a run wrote, such as results/NAME", folder))
  }
  if (length(unknown <- setdiff(tables, names(paths))) > 0) {
    fail(sprintf("%s has no table %s; choose from %s", folder, unknown[1], toString(names(paths))))
  }
  if (length(partial <- read_utf8(file.path(folder, "PARTIAL.txt"))) > 0) {
    caution(paste0(folder, ": ", partial[1]))
  }

  # A parameter has one name in all tables.
  summary <- read_columns(paths[["summary"]])
  taken <- c(
    unlist(strsplit(vapply(paths, readLines, "", n = 1), ",")),
    intersect(names(parameters(summary$source_params)), names(parameters(summary$estimator_params)))
  )
  results <- lapply(if (is.null(tables)) paths else paths[tables], function(path) {
    columns <- read_columns(path)
    as_frame(do.call(c, lapply(names(columns), function(name) {
      own <- if (endsWith(name, "_params")) parameters(columns[[name]]) else list()
      c(columns[name], prefixed(own, sub("params$", "", name), c(taken, if (name == "rival_params") names(own))))
    })))
  })
  structure(results, folder = folder)
}

read_columns <- function(path) {
  texts <- utils::read.csv(path, colClasses = "character", na.strings = character(), check.names = FALSE, encoding = "UTF-8")
  Map(function(column, name) {
    if (grepl(text_columns, name)) {
      # An apostrophe keeps a spreadsheet from running text as a formula.
      return(sub("^'( *[-+=@])", "\\1", column))
    }
    # Should a later release add a column of text, it stays text.
    tryCatch(as.numeric(column), warning = function(not_numbers) column)
  }, texts, names(texts))
}
