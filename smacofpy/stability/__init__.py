"""The curvature of stress: Hessians, and regions of near-equal stress."""
