-- Passive scalars: conservation, bounds, order and diffusion.
local measure = require "measure"
local v = require "validation"

local WOBBLE = 0.3

local function describe(dim, wobble)
  return ("%dD, %s"):format(dim, wobble > 0 and "moving" or "fixed")
end

local function drift(summary)
  local drifts = {}
  for _, total in pairs(summary.totals.scalars) do
    table.insert(drifts, math.abs(total.final / total.initial - 1))
  end
  return measure.max(drifts)
end

local function excess(range) return math.max(range.max - 1, -range.min, 0) end

local function check_invariants(label, summary)
  local constant = summary.range.scalars.constant
  v.at_most(label .. ": largest drift of a total", drift(summary), 1e-12)
  v.at_most(label .. ": change of a uniform scalar",
    measure.max_gap({ constant.min, constant.max }, 0.3), 1e-12)
  v.within(label .. ": a step leaves its bounds by", excess(summary.range.scalars.ball), 0.01)
end

v.item("Scalars in a uniform flow, on irregular meshes", function()
  for dim = 2, 3 do
    for _, wobble in ipairs { 0, WOBBLE } do
      local n = dim == 2 and v.size(24, 96) or v.size(6, 16)
      local run = v.run("dye", { n = n, dim = dim, wobble = wobble, irregular = true })
      check_invariants(describe(dim, wobble), run:summary())
      if dim == 2 and wobble > 0 then
        local cut = run:csv("middle")
        local exact = measure.map(cut.x, function(x) return math.abs(x - 0.5) > 0.2 and 1 or 0 end)
        v.plot("A ball of dye on a moving mesh", { { cut.x, cut.ball, "panta" },
          { cut.x, exact, "reference" } })
      end
    end
  end
end)

-- Adds the constant, and a step that is 1 where `inside` holds.
local STAINED = [[
local plain = case.initial
case.scalars, case.exact = { ball = {}, constant = {} }, nil
case.initial = function(x, y, z, t)
  local state = {}
  for key, value in pairs(plain(x, y, z, t)) do state[key] = value end
  state.scalars = { ball = %s and 1 or 0, constant = 0.3 }
  return state
end
%s]]

v.item("Scalars in shocks, vortices and a sloshing tank", function()
  local walls = 'case.boundary = { default = "slip" }'
  for _, case in ipairs {
    { "explosion", { n = v.size(24, 128) }, "x + y < 0.2", walls },
    { "taylor_green", { n = v.size(16, 64), irregular = true, stop = 6 }, "x + y < 5", "" },
    { "sloshing", { n = v.size(12, 32) }, "x < 0.4", v.size("case.time.max_steps = 100", "") },
  } do
    check_invariants(case[1], v.run(case[1], case[2], STAINED:format(case[3], case[4])):summary())
  end
end)

-- The wave's L2 error on the finer mesh, and its order from the coarser.
local function converge(params, coarse, fine, changes)
  local h, errors = {}, {}
  for i, n in ipairs { coarse, fine } do
    params.n = n
    local summary = v.run("dye", params, changes):summary()
    h[i], errors[i] = summary.elements ^ (-1 / params.dim), summary.errors.scalars.wave.l2
  end
  return math.log(errors[1] / errors[2]) / math.log(h[1] / h[2]), errors[2]
end

v.item("Order of a smooth scalar, on irregular meshes", function()
  for dim = 2, v.size(2, 3) do
    for _, wobble in ipairs { 0, WOBBLE } do
      local n = dim == 2 and v.size(24, 64) or 12
      local params = { dim = dim, wobble = wobble, irregular = true, stop = 0.25 }
      v.at_least(describe(dim, wobble) .. ": order in L2", converge(params, n, 2 * n), 1.8)
    end
  end
end)

local BOUNDED = [[
case.mesh.periodic, case.boundary = nil, { default = { "dirichlet", state = case.exact } }]]

v.item("Diffusion of a wave to a third of its height, on irregular meshes", function()
  for _, case in ipairs { { 2, 0, 0 }, { 2, 1, WOBBLE }, { 2, 1, 0, BOUNDED }, { 3, 0, 0 } } do
    local dim, speed, wobble, changes = table.unpack(case)
    local n = dim == 2 and v.size(12, 32) or v.size(5, 8)
    local order, error = converge({ dim = dim, speed = speed, wobble = wobble, irregular = true,
      diffusivity = 0.05, stop = math.log(3) / (dim * 4 * math.pi ^ 2 * 0.05) }, n, 2 * n, changes)
    local label = describe(dim, wobble) .. (speed > 0 and ", in a flow" or ", at rest")
      .. (changes and ", dirichlet" or "")
    -- Splitting diffusion from advection loses part of an order where a value is imposed.
    v.at_least(label .. ": order in L2", order, changes and 1.5 or 1.8)
    v.within(label .. ": L2 error, of the wave's norm", error / (0.5 ^ (1 + dim / 2) / 3), 0.05)
  end
end)

v.finish()
