-- The shaken tank of Faltinsen, Rognebakke, Lukovsky and Timokha (2000), n triangles wide.
-- The elevation is gauge.y in tracers.csv, less the depth. water=true takes real, viscous water.
local mesh = require "lib.mesh"
local width, depth, g = 1.73, 0.6, 9.81
local amplitude, omega = param("amplitude", 0.032), 2 * math.pi / 1.3

local material = { eos = { "ideal", gamma = 1.4, cv = 2.5 }, p_ref = 1e5 / 1.4, rho0 = 1 }
if param("water", false) then
  material = {
    eos = { "stiffened", gamma = 4.4, p_inf = 6e8, cv = 590 },
    p_ref = 1e5, rho0 = 1000, mu = 1e-3,
  }
end

---@param t number
local function shaking(_, _, _, t) return { -omega * amplitude * math.sin(omega * t), 0 } end

local size = { width = width, height = depth, h = width / param("n", 66) }

return {
  mesh = { file = mesh.gmsh("geometry/rectangle.geo", size) },
  material = material,
  gravity = { 0, -g },
  initial = function(_, y) return { rho = material.rho0, p = material.rho0 * g * (depth - y) } end,
  boundary = { ymax = { "free_surface", p = 0 }, default = { "slip", mesh_velocity = shaking } },
  motion = { "smoothed", zeta = 1e3 },
  scheme = { c_alpha = param("c_alpha", 0) },
  time = { stop = param("stop", 9), max_dt = 0.01 },
  output = { every = 0.25, tracers = { gauge = { 0.05, depth } } },
}
