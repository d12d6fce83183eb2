-- Woodward and Colella's double Mach reflection: a Mach 10 shock meets a wall at 60 degrees.
local mesh = require "lib.mesh"

local function incident_shock(x, y, _, t)
  if x > 1 / 6 + (y + 20 * t) / math.sqrt(3) then return { rho = 1.4, p = 1 } end
  return { rho = 8, p = 116.5, velocity = { 8.25 * math.sqrt(3) / 2, -8.25 / 2 } }
end

return {
  mesh = { file = mesh.gmsh("geometry/double_mach.geo", { h = 1 / param("n", 100) }) },
  material = { eos = { "ideal", gamma = 1.4 } },
  initial = incident_shock,
  boundary = { wall = "slip", default = { "dirichlet", state = incident_shock } },
  time = { stop = 0.2 },
  output = {
    lines = {
      wall = { from = { 0, 0 }, to = { 3.2, 0 }, points = 1281 },
      above = { from = { 0, 0.8 }, to = { 3.2, 0.8 }, points = 1281 },
    },
  },
}
