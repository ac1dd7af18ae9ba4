# Writes the paths of glmnet, and BIC's choice among them, that aggcast must reproduce.
#
#   Rscript lasso.R ../../examples/data/us-payrolls.csv lasso.csv 11
#
# The last argument is the step between the points of a path that are written.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (file in c("regressions.R", "lasso_paths.R")) {
  source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), file))
}

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 3) stop("usage: Rscript lasso.R DATA.csv OUT.csv STEP", call. = FALSE)
panel <- diff(log(read_panel(arguments[1])))

# Own lags alone, then fewer candidates than rows, then more.
designs <- data.frame(lags = c(15, 4, 15), x_lags = c(0, 2, 16), horizon = c(1, 3, 1),
                      origin = c("1975-11-01", "1988-11-01", "1982-11-01"))
cases <- merge(designs, data.frame(model = c("lasso", "adalasso", "wladalasso")))

rows <- lapply(split(cases, seq_len(nrow(cases))), function(case) {
  regression <- with(case, direct_regression(window_at(panel, origin), "total", horizon, lags, x_lags))
  data <- standardised(regression, 100)
  path <- chosen_path(case$model, data)
  points <- seq(1, ncol(path$slopes), as.integer(arguments[3]))
  slopes <- apply(path$slopes[, points, drop = FALSE] * data$deviation / data$spread, 2, function(slopes) {
    paste(sprintf("%s=%.9g", colnames(data$x), slopes)[slopes != 0], collapse = " ")
  })
  data.frame(case, decay = path$decay, chosen = sprintf("%.12g", path$penalty),
             forecast = sprintf("%.10g", path$forecast), scale = sprintf("%.3g", data$deviation),
             penalty = sprintf("%.12g", path$penalties[points]), slopes, row.names = NULL)
})
write.csv(do.call(rbind, rows), arguments[2], row.names = FALSE, quote = FALSE)
