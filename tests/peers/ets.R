# Writes R's ETS fits in all 30 forms: parameters, initial states, likelihood and forecasts.
# The series come with R: AirPassengers (Box and Jenkins, 1976) and UKgas (Durbin and Koopman, 2001).
#
#   Rscript ets.R ets.csv

suppressMessages(library(forecast))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 1) stop("usage: Rscript ets.R OUT.csv", call. = FALSE)

listed <- function(numbers) paste(sprintf("%.17g", numbers), collapse = " ")
forms <- expand.grid(trend = c("N", "A", "Ad", "M", "Md"), season = c("N", "A", "M"),
                     error = c("A", "M"), stringsAsFactors = FALSE)

rows_of <- function(name, y) {
  fits <- lapply(split(forms, seq_len(nrow(forms))), function(form) {
    fit <- ets(y, paste0(form$error, substr(form$trend, 1, 1), form$season),
               damped = nchar(form$trend) == 2, restrict = FALSE)
    known <- c(fit$par, beta = 0, gamma = 0, phi = 1, b = 0)
    # R lists the seasonal states newest first.
    seasons <- rev(fit$initstate[startsWith(names(fit$initstate), "s")])
    data.frame(series = name, form = paste0(form$error, form$trend, form$season),
               key = c("parameters", "loglik", "aicc", "forecasts"),
               values = c(listed(c(known[c("alpha", "beta", "gamma", "phi", "l", "b")], seasons)),
                          listed(fit$loglik), listed(fit$aicc),
                          listed(forecast(fit, h = frequency(y) + 1, PI = FALSE)$mean)))
  })
  rbind(data.frame(series = name, form = "", key = "values", values = paste(y, collapse = " ")),
        do.call(rbind, fits))
}

write.csv(rbind(rows_of("air", ts(AirPassengers[1:100], frequency = 12)),
                rows_of("gas", ts(UKgas[1:70], frequency = 4))),
          arguments[1], row.names = FALSE, quote = FALSE)
