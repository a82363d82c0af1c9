# Looks inside a listing's function: what its statements set, and what they hold at return.
# A function defined inside another is named "outer/inner".

is_call_to <- function(e, names) is.call(e) && is.name(e[[1]]) && as.character(e[[1]]) %in% names

defines_function <- function(e) is_call_to(e, "<-") && is_call_to(e[[3]], "function")

# x in x[i, j], x[[k]] and diag(x).
target <- function(e) if (is.name(e)) as.character(e) else target(e[[2]])

targets <- function(e) {
  if (!is.call(e) || is_call_to(e, "function")) return(character())
  own <- if (is_call_to(e, c("<-", "=", "for"))) target(e[[2]])
  c(own, unlist(lapply(as.list(e), targets)))
}

statements <- function(body, name) {
  inner <- lapply(Filter(defines_function, as.list(body)), function(e) {
    statements(e[[3]][[3]], paste(name, target(e[[2]]), sep = "/"))
  })
  c(stats::setNames(list(as.list(targets(body))), name), unlist(inner, recursive = FALSE))
}

kept <- new.env()

# An inner function is kept at its first return, an outer one at its last.
keep <- function(name, frame) {
  if (grepl("/", name) && !is.null(kept[[name]])) return()
  kept[[name]] <- lapply(as.list(frame), function(x) if (is.function(x)) "a function" else x)
}

watched <- function(body, name) {
  for (i in seq_along(body)) {
    if (defines_function(e <- body[[i]])) {
      body[[i]][[3]][[3]] <- watched(e[[3]][[3]], paste(name, target(e[[2]]), sep = "/"))
    }
  }
  bquote({
    on.exit(.(keep)(.(name), environment()))
    .(body)
  })
}

listed_statements <- function(listing, name) statements(body(listing[[name]]), name)

# Returns the function as it was, for unwatch.
watch <- function(listing, name) {
  rm(list = ls(kept), envir = kept)
  original <- listing[[name]]
  body(listing[[name]]) <- watched(body(original), name)
  original
}

unwatch <- function(listing, name, original) {
  listing[[name]] <- original
  as.list(kept)
}
