# Typed columns, and the data frames that hold them.

# Returns a column for each name that any record has.
spread <- function(records) {
  keys <- unique(unlist(lapply(records, names)))
  sapply(as.character(keys), function(key) {
    column <- unlist(lapply(records, function(record) if (is.null(record[[key]])) NA else record[[key]]))
    if (is.integer(column) || all(is.na(column))) as.numeric(column) else column
  }, simplify = FALSE)
}

# Turns cells such as "jitter=true;k=20" into a column for each parameter.
parameters <- function(texts) {
  distinct <- unique(texts)
  records <- lapply(strsplit(distinct, ";(?=[^;=]+=)", perl = TRUE), function(pairs) {
    stats::setNames(as.list(sub("^[^=]*=", "", pairs)), sub("=.*", "", pairs))
  })
  lapply(spread(records), function(column) typed(column)[match(texts, distinct)])
}

typed <- function(texts) {
  given <- texts[!is.na(texts)]
  if (all(given %in% c("true", "false"))) {
    texts == "true"
  } else if (all(grepl("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$", given))) {
    as.numeric(texts)
  } else {
    texts
  }
}

# Puts the prefix before each name that is taken.
prefixed <- function(columns, prefix, taken) {
  clashes <- names(columns) %in% taken
  names(columns)[clashes] <- paste0(prefix, names(columns)[clashes])
  columns
}

as_frame <- function(columns) {
  list2DF(stats::setNames(columns, make.unique(names(columns), sep = "_")))
}
