-- A piston moves `stroke` into a closed tube of gas. A fast one drives a shock; a slow one, such as
-- speed=0.001 stroke=0.5, compresses the gas along p V^gamma = constant.
local n, speed, stroke = param("n", 200), param("speed", 1), param("stroke", 0.3)

return {
  mesh = { box = { lower = { 0, -2 / n }, upper = { 1, 2 / n }, cells = { n, 4 } } },
  material = { eos = { "ideal", gamma = 1.4, cv = 2.5 } },
  initial = { rho = 1, p = 1 },
  boundary = { xmin = { "slip", mesh_velocity = { speed, 0 } }, default = "slip" },
  motion = "laplace",
  time = { stop = stroke / speed },
  output = {
    lines = { centre = { from = { stroke, 0 }, to = { 1, 0 }, points = 1000 } },
    probes = { closed_end = { 1, 0 } },
  },
}
