\name{serve}
\alias{serve}
\title{Turn a Function into a Plugin}
\description{
Answers tailbench's requests with a plain function, until there are no more. It is the last line of a script that a
\code{[[plugin]]} table names.
}
\usage{
serve(f, limit = 1e7)
}
\arguments{
\item{f}{An estimator \code{f(x, ...)} or a source \code{f(n, ...)}, where the dots are its parameters.}
\item{limit}{The most observations that \code{x} may hold. A larger sample is undefined.}
}
\details{
An estimator's \code{x} holds all observations in random order, or in time order if the \code{[[plugin]]} table needs
\code{"series"}. It returns \eqn{\beta}, or a record such as \code{list(estimate = beta, se = s)}; \code{NA} or
\code{NULL} means that there is none. A source returns its values, or a record.

\code{f} gets any other part of the request by naming it: \code{level}, \code{exceedance}, \code{horizon} and so on.
With \code{counts}, \code{x} is the table's distinct values. The generator is seeded before each call, and what
\code{f} prints goes to the log.

If the environment variable \env{TAILBENCH_REQUEST} names a file from \command{tailbench replay --request}, that is
answered instead, and errors are left to the debugger.
}
\value{
Nothing; or, invisibly, the reply to \env{TAILBENCH_REQUEST}.
}
\examples{
hill <- function(x, k = 100) {
  top <- sort(x, decreasing = TRUE)[1:(k + 1)]
  1 / mean(log(top[1:k] / top[k + 1]))
}
\dontrun{serve(hill)}
}
