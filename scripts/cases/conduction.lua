-- Heat crosses a gap of 1 cm, in still air or water, after its walls have jumped to 310 and 290 K.
local fluids = require "lib.fluids"
local mesh = require "lib.mesh"

local n, gap = param("n", 32), 0.01
local fluid = fluids[param("fluid", "air")]
local box = { lower = { 0, 0 }, upper = { gap, gap / 4 }, cells = { n, n // 4 } }

return {
  mesh = param("grid", "box") == "box" and { box = box } or { file = mesh.jittered(box) },
  material = fluid.material(),
  initial = { T = 300, p = 0 },
  boundary = { xmin = { "wall", T = 310 }, xmax = { "wall", T = 290 }, default = "slip" },
  time = { stop = param("times", 1.0) * gap ^ 2 / fluid.diffusivity },
  output = {
    fluxes = { "xmin", "xmax" },
    probes = { quarter = { gap / 4, gap / 8 } },
    lines = { across = { from = { 0, gap / 8 }, to = { gap, gap / 8 }, points = 65 } },
  },
}
