-- A smooth pressure pulse that steepens as it spreads; n cells across [-2, 2].
-- quarter=true computes one quadrant between planes of symmetry. With zeta > 0 the mesh moves.
local n, zeta = param("n", 128), param("zeta", 0)

local box = { lower = { -2, -2 }, upper = { 2, 2 }, cells = { n, n } }
local boundary = { default = "dirichlet" }
if param("quarter", false) then
  box.lower, box.cells = { 0, 0 }, { n // 2, n // 2 }
  boundary.xmin, boundary.ymin = "slip", "slip"
end

return {
  mesh = { box = box },
  material = { eos = { "ideal", gamma = 1.4, cv = 1 } },
  initial = function(x, y) return { rho = 1, p = 1 + math.exp(-40 * (x * x + y * y)) } end,
  boundary = boundary,
  motion = zeta > 0 and { "smoothed", zeta = zeta } or nil,
  -- Sound is the subject here, so it has to limit the step.
  time = { stop = 1, acoustic_cfl = 0.5 },
  output = {
    lines = {
      radius = {
        from = { 0, 0 }, to = { 2, 0 }, points = 500, reference = "reference/acoustic_2d.csv",
      },
    },
  },
}
