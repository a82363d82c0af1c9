# Looks inside a listing's function: what its statements set, and what they hold at return.
# A function defined inside another is named "outer/inner".

# x in x[i, j], x[[k]] and diag(x).
target <- function(e) if (is.name(e)) as.character(e) else target(e[[2]])

targets <- function(e) {
  if (!is.call(e) || is_call_to(e, "function")) return(character())
  own <- if (is_call_to(e, c("<-", "=", "for"))) target(e[[2]])
  c(own, unlist(lapply(as.list(e), targets)))
}

statements <- function(body, name) {
  inner <- lapply(Filter(is_definition, as.list(body)), function(e) {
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
    if (is_definition(e <- body[[i]])) {
      body[[i]][[3]][[3]] <- watched(e[[3]][[3]], paste(name, target(e[[2]]), sep = "/"))
    }
  }
  bquote({
    on.exit(.(keep)(.(name), environment()))
    .(body)
  })
}

listed_statements <- function(listing, name) statements(body(listing[[name]]), name)

default_texts <- function(listing, name) lapply(formals(listing[[name]]), deparse)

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
