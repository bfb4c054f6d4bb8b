\name{run}
\alias{run}
\alias{read}
\title{Run a Study, and Read Its Results}
\description{
\code{run} computes what a results folder lacks of a study. \code{read} loads the tables of such a folder.
}
\usage{
run(study, out = NULL, ..., tables = NULL, quiet = FALSE)

read(folder, tables = NULL)
}
\arguments{
\item{study}{A scenario file, or a list of the same shape, whose paths start at the working folder.}
\item{out}{The results folder; by default \file{results/NAME}.}
\item{...}{Other flags of \command{tailbench run}, as in \code{workers = 4} or \code{scale = "xi"}.}
\item{tables}{The tables to load, such as \code{"summary"}; by default all.}
\item{quiet}{\code{TRUE} hides notes and progress.}
\item{folder}{A results folder.}
}
\details{
Estimates that fail give a warning of class \code{tailbench_warning}. An interrupt stops the run, and the same call
carries on.
}
\value{
A list with a data frame for each CSV file: \code{summary}, \code{estimates}, \code{ranking} and so on.
Each parameter has a typed column. It is called \code{source_NAME} or \code{estimator_NAME} where its plain name is
taken, and a rival's is always \code{rival_NAME}.
}
\examples{
if (nzchar(Sys.which("tailbench"))) {
  study <- list(
    estimator = list(method = "hill", params = list(k = c(20, 100))),
    scenario = list(source = "zeta", params = list(beta = 1), n = 1000, replicates = 20)
  )
  run(study, out = tempfile())$summary[c("k", "rmse")]
}
}
