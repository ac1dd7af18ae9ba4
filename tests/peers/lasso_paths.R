# The lasso family from its definition in docs/lasso.md, with glmnet for the paths.

suppressPackageStartupMessages(library(glmnet))

# The last `rows` rows of a `direct_regression`, with variance 1 over n.
standardised <- function(regression, rows) {
  x <- tail(regression$x, rows)
  y <- tail(regression$y, rows)
  deviation <- function(values) sqrt(mean((values - mean(values))^2))
  scaled <- scale(x, scale = apply(x, 2, deviation))
  centre <- attr(scaled, "scaled:center")
  spread <- attr(scaled, "scaled:scale")
  list(x = scaled, y = (y - mean(y)) / deviation(y), mean = mean(y), deviation = deviation(y),
       spread = spread, latest = c(regression$latest - centre) / spread,
       lag = as.integer(sub(".*:", "", colnames(x))) + 1)
}

bic_of <- function(rss, df, n) n * log(rss / n) + df * log(n)

ridge_slopes <- function(x, y) {
  n <- nrow(x)
  parts <- svd(x)
  along <- c(crossprod(parts$u, y))
  shrunk <- outer(parts$d^2, n * 10^seq(2, -4, length.out = 25), function(d2, v) d2 / (d2 + v))
  df <- colSums(shrunk)
  bic <- bic_of(colSums((y - parts$u %*% (shrunk * along))^2), df, n)
  best <- which.min(ifelse(df <= n %/% 2, bic, Inf))
  c(parts$v %*% (shrunk[, best] * along / pmax(parts$d, 1e-10)))
}

# For each decay that the model tries, the weights and the penalties of its path.
problems_of <- function(model, data) {
  base <- if (model == "lasso") rep(1, ncol(data$x)) else 1 / abs(ridge_slopes(data$x, data$y))
  lapply(if (model == "wladalasso") seq(0, 10, 0.5) else 0, function(decay) {
    weights <- base * exp(decay * data$lag)
    largest <- max(2 * abs(crossprod(data$x, data$y)) / weights)
    # No product with a residual exceeds n, so these never enter. They would overflow in glmnet.
    weights[weights * largest / 1000 > 2 * nrow(data$x)] <- Inf
    list(decay = decay, weights = weights, penalties = largest * 1000^-seq(0, 1, length.out = 100))
  })
}

# glmnet rescales the weights to a mean of 1, and counts an excluded term's as 1.
run_glmnet <- function(data, problem, ...) {
  n <- nrow(data$x)
  unit <- mean(ifelse(is.finite(problem$weights), problem$weights, 1)) / (2 * n)
  glmnet(data$x, data$y, lambda = problem$penalties * unit, penalty.factor = problem$weights,
         standardize = FALSE, control = list(dfmax = n %/% 2, pmax = ncol(data$x), ...))
}

# The path at a tight threshold, up to the first penalty that selects more than half the rows.
exact_path <- function(data, problem) {
  slopes <- as.matrix(run_glmnet(data, problem, thresh = 1e-24, maxit = 1e8)$beta)
  slopes[abs(slopes) < 1e-13] <- 0  # the first penalty lies exactly on a knot
  df <- colSums(slopes != 0)
  points <- which(cumsum(df > nrow(data$x) %/% 2) == 0)
  slopes <- slopes[, points, drop = FALSE]
  c(problem, list(slopes = slopes,
                  bic = bic_of(colSums((data$y - data$x %*% slopes)^2), df[points], nrow(data$x))))
}

# The path that holds the lowest BIC, with that point's `penalty` and `forecast`.
chosen_path <- function(model, data) {
  paths <- lapply(problems_of(model, data), exact_path, data = data)
  lowest <- vapply(paths, function(path) min(path$bic), 0)
  path <- paths[[which(lowest < min(lowest) + 1e-8)[1]]]
  point <- which.min(path$bic)
  c(path, list(penalty = path$penalties[point],
               forecast = data$mean + data$deviation * sum(data$latest * path$slopes[, point])))
}
