# Finds the line of an error in the plugin's own file.

# Rscript keeps no line numbers, so this parses the script again and swaps its
# functions, f among them, for copies that have them.
with_line_numbers <- function(f) {
  script <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1]), fixed = TRUE)
  definitions <- tryCatch(function_definitions(parse(script, keep.source = TRUE)), condition = function(unreadable) list())
  texts <- lapply(definitions, function(definition) deparse(eval(definition)))
  numbered <- function(original) {
    same <- Position(function(text) identical(text, deparse(original)), texts)
    if (is.na(same) || !is.null(attributes(original))) original else eval(definitions[[same]], environment(original))
  }
  list2env(lapply(Filter(is.function, as.list(globalenv())), numbered), globalenv())
  numbered(f)
}

function_definitions <- function(code) {
  if (is.call(code) && identical(code[[1]], quote(`function`))) {
    return(list(code))
  }
  do.call(c, lapply(Filter(is.call, as.list(code)), function_definitions))
}

# Returns the value of expr, or else an error's reply with the innermost line that has a number.
located <- function(expr) {
  place <- ""
  note_place <- function(error) {
    frames <- seq_len(sys.nframe())
    # A function without braces has a number only for its definition.
    sources <- do.call(c, lapply(frames, function(i) list(attr(sys.call(i), "srcref"), attr(sys.function(i), "srcref"))))
    sources <- Filter(function(source) !is.null(source) && is_own(source), sources)
    if (length(sources) > 0) {
      innermost <- sources[[length(sources)]]
      place <<- sprintf(" (%s, line %d)", utils::getSrcFilename(innermost), innermost[1])
    }
    calls <- vapply(sys.calls(), function(call) substr(deparse(call, nlines = 1), 1, 100), "")
    calls <- calls[cumsum(startsWith(calls, ".f(")) > 0]
    message("Error: ", conditionMessage(error), place, paste0("\n  in ", utils::head(rev(calls)[-(1:2)], 20), collapse = ""))
  }
  tryCatch(withCallingHandlers(expr, error = note_place), error = function(error) {
    to_json(list(error = paste0(substr(conditionMessage(error), 1, 500), place)))
  })
}

# A package that was installed with its sources has numbers too.
is_own <- function(source) {
  file <- attr(source, "srcfile")
  is.null(file$original) && nzchar(file$filename)
}
