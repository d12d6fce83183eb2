-- What must hold to round-off: conservation, steady states, and independence of threads.
local measure = require "measure"
local t = require "harness"
local v = require "validation"

local function check_totals(dim, material, sides)
  local n = dim == 2 and v.size(12, 48) or v.size(4, 10)
  local history = v.run("closed_box", { n = n, dim = dim, material = material, sides = sides })
    :csv("history")
  local drifts = { measure.drift(history.mass), measure.drift(history.energy) }
  for axis = 1, sides == "periodic" and dim or 0 do
    table.insert(drifts, measure.drift(history["momentum_" .. ("xyz"):sub(axis, axis)]))
  end
  v.at_most(("%dD %s, %s: largest drift"):format(dim, material, sides), measure.max(drifts), 1e-12)
end

v.item("Mass and energy in a closed box; momentum too in a periodic one", function()
  for dim = 2, 3 do
    for _, material in ipairs { "gas", "solid", "viscous" } do
      check_totals(dim, material, material == "viscous" and "wall" or "slip")
      check_totals(dim, material, "periodic")
    end
  end
end)

v.item("What relaxation takes from A and J becomes heat", function()
  -- Simple shear by s has |dev G|^2 = 2 s^2 + 2/3 s^4, and E = rho cs^2 |dev G|^2 / 4.
  local shear, J, ch = 0.3, 0.2, 0.5
  local stored = (2 * shear ^ 2 + 2 / 3 * shear ^ 4) / 4 + (ch * J) ^ 2 / 2
  local strained = ([[case.initial = {
    rho = 1, p = 1, A = { { 1, %g, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }, J = { %g, 0 },
  }]]):format(shear, J)
  local params = { n = 8, material = "viscous", sides = "periodic" }
  local p = v.run("closed_box", params, strained):csv("diagonal").p
  v.at_most("error of the final pressure", measure.max_gap(p, 1 + 0.4 * stored), 1e-10)
end)

local function check_kept(label, run, velocity)
  local cut, gaps = run:csv("diagonal"), {}
  for k, speed in ipairs(velocity) do gaps[k] = measure.max_gap(cut[("uvw"):sub(k, k)], speed) end
  v.at_most(label .. ": change of p", run:summary().errors.p.linf, 1e-10)
  v.at_most(label .. ": change of velocity", measure.max(gaps), 1e-10)
end

v.item("States that keep their pressure and velocity", function()
  local n = v.size(16, 64)
  check_kept("uniform flow", v.run("uniform_flow", { n = n, wobble = 0 }), { 0.7, -0.4 })
  check_kept("uniform flow in 3D", v.run("uniform_flow", { n = n // 4, dim = 3, wobble = 0 }),
    { 0.7, -0.4, 0.5 })
  check_kept("hydrostatic state", v.run("hydrostatic", { n = n }), { 0, 0 })
  check_kept("moving density jump", v.run("density_jump", { n = n }), { 1, 0.5 })
end)

-- The largest change in any carried quantity; `start` is a cut through the initial state.
local function largest_change(run, start)
  local errors, cut = run:summary().errors, run:csv("diagonal")
  local changes = { errors.rho.linf, errors.momentum.linf, errors.p.linf }
  for _, name in ipairs(cut.names) do
    if name:find("^[AJ]") then table.insert(changes, measure.max_gap(cut[name], start[name])) end
  end
  return measure.max(changes)
end

v.item("Uniform flow on a moving mesh", function()
  for dim = 2, 3 do
    local w = dim - 2
    local strained = {
      A11 = 1.1, A12 = 0.1, A13 = 0.05 * w, A21 = -0.05, A22 = 0.9, A23 = 0,
      A31 = 0, A32 = 0.1 * w, A33 = 1, J1 = 0.1, J2 = -0.2, J3 = 0.15 * w,
    }
    for _, p_ref in ipairs { 1, 1e10 } do
      for _, solid in ipairs { false, true } do
        local n = dim == 2 and v.size(12, 32) or v.size(4, 8)
        local run = v.run("uniform_flow", { n = n, dim = dim, p_ref = p_ref, solid = solid })
        v.at_most(("%dD %s, p_ref = %g: largest change"):format(dim, solid and "solid" or "gas",
          p_ref), largest_change(run, strained), 1e-12)
      end
    end
  end
end)

v.item("Zero mesh velocity gives the fixed mesh's result", function()
  for dim = 2, 3 do
    local params = { dim = dim, n = dim == 2 and 24 or 6, material = "solid", stop = 0.3 }
    local fixed = v.run("closed_box", params):csv("diagonal")
    local still = v.run("closed_box", params, 'case.motion = { "prescribed", velocity = { 0, 0 } }')
      :csv("diagonal")
    local gaps = measure.map(fixed.names, function(name)
      return measure.max_gap(still[name], fixed[name])
    end)
    v.at_most(dim .. "D solid: largest difference", measure.max(gaps), 1e-11)
  end
end)

v.item("One thread and two give the same bits", function()
  local steps = ("case.time.max_steps = %d"):format(v.size(8, 50))
  for _, case in ipairs {
    { "explosion", { n = 64 } },
    { "taylor_green", { n = 64, irregular = true, stop = 1 } },
    { "closed_box", { n = 12, dim = 3, material = "viscous", sides = "wall" } },
    { "solid_explosion", { n = 64, cleaning = 5, zeta = 5 } },
    { "sloshing", {} },
  } do
    local one, two = v.run(case[1], case[2], steps), v.run(case[1], case[2], steps, { threads = 2 })
    local same = t.exists(one:path("history.csv"))
    for _, name in ipairs(t.list(one.out)) do
      if name:find("%.csv$") then same = same and one:read(name) == two:read(name) end
    end
    v.holds(case[1] .. ": every CSV file is the same", same)
  end
end)

v.finish()
