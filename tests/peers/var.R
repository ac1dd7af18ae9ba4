# Writes the lag orders and forecasts of R's vars that aggcast must reproduce.
#
#   Rscript var.R ../../examples/data/us-payrolls.csv var.csv

suppressPackageStartupMessages(library(vars))

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 2) stop("usage: Rscript var.R DATA.csv OUT.csv", call. = FALSE)
panel <- diff(log(as.matrix(read.csv(arguments[1], row.names = 1))))

few <- c("total", "construction", "manufacturing", "financial")
models <- list(
  list(series = colnames(panel), lags = 1), list(series = colnames(panel), lags = 6),
  list(series = few, lags = 2, season = 12), list(series = few, lags = "aic"),
  list(series = few, lags = "bic"), list(series = few, lags = "hq"),
  list(series = few, lags = "aic", season = 12))
cases <- expand.grid(origin = c("1974-11-01", "2008-09-01", "2019-06-01"), window = c(NA, 180),
                     model = seq_along(models), stringsAsFactors = FALSE)
horizons <- c(1, 3, 12)

rows <- lapply(split(cases, seq_len(nrow(cases))), function(case) {
  model <- models[[case$model]]
  data <- panel[seq_len(match(case$origin, rownames(panel))), model$series]
  if (!is.na(case$window)) data <- tail(data, case$window)
  keys <- paste0("lags=", model$lags)
  lags <- model$lags
  if (is.character(lags)) {
    # VARselect starts at one lag. No case here is best with none.
    chosen <- VARselect(data, lag.max = 8, season = model$season)$selection
    lags <- chosen[[c(aic = "AIC(n)", bic = "SC(n)", hq = "HQ(n)")[lags]]]
    keys <- c(keys, "max_lags=8")
  }
  if (!is.null(model$season)) keys <- c(keys, "seasonal=true")
  if (identical(model$series, few)) keys <- c(keys, "predictors='con*,man*,fin*'")
  fit <- do.call(VAR, list(data, p = lags, season = model$season))
  forecast <- predict(fit, n.ahead = max(horizons))$fcst$total[horizons, "fcst"]
  data.frame(spec = sprintf("var(%s)", toString(keys)), window = case$window, origin = case$origin,
             horizon = horizons, lags = lags, forecast = sprintf("%.17g", forecast),
             scale = sprintf("%.3g", sd(data[, "total"])))
})
write.csv(do.call(rbind, rows), arguments[2], row.names = FALSE, quote = 1, na = "")
