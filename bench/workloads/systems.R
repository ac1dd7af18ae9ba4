# Times R's vars at some origins, and prints each one's seconds and forecasts of the first series.
#
#   Rscript systems.R DATA.csv SERIES LAGS STEPS ORIGIN...

suppressPackageStartupMessages(library(vars))

arguments <- commandArgs(trailingOnly = TRUE)
panel <- as.matrix(read.csv(arguments[1], row.names = 1))[, strsplit(arguments[2], ",")[[1]]]
for (origin in arguments[-(1:4)]) {
  window <- panel[seq_len(match(origin, rownames(panel))), ]
  start <- Sys.time()
  fit <- VAR(window, lag.max = as.integer(arguments[3]), ic = "AIC")
  path <- predict(fit, n.ahead = as.integer(arguments[4]))$fcst[[1]][, "fcst"]
  cat(sprintf("%.17g", c(as.numeric(Sys.time() - start, units = "secs"), path)), "\n")
}
