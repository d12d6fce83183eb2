-- The combinations in which noise is known to grow. The sweep runs them and reports them apart.
-- An entry has the options that all must match (a list matches any of its names), and the reason.
-- Remove one when the full sweep shows that none of its runs fails.
local FOLLOWING = { "lagrangian", "smoothed" }

return {
  { load = "background", mach = { "0.001", "0.03", "0.3", "0.9", "3", "20" },
    reason = "a wind over a background grows noise" },
  { motion = FOLLOWING, mach = { "0.9", "3", "20" },
    reason = "a mesh that follows a fast stream leaves density modes undamped" },
  { motion = FOLLOWING, mesh = { "irregular_flat_30", "flat_1000" },
    reason = "flat cells that follow the material are unstable" },
  { motion = FOLLOWING, mach = "0", dim = "3",
    reason = "at rest in 3D, noise grows slowly on a mesh that follows the material" },
  { boundary = "open_tank", load = { "gravity", "background" },
    reason = "under gravity, noise in the velocity grows slowly at an open top" },
  { boundary = "pressure_to_inflow", mach = "0.9",
    reason = "suction at Mach 0.9 through a pressure opening grows noise slowly" },
  { boundary = "outflow_to_outflow",
    reason = "a stream that enters through outflow is held by nothing, and drifts" },
  { material = { "solid", "explicit_solid", "rubber" }, boundary = "free_surface", limiter = "none",
    reason = "the explicit scheme needs a limiter at a solid's free surface, and warns of it" },
  { dim = "3", mesh = "flat_1000", motion = "prescribed", limiter = "none",
    reason = "without a limiter, noise grows slowly on flat tetrahedra that move" },
  { motion = FOLLOWING, mach = "0", scheme = "theta_0.5",
    reason = "with theta = 0.5, a fluid at rest is unstable on a mesh that follows it" },
}
