-- Explosions and waves in gases and solids, on fixed and moving meshes.
local measure = require "measure"
local v = require "validation"

-- `sizes` are n for `make check` and in full. Errors at shocks are of first order.
local CASES = {
  { "Explosion", "explosion", reference = "explosion_2d", sizes = { 64, 192 } },
  {
    "Solid explosion", "solid_explosion", reference = "solid_explosion_2d", sizes = { 96, 384 },
    quarter = true, moving = true,
  },
  {
    "Rotor", "rotor", reference = "rotor", sizes = { 64, 352 },
    line = "centre", columns = { "rho", "u", "v", "p" },
  },
  {
    "Solid shear", "solid_shear", reference = "shear_solid", sizes = { 200, 400 },
    line = "centre", columns = { "rho", "u", "v", "p" },
  },
  {
    "Acoustic wave", "acoustic_wave", reference = "acoustic_2d", sizes = { 96, 352 },
    quarter = true, moving = true,
  },
  { "3D explosion", "explosion_3d", reference = "explosion_3d", sizes = { 20, 72 }, limit = 0.04 },
}

local function check(title, case, zeta)
  local n, slack = v.mesh(case.sizes[1], case.sizes[2], 1)
  local reference = v.reference(case.reference)
  local function cut(cells)
    local params = { n = cells, quarter = case.quarter, zeta = zeta }
    return v.run(case[2], params):csv(case.line or "radius")
  end
  local coarse, fine = cut(n // 2), cut(n)
  local ratios = {}
  for i, name in ipairs(case.columns or { "rho", "u", "p" }) do
    local share = measure.cut_error(fine, reference, name)
    ratios[i] = share / measure.cut_error(coarse, reference, name)
    v.within(("n = %d: error of %s"):format(n, name), share, (case.limit or 0.02) * slack)
  end
  v.below(("largest ratio of an error to that at n = %d"):format(n // 2), measure.max(ratios), 1)
  v.plot(title .. ": p",
    { { fine.x, fine.p }, { reference.x or reference.r, reference.p, "reference" } })
end

for _, case in ipairs(CASES) do
  v.item(case[1], function() check(case[1], case) end)
  local title = case[1] .. ", zeta = 5"
  if case.moving then v.item(title, function() check(title, case, 5) end) end
end

v.item("The same cases with the settings of lib/sharp.lua", function()
  for _, case in ipairs(CASES) do
    local n, slack = v.mesh(case.sizes[1], case.sizes[2], 1)
    local run = v.run(case[2], { n = n, quarter = case.quarter }, 'require("lib.sharp")(case)')
    local cut, reference = run:csv(case.line or "radius"), v.reference(case.reference)
    local errors = measure.map(case.columns or { "rho", "u", "p" }, function(name)
      return measure.cut_error(cut, reference, name)
    end)
    v.within(case[1] .. ": largest error", measure.max(errors), (case.limit or 0.02) * slack)
  end
end)

v.item("Sound wave with theta = 0.5", function()
  local coarse = v.run("sound_wave", { n = 64 }):summary().errors
  local fine = v.run("sound_wave", { n = 128 }):summary().errors
  for _, name in ipairs { "rho", "momentum", "p" } do
    v.at_least("order of " .. name .. ", n = 64 to 128",
      measure.order(coarse[name].l2, fine[name].l2), 1.8)
  end
end)

v.finish()
