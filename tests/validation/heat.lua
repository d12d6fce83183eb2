-- Heat conduction and natural convection from kappa alone, in real air and water.
local measure = require "measure"
local v = require "validation"
local fluids = require "lib.fluids"

local function last(values) return values[#values] end

-- (T - 300) / 10 at the share x of the gap, and the Fourier number `time`.
local function series(x, time)
  local sum = 1 - 2 * x
  for n = 2, 200, 2 do
    sum = sum - 4 / (n * math.pi) * math.sin(n * math.pi * x) * math.exp(-(n * math.pi) ^ 2 * time)
  end
  return sum
end

v.item("Conduction across a gap, on 32 cells", function()
  local curves = {}
  for _, fluid in ipairs { "air", "water" } do
    for _, grid in ipairs { "box", "irregular" } do
      local run = v.run_healthy("conduction", { fluid = fluid, grid = grid })
      local cut, probes = run:csv("across"), run:csv("probes")
      local time =
        measure.map(probes.t, function(t) return t * fluids[fluid].diffusivity / 0.01 ^ 2 end)
      local history =
        measure.map(time, function(t) return 300 + 10 * series(0.25, math.max(t, 1e-4)) end)
      local label = ("%s, %s: "):format(fluid, grid)
      v.within(label .. "largest error in time, of 20 K",
        measure.max_gap(probes["quarter.T"], history) / 20, 0.005)
      v.within("largest error at the end", measure.max_gap(cut.T,
        measure.map(cut.x, function(x) return 310 - 2000 * x end)) / 20, 0.005)
      v.within("heat flow",
        last(run:csv("fluxes")["xmax.heat"]) / (fluids[fluid].kappa * 2000 * 0.0025) - 1, 0.005)
      v.below("steps", run:summary().steps, 300)
      if grid == "irregular" then
        table.insert(curves, { measure.window(time, time, 0, 0.15),
          measure.window(time, probes["quarter.T"], 0, 0.15), fluid })
        table.insert(curves, { measure.window(time, time, 0, 0.15),
          measure.window(time, history, 0, 0.15), "reference" })
      end
    end
  end
  v.plot("Conduction: T against the Fourier number", curves)
end)

-- De Vahl Davis (1983), as refined by Hortmann, Peric and Scheuerer (1990) and Le Quere (1991).
v.item("Heated cavity in air", function()
  for _, way in ipairs(v.size({ { 1e4, 2.2448, 24 } },
    { { 1e3, 1.1178, 24 }, { 1e4, 2.2448, 32 }, { 1e5, 4.5216, 64 }, { 1e6, 8.8252, 96 } })) do
    local run = v.run_healthy("heated_cavity", { Ra = way[1], n = way[3] })
    local flow = last(run:csv("fluxes"))
    v.within(("Ra = %.0e, n = %d: Nusselt number"):format(way[1], way[3]),
      flow["cold.heat"] / (10 * fluids.air.kappa) / way[2] - 1, 0.01)
    v.within("hot wall against cold", flow["hot.heat"] / flow["cold.heat"] + 1, 0.001)
  end
end)

-- Le Quere et al., ESAIM: M2AN 39 (2005).
if v.full then
  v.item("Heated cavity between 960 and 240 K, at Ra 1e6", function()
    local run = v.run_healthy("hot_wall_cavity")
    local flow, kappa = last(run:csv("fluxes")),
      1.68e-5 * (600 / 273) ^ 1.5 * 383.5 / 710.5 * 1004.5 / 0.71
    v.within("Nusselt number", flow["cold.heat"] / (720 * kappa) / 8.6866 - 1, 0.01)
    v.within("mean pressure", (1 + last(run:csv("probes")["centre.p"]) / 101325) / 0.92449 - 1,
      0.01)
  end)
end

v.finish()
