# Writes the number of differences that R's forecast package chooses in some windows.
#
#   Rscript ndiffs.R ../../examples/data/us-payrolls.csv ndiffs.csv

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 2) stop("usage: Rscript ndiffs.R DATA.csv OUT.csv", call. = FALSE)
data <- read.csv(arguments[1])
origins <- seq(130, nrow(data), by = 12)

# `differences` has a digit for each origin, and `kpss` is of the whole series' log changes.
cases <- expand.grid(series = names(data)[-1], window = c(18, 40, 120, NA), stringsAsFactors = FALSE)
cases$differences <- mapply(function(series, window) {
  paste(sapply(origins, function(origin) {
    first <- if (is.na(window)) 1 else origin - window + 1
    forecast::ndiffs(log(data[first:origin, series]), test = "kpss")
  }), collapse = "")
}, cases$series, cases$window)
cases$kpss <- sapply(cases$series, function(series) {
  x <- diff(log(data[[series]]))
  sprintf("%.12g", urca::ur.kpss(x, use.lag = trunc(3 * sqrt(length(x)) / 13))@teststat)
})
write.csv(cases, arguments[2], row.names = FALSE, quote = FALSE, na = "")
