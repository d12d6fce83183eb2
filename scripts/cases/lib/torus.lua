-- The periodic unit square or cube, on which smooth solutions are measured.
local mesh = require "lib.mesh"
local torus = {}

--- The key `mesh`, with about n elements along a side.
---@param dim integer
---@param n integer
---@param irregular boolean random diagonals and displaced vertices in 2D; Gmsh's tetrahedra in 3D
---@return table
function torus.mesh(dim, n, irregular)
  local box, axes = { lower = {}, upper = {}, cells = {} }, {}
  for k = 1, dim do
    box.lower[k], box.upper[k], box.cells[k], axes[k] = 0, 1, n, ("xyz"):sub(k, k)
  end
  if not irregular then return { box = box, periodic = axes } end
  local file = dim == 2 and mesh.jittered(box) or mesh.gmsh("../geometry/cube.geo", { h = 1 / n })
  return { file = file, periodic = axes }
end

--- The key `motion`: a smooth deformation, in which the vertices of a side stay in its plane.
---@param speed number 0 for a fixed mesh
---@return table?
function torus.wobble(speed)
  local sin, k = math.sin, 2 * math.pi
  local function velocity(x, y, z, t)
    local now = speed * math.cos(6 * t)
    return {
      now * sin(k * x) * sin(k * (y + z) + 1),
      now * sin(k * y) * sin(k * (x - z) + 2),
      now * sin(k * z) * sin(k * (x + y)),
    }
  end
  return speed > 0 and { "prescribed", velocity = velocity } or nil
end

return torus
