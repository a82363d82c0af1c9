# Loads a paper's listings and calls them, keeping what they print and draw.

is_call_to <- function(e, names) is.call(e) && is.name(e[[1]]) && as.character(e[[1]]) %in% names

is_definition <- function(e) {
  is_call_to(e, c("<-", "=")) && is.name(e[[2]]) && is_call_to(e[[3]], "function")
}

# Only function definitions are evaluated, so require(), source() and dyn.load() never run.
read_definitions <- function(files) {
  listing <- new.env(parent = asNamespace("stats"))
  for (file in files) {
    for (e in parse(file, keep.source = FALSE)) if (is_definition(e)) eval(e, listing)
  }
  listing
}

replace_call <- function(e, old, new) {
  if (identical(e, old)) return(new)
  for (i in seq_along(e)) if (is.call(e[[i]])) e[[i]] <- replace_call(e[[i]], old, new)
  e
}

# Returns FALSE if this copy of the listing lacks the expression.
apply_patch <- function(listing, patch) {
  f <- listing[[patch$fun]]
  if (is.null(f)) return(FALSE)
  patched <- replace_call(body(f), patch$old, patch$new)
  if (identical(patched, body(f))) return(FALSE)
  body(f) <- patched
  formals(f) <- c(formals(f), patch$arguments)
  listing[[patch$fun]] <- f
  TRUE
}

load_paper <- function(paper, files, without) {
  listing <- read_definitions(files)
  defined <- ls(listing)
  unapplied <- character()
  for (patch in patches[[paper]]) {
    if (!patch$name %in% without && !apply_patch(listing, patch)) {
      unapplied <- c(unapplied, paste(patch$name, "in", patch$fun))
    }
  }
  # Stand-ins win over a copy's own definitions, which would call C code that is not loaded.
  list2env(c(stand_ins[[paper]](), recorders), listing)
  list(listing = listing, defined = defined, unapplied = unapplied)
}

record <- new.env()

recorders <- list(
  par = function(...) NULL,
  plot = function(x, ..., xlab, ylab) {
    record$drawn <- list(points = x[, 1:2, drop = FALSE], labels = paste(xlab, ylab, sep = "|"))
  },
  lines = function(xy) record$drawn$lines <- c(record$drawn$lines, list(cbind(xy$x, xy$y))),
  # Hands out the draws that the port was given, if it was given any.
  rnorm = function(n) {
    if (is.null(record$draws)) return(stats::rnorm(n))
    stopifnot(n <= length(record$draws))
    taken <- record$draws[seq_len(n)]
    record$draws <- record$draws[seq_along(record$draws) > n]
    taken
  }
)

call_listing <- function(listing, name, arguments, draws) {
  record$drawn <- NULL
  record$draws <- draws
  log <- tempfile()
  old <- options(width = 80, OutDec = ".")
  on.exit({ unlink(log); options(old) })
  sink(log)
  outcome <- tryCatch(
    list(value = do.call(get(name, listing, inherits = FALSE), arguments)),
    error = function(e) list(error = conditionMessage(e)),
    finally = sink()
  )
  c(outcome, list(printed = readChar(log, file.size(log) + 1), drawn = record$drawn))
}

as_array <- function(values, dim, names) {
  if (length(dim) > 1) array(values, dim, names) else stats::setNames(values, names[[1]])
}

missing_packages <- function(names) {
  names[!vapply(names, requireNamespace, TRUE, quietly = TRUE)]
}
