"""Threads, workers, progress, memory and the compiler's cache. Knows no MDS."""
