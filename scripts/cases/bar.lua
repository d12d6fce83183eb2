-- Turek and Hron's elastic bar, clamped at one end, under gravity; n cells across.
-- From rest (their CSM3) its tip swings by -63.61 +- 65.16 mm, at 1.0995 Hz.
-- With steady=true (CSM1) it hangs 66.10 mm low, and 7.188 mm short.
local n, length, thickness = param("n", 4), 0.35101, 0.02

local irregular = param("irregular", false)
local box = { lower = { 0, -thickness / 2 }, upper = { length, thickness / 2 } }
box.cells = { math.floor(n * length / thickness + 0.5), n }

return {
  mesh = irregular and { file = require("lib.mesh").jittered(box) } or { box = box },
  material = { rho0 = 1000, E = 1.4e6, nu = 0.4 },
  gravity = { 0, -2 },
  initial = { rho = 1000, p = 0 },
  boundary = { xmin = "wall", default = "free_surface" },
  motion = "lagrangian",
  time = { stop = param("stop", 1.0), steady = param("steady", false) and 1e-6 or nil },
  output = {
    fields = { "velocity", "stress", "von_mises", "displacement" },
    tracers = { tip = { length, 0 } },
    forces = { "xmin" },
  },
}
