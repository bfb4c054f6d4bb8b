\name{estimate}
\alias{estimate}
\title{Estimate a Tail Index}
\description{
Says whether the data have a power tail, and estimates \eqn{\beta} in \eqn{P(S > x) \approx x^{-\beta}}{P(S > x) ~ x^-beta}.
}
\usage{
estimate(x, methods = NULL, by = NULL, ..., counts = NULL, censored = NULL,
         observed = NULL, quiet = TRUE)
}
\arguments{
\item{x}{A numeric vector, whose missing values are left out with a warning; or the path of a data file.}
\item{methods}{Estimators, written as in \code{"hill:k=100"}. By default the program's short list runs.}
\item{by}{The group of each value. For a file, this and the next three name its columns.}
\item{...}{Other flags of \command{tailbench estimate}, as in \code{level = 0.9}, \code{tail = "abs"},
  \code{exceedance = c(1e-3, 1e-4)} or \code{as = "path"}.}
\item{counts}{How often each value occurs.}
\item{censored}{Which values are only known to be at least that.}
\item{observed}{The opposite of \code{censored}, as an event indicator is.}
\item{quiet}{\code{FALSE} shows the program's notes.}
}
\details{
The program is the one that the environment variable \env{TAILBENCH} names, or else the one on \env{PATH}.
Its errors have the class \code{tailbench_error}, with its exit status in \code{status}.
}
\value{
A data frame with a row for each estimator and group. Among its columns are \code{estimate}, \code{lower},
\code{upper}, \code{status}, \code{verdict} and \code{warnings}.
}
\examples{
if (nzchar(Sys.which("tailbench"))) {
  estimate(floor(runif(1000)^-1), c("pooled", "hill:k=100"))
}
}
