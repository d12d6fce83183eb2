-- Nine Riemann problems from Busto (arXiv 2512.03741), in a thin periodic tube along any axis:
-- 1 Sod, 2 two rarefactions, 3 Lax, 4 colliding shocks, 5 a blast, 6 two shocks, 7 weak shocks,
-- 8 an elastic solid, 9 the same with heat waves. With zeta > 0 the mesh follows the flow.
local number, n, zeta = param("problem", 1), param("n", 400), param("zeta", 0)
local dim, axis_name = param("dim", 2), param("axis", "x")

-- Each side is { rho, velocity along the tube, p, velocity across it }.
local problems = {
  { { 1, 0, 1 }, { 0.125, 0, 0.1 }, stop = 0.2 },
  { { 1, -1, 0.4 }, { 1, 1, 0.4 }, stop = 0.15 },
  { { 0.445, 0.698, 3.528 }, { 0.5, 0, 0.571 }, stop = 0.14 },
  { { 5.99924, 19.5975, 460.894 }, { 5.99242, -6.19633, 46.095 }, stop = 0.035, jump = -0.2 },
  { { 1, -19.59745, 1000 }, { 1, -19.59745, 0.01 }, stop = 0.01, jump = 0.3 },
  { { 1, 2, 0.1 }, { 1, -2, 0.1 }, stop = 0.8 },
  { { 1, 0.5, 1 }, { 0.125, 0, 1 }, stop = 0.1 },
  { { 1, 0, 1, -0.2 }, { 0.5, 0, 0.5, 0.2 }, stop = 0.2, cs = 1 },
  { { 1, 0, 1, -0.2 }, { 0.5, 0, 0.5, 0.2 }, stop = 0.2, cs = 1, ch = 1 },
}
local problem = assert(problems[number], "problem must be one of 1 to 9")
local axis = ({ x = 1, y = 2, z = 3 })[axis_name]
assert(axis and axis <= dim, "axis must be x, y or, with dim=3, z")

local box, periodic = { lower = {}, upper = {}, cells = {} }, {}
local line = { from = {}, to = {}, points = 1000 }
for k = 1, dim do
  box.cells[k] = k == axis and n or 2
  box.lower[k], box.upper[k] = -box.cells[k] / (2 * n), box.cells[k] / (2 * n)
  line.from[k], line.to[k] = k == axis and -0.5 or 0, k == axis and 0.5 or 0
  if k ~= axis then table.insert(periodic, ("xyz"):sub(k, k)) end
end
if axis == 1 then line.reference = ("reference/rp%d.csv"):format(number) end

return {
  mesh = { box = box, periodic = periodic },
  material = {
    eos = { "ideal", gamma = 1.4, cv = problem.cs and 1 or 2.5 },
    cs = problem.cs,
    ch = problem.ch,
  },
  initial = function(...)
    local side = problem[select(axis, ...) <= (problem.jump or 0) and 1 or 2]
    local velocity = { 0, 0, 0 }
    velocity[axis], velocity[axis % dim + 1] = side[2], side[4] or 0
    return { rho = side[1], p = side[3], velocity = velocity }
  end,
  boundary = { default = "dirichlet" },
  motion = zeta > 0 and { "smoothed", zeta = zeta } or nil,
  scheme = {
    flux = param("flux", "rusanov"),
    limiter = param("limiter", "mc"),
    c_alpha = param("c_alpha", 0),
  },
  time = { stop = problem.stop },
  output = { lines = { centre = line } },
}
