# Our own R for what the papers call but do not print. Where R offers another method than the
# port's, we take it, so that the two are unlikely to share a mistake.

laplacian <- function(a) diag(rowSums(a)) - a

nodiff <- function(w, delta, x, itmax = 100, eps = 1e-6, verbose = TRUE) {
  vinv <- MASS::ginv(laplacian(Reduce(`+`, w)))
  sold <- Inf
  for (itel in seq_len(itmax)) {
    d <- unname(as.matrix(stats::dist(x)))
    snew <- sum(mapply(function(wk, dk) sum(wk * (dk - d)^2) / 2, w, delta))
    x <- vinv %*% laplacian(Reduce(`+`, delta) * ifelse(d == 0, 0, 1 / d)) %*% x
    if (verbose) cat(sprintf("itel  %4d sold  %10.6f snew  %10.6f \n", itel, sold, snew))
    if (sold - snew < eps) break
    sold <- snew
  }
  list(x = x, s = snew)
}

pack <- function(a) a[lower.tri(a, diag = TRUE)]

unpack <- function(values, diagonal = TRUE) {
  n <- (sqrt(1 + 8 * length(values)) + if (diagonal) -1 else 1) / 2
  a <- matrix(0, n, n)
  a[lower.tri(a, diag = diagonal)] <- values
  a + t(a) - diag(diag(a), n)
}

pair_matrix <- function(values) laplacian(unpack(values, diagonal = FALSE))

guttman <- function(w, delta, p, itmax = 100000, eps = 1e-10) {
  x <- stats::cmdscale(unpack(delta, diagonal = FALSE), p)
  x <- apply(x, 2, function(column) column * sign(column[which.max(abs(column))]))
  n <- nrow(x)
  vinv <- solve(pair_matrix(w) + 1 / n) - 1 / n
  b_at <- function(d) pair_matrix(ifelse(d == 0, 0, w * delta / d))
  for (itel in seq_len(itmax)) {
    old <- x
    x <- vinv %*% (b_at(c(stats::dist(x))) %*% x)
    if (max(abs(x - old)) < eps) break
  }
  d <- c(stats::dist(x))
  list(x = c(x), d = d, b = pack(b_at(d)), s = sum(w * (delta - d)^2) / 2, itel = itel)
}

stress_hessian <- function(x, b, v, d, w, delta) {
  n <- nrow(unpack(v))
  p <- length(x) / n
  h <- diag(p) %x% unpack(v - b)
  for (k in seq_along(w)) {
    ax <- (diag(p) %x% pair_matrix(seq_along(w) == k)) %*% c(x)
    h <- h + w[k] * delta[k] / d[k]^3 * tcrossprod(ax)
  }
  pack(h)
}

make_h <- function(a1, b1, a2 = NULL, b2 = NULL) {
  unname(rbind(if (!is.null(a2)) c(1, b2, -a2), cbind(0, b1, -a1)))
}

# A double is an integer over a power of 2, and %.0f prints both exactly.
to_rational <- function(x) {
  scale <- 2^ifelse(x == 0, 0, pmax(54 - floor(log2(abs(x))), 0))
  sprintf("%.0f/%.0f", x * scale + 0, scale)
}

# cddlib's integers can be too long for a double, so only their leading digits are read.
from_rational <- function(text) {
  parts <- c(strsplit(text, "/")[[1]], "1")[1:2]
  heads <- substr(parts, 1, 20)
  dropped <- nchar(parts) - nchar(heads)
  as.numeric(heads[1]) / as.numeric(heads[2]) * 10^(dropped[1] - dropped[2])
}

cddlib <- function(hrep) {
  equal <- which(hrep[, 1] == 1)
  input <- c(
    "H-representation",
    if (length(equal)) paste("linearity", length(equal), paste(equal, collapse = " ")),
    "begin",
    paste(nrow(hrep), ncol(hrep) - 1, "rational"),
    apply(hrep[, -1, drop = FALSE], 1, function(row) paste(to_rational(row), collapse = " ")),
    "end"
  )
  output <- system2("cddexec_gmp", "--rep", input = input, stdout = TRUE, stderr = FALSE)
  words <- strsplit(trimws(output), " +")
  rows <- words[match("begin", output):match("end", output)]
  entries <- vapply(unlist(rows[-c(1, 2, length(rows))]), from_rational, 0, USE.NAMES = FALSE)
  generators <- matrix(entries, ncol = ncol(hrep) - 1, byrow = TRUE)
  lines <- as.integer(unlist(words[startsWith(output, "linearity")])[-(1:2)])
  list(output = cbind(as.numeric(seq_len(nrow(generators)) %in% lines), generators))
}

# Each entry is a function, so that only the R packages of the paper in use are loaded.
stand_ins <- list(
  individual = function() list(ginv = MASS::ginv, smacofNODIFF = nodiff),
  regions = function() list(
    smacofRCU = guttman,
    smacofHessianRC = stress_hessian,
    smacofVmatRC = function(w) pack(pair_matrix(w)),
    trimatRC = function(x) unpack(x),
    jacobi = function(a) eigen(unpack(a), symmetric = TRUE)
  ),
  inverse = function() list(
    hessian = numDeriv::hessian, makeH = make_h, scdd = cddlib, d2q = identity, q2d = identity
  ),
  anarchic = function() list(ginv = MASS::ginv, ginvRC = MASS::ginv, slanczos = mgcv::slanczos),
  power = function() list()
)
