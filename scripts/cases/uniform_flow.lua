-- A uniform flow stays uniform, however the mesh moves: the geometric conservation law.
-- `wobble` is the mesh's speed. With solid=true the material is strained and carries heat.
local n, dim, wobble = param("n", 16), param("dim", 2), param("wobble", 0.3)
local p_ref, solid = param("p_ref", 1), param("solid", false)
local sin, pi, out_of_plane = math.sin, math.pi, dim - 2

local state = { rho = 1.3, p = 0.2, velocity = { 0.7, -0.4, 0.5 * out_of_plane } }
if solid then
  state.A = { { 1.1, 0.1, 0.05 * out_of_plane }, { -0.05, 0.9, 0 }, { 0, 0.1 * out_of_plane, 1 } }
  state.J = { 0.1, -0.2, 0.15 * out_of_plane }
end

---@param x number
---@param y number
---@param z number
---@param t number
local function mesh_velocity(x, y, z, t)
  local speed = wobble * math.cos(9 * t)
  return {
    speed * sin(pi * x) * sin(pi * (y + z) + 1),
    speed * sin(pi * y) * sin(pi * (x - z) + 2),
    speed * sin(pi * z) * sin(pi * (x + y)),
  }
end

local box, axes = { lower = {}, upper = {}, cells = {} }, {}
for k = 1, dim do
  box.lower[k], box.upper[k], box.cells[k], axes[k] = -1, 1, n, ("xyz"):sub(k, k)
end

return {
  mesh = { box = box, periodic = axes },
  material = {
    eos = { "ideal", gamma = 1.4, cv = 2.5 * p_ref }, -- T is near 1 at any p_ref
    p_ref = p_ref, cs = solid and 1 or 0, ch = solid and 1 or 0,
  },
  initial = state,
  exact = state,
  motion = wobble > 0 and { "prescribed", velocity = mesh_velocity } or nil,
  time = { stop = 0.5 },
  output = { lines = { diagonal = { from = box.lower, to = box.upper, points = 200 } } },
}
