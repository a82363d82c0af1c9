# Where a listing stops or gives NaN by its own defect, one expression is replaced as it loads.
# Patches match parsed code, so the layout of a copy does not matter.
# docs/development/harness.md explains each.

patch <- function(name, funs, old, new, arguments = NULL) {
  old <- substitute(old)
  new <- substitute(new)
  lapply(funs, function(fun) {
    list(name = name, fun = fun, old = old, new = new, arguments = arguments)
  })
}

# Dividing by this gives 0 for a pair of coincident points.
guard <- function(funs, divisor) {
  divisor <- substitute(divisor)
  guarded <- bquote(replace(.(divisor), .(divisor) == 0, Inf))
  do.call(patch, list("coincident-points", funs, divisor, guarded))
}

grouped <- c("psmacof", "ismacof")

patches <- list(
  individual = patch(
    "one-dimension", "smacofINDSCAL",
    diag(drop(kmat %*% diag(b[[k]]))), diag(drop(kmat %*% diag(b[[k]])), p)
  ),
  regions = list(),
  inverse = c(
    patch("undefined-n", "bmat", diag(n), diag(nrow(x))),
    patch("bmat-for-b", "checkStationary", bmat %*% x, b %*% x),
    patch("no-null-space", "inverseMDS", 1:nm, seq_len(nm)),
    patch(
      "one-generator", "inversePlus",
      tcrossprod(hrep[, -c(1, 2)], vrep[, -c(1, 2)])[-1, ],
      tcrossprod(hrep[-1, -c(1, 2), drop = FALSE], vrep[, -c(1, 2), drop = FALSE])
    )
  ),
  anarchic = c(
    patch("one-dimension", grouped, diag(lambda[j, ]), diag(lambda[j, ], p)),
    patch("one-dimension", grouped, diag(lambda[j, ]^2), diag(lambda[j, ]^2, p)),
    patch("one-dimension", "zsmacof", diag(lold[j, ]), diag(lold[j, ], p)),
    patch("one-dimension", "ssmacof", tnew[1:n, ], tnew[1:n, , drop = FALSE]),
    patch("idle-weight", grouped, ua / ub, ifelse(ub == 0, lambda[j, ], ua / ub)),
    patch("idle-weight", "zsmacof", ua / ub, ifelse(ub == 0, lold[j, ], ua / ub)),
    guard("asmacof", eold + diag(nrow(eold))),
    guard(grouped, dold[, , j] + diag(n)),
    guard("ssmacof", dold + diag(n)),
    patch(
      "coincident-points", "zsmacof",
      delta[i, j] / dold[i, j], if (dold[i, j] == 0) 0 else delta[i, j] / dold[i, j]
    ),
    patch(
      "start-argument", "bsmacof",
      torgerson(delta, p), if (is.null(xold)) torgerson(delta, p) else xold, list(xold = NULL)
    )
  ),
  power = c(
    patch("fixed-unset", "smacofPO", !fixed, interval[1] != interval[2]),
    patch("negative-start", "smacofPO", sqrt(ee$values[1:2]), sqrt(pmax(ee$values[1:2], 0))),
    guard("smacofPO", de + diag(nobj))
  )
)
