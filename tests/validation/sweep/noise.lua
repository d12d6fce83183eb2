-- One case of the stability sweep: a steady state with faint noise in its velocity. It takes each
-- axis as a parameter, as in `panta run noise.lua material=water boundary=open_tank mach=0`.
local here = debug.getinfo(1, "S").source:match("^@(.*/)")
package.path = here .. "../../cases/?.lua;" .. package.path
local setup = require "setup"

local choice = {}
for _, axis in ipairs(setup.axes) do choice[axis.name] = param(axis.name, axis.options[1][1]) end
local s, case = setup.combine(choice)
assert(s, "these options have no steady state")

local box = { lower = { 0, 0, s.upper[3] and 0 }, upper = s.upper, cells = s.cells }
if not s.is_irregular then
  case.mesh.box = box
elseif s.dim == 2 then
  case.mesh.file = require("lib.mesh").jittered(box)
else
  local folder = os.getenv("SWEEP_FOLDER") or os.getenv("TMPDIR") or "/tmp"
  case.mesh.file = require("lattice").write(folder .. "/sweep-lattice.su2", s.upper, s.cells)
end

local amplitude = param("noise", setup.NOISE)

local function steady(_, y)
  local state = { rho = s.rho, p = 0, velocity = { table.unpack(s.velocity) } }
  if s.stratified then state.rho, state.p = s.stratified(y) end
  state.scalars = s.has_scalar and { dye = 0.5 } or nil
  return state
end

-- The noise vanishes in all of a boundary cell, over which a rough state is averaged. So what a
-- condition takes from the start is steady.
function case.initial(...)
  local state, place, size, phase = steady(...), { ... }, amplitude, 0
  for k = 1, s.dim do
    local share = place[k] / s.upper[k]
    if math.min(share, 1 - share) * s.cells[k] < 0.45 then size = 0 end
    phase = phase + (129.9 + 371.7 * k) * share
  end
  local function noise(k) return size * (43758.5 * math.sin(phase + k) % 2 - 1) end
  for k = 1, s.dim do state.velocity[k] = state.velocity[k] + s.speed * s.upper[k] * noise(k) end
  if s.has_scalar then state.scalars.dye = 0.5 + noise(0) end
  return state
end

case.exact, case.background = steady, s.has_background and steady or nil
-- The stream crosses the box some 30 times. Flat cells take shorter steps, and so get more.
case.time.max_steps = param("steps", s.is_flat and 5000 or 1500)
case.time.max_dt = s.upper[1] / (s.cells[1] * s.speed)
case.time.stop = 2 * case.time.max_steps * case.time.max_dt
case.output = { fields = {}, report = false }
if s.has_scalar or s.is_inexact then
  case.output.lines = { across = { from = box.lower, to = box.upper } }
end
return case
