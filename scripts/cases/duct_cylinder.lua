-- Steady flow past a cylinder in a square duct, at Reynolds number 20 (Schaefer and Turek 1996,
-- test 3D-1Z), with n edges round it. By symmetry half the duct will do, so the drag coefficient is
-- cylinder.fx / 0.00041. It should be 6.185, and front.p - back.p 0.171.
local mesh = require "lib.mesh"
local H = 0.41

---@param y number
---@param z number
local function profile(_, y, z) return { 7.2 * y * z * (H - y) * (H - z) / H ^ 4, 0, 0 } end

return {
  mesh = { file = mesh.gmsh("geometry/duct_cylinder.geo", { n = param("n", 32) }) },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e4, mu = 1e-3 },
  initial = function(...) return { rho = 1, p = 0, velocity = profile(...) } end,
  boundary = {
    inlet = { "inflow", velocity = profile }, outlet = "pressure",
    middle = "slip", default = "wall",
  },
  time = { stop = 100, steady = param("steady", 1e-3) },
  output = {
    forces = { "cylinder" }, probes = { front = { 0.45, 0.2, H / 2 }, back = { 0.55, 0.2, H / 2 } },
  },
}
