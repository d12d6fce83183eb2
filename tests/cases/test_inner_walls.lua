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
  for _, sizes in ipairs { "low = 0, high = 1",
    "low = 0, high = 1, depth = 1, span = 1, h = 0.5" } do
    local keys = [[
      case.boundary = { plate = "wall", default = "wall",
        ["in"] = { "inflow", velocity = { 0.01, 0 } } }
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

-- A box of 4 x 4 x 2 unit cubes, with a plate at x = 2 in those rows along y.
local function write_lattice(rows)
  local function point(i, j, k) return i + 5 * (j + 5 * k) end
  local elements, points, faces = {}, {}, {}
  for n = 0, 74 do points[n + 1] = ("%d %d %d"):format(n % 5, n // 5 % 5, n // 25) end
  for n = 0, 31 do
    local first = point(n % 4, n // 4 % 4, n // 16)
    for _, step in ipairs { { 1, 5 }, { 1, 25 }, { 5, 1 }, { 5, 25 }, { 25, 1 }, { 25, 5 } } do
      local second = first + step[1]
      table.insert(elements, ("10 %d %d %d %d"):format(first, second, second + step[2], first + 31))
    end
    for _, step in ipairs(n % 4 == 2 and rows[n // 4 % 4] and { 5, 25 } or {}) do
      table.insert(faces, ("5 %d %d %d"):format(first, first + step, first + 30))
    end
  end
  t.write("a.su2", ("NDIME= 3\nNELEM= 192\n%s\nNPOIN= 75\n%s\nNMARK= 1\nMARKER_TAG= plate\n"
    .. "MARKER_ELEMS= %d\n%s\n"):format(table.concat(elements, "\n"), table.concat(points, "\n"),
    #faces, table.concat(faces, "\n")))
end

t.test("a plate across periodic sides feels what it does between them", function()
  local case = [[return {
    mesh = { file = "a.su2", periodic = { "x", "y", "z" } }, boundary = { plate = "slip" },
    material = { eos = { "ideal", gamma = 1.4 } },
    initial = { rho = 1, p = 1, velocity = { 0.2, 0, 0 } },
    time = { stop = 2 }, scheme = { tolerance = 1e-13 },
    output = { forces = { "plate" }, fields = {}, report = false },
  }]]
  write_lattice { true, true }
  local force = flows.last(t.run(case), "forces")["plate.fx"]
  t.at_least(force, 0.1)
  write_lattice { [0] = true, [3] = true }
  t.near(flows.last(t.run(case), "forces")["plate.fx"], force, 1e-9)
  write_lattice { [2] = true, [3] = true }
  t.near(flows.last(t.run(case), "forces")["plate.fx"], force, 1e-9)
  write_lattice { [0] = true, true }
  t.near(flows.last(t.run(case), "forces")["plate.fx"], force, 1e-9)
end)

t.test("without a condition the plate is warned of, and an opening is refused", function()
  t.run(channel("", "case.boundary.plate, case.output = nil")):expect(0, "passes through",
    "'plate'")
  t.run(channel("", "case.boundary.plate = nil")):expect(2, "output.forces", "only interior faces")
  t.run(channel("", "case.boundary.plate = 'outflow'")):expect(2, "lets no material pass")
end)

t.finish()
