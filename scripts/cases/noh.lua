-- Noh's implosion: cold gas streams toward an axis, or with planar=true against a wall. A shock
-- runs out at the speed 1/3, and leaves the gas at rest with a density of 16, or of 4.
local mesh = require "lib.mesh"
local n, cold, zeta = param("n", 100), param("p", 1e-12), param("zeta") -- zeta moves the mesh
local planar = param("planar", false)
local rows = planar and 6 or n
local box = { lower = { 0, 0 }, upper = { 1, rows / n }, cells = { n, rows } }

local function stream(x, y, _, t)
  if planar then return { rho = 1, p = cold, velocity = { -1, 0 } } end
  local r = math.max(math.sqrt(x * x + y * y), 1e-12)
  return { rho = 1 + t / r, p = cold * (1 + t / r) ^ (5 / 3), velocity = { -x / r, -y / r } }
end
local inlet = { "dirichlet", state = stream }

return {
  mesh = param("irregular", false) and { file = mesh.jittered(box) } or { box = box },
  material = { eos = { "ideal", gamma = 5 / 3 } },
  initial = stream,
  boundary = { xmax = inlet, ymax = planar and "slip" or inlet, default = "slip" },
  motion = zeta and { "smoothed", zeta = zeta },
  time = { stop = 0.6 },
  output = {
    lines = { ray = { from = { 0, 0 }, to = planar and { 1, 0 } or { 0.8, 0.6 }, points = 401 } },
  },
}
