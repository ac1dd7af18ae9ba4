# Fits R's automatic ETS to monthly series, one to a line, after a fit to warm it up.
#
#   Rscript ets_optima.R SERIES.txt OUT.csv

suppressMessages(library(forecast))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 2) stop("usage: Rscript ets_optima.R SERIES.txt OUT.csv", call. = FALSE)
series <- lapply(strsplit(readLines(arguments[1]), " "), function(y) ts(as.numeric(y), frequency = 12))

invisible(ets(series[[1]]))
rows <- lapply(series, function(y) {
  spent <- system.time(fit <- ets(y), gcFirst = FALSE)
  data.frame(form = gsub("ETS|[(,)]", "", fit$method), loglik = fit$loglik, aicc = fit$aicc,
             seconds = spent[["user.self"]] + spent[["sys.self"]])
})
write.csv(do.call(rbind, rows), arguments[2], row.names = FALSE)
cat("forecast", format(packageVersion("forecast")), "\n")
