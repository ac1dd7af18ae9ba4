# Times glmnet's paths on ready matrices, weights and penalties, at its default threshold. The
# forecasts come from a tight one, which is not timed.
#
#   Rscript lasso.R DATA.csv MODEL LAGS X_LAGS ROWS PREDICTORS OUT.csv TARGET@ORIGIN@HORIZON...

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (file in c("regressions.R", "lasso_paths.R")) {
  source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "../../tests/peers", file))
}

arguments <- commandArgs(trailingOnly = TRUE)
panel <- read_panel(arguments[1])
model <- arguments[2]
sizes <- as.integer(arguments[3:5])
predictors <- strsplit(arguments[6], ",")[[1]]

rows <- lapply(strsplit(arguments[-(1:7)], "@"), function(fit) {
  window <- window_at(panel, fit[2])[, union(fit[1], predictors)]
  data <- standardised(direct_regression(window, fit[1], as.integer(fit[3]), sizes[1], sizes[2]),
                       sizes[3])
  # The quickest of three, for each path.
  seconds <- vapply(problems_of(model, data), function(problem) {
    min(replicate(3, {
      start <- Sys.time()
      run_glmnet(data, problem)
      as.numeric(Sys.time() - start, units = "secs")
    }))
  }, 0)
  data.frame(forecast = sprintf("%.17g", chosen_path(model, data)$forecast),
             scale = data$deviation, seconds = sum(seconds))
})
write.csv(do.call(rbind, rows), arguments[7], row.names = FALSE)
cat(sprintf("glmnet %s, R %s\n", packageVersion("glmnet"), getRversion()))
