-- Vortex shedding at Reynolds number 100 (Schaefer and Turek 1996, test 2D-2), with n edges round
-- the cylinder. The drag and lift coefficients are 20 times the forces.
local mesh = require "lib.mesh"

---@param y number
local function profile(_, y) return { 6 * y * (0.41 - y) / 0.41 ^ 2, 0 } end

return {
  mesh = { file = mesh.gmsh("geometry/cylinder.geo", { n = param("n", 80) }) },
  material = { eos = { "ideal", gamma = 1.4 }, p_ref = 1e5, mu = 1e-3 },
  initial = function(x, y) -- a puff in the wake starts the shedding early
    local puff = math.exp(-((x - 0.35) ^ 2 + (y - 0.2) ^ 2) / 0.005)
    return { rho = 1, p = 0, velocity = { profile(x, y)[1], puff } }
  end,
  boundary = { inlet = { "inflow", velocity = profile }, outlet = "pressure", default = "wall" },
  time = { stop = param("stop", 4.0) },
  output = { forces = { "cylinder" }, fields = { "velocity", "p", "vorticity" } },
}
