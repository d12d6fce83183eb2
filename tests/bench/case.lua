-- The cases that bench.py times. They write no frames and no report, and compute their error only
-- with measure=true, since the peer's time leaves that out too.
local cases = debug.getinfo(1, "S").source:match("^@(.*)/") .. "/../../scripts/cases/"
package.path = cases .. "?.lua;" .. package.path

local function explosion_reference()
  local rho = {}
  for line in io.lines(cases .. "reference/explosion_2d.csv") do
    rho[#rho + 1] = tonumber(line:match("^[^,]*,([^,]*)"))
  end
  return function(x, y) -- the rows stand at the centres of equal cells on [0, 1]
    local row = math.min(math.max(math.sqrt(x * x + y * y) * #rho + 0.5, 1), #rho - 1)
    local i = math.floor(row)
    return { rho = rho[i] + (row - i) * (rho[i + 1] - rho[i]), p = 1 }
  end
end

local name = param("case", "explosion")
local case = dofile(cases .. name .. ".lua")
case.scheme, case.output = case.scheme or {}, case.output or {}
case.output.fields, case.output.report = {}, false
for _, line in pairs(case.output.lines or {}) do line.reference = nil end
if param("sharp", false) then require("lib.sharp")(case) end
case.scheme.solver = param("solver", "auto")
if param("steps", 0) > 0 then case.time.max_steps = param("steps", 0) end

if name == "explosion" then
  local n = param("n", 128)
  if param("dim", 2) == 3 then
    case.mesh.box = { lower = { -1, -1, -1 }, upper = { 1, 1, 1 }, cells = { n, n, n } }
    case.output.lines.radius = {
      from = { 0, 0, 0 }, to = { 1, 0, 0 }, points = 500,
      reference = cases .. "reference/explosion_3d.csv",
    }
    local circle = case.initial
    case.initial = function(x, y, z) return circle(x, math.sqrt(y * y + z * z)) end
  elseif param("from_file", false) then
    case.mesh = { file = require("lib.mesh").jittered(case.mesh.box) }
  end
  local material = param("material", "gas")
  if material ~= "gas" then case.material.cs, case.material.ch = 1, 0.5 end
  if material == "viscous" then case.material.mu, case.material.kappa = 1e-3, 1e-3 end
  local zeta = param("zeta", 0)
  if zeta > 0 then case.motion = { "smoothed", zeta = zeta } end
  case.exact = explosion_reference()
end
if name == "bar" or name == "column" then
  local cells = case.mesh.box.cells
  cells[name == "bar" and 1 or 3], case.output.forces = param("along", 26), nil
  case.time.cfl = param("cfl", 0.5)
end
if not param("measure", false) then case.exact = nil end

return case
