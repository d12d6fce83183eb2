-- Steady flow past a cylinder at Reynolds number 20 (Schaefer and Turek 1996, test 2D-1), with n
-- edges round it. The drag coefficient, 500 times cylinder.fx in forces.csv, should be 5.580, and
-- front.p - back.p in probes.csv 0.1175.
local mesh = require "lib.mesh"

---@param y number
local function profile(_, y) return { 4 * 0.3 * y * (0.41 - y) / 0.41 ^ 2, 0 } end

return {
  mesh = { file = mesh.gmsh("geometry/cylinder.geo", { n = param("n", 72) }) },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 2.5 },
    p_ref = 1e3, mu = 1e-3,
  },
  initial = function(x, y) return { rho = 1, p = 0, velocity = profile(x, y) } end,
  boundary = {
    inlet = { "inflow", velocity = profile, rho = 1 },
    outlet = { "pressure", p = 0 },
    walls = "wall",
    cylinder = "wall",
  },
  time = { stop = param("stop", 3) },
  output = { forces = { "cylinder" }, probes = { front = { 0.15, 0.2 }, back = { 0.25, 0.2 } } },
}
