-- The settings with which noise may grow. Their runs must then give the warning.
-- An entry has the options that all must match (a list matches any of its names).
return {
  { scheme = "theta_0.5", motion = { "prescribed", "smoothed", "lagrangian" },
    warning = "scheme.theta = 0.5 does not damp it" },
  { scheme = { "theta_0.5", "theta_0.7" }, boundary = "open_tank", load = "background",
    warning = "where a stratified fluid meets an opening" },
  { scheme = "cleaning", load = "background", warning = "layers into false stress" },
  { material = "conducting_air", mesh = "flat_1000", boundary = "farfield",
    warning = "too low for the material to act as a conductor" },
  { material = { "fourier_air", "fourier_liquid", "creeping_liquid" }, mesh = "flat_1000",
    boundary = { "outflow_to_outflow", "dirichlet_to_outflow" },
    warning = "where flat cells end on the outflow" },
  { dim = "3", mesh = "flat_1000", limiter = "none", warning = "along flat tetrahedra" },
  { dim = "3", mesh = "flat_1000", load = "background", warning = "along flat tetrahedra" },
  { material = { "solid", "explicit_solid", "rubber" }, boundary = "free_surface", limiter = "none",
    warning = "unstable at a solid's free surface" },
}
