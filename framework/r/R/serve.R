serve <- function(f, limit = 1e7) {
  f <- match.fun(f)
  dumped <- Sys.getenv("TAILBENCH_REQUEST")
  if (nzchar(dumped) && !nzchar(Sys.getenv("TAILBENCH_PLUGIN"))) {
    reply <- answer(f, read_request(paste(readLines(dumped), collapse = "")), limit)
    writeLines(to_json(reply), useBytes = TRUE)
    return(invisible(reply))
  }
  if (interactive() || isatty(stdin())) {
    fail(paste("this script is a tailbench plugin; name it in a [[plugin]] table of a scenario file,",
               "or check it with `tailbench plugin test --script Rscript FILE`"))
  }
  f <- with_line_numbers(f)
  # sink() does not reach a child process or C code, so replies are marked where tailbench allows it.
  marked <- nzchar(Sys.getenv("TAILBENCH_MARKS"))
  cat(if (marked) "\x1e")
  flush(stdout())
  requests <- file("stdin", "r")
  before <- options(warn = max(1, getOption("warn"))) # or warnings would wait for the end
  on.exit({
    close(requests)
    options(before)
  })
  while (length(line <- readLines(requests, n = 1)) > 0) {
    if (grepl("[^[:space:]]", line)) {
      reply <- printing_to_log(located(to_json(answer(f, read_request(line), limit))))
      writeLines(paste0(if (marked) "\x1e", reply), useBytes = TRUE)
      flush(stdout())
    }
  }
  invisible()
}

printing_to_log <- function(expr) {
  depth <- sink.number()
  sink(stderr())
  on.exit(while (sink.number() > depth) sink())
  expr
}

# Every number becomes a double, since R's integers overflow.
read_request <- function(line) {
  doubles <- function(part) if (is.list(part)) as.numeric(unlist(part)) else if (is.numeric(part)) as.numeric(part) else part
  request <- jsonlite::parse_json(line)
  if (!is.null(upper <- request[["incomplete"]][["upper"]])) {
    request$incomplete$upper[vapply(upper, is.null, NA)] <- Inf
  }
  Map(function(part, key) if (key %in% c("params", "incomplete")) lapply(part, doubles) else doubles(part), request, names(request))
}

to_json <- function(reply) jsonlite::toJSON(with_all_digits(reply), auto_unbox = TRUE, json_verbatim = TRUE, na = "null", null = "null")

# jsonlite writes at most 15 digits, which can merge two values of a sample.
with_all_digits <- function(part) {
  if (is.data.frame(part)) {
    part <- lapply(seq_len(nrow(part)), function(i) as.list(part[i, , drop = FALSE]))
  }
  if (is.list(part)) {
    return(lapply(part, with_all_digits))
  }
  if (!is.numeric(part)) {
    return(if (is.character(part)) as_utf8(part) else part)
  }
  text <- sprintf("%.17g", as.numeric(part))
  text[is.na(part)] <- "null"
  text[is.infinite(part)] <- sprintf('"%s"', text[is.infinite(part)])
  structure(if (length(text) == 1) text else paste0("[", paste(text, collapse = ","), "]"), class = "json")
}

answer <- function(f, request, limit) {
  arguments <- named_arguments(f, request)
  if (is.null(request[["values"]])) {
    drawn <- call_seeded(f, request[["n"]], arguments, request)
    return(if (is.list(drawn)) drawn else list(values = as.vector(drawn)))
  }
  if (!is.null(request[["incomplete"]]) && !all(c("counts", "incomplete") %in% names(arguments))) {
    return(list(error = "the function would take an incomplete sample for exact; give it the arguments counts and incomplete"))
  }
  if (!any(request$values > 0) && !any(c("horizon", "visits", "path") %in% names(arguments))) {
    return(list(undefined = "no value is above 0"))
  }
  if ("counts" %in% names(arguments)) {
    return(estimate_reply(call_seeded(f, request$values, arguments, request)))
  }
  if (sum(request$counts) > limit) {
    return(list(undefined = sprintf("the sample has more than %.0f observations; give the function the argument counts", limit)))
  }
  x <- observations(request)
  estimate_reply(call_seeded(f, x, arguments, request))
}

# Returns the parts of the request that f names.
named_arguments <- function(f, request) {
  wanted <- formals(args(f))[-1]
  required <- names(wanted)[!nzchar(vapply(wanted, deparse1, ""))]
  unasked <- list(exceedance = numeric(), above = numeric(), with_path = FALSE)
  offered <- c(request[names(request) != "params"], unasked[names(unasked) %in% required], list(incomplete = list()))
  offered[!duplicated(names(offered)) & names(offered) %in% names(wanted)]
}

observations <- function(request) {
  if (!is.null(request[["series"]])) {
    return(request[["series"]])
  }
  # In order of size, a method that splits the sample would be wrong.
  x <- rep(request$values, request$counts)
  set.seed(-1 - request$seed %/% 2)
  x[sample.int(length(x))]
}

# Passes each argument by its name, so that a traceback does not spell out the sample.
call_seeded <- function(f, first, arguments, request) {
  arguments[names(request$params)] <- request$params
  symbols <- sapply(as.character(names(arguments)), as.name, simplify = FALSE)
  set.seed(request$seed)
  eval(as.call(c(quote(.f), quote(.x), symbols)), c(list(.f = f, .x = first), arguments))
}

estimate_reply <- function(result) {
  reply <- as_record(result)
  no_number <- function(value) {
    value <- if (is.list(value)) value[["estimate"]] else value
    length(value) == 0 || length(value) == 1 && (is.na(value) || is.infinite(value))
  }
  spoilt <- Filter(function(key) no_number(reply[[key]]), intersect(c("estimate", "xi"), names(reply)))
  if ("estimate" %in% spoilt || length(spoilt) > 0 && !"estimate" %in% names(reply)) {
    spoilt <- c(spoilt, "se", "lower", "upper", "quantiles", "probabilities")
  }
  reply <- reply[!names(reply) %in% spoilt]
  if (length(spoilt) > 0 && !any(c("estimate", "xi", "error") %in% names(reply))) {
    reply[["undefined"]] <- c(reply[["undefined"]], reply[["note"]], "the function returned no finite number")[1]
  }
  reply
}

# A named vector counts as a record, unless it is one number that merely kept a name.
as_record <- function(result) {
  if (!is.list(result) && length(result) <= 1 && !any(names(result) %in% c("xi", "verdict", "undefined", "error"))) {
    return(list(estimate = as.vector(result)))
  }
  if (is.null(names(result))) {
    stop(sprintf("the function returned %d items; return beta, or a record such as list(estimate = beta, se = s)", length(result)))
  }
  record <- as.list(unclass(result))
  for (key in intersect(c("extras", "xi"), names(record))) {
    if (key == "extras" || length(record[[key]]) > 1) {
      record[[key]] <- as.list(record[[key]])
    }
  }
  record
}
