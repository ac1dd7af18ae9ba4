# Times stochvol's compiled sampler on one volatility path of each series' log changes: as it comes,
# and without interweaving, which is its quickest.
#
#   Rscript gibbs.R DATA.csv LAST_DATE ROWS BURN DRAWS OUT.csv

arguments <- commandArgs(trailingOnly = TRUE)
panel <- read.csv(arguments[1])
sizes <- as.integer(arguments[3:5])
window <- match(arguments[2], panel$date) - sizes[1]:0
set.seed(1)
rows <- list()
for (series in names(panel)[-1]) {
  y <- c(scale(diff(log(panel[window, series]))))
  for (interweave in c(TRUE, FALSE)) {
    time <- system.time(fit <- stochvol::svsample_fast_cpp(
      y, burnin = sizes[2], draws = sizes[3], keeptime = "last", interweave = interweave,
      startpara = list(mu = 0, phi = 0.9, sigma = 0.1, nu = Inf, rho = 0, beta = NA, latent0 = 0),
      startlatent = rep(0, length(y))))
    rows[[length(rows) + 1]] <- data.frame(
      interweave, seconds = time[["user.self"]] + time[["sys.self"]],
      ess = coda::effectiveSize(c(fit$latent)))
  }
}
write.csv(do.call(rbind, rows), arguments[6], row.names = FALSE)
