-- A named group of faces inside the mesh.
local t = require "harness"
local flows = require "flows"

local function channel(sizes, keys)
  return ([[
    local case = {
      mesh = { file = require("lib.mesh").gmsh(%q, { %s }) },
      material = { eos = { "ideal", gamma = 1.4 } },
      initial = { rho = 1, p = 1, velocity = { 0.1, 0 } },
      boundary = { ["in"] = { "inflow", velocity = { 0.1, 0 } }, out = { "pressure", p = 1 },
        plate = "slip", default = "slip" },
      time = { stop = param("stop", 1) },
      output = { forces = { "plate" }, fluxes = { "plate" }, surfaces = { "plate" }, fields = {},
        report = false, checkpoint_every = 0.5, probes = { a = { 0.999, 0.5, 0.2 } } },
    }
    %s
    return case]]):format(t.source .. "/tests/cases/plate.geo", sizes, keys or "")
end

t.test("a wall across the channel seals its halves, in a run from it too", function()
  for _, sizes in ipairs { "low = 0, high = 1", "low = 0, high = 1, depth = 1, span = 1, h = 0.5" } do
    local keys = [[
      case.boundary = { plate = "wall", default = "wall", ["in"] = { "inflow", velocity = { 0.01, 0 } } }
      case.initial = param("from") and { from = param("from") } or { rho = 1, p = 1 }]]
    local run = t.run(channel(sizes, keys), {}, { out = "a" }):expect(0)
    local next = t.run(channel(sizes, keys), { from = "a", stop = 0 }):expect(0)
    t.equal(#run:summary().warnings, 0)
    for _, rows in ipairs { run:csv("plate.surface"), next:csv("plate.surface") } do
      local area = 0
      for _, row in ipairs(rows) do
        area = area + row.area
        if row.nx < 0 then t.near(row.p, 1, 1e-9) else t.at_least(row.p, 1.005) end
      end
      t.near(area, 2, 1e-12)
    end
  end
end)

t.test("a plate stops the stream, on three ranks and across a restart too", function()
  for _, sizes in ipairs { "", "depth = 0.6, span = 0.4" } do
    local run = t.run(channel(sizes)):expect(0)
    t.equal(#run:summary().warnings, 0)
    t.at_most(math.abs(flows.last(run, "probes")["a.u"]), 0.03)
    t.equal(flows.last(run, "fluxes")["plate.mass"], 0)
    t.run(channel(sizes), { stop = 0.5 }, { out = "a" }):expect(0)
    t.optional(function()
      local divided = t.run(channel(sizes), {}, { out = "a", ranks = 3, "--restart" })
      t.near(flows.last(divided, "forces")["plate.fx"], flows.last(run, "forces")["plate.fx"], 1e-7)
    end)
  end
end)

t.test("a plate of one edge has two sides, and one along the stream leaves it alone", function()
  t.equal(#t.run(channel("low = 0.4, high = 0.6")):expect(0):csv("plate.surface"), 2)
  local run = t.run(channel("", [[
    case.initial.velocity = { 0, 0.1 }
    case.boundary = { plate = "slip", default = "farfield" }]]))
  t.near(flows.last(run, "probes")["a.v"], 0.1, 1e-12)
end)

t.test("without a condition the plate is warned of, and an opening is refused", function()
  t.run(channel("", "case.boundary.plate, case.output = nil")):expect(0, "passes through", "'plate'")
  t.run(channel("", "case.boundary.plate = nil")):expect(2, "output.forces", "only interior faces")
  t.run(channel("", "case.boundary.plate = 'outflow'")):expect(2, "lets no material pass")
end)

t.finish()
