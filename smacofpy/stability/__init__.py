"""How far a map can be trusted: Hessians, regions of near-equal stress, and resampling."""
