# An estimator through tailbench::serve that needs a chain: its visits grow as horizon^beta.

log_visits <- function(x, visits, horizon) log(visits) / log(horizon)

tailbench::serve(log_visits)
